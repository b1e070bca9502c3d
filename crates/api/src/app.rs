//! What all requests share, and the router that they enter.

use std::ops::Deref;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::FromRef;
use axum::http::{Method, header};
use axum::{Router, middleware};
use fleetfit_service::Service;
use governor::{DefaultKeyedRateLimiter, Quota, RateLimiter};
use tower_http::cors::{AllowOrigin, CorsLayer};

use crate::extract::IDEMPOTENCY_KEY;
use crate::observe::{Metrics, REQUEST_ID, observe};
use crate::slots::Slots;
use crate::{Config, Origin, pages, routes};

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

    pub fn router(&self) -> Router {
        let mut router = Router::from(routes::all())
            .merge(pages::routes())
            .method_not_allowed_fallback(routes::refuse_method)
            .fallback(routes::serve_unrouted)
            .layer(middleware::from_fn_with_state(self.clone(), observe));
        if !self.config.cors_origins.is_empty() {
            router = router.layer(cors(&self.config.cors_origins));
        }
        router.with_state(self.clone())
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

fn cors(origins: &[Origin]) -> CorsLayer {
    let allowed = if origins.iter().any(|origin| origin.0 == "*") {
        AllowOrigin::any()
    } else {
        AllowOrigin::list(origins.iter().map(|origin| origin.0.clone()))
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods([Method::GET, Method::POST, Method::PATCH, Method::DELETE])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE, header::IF_MATCH, IDEMPOTENCY_KEY, REQUEST_ID])
        .expose_headers([header::ETAG, header::LOCATION, header::RETRY_AFTER, header::CONTENT_DISPOSITION, REQUEST_ID])
        .max_age(Duration::from_secs(3600))
}
