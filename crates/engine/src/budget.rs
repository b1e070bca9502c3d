//! When a search gives up.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// The seed and the stop rule of one search.
#[derive(Clone, Debug)]
pub struct Budget {
    pub seed: u64,
    deadline: Option<Instant>,
    stop: StopSignal,
}

impl Budget {
    /// Searches until there is an answer, so the answer depends on the seed alone.
    pub fn unlimited(seed: u64) -> Self {
        Self { seed, deadline: None, stop: StopSignal::default() }
    }

    pub fn until(deadline: Instant, seed: u64) -> Self {
        Self { deadline: Some(deadline), ..Self::unlimited(seed) }
    }

    /// One of `parts` equal shares of what is left.
    pub fn share(&self, parts: u32) -> Self {
        Self { deadline: self.left().map(|left| Instant::now() + left / parts.max(1)), ..self.clone() }
    }

    /// A little less, for a search that goes on to its deadline and must then still report the best that it found.
    pub fn with_time_to_answer(&self) -> Self {
        Self { deadline: self.left().map(|left| Instant::now() + left.mul_f64(0.96)), ..self.clone() }
    }

    /// The same seed, and no time at all.
    pub fn spent(&self) -> Self {
        Self { deadline: Some(Instant::now()), ..self.clone() }
    }

    /// `None` if there is no limit.
    pub fn left(&self) -> Option<Duration> {
        if self.stop.0.load(Ordering::Relaxed) {
            return Some(Duration::ZERO);
        }
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    pub fn is_spent(&self) -> bool {
        self.left() == Some(Duration::ZERO)
    }

    pub fn stop_signal(&self) -> StopSignal {
        self.stop.clone()
    }
}

/// Spends a budget from another thread, once nobody waits for the answer.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<AtomicBool>);

impl StopSignal {
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}
