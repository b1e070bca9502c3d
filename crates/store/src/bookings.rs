//! Finding bookings, finished ones too.

use std::sync::Arc;

use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period};
use fleetfit_wire::Status;

use crate::error::Result;
use crate::records::{Booking, FleetKey};
use crate::store::Store;
use crate::time::PgTime;

/// A checked query for whole bookings, given what follows `FROM bookings`.
macro_rules! select_bookings {
    ($rest:tt, $($argument:tt)*) => {
        sqlx::query_as!(
            $crate::bookings::BookingRow,
            r#"SELECT number, id, status, starts_at AS "starts_at: _", ends_at AS "ends_at: _",
               needs_from AS "needs_from: _", needs_until AS "needs_until: _", models, quantity, cars, pinned, reference,
               channel, expires_at AS "expires_at: _", created_at AS "created_at: _", picked_up_at AS "picked_up_at: _",
               returned_at AS "returned_at: _", revision, pickup_branch, return_branch FROM bookings "# + $rest,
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
    pub car: Option<CarId>,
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
        let rows = select_bookings!(
            "WHERE fleet = $1
             AND ($2::timestamptz IS NULL OR greatest(ends_at, needs_until) > $2)
             AND ($3::timestamptz IS NULL OR starts_at < $3)
             AND (cardinality($4::text[]) = 0 OR status = ANY($4))
             AND ($5::text IS NULL
                  OR (hashtextextended(reference, fleet) = hashtextextended($5, $1::integer) AND reference = $5))
             AND ($6::integer IS NULL OR ($6 = ANY(cars) AND status <> 'displaced'))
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
            filter.limit.map(|limit| limit as i64)
        );
        self.pool.run(async |db| rows.fetch_all(db).await).await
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
