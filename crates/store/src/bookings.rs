//! Finding bookings, finished ones too.

use std::collections::BTreeMap;
use std::sync::Arc;

use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period};
use fleetfit_wire::Status;
use jiff::Timestamp;
use sqlx::query_scalar;
use sqlx::types::Json;

use crate::error::Result;
use crate::records::{Booking, FleetKey};
use crate::store::Store;
use crate::time::PgTime;
use crate::trail::Trail;

/// A checked query for whole bookings, given what follows `FROM bookings`.
macro_rules! select_bookings {
    ($rest:tt, $($argument:tt)*) => {
        sqlx::query_as!(
            $crate::bookings::BookingRow,
            r#"SELECT number, id, status, starts_at AS "starts_at: _", ends_at AS "ends_at: _",
               needs_from AS "needs_from: _", needs_until AS "needs_until: _", models, quantity, cars, pinned, reference,
               channel, expires_at AS "expires_at: _", created_at AS "created_at: _", picked_up_at AS "picked_up_at: _",
               returned_at AS "returned_at: _", revision, pickup_branch, return_branch, metadata AS "metadata: _",
               trail AS "trail: _" FROM bookings "# + $rest,
            $($argument)*
        )
        .try_map($crate::bookings::BookingRow::into_record)
    };
}
pub(crate) use select_bookings;

pub(crate) struct BookingRow {
    pub number: i64,
    pub id: String,
    pub status: String,
    pub starts_at: PgTime,
    pub ends_at: PgTime,
    pub needs_from: PgTime,
    pub needs_until: PgTime,
    pub models: Vec<i32>,
    pub quantity: i32,
    pub cars: Vec<i32>,
    pub pinned: bool,
    pub reference: Option<String>,
    pub channel: Option<String>,
    pub expires_at: Option<PgTime>,
    pub created_at: PgTime,
    pub picked_up_at: Option<PgTime>,
    pub returned_at: Option<PgTime>,
    pub revision: i32,
    pub pickup_branch: i32,
    pub return_branch: i32,
    pub metadata: Option<Json<Arc<BTreeMap<String, String>>>>,
    pub trail: Option<Json<Arc<Trail>>>,
}

impl BookingRow {
    pub fn into_record(self) -> sqlx::Result<Arc<Booking>> {
        let unknown = || sqlx::Error::Decode(format!("booking {} has an unknown status", self.number).into());
        Ok(Arc::new(Booking {
            number: BookingId(self.number as u64),
            status: Status::named(&self.status).ok_or_else(unknown)?,
            id: self.id.into(),
            period: self.starts_at.until(self.ends_at),
            needs: self.needs_from.until(self.needs_until),
            models: self.models.into_iter().map(|model| ModelId(model as u32)).collect(),
            quantity: self.quantity as u32,
            cars: self.cars.into_iter().map(|car| CarId(car as u32)).collect(),
            pinned: self.pinned,
            pickup_branch: BranchId(self.pickup_branch as u32),
            return_branch: BranchId(self.return_branch as u32),
            reference: self.reference.map(Into::into),
            channel: self.channel.map(Into::into),
            expires_at: self.expires_at.map(|time| time.0),
            created_at: self.created_at.0,
            picked_up_at: self.picked_up_at.map(|time| time.0),
            returned_at: self.returned_at.map(|time| time.0),
            metadata: self.metadata.map(|json| json.0),
            trail: self.trail.map(|json| json.0),
            revision: self.revision as u32,
        }))
    }
}

/// What is `None` or empty does not filter.
#[derive(Clone, Debug, Default)]
pub struct BookingFilter {
    pub ends_after: Option<Minute>,
    pub starts_before: Option<Minute>,
    pub statuses: Vec<Status>,
    pub reference: Option<String>,
    /// It has or had the car, at some time within the two limits above.
    pub car: Option<CarId>,
    pub overdue: Option<bool>,
    /// Only among these.
    pub numbers: Option<Vec<BookingId>>,
    /// Picked up or returned there.
    pub branch: Option<BranchId>,
    pub channel: Option<String>,
    pub after: Option<BookingId>,
    pub limit: Option<usize>,
}

impl BookingFilter {
    pub fn overlapping(period: Period) -> Self {
        Self { ends_after: Some(period.start), starts_before: Some(period.end), ..Self::default() }
    }
}

