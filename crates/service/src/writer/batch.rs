//! Drafting many jobs as one change.

use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use fleetfit_store::{Answer, Change, CommitId};
use jiff::Timestamp;
use rand::RngExt;
use rand::rngs::StdRng;

use super::failure::Failure;
use super::job::Job;
use crate::Error;
use crate::draft::{Draft, Journal, Savepoint};
use crate::fleet::Fleet;

pub struct Batch {
    journal: Journal,
    start: Savepoint,
    /// By retry key: what the database has, and what this batch adds to that.
    kept: HashMap<String, Answer>,
    answers: Vec<Answer>,
    /// The retry keys that the commit must find unused. `None` if the database has been asked already.
    unused_keys: Option<Vec<String>>,
}

impl Batch {
    /// `kept` is what the database has under the jobs' retry keys, if that has been asked.
    pub fn new(fleet: &Fleet, kept: Option<Vec<Answer>>, search_budget: Duration) -> Self {
        let journal = Journal::new(search_budget);
        Self {
            start: journal.savepoint(fleet),
            journal,
            unused_keys: kept.is_none().then(Vec::new),
            kept: kept.into_iter().flatten().map(|answer| (answer.key.clone(), answer)).collect(),
            answers: Vec::new(),
        }
    }

    /// Follows the clock, and then runs the jobs in order.
    pub fn draft(
        &mut self,
        fleet: &mut Fleet,
        jobs: &mut [Box<dyn Job>],
        now: Timestamp,
        rng: &mut StdRng,
    ) -> Result<(), Failure> {
        let Self { journal, kept, answers, unused_keys, .. } = self;
        unused_keys.iter_mut().for_each(|keys| keys.extend(retry_keys(jobs)));
        if let Some(attempt) = jobs.first().map(|job| job.attempt()) {
            let followed = Draft::new(fleet, journal, rng, attempt).follow_clock(now);
            followed.map_err(|error| Failure::Batch(Error::Internal(format!("following the clock: {error}"))))?;
        }
        for (place, job) in jobs.iter_mut().enumerate() {
            if let Some(answer) = job.retry_key().and_then(|retry| kept.get(&retry.key)) {
                job.replay(answer);
                continue;
            }
            let attempt = job.attempt().clone();
            let ran = catch_unwind(AssertUnwindSafe(|| job.run(Draft::new(fleet, journal, rng, &attempt))));
            let ran = ran.unwrap_or_else(|_| Err(Error::Internal("an operation panicked".into())));
            if let Some((body, retry)) = ran.map_err(|fault| Failure::Job(place, fault))?.zip(job.retry_key().cloned())
            {
                let answer = retry.answer(body, now);
                kept.insert(answer.key.clone(), answer.clone());
                answers.push(answer);
            }
        }
        Ok(())
    }

    /// The rows to store. After this the batch can only be undone.
    pub fn take_change(&mut self, fleet: &Fleet, rng: &mut StdRng) -> Change {
        let (unused_keys, answers) = (self.unused_keys.take().unwrap_or_default(), std::mem::take(&mut self.answers));
        Change { id: CommitId(rng.random()), unused_keys, answers, ..self.journal.take_change(fleet) }
    }

    pub fn undo(mut self, fleet: &mut Fleet) {
        self.journal.undo_to(self.start, fleet);
    }
}

pub fn retry_keys(jobs: &[Box<dyn Job>]) -> Vec<String> {
    jobs.iter().filter_map(|job| Some(job.retry_key()?.key.clone())).collect()
}
