//! How a writer tells those who send webhooks of new events, without waiting for them.

use std::sync::{Mutex, MutexGuard, PoisonError};

use fleetfit_store::FleetKey;
use rustc_hash::FxHashSet;
use tokio::sync::Notify;

#[derive(Debug, Default)]
pub struct Bell {
    fleets: Mutex<FxHashSet<FleetKey>>,
    rung: Notify,
}

impl Bell {
    pub fn ring(&self, fleet: FleetKey) {
        if self.fleets().insert(fleet) {
            self.rung.notify_one();
        }
    }

    /// Waits for a ring, and gives the fleets for which it has rung since the last call.
    pub async fn listen(&self) -> Vec<FleetKey> {
        self.rung.notified().await;
        self.fleets().drain().collect()
    }

    fn fleets(&self) -> MutexGuard<'_, FxHashSet<FleetKey>> {
        self.fleets.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
