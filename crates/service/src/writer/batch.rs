//! Drafting all that has queued up as one change.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fleetfit_store::{Answer, Change, CommitId};
use jiff::Timestamp;
use rand::RngExt;
use rand::rngs::StdRng;

use super::Failure;
use super::job::Job;
use crate::Error;
use crate::draft::{Draft, Journal, Savepoint};
use crate::fleet::Fleet;

pub struct Batch {
    pub change: Change,
    journal: Journal,
    start: Savepoint,
}

impl Batch {
    /// Runs the jobs in order. `kept` is what the database has under their retry keys, or `None` if that has not been
    /// asked: the commit then makes sure that it has nothing.
    pub fn draft(
        fleet: &mut Fleet,
        jobs: &mut [Box<dyn Job>],
        kept: Option<Vec<Answer>>,
        now: Timestamp,
        search_budget: Duration,
        rng: &mut StdRng,
    ) -> Result<Self, Failure> {
        let mut journal = Journal::new(search_budget);
        let start = journal.savepoint(fleet);
        let unused_keys = if kept.is_none() { retry_keys(jobs) } else { Vec::new() };
        let mut kept: HashMap<_, _> = kept.into_iter().flatten().map(|answer| (answer.key.clone(), answer)).collect();
        let mut answers = Vec::new();

        if let Some(attempt) = jobs.first().map(|job| job.attempt()) {
            let followed = Draft::new(fleet, &mut journal, rng, attempt).follow_clock(now);
            followed.map_err(|error| Failure::Batch(Error::Internal(format!("following the clock: {error}"))))?;
        }
        for (place, job) in jobs.iter_mut().enumerate() {
            if let Some(answer) = job.retry_key().and_then(|retry| kept.get(&retry.key)) {
                job.replay(answer);
                continue;
            }
            let attempt = job.attempt().clone();
            let ran = catch_unwind(AssertUnwindSafe(|| job.run(Draft::new(fleet, &mut journal, rng, &attempt))));
            let ran = ran.unwrap_or_else(|_| Err(Error::Internal("an operation panicked".into())));
            if let Some((body, retry)) = ran.map_err(|fault| Failure::Job(place, fault))?.zip(job.retry_key().cloned())
            {
                let answer = retry.answer(body, now);
                kept.insert(answer.key.clone(), answer.clone());
                answers.push(answer);
            }
        }
        Ok(Self {
            change: Change { id: CommitId(rng.random()), unused_keys, answers, ..journal.take_change(fleet) },
            journal,
            start,
        })
    }

    pub fn undo(mut self, fleet: &mut Fleet) {
        self.journal.undo_to(self.start, fleet);
    }
}

pub fn retry_keys(jobs: &[Box<dyn Job>]) -> Vec<String> {
    jobs.iter().filter_map(|job| Some(job.retry_key()?.key.clone())).collect()
}
