//! What all requests share.

use std::ops::Deref;
use std::sync::Arc;

use axum::extract::FromRef;
use fleetfit_service::Service;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};

use crate::config::Config;
use crate::metrics::Metrics;
use crate::slots::Slots;

#[derive(Clone)]
pub struct App(Arc<Shared>);

pub struct Shared {
    pub service: Service,
    pub config: Config,
    pub metrics: Metrics,
    /// By the key's id. Only valid keys are counted, so it grows no larger than their table.
    pub rates: Option<DefaultKeyedRateLimiter<String>>,
    pub uploads: Slots,
    /// Apart from `uploads`, which a document keeps for as long as it is being decided.
    pub downloads: Slots,
}

impl App {
    pub fn new(service: Service, config: Config) -> Self {
        Self(Arc::new(Shared {
            metrics: Metrics::new(&service),
            rates: config.rate_limit.map(|rate| RateLimiter::keyed(Quota::per_second(rate))),
            uploads: Slots::new("large bodies", config.max_documents),
            downloads: Slots::new("large answers", config.max_documents),
            service,
            config,
        }))
    }
}

impl Deref for App {
    type Target = Shared;

    fn deref(&self) -> &Shared {
        &self.0
    }
}

impl FromRef<App> for Service {
    fn from_ref(app: &App) -> Self {
        app.service.clone()
    }
}
