//! The service's settings.

use std::time::Duration;

use fleetfit_webhook::Network;

use crate::Clock;

/// Not `Debug`: it holds secrets.
#[derive(Clone)]
pub struct Config {
    pub database_url: String,
    pub database_connections: u32,
    /// An admin key that is not stored.
    pub admin_key: Option<String>,
    /// How long one decision may take, the wait for a solver included.
    pub decision_budget: Duration,
    /// How long a fleet's writer may search for cars for displaced bookings, or for those whose car is late.
    pub writer_budget: Duration,
    /// How many hard decisions run at once.
    pub solver_threads: usize,
    /// How many requests may wait for one fleet.
    pub queue_length: usize,
    /// How many requests for events may wait at once.
    pub long_polls: usize,
    /// Roughly how much memory the cached fleets may take. The one used last always stays.
    pub cache_bytes: usize,
    /// For how many days events are kept. `None` keeps them for good.
    pub keep_events_days: Option<u16>,
    /// The networks that webhooks may call, besides public addresses.
    pub webhook_allow: Vec<Network>,
    /// How long a webhook's receiver has to answer.
    pub webhook_timeout: Duration,
    pub clock: Clock,
    /// Fixes the searches' seeds and the ids that the service makes up. For tests: no two runs on one database may share it.
    pub seed: Option<u64>,
}

impl Config {
    pub fn new(database_url: impl Into<String>) -> Self {
        Self {
            database_url: database_url.into(),
            database_connections: 16,
            admin_key: None,
            decision_budget: Duration::from_secs(2),
            writer_budget: Duration::from_millis(20),
            solver_threads: std::thread::available_parallelism().map_or(3, |cores| cores.get().max(2) + 1),
            queue_length: 1024,
            long_polls: 256,
            cache_bytes: 2 << 30,
            keep_events_days: None,
            webhook_allow: Vec::new(),
            webhook_timeout: Duration::from_secs(15),
            clock: Clock::default(),
            seed: None,
        }
    }
}
