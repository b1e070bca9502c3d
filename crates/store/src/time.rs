//! Times and dates, to and from PostgreSQL. jiff-sqlx would do, but is built on an older jiff.

use fleetfit_units::{Minute, Period};
use jiff::civil::{Date, date};
use jiff::{SignedDuration, Timestamp};
use sqlx::encode::IsNull;
use sqlx::error::BoxDynError;
use sqlx::postgres::{PgArgumentBuffer, PgTypeInfo, PgValueRef};
use sqlx::{Decode, Encode, Postgres, Type};

/// The minute in which a time falls.
pub fn minute_of(time: Timestamp) -> Minute {
    let minute = time.as_millisecond().div_euclid(60_000);
    Minute(minute.clamp(Minute::DAWN.0.into(), Minute::NEVER.0.into()) as i32)
}

pub fn timestamp_of(minute: Minute) -> Timestamp {
    Timestamp::from_second(i64::from(minute.0) * 60).expect("jiff's range is wider than a Minute's")
}

/// PostgreSQL counts from the year 2000.
const EPOCH_MICROSECONDS: i64 = 946_684_800_000_000;
const EPOCH_DATE: Date = date(2000, 1, 1);

#[derive(Clone, Copy, Debug)]
pub struct PgTime(pub Timestamp);

impl PgTime {
    pub fn at(minute: Minute) -> Self {
        Self(timestamp_of(minute))
    }

    pub fn until(self, end: Self) -> Period {
        Period::new(minute_of(self.0), minute_of(end.0))
    }
}

impl Type<Postgres> for PgTime {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(sqlx::postgres::types::Oid(1184))
    }
}

impl Encode<'_, Postgres> for PgTime {
    fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        Encode::<Postgres>::encode(self.0.as_microsecond() - EPOCH_MICROSECONDS, buffer)
    }
}

impl Decode<'_, Postgres> for PgTime {
    fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
        let microseconds: i64 = Decode::<Postgres>::decode(value)?;
        Ok(Self(Timestamp::from_microsecond(microseconds.saturating_add(EPOCH_MICROSECONDS))?))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct PgDate(pub Date);

impl Type<Postgres> for PgDate {
    fn type_info() -> PgTypeInfo {
        PgTypeInfo::with_oid(sqlx::postgres::types::Oid(1082))
    }
}

impl Encode<'_, Postgres> for PgDate {
    fn encode_by_ref(&self, buffer: &mut PgArgumentBuffer) -> Result<IsNull, BoxDynError> {
        Encode::<Postgres>::encode((self.0.duration_since(EPOCH_DATE).as_hours() / 24) as i32, buffer)
    }
}

impl Decode<'_, Postgres> for PgDate {
    fn decode(value: PgValueRef<'_>) -> Result<Self, BoxDynError> {
        let days: i32 = Decode::<Postgres>::decode(value)?;
        Ok(Self(EPOCH_DATE.checked_add(SignedDuration::from_hours(i64::from(days) * 24))?))
    }
}

/// A period in stored JSON, as `starts_at` and `ends_at`.
pub(crate) mod as_two_times {
    use fleetfit_units::Period;
    use jiff::Timestamp;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{minute_of, timestamp_of};

    #[derive(Serialize, Deserialize)]
    struct Times {
        starts_at: Timestamp,
        ends_at: Timestamp,
    }

    pub fn serialize<S: Serializer>(period: &Period, to: S) -> Result<S::Ok, S::Error> {
        Times { starts_at: timestamp_of(period.start), ends_at: timestamp_of(period.end) }.serialize(to)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<Period, D::Error> {
        Times::deserialize(from).map(|times| Period::new(minute_of(times.starts_at), minute_of(times.ends_at)))
    }
}
