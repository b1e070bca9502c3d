//! What the service shares with its writers.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use fleetfit_store::Store;
use fleetfit_webhook::Reach;
use fleetfit_wire::limits;
use jiff::SignedDuration;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use crate::bell::Bell;
use crate::metrics::Metrics;
use crate::{Clock, Config, Result};

pub struct Context {
    pub store: Store,
    pub clock: Clock,
    pub decision_budget: Duration,
    pub writer_budget: Duration,
    pub metrics: Metrics,
    pub bell: Bell,
    pub webhook_reach: Reach,
    pub webhook_timeout: Duration,
    /// How many connections to the database the sending of webhooks may have at once.
    pub webhook_connections: usize,
    keep_events_days: Option<u16>,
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
            bell: Bell::default(),
            webhook_reach: Reach(config.webhook_allow.clone()),
            webhook_timeout: config.webhook_timeout,
            webhook_connections: (config.database_connections as usize / 4).max(1),
            keep_events_days: config.keep_events_days,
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
        if let Some(days) = self.keep_events_days {
            self.store.forget_events(hours_ago(24 * i64::from(days))).await?;
        }
        Ok(self.store.forget_turndowns(hours_ago(24 * limits::TURNDOWN_DAYS), limits::TURNDOWNS_PER_FLEET).await?)
    }
}
