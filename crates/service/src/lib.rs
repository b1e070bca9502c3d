//! What each of fleetfit's operations means.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! Start at `ops`, which has a file for each resource. An operation is a function of a `draft`: it edits the `fleet` in
//! memory and has the engine decide what that leaves without cars; the `checker` then sees the result. `dispatch` sends
//! it to the fleet's `writer`, which commits it, or by way of the `solvers` if the decision is hard.

mod call;
mod checker;
mod clock;
mod config;
mod dispatch;
mod draft;
mod error;
mod files;
mod fleet;
mod input;
mod keys;
mod metrics;
mod ops;
mod solvers;
mod writer;
mod zone;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use fleetfit_store::Store;
use fleetfit_wire::limits;
use jiff::SignedDuration;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use tokio::sync::{Semaphore, watch};

pub use self::call::{Call, Caller, Idempotency};
pub use self::clock::Clock;
pub use self::config::Config;
pub use self::error::{Error, Refusal, Result};
use self::keys::KnownKeys;
use self::metrics::Metrics;
pub use self::ops::check_document;
use self::solvers::Solvers;
use self::writer::Writers;

const TIDY_EVERY: Duration = Duration::from_secs(600);

/// Cheap to clone. Needs a multi-threaded runtime. A change that has reached its commit is stored whole, even if its
/// future is dropped.
#[derive(Clone)]
pub struct Service {
    context: Arc<Context>,
    writers: Arc<Writers>,
    solvers: Arc<Solvers>,
    keys: Arc<KnownKeys>,
    long_polls: Arc<Semaphore>,
    most_long_polls: usize,
    stopping: watch::Sender<bool>,
}

/// What the service shares with its writers.
struct Context {
    store: Store,
    clock: Clock,
    decision_budget: Duration,
    metrics: Metrics,
    seeds: Mutex<StdRng>,
}

impl Context {
    fn seed(&self) -> u64 {
        self.seeds.lock().unwrap_or_else(PoisonError::into_inner).random()
    }

    /// Deletes what is kept only for a time.
    async fn tidy(&self) -> Result<()> {
        let hours_ago = |hours| self.clock.now() - SignedDuration::from_hours(hours);
        self.store.forget_answers(hours_ago(limits::IDEMPOTENCY_HOURS)).await?;
        Ok(self.store.forget_turndowns(hours_ago(24 * limits::TURNDOWN_DAYS), limits::TURNDOWNS_PER_FLEET).await?)
    }
}

impl Service {
    /// Connects and migrates.
    pub async fn start(config: Config) -> Result<Self> {
        let context = Arc::new(Context {
            store: Store::open(&config.database_url, config.database_connections).await?,
            clock: config.clock,
            decision_budget: config.decision_budget,
            metrics: Metrics::default(),
            seeds: Mutex::new(config.seed.map_or_else(rand::make_rng, StdRng::seed_from_u64)),
        });
        let (stopping, stopped) = watch::channel(false);
        tokio::spawn(tidy_until(context.clone(), stopped));
        Ok(Self {
            writers: Arc::new(Writers::new(context.clone(), config.queue_length, config.cache_bytes)),
            solvers: Arc::new(Solvers::new(config.solver_threads)),
            keys: Arc::new(KnownKeys::new(config.admin_key.as_deref())),
            long_polls: Arc::new(Semaphore::new(config.long_polls.min(Semaphore::MAX_PERMITS))),
            most_long_polls: config.long_polls,
            context,
            stopping,
        })
    }

    pub async fn ready(&self) -> Result<()> {
        Ok(self.context.store.ping().await?)
    }

    /// Deletes old turndowns and idempotency keys now. The service does so by itself every ten minutes.
    pub async fn tidy(&self) -> Result<()> {
        self.context.tidy().await
    }

    /// Ends long polls at once. Call it when shutdown begins.
    pub fn stop_waiting(&self) {
        self.stopping.send_replace(true);
    }

    /// Stops the fleets' writers and closes the connections. Call it when no request is left.
    pub async fn close(&self) {
        self.stop_waiting();
        self.writers.stop_all();
        self.context.store.close().await;
    }

    /// Adds the service's own figures.
    pub fn register_metrics(&self, registry: &mut prometheus_client::registry::Registry) {
        self.context.metrics.register(registry);
    }
}

async fn tidy_until(context: Arc<Context>, mut stopped: watch::Receiver<bool>) {
    while tokio::time::timeout(TIDY_EVERY, stopped.changed()).await.is_err() {
        if let Err(error) = context.tidy().await {
            tracing::warn!(%error, "old turndowns and idempotency keys were not deleted");
        }
    }
}
