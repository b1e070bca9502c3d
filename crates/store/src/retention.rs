//! Deleting old events. They go from the start of a log, so what is left has no gaps.

use jiff::Timestamp;
use sqlx::{query, query_scalar};

use crate::error::Result;
use crate::records::FleetKey;
use crate::store::Store;
use crate::time::PgTime;

const EVENTS_PER_DELETE: i64 = 10_000;

impl Store {
    /// The `seq` of the last event that has been deleted: of one channel's bookings, or of any. 0 if none has.
    pub async fn last_forgotten_event(&self, fleet: FleetKey, channel: Option<&str>) -> Result<u64> {
        let seq = query_scalar!(
            "SELECT seq FROM forgotten_events WHERE fleet = $1 AND channel = $2",
            fleet.0,
            channel.unwrap_or_default()
        );
        Ok(self.pool.run(async |db| seq.fetch_optional(db).await).await?.unwrap_or(0) as u64)
    }

    /// Each fleet keeps its last event, by which writers know its history, and those that an enabled webhook awaits.
    pub async fn forget_events(&self, before: Timestamp) -> Result<()> {
        let fleets = query_scalar!("SELECT number FROM fleets");
        for fleet in self.pool.run(async |db| fleets.fetch_all(db).await).await? {
            while self.forget_oldest_events(fleet, before).await? {}
        }
        Ok(())
    }

    /// False if there were none to delete.
    async fn forget_oldest_events(&self, fleet: i32, before: Timestamp) -> Result<bool> {
        // A fleet's clock never goes back, so its events are in order of time too.
        let delete = query!(
            "WITH gone AS (
                 DELETE FROM events WHERE fleet = $1 AND seq < least(
                     (SELECT seq FROM (SELECT seq, body FROM events WHERE fleet = $1 ORDER BY seq LIMIT $3) oldest
                      WHERE (body::json ->> 'at')::timestamptz >= $2 ORDER BY seq LIMIT 1),
                     (SELECT min(seq) + $3 FROM events WHERE fleet = $1),
                     (SELECT last_event FROM fleets WHERE number = $1),
                     (SELECT min(delivered_seq) + 1 FROM webhooks WHERE fleet = $1 AND enabled)
                 ) RETURNING seq, subject, number
             )
             INSERT INTO forgotten_events
             SELECT $1, channel, max(seq) FROM (
                 SELECT seq, '' AS channel FROM gone
                 UNION ALL
                 SELECT seq, (SELECT channel FROM bookings WHERE fleet = $1 AND number = gone.number)
                 FROM gone WHERE subject = 'bookings'
             ) AS each_channel WHERE channel IS NOT NULL GROUP BY channel
             ON CONFLICT (fleet, channel) DO UPDATE SET seq = greatest(forgotten_events.seq, excluded.seq)",
            fleet,
            PgTime(before) as _,
            EVENTS_PER_DELETE
        );
        Ok(self.pool.run(async |db| delete.execute(db).await).await?.rows_affected() > 0)
    }
}
