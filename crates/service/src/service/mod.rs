//! The running service: starting it, stopping it, and running operations on it.

mod direct;
mod dispatch;
mod restoring;
mod searching;

use std::sync::Arc;
use std::time::Duration;

use fleetfit_store::Store;
use tokio::sync::{Semaphore, watch};

pub(crate) use self::direct::Written;
pub(crate) use self::dispatch::{Keepable, Operation};
pub(crate) use self::searching::{search_budget, search_queue};
use crate::context::Context;
use crate::directory::Directories;
use crate::keys::KnownKeys;
use crate::solvers::Solvers;
use crate::writer::Writers;
use crate::{Config, Result};

const TIDY_EVERY: Duration = Duration::from_secs(600);

/// Cheap to clone. Needs a multi-threaded runtime. A change that has reached its commit is stored whole, even if its
/// future is dropped.
#[derive(Clone)]
pub struct Service {
    pub(crate) context: Arc<Context>,
    pub(crate) writers: Arc<Writers>,
    pub(crate) directories: Arc<Directories>,
    solvers: Arc<Solvers>,
    pub(crate) keys: Arc<KnownKeys>,
    pub(crate) long_polls: Arc<Semaphore>,
    pub(crate) most_long_polls: usize,
    pub(crate) stopping: watch::Sender<bool>,
}

impl Service {
    /// Connects and migrates.
    pub async fn start(config: Config) -> Result<Self> {
        let store = Store::open(&config.database_url, config.database_connections).await?;
        let context = Arc::new(Context::new(store, &config));
        let (stopping, stopped) = watch::channel(false);
        tokio::spawn(tidy_until(context.clone(), stopped));
        Ok(Self {
            writers: Arc::new(Writers::new(context.clone(), config.queue_length, config.cache_bytes)),
            directories: Arc::new(Directories::new(config.cache_bytes / 4)),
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

    /// Deletes old events, turndowns and idempotency keys now. The service does so by itself every ten minutes.
    pub async fn tidy(&self) -> Result<()> {
        self.context.tidy().await
    }

    /// Ends long polls at once, and begins no more webhook deliveries. Call it when shutdown begins.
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
            tracing::warn!(%error, "old events, turndowns and idempotency keys were not deleted");
        }
    }
}
