//! Drafting the next batch while the last is being committed, so that the database need not wait for the writer.

use std::pin::pin;

use rand::rngs::StdRng;

use super::batch::Batch;
use super::inbox::{Inbox, Jobs, MOST_JOBS_IN_BATCH};
use super::job::Size;
use crate::context::Context;
use crate::fleet::Fleet;

/// A batch that rests on a commit which has yet to succeed.
pub struct Ahead {
    pub jobs: Jobs,
    /// `None` after a fault, which may have left the fleet in any state. The jobs will meet it again in their turn.
    pub batch: Option<Batch>,
}

impl Ahead {
    pub fn new(fleet: &Fleet, context: &Context) -> Self {
        Self { jobs: Vec::new(), batch: Some(Batch::new(fleet, None, context.writer_budget)) }
    }

    /// Drafts the jobs that come until the commit ends. A large one must wait, or it would hold up that commit's answers.
    pub async fn draft_during<T>(
        &mut self,
        commit: impl Future<Output = T>,
        fleet: &mut Fleet,
        inbox: &mut Inbox,
        context: &Context,
        rng: &mut StdRng,
    ) -> T {
        let mut commit = pin!(commit);
        while let Some(batch) = self.batch.as_mut().filter(|_| self.jobs.len() < MOST_JOBS_IN_BATCH) {
            let mut jobs = tokio::select! {
                biased;
                outcome = &mut commit => return outcome,
                Some(jobs) = inbox.take() => jobs,
            };
            if jobs.iter().any(|job| job.size() == Size::Large) {
                inbox.put_back(jobs);
                break;
            }
            if batch.draft(fleet, &mut jobs, context.clock.now(), rng).is_err() {
                self.batch = None;
            }
            self.jobs.append(&mut jobs);
        }
        commit.await
    }
}
