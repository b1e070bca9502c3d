//! Making and finding fleets.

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
            revision: $row.revision as u32,
        }
    };
}

impl Store {
    /// Makes a fleet and stores its first change with it. False if the id is taken.
    pub async fn create_fleet(&self, id: &str, settings: &Settings, head: &Head, first: &Change) -> Result<bool> {
        let mut connection = self.pool.lease().await?;
        let mut transaction = connection.begin("BEGIN").await?;
        let number = query_scalar!(
            "INSERT INTO fleets (id, name, time_zone, turnaround_minutes, freeze_minutes, upgrade_cost_per_day,
             max_transfer_cost, revision, clock)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9) ON CONFLICT (id) DO NOTHING RETURNING number",
            id,
            settings.name,
            settings.time_zone,
            settings.turnaround_minutes,
            settings.freeze_minutes,
            settings.upgrade_cost_per_day as i32,
            settings.max_transfer_cost.map(|cost| cost as i64),
            settings.revision as i32,
            PgTime(head.clock) as _
        );
        let Some(number) = transaction.run(async |db| number.fetch_optional(db).await).await? else {
            transaction.rollback().await?;
            return Ok(false);
        };
        transaction.run(async |db| commit::write(db, FleetKey(number), head, first).await).await?;
        transaction.commit().await?;
        Ok(true)
    }

    pub async fn has_fleet(&self, id: &str) -> Result<bool> {
        Ok(self.pool.run(async |db| find(db, id).await).await?.is_some())
    }

    /// In the order of their ids. An empty `only` means all.
    pub async fn fleets(&self, only: &[String], after: &str, limit: usize) -> Result<Vec<(String, Settings)>> {
        let rows = query!(
            "SELECT id, name, time_zone, turnaround_minutes, freeze_minutes, upgrade_cost_per_day, max_transfer_cost,
             revision FROM fleets WHERE id > $1 AND (cardinality($2::text[]) = 0 OR id = ANY($2)) ORDER BY id LIMIT $3",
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
    Ok(query_scalar!("SELECT number FROM fleets WHERE id = $1", id).fetch_optional(db).await?.map(FleetKey))
}