impl Store {
    /// Oldest first.
    pub async fn bookings(&self, fleet: FleetKey, filter: &BookingFilter) -> Result<Vec<Arc<Booking>>> {
        let statuses: Vec<_> = filter.statuses.iter().map(|status| status.name().to_owned()).collect();
        let numbers = filter.numbers.as_ref().map(|numbers| numbers.iter().map(|it| it.0 as i64).collect::<Vec<_>>());
        let rows = select_bookings!(
            "WHERE fleet = $1
             AND ($2::timestamptz IS NULL OR greatest(ends_at, needs_until) > $2)
             AND ($3::timestamptz IS NULL OR starts_at < $3)
             AND (cardinality($4::text[]) = 0 OR status = ANY($4))
             AND ($5::text IS NULL
                  OR (hashtextextended(reference, fleet) = hashtextextended($5, $1::integer) AND reference = $5))
             AND ($6::integer IS NULL
                  OR ($6 = ANY(cars) AND status <> 'displaced' AND NOT EXISTS (
                      SELECT FROM jsonb_to_recordset(trail -> 'former') AS former (replaced_by integer, ends_at timestamptz)
                      WHERE former.replaced_by = $6 AND former.ends_at >= $3))
                  OR (trail ? 'former' AND EXISTS (
                      SELECT FROM jsonb_to_recordset(trail -> 'former')
                          AS former (car integer, starts_at timestamptz, ends_at timestamptz)
                      WHERE former.car = $6 AND ($2 IS NULL OR former.ends_at > $2)
                          AND ($3 IS NULL OR former.starts_at < $3))))
             AND ($11::boolean IS NULL OR (status = 'active' AND needs_until > ends_at) = $11)
             AND ($12::bigint[] IS NULL OR number = ANY($12))
             AND ($7::text IS NULL OR channel = $7)
             AND ($8::bigint IS NULL OR number > $8)
             AND ($9::integer IS NULL OR $9 IN (pickup_branch, return_branch))
             ORDER BY number LIMIT $10",
            fleet.0,
            filter.ends_after.map(PgTime::at) as _,
            filter.starts_before.map(PgTime::at) as _,
            &statuses,
            filter.reference,
            filter.car.map(|car| car.0 as i32),
            filter.channel,
            filter.after.map(|number| number.0 as i64),
            filter.branch.map(|branch| branch.0 as i32),
            filter.limit.map(|limit| limit as i64),
            filter.overdue,
            numbers.as_deref()
        );
        self.pool.run(async |db| rows.fetch_all(db).await).await
    }

    /// Those that were cancelled after one time and end after another, oldest first.
    pub async fn bookings_cancelled_after(
        &self,
        fleet: FleetKey,
        after: Timestamp,
        ends_after: Minute,
    ) -> Result<Vec<Arc<Booking>>> {
        let rows = select_bookings!(
            "WHERE fleet = $1 AND greatest(ends_at, needs_until) > $2 AND status = 'cancelled'
             AND (trail #>> '{steps,-1,recorded_at}')::timestamptz > $3 ORDER BY number",
            fleet.0,
            PgTime::at(ends_after) as _,
            PgTime(after) as _
        );
        self.pool.run(async |db| rows.fetch_all(db).await).await
    }

    /// Whether a rental or a transfer has ever had the car on the road.
    pub async fn car_has_been_out(&self, fleet: FleetKey, car: CarId) -> Result<bool> {
        let found = query_scalar!(
            r#"SELECT EXISTS (SELECT FROM transfers WHERE fleet = $1 AND car = $2 AND done) OR EXISTS (
                   SELECT FROM bookings WHERE fleet = $1 AND status IN ('active', 'completed') AND (
                       $2 = ANY(cars) OR trail -> 'former' @> jsonb_build_array(jsonb_build_object('car', $2::integer)))
               ) AS "found!""#,
            fleet.0,
            car.0 as i32
        );
        self.pool.run(async |db| found.fetch_one(db).await).await
    }

    /// In no order.
    pub async fn finished_bookings_with_references(
        &self,
        fleet: FleetKey,
        references: &[String],
    ) -> Result<Vec<Arc<Booking>>> {
        let rows = select_bookings!(
            "WHERE fleet = $1 AND reference IS NOT NULL AND status IN ('completed', 'cancelled', 'expired')
             AND (hashtextextended(reference, fleet), reference)
                 IN (SELECT hashtextextended(wanted, $1::integer), wanted FROM unnest($2::text[]) AS wanted)",
            fleet.0,
            references
        );
        self.pool.run(async |db| rows.fetch_all(db).await).await
    }

    /// Those of the ids that exist, in no order.
    pub async fn bookings_with_ids(&self, fleet: FleetKey, ids: &[String]) -> Result<Vec<Arc<Booking>>> {
        self.pool
            .run(async |db| select_bookings!("WHERE id = ANY($2) AND fleet = $1", fleet.0, ids).fetch_all(db).await)
            .await
    }
}
