//! The figures that `/metrics` reports.

use fleetfit_service::Service;
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

pub struct Metrics {
    pub registry: Registry,
    pub connections: Gauge,
    pub durations: Family<Labels, Histogram, fn() -> Histogram>,
}

/// None of them is the caller's own text, so there are only so many series.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
pub struct Labels {
    pub method: &'static str,
    pub route: String,
    pub status: u16,
}

impl Metrics {
    pub fn new(service: &Service) -> Self {
        let from_125_microseconds_to_a_minute: fn() -> _ = || Histogram::new(exponential_buckets(0.000_125, 2.0, 20));
        let durations = Family::new_with_constructor(from_125_microseconds_to_a_minute);
        let connections = Gauge::default();
        let mut registry = Registry::with_prefix("fleetfit");
        registry.register("http_request_duration_seconds", "Time to answer a request", durations.clone());
        registry.register("http_connections", "Open connections", connections.clone());
        service.register_metrics(&mut registry);
        Self { registry, connections, durations }
    }
}
