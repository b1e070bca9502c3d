//! Checking that memory agrees with the database.

use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::writer::no_such_fleet;
use crate::{Call, Result, Service};

impl Service {
    /// How the fleet in memory differs from one freshly loaded, if it does. For tests: nobody may write meanwhile.
    pub async fn audit_memory(&self, call: Call) -> Result<Option<String>> {
        let mut cached = self.read(&call, |fleet| Ok(fleet.clone())).await?;
        let records = self.context.store.session().await?.load(&call.fleet, KEEP_COMPLETED_MINUTES).await?;
        let mut loaded = Fleet::new(call.fleet.clone(), records.ok_or_else(|| no_such_fleet(&call.fleet))?)?;
        // The snapshot was taken before its own commit, and the stored clock moves only with a commit.
        (cached.head.version, cached.head.commit) = (loaded.head.version, loaded.head.commit);
        loaded.advance_clock(cached.head.clock);
        for fleet in [&mut cached, &mut loaded] {
            fleet.forget_completed();
            fleet.unplan_started();
            fleet.update_plan();
        }
        Ok(cached.difference_from(&loaded))
    }
}
