//! Making, finding and erasing fleets.

use sqlx::{PgConnection, query, query_scalar};

use crate::change::Change;
use crate::commit;
use crate::error::Result;
use crate::records::{CommitId, FleetKey, Head, Settings};
use crate::store::Store;
use crate::time::PgTime;

/// The settings in a row of `fleets`, whichever query it came from.
macro_rules! settings {
    ($row:ident) => {
        Settings {
            name: $row.name,
            time_zone: $row.time_zone,
            turnaround_minutes: $row.turnaround_minutes,
            freeze_minutes: $row.freeze_minutes,
            upgrade_cost_per_day: $row.upgrade_cost_per_day as u32,
            max_transfer_cost: $row.max_transfer_cost.map(|cost| cost as u64),
            no_show_minutes: $row.no_show_minutes,
            no_show_since: $row.no_show_since.map(|time| time.0),
            revision: $row.revision as u32,
        }
    };
}

impl Store {
    /// Makes a fleet and stores its first change with it. False if the id is taken.
    pub async fn create_fleet(&self, id: &str, settings: &Settings, head: &Head, first: &Change) -> Result<bool> {
        let mut connection = self.pool.lease().await?;
        let mut transaction = connection.begin().await?;
        // Whether the id is taken is for `fleets` to say: an older release erases a fleet and leaves its row here.
        let number = query_scalar!(
            r#"INSERT INTO fleet_ids (id) VALUES ($1) ON CONFLICT (id) DO UPDATE SET id = excluded.id
               RETURNING number::integer AS "number!""#,
            id
        );
        let number = transaction.run(async |db| number.fetch_one(db).await).await?;
        let insert = query!(
            "INSERT INTO fleets (id, name, time_zone, turnaround_minutes, freeze_minutes, upgrade_cost_per_day,
             max_transfer_cost, revision, clock, no_show_minutes, number)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11) ON CONFLICT (number) DO NOTHING",
            id,
            settings.name,
            settings.time_zone,
            settings.turnaround_minutes,
            settings.freeze_minutes,
            settings.upgrade_cost_per_day as i32,
            settings.max_transfer_cost.map(|cost| cost as i64),
            settings.revision as i32,
            PgTime(head.clock) as _,
            settings.no_show_minutes,
            number
        );
        if transaction.run(async |db| insert.execute(db).await).await?.rows_affected() == 0 {
            transaction.rollback().await?;
            return Ok(false);
        }
        transaction.run(async |db| commit::write(db, FleetKey(number), head, first).await).await?;
        transaction.commit().await?;
        Ok(true)
    }

    /// Deletes a fleet and all of its rows, if `is_expected` says so of its revision. Gives its key, and whether it did.
    pub async fn erase_fleet(
        &self,
        id: &str,
        is_expected: impl FnOnce(u32) -> bool,
    ) -> Result<Option<(FleetKey, bool)>> {
        let mut connection = self.pool.lease().await?;
        let mut transaction = connection.begin().await?;
        let number = query_scalar!("DELETE FROM fleet_ids WHERE id = $1 RETURNING number::integer", id);
        let Some(number) = transaction.run(async |db| number.fetch_optional(db).await).await? else {
            return transaction.rollback().await.map(|()| None);
        };
        // Every commit holds this row, so none can add to the fleet once it is locked.
        let lock = query!("SELECT number, revision FROM fleets WHERE number = $1 FOR UPDATE", number);
        let found = transaction.run(async |db| lock.fetch_optional(db).await).await?;
        let verdict = found.as_ref().map(|fleet| (FleetKey(fleet.number), is_expected(fleet.revision as u32)));
        let Some(fleet) = found.filter(|_| matches!(verdict, Some((_, true)))) else {
            transaction.rollback().await?;
            return Ok(verdict);
        };
        let deletions = [
            query!("DELETE FROM answers WHERE fleet = $1", fleet.number),
            query!("DELETE FROM bookings WHERE fleet = $1", fleet.number),
            query!("DELETE FROM branches WHERE fleet = $1", fleet.number),
            query!("DELETE FROM events WHERE fleet = $1", fleet.number),
            query!("DELETE FROM forgotten_events WHERE fleet = $1", fleet.number),
            query!("DELETE FROM maintenance WHERE fleet = $1", fleet.number),
            query!("DELETE FROM models WHERE fleet = $1", fleet.number),
            query!("DELETE FROM occupancy WHERE fleet = $1", fleet.number),
            query!("DELETE FROM routes WHERE fleet = $1", fleet.number),
            query!("DELETE FROM transfers WHERE fleet = $1", fleet.number),
            query!("DELETE FROM turndowns WHERE fleet = $1", fleet.number),
            query!("DELETE FROM vehicles WHERE fleet = $1", fleet.number),
            query!("DELETE FROM webhooks WHERE fleet = $1", fleet.number),
            query!("DELETE FROM fleets WHERE number = $1", fleet.number),
        ];
        for deletion in deletions {
            transaction.run(async |db| deletion.execute(db).await).await?;
        }
        transaction.commit().await?;
        Ok(verdict)
    }

    pub async fn has_fleet(&self, id: &str) -> Result<bool> {
        Ok(self.pool.run(async |db| find(db, id).await).await?.is_some())
    }

    /// In the order of their ids. An empty `only` means all.
    pub async fn fleets(&self, only: &[String], after: &str, limit: usize) -> Result<Vec<(String, Settings)>> {
        let rows = query!(
            r#"SELECT id, name, time_zone, turnaround_minutes, freeze_minutes, upgrade_cost_per_day, max_transfer_cost,
               no_show_minutes, no_show_since AS "no_show_since: PgTime", revision FROM fleets
               WHERE id > $1 AND (cardinality($2::text[]) = 0 OR id = ANY($2)) ORDER BY id LIMIT $3"#,
            after,
            only,
            limit as i64
        );
        self.pool.run(async |db| rows.map(|row| (row.id, settings!(row))).fetch_all(db).await).await
    }
}

/// `None` if there is no such fleet.
pub(crate) async fn head_and_settings(db: &mut PgConnection, fleet: FleetKey) -> Result<Option<(Head, Settings)>> {
    let row = query!(
        r#"SELECT name, time_zone, turnaround_minutes, freeze_minutes, upgrade_cost_per_day, max_transfer_cost, revision,
           no_show_minutes, no_show_since AS "no_show_since: PgTime",
           version, commit_id, last_event, last_number, clock AS "clock: PgTime" FROM fleets WHERE number = $1"#,
        fleet.0
    );
    Ok(row.fetch_optional(db).await?.map(|row| {
        let (commit, last_event, last_number) =
            (CommitId(row.commit_id), row.last_event as u64, row.last_number as u64);
        (Head { version: row.version, commit, last_event, last_number, clock: row.clock.0 }, settings!(row))
    }))
}

pub(crate) async fn find(db: &mut PgConnection, id: &str) -> Result<Option<FleetKey>> {
    let number = query_scalar!(r#"SELECT number::integer AS "number!" FROM fleet_ids WHERE id = $1"#, id);
    Ok(number.fetch_optional(db).await?.map(FleetKey))
}
