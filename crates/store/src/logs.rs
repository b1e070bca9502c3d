//! Reading events and turndowns, and forgetting what is kept only for a time.

use fleetfit_units::{BookingId, BranchId, CarId, ModelId, Period};
use jiff::Timestamp;
use jiff::civil::Date;
use sqlx::{PgConnection, query, query_scalar};

use crate::error::Result;
use crate::records::{CommitId, FleetKey};
use crate::store::Store;
use crate::time::{PgDate, PgTime};

/// Deleted in one statement, to keep each well inside the statement timeout.
const ROWS_PER_DELETE: i64 = 50_000;

#[derive(Clone, Copy, Debug)]
pub struct TurndownTotal {
    pub model: ModelId,
    pub date: Date,
    pub requests: u64,
    pub cars: u64,
}

#[derive(Clone, Debug)]
pub struct StoredEvent {
    pub seq: u64,
    pub commit: CommitId,
    /// Its JSON, but for its id.
    pub body: String,
}

/// Which events are wanted. What is `None` does not filter.
#[derive(Clone, Copy, Debug, Default)]
pub struct About<'a> {
    /// The channel of the booking.
    pub channel: Option<&'a str>,
    pub booking: Option<BookingId>,
    pub car: Option<CarId>,
}

pub(crate) async fn events_from(
    db: &mut PgConnection,
    fleet: FleetKey,
    first: u64,
    limit: usize,
) -> Result<Vec<StoredEvent>> {
    let rows = query!(
        r#"SELECT seq, coalesce(commit_id, hashtextextended(body, fleet)) AS "commit!", body FROM events
           WHERE fleet = $1 AND seq >= $2 ORDER BY seq LIMIT $3"#,
        fleet.0,
        first as i64,
        limit as i64
    );
    let events = rows.map(|row| StoredEvent { seq: row.seq as u64, commit: CommitId(row.commit), body: row.body });
    Ok(events.fetch_all(db).await?)
}

impl Store {
    /// In order, from the one whose `seq` is `first`.
    pub async fn events_from(&self, fleet: FleetKey, first: u64, limit: usize) -> Result<Vec<StoredEvent>> {
        self.pool.run(async |db| events_from(db, fleet, first, limit).await).await
    }

