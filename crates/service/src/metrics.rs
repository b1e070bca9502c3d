//! The service's figures, for Prometheus.

use std::time::Duration;

use fleetfit_wire::{Decision, Verdict};
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

#[derive(Debug)]
pub struct Metrics {
    decisions: Family<[(&'static str, String); 2], Counter>,
    decision_seconds: Histogram,
    undecided: Counter,
    moves: Counter,
    pub commits: Counter,
    pub conflicts: Counter,
    pub queue_length: Gauge,
    pub cached_fleets: Gauge,
    pub cached_bytes: Gauge,
    pub webhooks_delivered: Counter,
    pub webhooks_failed: Counter,
}

impl Default for Metrics {
    fn default() -> Self {
        let (decisions, undecided, moves, commits, conflicts, queue_length, cached_fleets, cached_bytes) =
            Default::default();
        let decision_seconds = Histogram::new(exponential_buckets(0.000_25, 2.0, 16));
        Self {
            decisions,
            decision_seconds,
            undecided,
            moves,
            commits,
            conflicts,
            queue_length,
            cached_fleets,
            cached_bytes,
            webhooks_delivered: Counter::default(),
            webhooks_failed: Counter::default(),
        }
    }
}

impl Metrics {
    pub fn count(&self, decision: Decision, took: Duration) {
        let verdict = match decision.verdict {
            Verdict::Feasible => "feasible",
            Verdict::Infeasible => "infeasible",
            Verdict::Undecided => "undecided",
        };
        self.decisions.get_or_create(&[("verdict", verdict.into()), ("step", decision.decided_by)]).inc();
        self.decision_seconds.observe(took.as_secs_f64());
        self.undecided.inc_by((decision.verdict == Verdict::Undecided).into());
        self.moves.inc_by(decision.moved.into());
    }

    pub fn register(&self, registry: &mut Registry) {
        registry.register("decisions", "Verdicts, by the step that settled them", self.decisions.clone());
        registry.register(
            "decision_seconds",
            "From a request's arrival to its stored decision",
            self.decision_seconds.clone(),
        );
        registry.register("undecided", "Decisions whose budget ran out", self.undecided.clone());
        registry.register("moves", "Car assignments of other bookings that decisions changed", self.moves.clone());
        registry.register("commits", "Transactions that changed a fleet", self.commits.clone());
        registry.register(
            "conflicts",
            "Batches decided again because another process had written",
            self.conflicts.clone(),
        );
        registry.register("queue_length", "Requests waiting for their fleet's writer", self.queue_length.clone());
        registry.register("cached_fleets", "Fleets held in memory", self.cached_fleets.clone());
        registry.register("cached_bytes", "Estimated memory of the cached fleets", self.cached_bytes.clone());
        registry.register("webhooks_delivered", "Events that a receiver acknowledged", self.webhooks_delivered.clone());
        registry.register("webhooks_failed", "Tries to send an event that failed", self.webhooks_failed.clone());
    }
}
