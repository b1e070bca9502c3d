//! The engine's lessons about one fleet.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use fleetfit_engine::{Decision, Lessons};

/// A fleet shares them with its snapshots, so that a booking gains from what a check has proved.
#[derive(Clone, Debug, Default)]
pub struct SharedLessons(Arc<Mutex<Arc<Lessons>>>);

impl SharedLessons {
    pub fn current(&self) -> Arc<Lessons> {
        self.lock().clone()
    }

    pub fn learn(&self, decision: &Decision) {
        Arc::make_mut(&mut self.lock()).learn(decision);
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Lessons>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
