//! The openings that have been found for a fleet as it is now. Every visitor of a site asks much the same.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use fleetfit_engine::Openings;
use fleetfit_store::{CommitId, Head, minute_of};
use fleetfit_units::{BranchId, Minute, Models};
use jiff::civil::{Date, Time};

/// Roughly how much memory the findings about one fleet may take. The latest always stay.
const MOST_BYTES: usize = 2 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub first_date: Date,
    pub dates: u32,
    pub max_days: u32,
    /// Of pickup and return. `None` for whole days.
    pub times: Option<(Time, Time)>,
    pub models: Models,
    pub quantity: u32,
    pub pickup: BranchId,
    pub dropoff: BranchId,
    pub cost_limit: Option<i64>,
}

impl Question {
    fn bytes(&self) -> usize {
        1_000 + self.dates as usize * (8 * self.max_days as usize + 24 * self.models.len())
    }
}

/// What is known of one question. Any request may add to it.
#[derive(Debug)]
pub struct Findings {
    /// With the time that has gone into them.
    known: Mutex<(Arc<Openings>, Duration)>,
    /// Held by the one request that is adding to them.
    pub turn: tokio::sync::Mutex<()>,
}

impl Findings {
    pub fn new(openings: Openings, spent: Duration) -> Self {
        Self { known: Mutex::new((Arc::new(openings), spent)), turn: tokio::sync::Mutex::default() }
    }

    pub fn get(&self) -> (Arc<Openings>, Duration) {
        lock(&self.known).clone()
    }

    pub fn set(&self, openings: Openings, spent: Duration) {
        *lock(&self.known) = (Arc::new(openings), spent);
    }
}

/// A fleet shares them with its snapshots.
#[derive(Clone, Debug, Default)]
pub struct RecentOpenings(Arc<Mutex<VecDeque<Entry>>>);

#[derive(Debug)]
struct Entry {
    state: (CommitId, u64, Minute),
    question: Question,
    findings: Arc<Findings>,
}

impl RecentOpenings {
    /// Those for the question and the fleet at this head, or else new ones.
    pub fn find_or(&self, head: &Head, question: &Question, make: impl FnOnce() -> Findings) -> Arc<Findings> {
        // Time alone changes what fits: bookings freeze, and transfers can no longer leave.
        let state = (head.commit, head.last_event, minute_of(head.clock));
        if let Some(entry) = lock(&self.0).iter().find(|entry| entry.state == state && entry.question == *question) {
            return entry.findings.clone();
        }
        let findings = Arc::new(make());
        let (mut entries, mut bytes) = (lock(&self.0), question.bytes());
        entries.retain(|entry| {
            bytes += entry.question.bytes();
            entry.state == state && bytes <= MOST_BYTES
        });
        entries.push_front(Entry { state, question: question.clone(), findings: findings.clone() });
        findings
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
