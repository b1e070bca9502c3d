//! What the service shares with its writers.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use fleetfit_store::Store;
use fleetfit_wire::limits;
use jiff::SignedDuration;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::metrics::Metrics;
use crate::{Clock, Config, Result};

pub struct Context {
    pub store: Store,
    pub clock: Clock,
    pub decision_budget: Duration,
    pub writer_budget: Duration,
    pub metrics: Metrics,
    seeds: Mutex<StdRng>,
}

impl Context {
    pub fn new(store: Store, config: &Config) -> Self {
        Self {
            store,
            clock: config.clock.clone(),
            decision_budget: config.decision_budget,
            writer_budget: config.writer_budget,
            metrics: Metrics::default(),
            seeds: Mutex::new(config.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)),
        }
    }

    pub fn seed(&self) -> u64 {
        self.seeds.lock().unwrap_or_else(PoisonError::into_inner).random()
    }

    /// Deletes what is kept only for a time.
    pub async fn tidy(&self) -> Result<()> {
        let hours_ago = |hours| self.clock.now() - SignedDuration::from_hours(hours);
        self.store.forget_answers(hours_ago(limits::IDEMPOTENCY_HOURS)).await?;
        Ok(self.store.forget_turndowns(hours_ago(24 * limits::TURNDOWN_DAYS), limits::TURNDOWNS_PER_FLEET).await?)
    }
}