    /// The same, of one booking, car or channel. It reads through the log: an index would cost every booking a write.
    pub async fn events_about(
        &self,
        fleet: FleetKey,
        about: About<'_>,
        first: u64,
        limit: usize,
    ) -> Result<Vec<StoredEvent>> {
        // An event from before cars were listed names them by the ids that they had then.
        let rows = query!(
            r#"SELECT seq, coalesce(commit_id, hashtextextended(body, fleet)) AS "commit!", body FROM events
               WHERE fleet = $1 AND seq >= $2 AND ($4::bigint IS NULL OR (number = $4 AND subject = 'bookings'))
               AND ($5::integer IS NULL OR CASE WHEN cars IS NOT NULL THEN $5 = ANY(cars) ELSE jsonb_path_exists(
                   body::jsonb,
                   '$ ? (@.vehicle.id == $id || @.*.vehicle == $id || @.booking.vehicles[*] == $id
                         || @.previous_vehicles[*] == $id)',
                   (SELECT jsonb_build_object('id', coalesce(first_id, id)) FROM vehicles WHERE fleet = $1 AND number = $5)
               ) END)
               AND ($6::text IS NULL OR (subject = 'bookings'
                   AND $6 = (SELECT channel FROM bookings WHERE fleet = $1 AND number = events.number)))
               ORDER BY seq LIMIT $3"#,
            fleet.0,
            first as i64,
            limit as i64,
            about.booking.map(|number| number.0 as i64),
            about.car.map(|car| car.0 as i32),
            about.channel
        );
        let events = rows.map(|row| StoredEvent { seq: row.seq as u64, commit: CommitId(row.commit), body: row.body });
        self.pool.run(async |db| events.fetch_all(db).await).await
    }

    /// The bookings that the events after `after` and up to `last` are about.
    pub async fn bookings_changed(&self, fleet: FleetKey, after: u64, last: u64) -> Result<Vec<BookingId>> {
        let numbers = query_scalar!(
            "SELECT DISTINCT number FROM events WHERE fleet = $1 AND seq > $2 AND seq <= $3 AND subject = 'bookings'",
            fleet.0,
            after as i64,
            last as i64
        );
        let numbers = self.pool.run(async |db| numbers.fetch_all(db).await).await?;
        Ok(numbers.into_iter().map(|number| BookingId(number as u64)).collect())
    }

    /// The number and JSON of each request for that period, oldest first.
    pub async fn turndowns(
        &self,
        fleet: FleetKey,
        period: Period,
        branch: Option<BranchId>,
        after: u64,
        limit: usize,
    ) -> Result<Vec<(u64, String)>> {
        let rows = query!(
            "SELECT number, body FROM turndowns WHERE fleet = $1 AND number > $2 AND ends_at > $3 AND starts_at < $4
             AND ($6::integer IS NULL OR branch = $6) ORDER BY number LIMIT $5",
            fleet.0,
            after as i64,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _,
            limit as i64,
            branch.map(|branch| branch.0 as i32)
        );
        self.pool.run(async |db| rows.map(|row| (row.number as u64, row.body)).fetch_all(db).await).await
    }

    /// By model and date, for the dates from `first` to `last`.
    pub async fn turndown_totals(
        &self,
        fleet: FleetKey,
        period: Period,
        branch: Option<BranchId>,
        (first, last): (Date, Date),
    ) -> Result<Vec<TurndownTotal>> {
        let rows = query!(
            r#"SELECT model, start_date + day AS "date!: PgDate", count(*) AS "requests!", sum(quantity) AS "cars!"
               FROM turndowns, generate_series(greatest(0, $4::date - start_date), least(days - 1, $5::date - start_date)) day
               WHERE fleet = $1 AND ends_at > $2 AND starts_at < $3 AND ($6::integer IS NULL OR branch = $6)
               GROUP BY 1, 2 ORDER BY 1, 2"#,
            fleet.0,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _,
            PgDate(first) as _,
            PgDate(last) as _,
            branch.map(|branch| branch.0 as i32)
        );
        let totals = rows.map(|row| TurndownTotal {
            model: ModelId(row.model as u32),
            date: row.date.0,
            requests: row.requests as u64,
            cars: row.cars as u64,
        });
        self.pool.run(async |db| totals.fetch_all(db).await).await
    }

    pub async fn forget_answers(&self, before: Timestamp) -> Result<()> {
        loop {
            let delete = query!(
                "DELETE FROM answers WHERE at <= (
                     SELECT max(at) FROM (SELECT at FROM answers WHERE at < $1 ORDER BY at LIMIT $2) oldest)",
                PgTime(before) as _,
                ROWS_PER_DELETE
            );
            if self.pool.run(async |db| delete.execute(db).await).await?.rows_affected() < ROWS_PER_DELETE as u64 {
                return Ok(());
            }
        }
    }

    /// Forgets the turndowns made before a time, and all but each fleet's latest `keep`.
    pub async fn forget_turndowns(&self, before: Timestamp, keep: i64) -> Result<()> {
        let fleets = query_scalar!("SELECT number FROM fleets");
        for fleet in self.pool.run(async |db| fleets.fetch_all(db).await).await? {
            let delete = query!(
                "DELETE FROM turndowns WHERE fleet = $1 AND (at < $2 OR number <= (
                     SELECT number FROM turndowns WHERE fleet = $1 ORDER BY number DESC OFFSET $3 LIMIT 1))",
                fleet,
                PgTime(before) as _,
                keep
            );
            self.pool.run(async |db| delete.execute(db).await).await?;
        }
        Ok(())
    }
}
