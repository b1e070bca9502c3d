//! Each fleet's writer: the one task in a process that owns the fleet in memory.
//!
//! It takes all that has queued up, drafts it in order, and commits it in one round trip if the database is still at
//! the commit that it knows. Reads pass through it too, and so are checked against that and see the clock's work.
//! Nobody hears an answer before that commit, so none rests on a change that was not stored.

mod batch;
mod job;
mod registry;
mod right_of_way;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use fleetfit_store::{self as store, Session};
use rand::rngs::StdRng;
use tokio::sync::{mpsc, watch};

use self::batch::{Batch, retry_keys};
pub use self::job::{Job, Retry, Size, Task};
pub use self::registry::{Handle, Writers};
use crate::Error;
use crate::context::Context;
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::solvers::blocking;
use crate::text::quoted;

const MOST_JOBS_IN_BATCH: usize = 256;

enum Failure {
    /// The fault of the job at this place. The others can be tried again.
    Job(usize, Error),
    /// The database refused the change, perhaps for one job's sake.
    Refused(Error),
    /// A failover or a restore has lost commits that the fleet in memory had.
    LostCommits,
    Batch(Error),
}

impl From<store::Error> for Failure {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::Unavailable(_) => Self::Batch(error.into()),
            _ => Self::Refused(error.into()),
        }
    }
}

struct Writer {
    context: Arc<Context>,
    id: String,
    /// `None` until it is needed, and again whenever it may differ from the database in an unknown way.
    fleet: Option<Fleet>,
    /// Whether another process wrote last. It is then likely to again, so the next batch begins by catching up.
    contended: bool,
    rng: StdRng,
    bytes: Arc<AtomicUsize>,
    last_event: watch::Sender<u64>,
    has_put_off: Arc<AtomicBool>,
}

impl Writer {
    async fn serve(mut self, mut queue: mpsc::Receiver<Box<dyn Job>>) {
        let mut jobs = Vec::new();
        while queue.recv_many(&mut jobs, MOST_JOBS_IN_BATCH).await > 0 {
            self.context.metrics.queue_length.dec_by(jobs.len() as i64);
            jobs.retain(|job| !job.is_abandoned());
            self.answer(std::mem::take(&mut jobs)).await;
        }
    }

    async fn answer(&mut self, jobs: Vec<Box<dyn Job>>) {
        let mut batches = vec![jobs];
        while let Some(mut jobs) = batches.pop() {
            if jobs.is_empty() {
                continue;
            }
            let stored = self.store(&mut jobs).await;
            self.publish();
            match stored {
                Ok(()) => jobs.into_iter().for_each(|job| job.finish(Ok(()))),
                Err(Failure::Job(place, fault)) => {
                    jobs.remove(place).finish(Err(fault));
                    batches.push(jobs);
                }
                Err(Failure::LostCommits) => {
                    tracing::warn!(
                        fleet = self.id,
                        "the database has lost commits, or deleted their old events, so the fleet is read again"
                    );
                    batches.push(jobs);
                }
                Err(Failure::Refused(_)) if jobs.len() > 1 => {
                    batches.extend(jobs.into_iter().rev().map(|job| vec![job]))
                }
                Err(Failure::Refused(error) | Failure::Batch(error)) => {
                    jobs.into_iter().for_each(|job| job.finish(Err(error.clone())));
                }
            }
        }
    }

    /// After any failure but that to connect, the fleet in memory is not trusted again.
    async fn store(&mut self, jobs: &mut [Box<dyn Job>]) -> Result<(), Failure> {
        let mut session = self.context.store.session().await.map_err(|error| Failure::Batch(error.into()))?;
        let heaviest = jobs.iter().map(|job| job.size()).max().filter(|_| self.fleet.is_some());
        let size = heaviest.unwrap_or(Size::Large);
        self.fleet = Some(self.commit(&mut session, jobs, size).await?);
        Ok(())
    }

    async fn commit(&mut self, session: &mut Session, jobs: &mut [Box<dyn Job>], size: Size) -> Result<Fleet, Failure> {
        let mut fleet = match self.fleet.take() {
            Some(fleet) => fleet,
            None => {
                let records = session.load(&self.id, KEEP_COMPLETED_MINUTES).await?;
                let records = records.ok_or_else(|| Failure::Batch(no_such_fleet(&self.id)))?;
                blocking(|| Fleet::new(self.id.clone(), records)).map_err(Failure::Batch)?
            }
        };

        let (now, budget) = (self.context.clock.now(), self.context.writer_budget);
        if !self.contended {
            let batch = run_sized(size, || Batch::draft(&mut fleet, jobs, None, now, budget, &mut self.rng))?;
            if session.commit(fleet.key, &fleet.head, &batch.change).await? {
                return Ok(self.committed(fleet, &batch));
            }
            self.context.metrics.conflicts.inc();
            run_sized(size, || batch.undo(&mut fleet));
        }

        // Under the lock the second try cannot fail, so a busy neighbour starves nobody.
        let mut locked = session.lock(fleet.key).await?;
        let records = locked.changes_since(&fleet.head).await?.ok_or(Failure::LostCommits)?;
        self.contended = records.head.version > fleet.head.version;
        let is_far_behind =
            records.head.last_event > fleet.head.last_event + 1_000 || records.settings != fleet.catalog.settings;
        let size = if is_far_behind { Size::Large } else { size };
        let kept = locked.answers(&retry_keys(jobs)).await?;
        let batch = run_sized(size, || {
            fleet.catch_up(records).map_err(Failure::Batch)?;
            Batch::draft(&mut fleet, jobs, Some(kept), now.max(self.context.clock.now()), budget, &mut self.rng)
        })?;
        if !locked.commit(&fleet.head, &batch.change).await? {
            return Err(Failure::Batch(Error::Internal("the fleet changed under its lock".into())));
        }
        Ok(self.committed(fleet, &batch))
    }

    fn committed(&self, mut fleet: Fleet, batch: &Batch) -> Fleet {
        batch.change.advance(&mut fleet.head);
        if !batch.change.events.is_empty() {
            self.context.bell.ring(fleet.key);
        }
        fleet.forget_completed();
        self.context.metrics.commits.inc_by((!batch.change.is_empty()).into());
        fleet
    }

    fn publish(&mut self) {
        let bytes = self.fleet.as_ref().map_or(0, Fleet::bytes);
        self.context.metrics.cached_bytes.inc_by(bytes as i64 - self.bytes.swap(bytes, Ordering::Relaxed) as i64);
        if let Some(fleet) = &self.fleet {
            self.last_event.send_if_modified(|last| std::mem::replace(last, fleet.head.last_event) != *last);
            self.has_put_off.store(fleet.displaced.next_put_off().is_some(), Ordering::Relaxed);
        }
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        self.fleet = None;
        self.publish();
        self.context.metrics.cached_fleets.dec();
    }
}

fn run_sized<T>(size: Size, work: impl FnOnce() -> T) -> T {
    if size == Size::Large { blocking(work) } else { work() }
}

pub fn no_such_fleet(id: &str) -> Error {
    Error::NotFound(format!("There is no fleet {}.", quoted(id)))
}
