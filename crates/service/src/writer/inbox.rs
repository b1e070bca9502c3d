//! The jobs that wait for a writer.

use std::sync::Arc;

use tokio::sync::mpsc;

use super::job::Job;
use crate::context::Context;

pub const MOST_JOBS_IN_BATCH: usize = 256;

pub type Jobs = Vec<Box<dyn Job>>;

pub struct Inbox {
    context: Arc<Context>,
    queue: mpsc::Receiver<Box<dyn Job>>,
    /// They were taken too early, and go before the queue.
    put_back: Jobs,
}

impl Inbox {
    pub fn new(context: Arc<Context>, queue: mpsc::Receiver<Box<dyn Job>>) -> Self {
        Self { context, queue, put_back: Vec::new() }
    }

    /// Waits for jobs, and gives those whose callers still wait too. `None` once no more can come. It is cancel-safe.
    pub async fn take(&mut self) -> Option<Jobs> {
        let mut jobs = std::mem::take(&mut self.put_back);
        if jobs.is_empty() {
            self.queue.recv_many(&mut jobs, MOST_JOBS_IN_BATCH).await;
            jobs.first()?;
            self.context.metrics.queue_length.dec_by(jobs.len() as i64);
        }
        jobs.retain(|job| !job.is_abandoned());
        Some(jobs)
    }

    pub fn put_back(&mut self, jobs: Jobs) {
        self.put_back.splice(..0, jobs);
    }
}
