//! Each fleet's writer: the one task in a process that owns the fleet in memory.
//!
//! It takes all that has queued up, drafts it in order, and commits it in one round trip if the fleet's version is still
//! the one that it knows. Reads pass through it too, and so are checked against the version and see the clock's work.
//! Nobody hears an answer before that commit, so none rests on a change that was not stored.

mod batch;
mod job;
mod registry;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fleetfit_store::{self as store, Session};
use rand::rngs::StdRng;
use tokio::sync::{mpsc, watch};
use tokio::time::timeout;

use self::batch::{Batch, retry_keys};
pub use self::job::{Job, Retry, Task, Weight};
pub use self::registry::{Handle, Writers};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::solvers::blocking;
use crate::{Context, Error};

const MOST_JOBS_IN_BATCH: usize = 256;
/// An idle writer keeps its connection this long, if others have enough.
const LINGER: Duration = Duration::from_millis(50);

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
    session: Option<Session>,
    /// Whether another process wrote last. It is then likely to again, so the next batch begins by catching up.
    contended: bool,
    rng: StdRng,
    bytes: Arc<AtomicUsize>,
    last_event: watch::Sender<u64>,
}

impl Writer {
    async fn serve(mut self, mut queue: mpsc::Receiver<Box<dyn Job>>) {
        loop {
            let mut jobs = Vec::new();
            let receive = queue.recv_many(&mut jobs, MOST_JOBS_IN_BATCH);
            let received =
                if self.session.is_some() { timeout(LINGER, receive).await.ok() } else { Some(receive.await) };
            match received {
                Some(0) => return,
                Some(count) => {
                    self.context.metrics.queue_length.dec_by(count as i64);
                    jobs.retain(|job| !job.is_abandoned());
                    self.answer(jobs).await;
                    self.publish();
                }
                None => self.session = None,
            }
            if !self.context.store.has_spare_connections() {
                self.session = None;
            }
        }
    }

    async fn answer(&mut self, jobs: Vec<Box<dyn Job>>) {
        let mut batches = vec![jobs];
        while let Some(mut jobs) = batches.pop() {
            if jobs.is_empty() {
                continue;
            }
            match self.attempt(&mut jobs).await {
                Ok(()) => jobs.into_iter().for_each(|job| job.finish(Ok(()))),
                Err(Failure::Job(place, fault)) => {
                    jobs.remove(place).finish(Err(fault));
                    batches.push(jobs);
                }
                Err(Failure::LostCommits) => {
                    tracing::warn!(fleet = self.id, "the database has lost commits, so the fleet is read again");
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

    /// After any failure but that to connect, neither the fleet in memory nor the connection is trusted again.
    async fn attempt(&mut self, jobs: &mut [Box<dyn Job>]) -> Result<(), Failure> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self.context.store.session().await.map_err(|error| Failure::Batch(error.into()))?,
        };
        let heaviest = jobs.iter().map(|job| job.weight()).max().filter(|_| self.fleet.is_some());
        let weight = heaviest.unwrap_or(Weight::Heavy);
        self.fleet = Some(self.commit(&mut session, jobs, weight).await?);
        self.session = Some(session);
        Ok(())
    }

    async fn commit(
        &mut self,
        session: &mut Session,
        jobs: &mut [Box<dyn Job>],
        weight: Weight,
    ) -> Result<Fleet, Failure> {
        let mut fleet = match self.fleet.take() {
            Some(fleet) => fleet,
            None => {
                let records = session.load(&self.id, KEEP_COMPLETED_MINUTES).await?;
                let records = records.ok_or_else(|| Failure::Batch(Error::no_such_fleet(&self.id)))?;
                blocking(|| Fleet::new(self.id.clone(), records)).map_err(Failure::Batch)?
            }
        };

        let now = self.context.clock.now();
        if !self.contended {
            let batch = weighing(weight, || Batch::draft(&mut fleet, jobs, None, now, &mut self.rng))?;
            if session.commit(fleet.key, &fleet.head, &batch.change).await? {
                return Ok(self.committed(fleet, &batch));
            }
            self.context.metrics.conflicts.inc();
            weighing(weight, || batch.undo(&mut fleet));
        }

        // Under the lock the second try cannot fail, so a busy neighbour starves nobody.
        let mut locked = session.lock(fleet.key).await?;
        let records = locked.changes_since(&fleet.head).await?.ok_or(Failure::LostCommits)?;
        self.contended = records.head.version > fleet.head.version;
        let is_far_behind =
            records.head.last_event > fleet.head.last_event + 1_000 || records.settings != fleet.catalog.settings;
        let weight = if is_far_behind { Weight::Heavy } else { weight };
        let kept = locked.answers(&retry_keys(jobs)).await?;
        let batch = weighing(weight, || {
            fleet.catch_up(records).map_err(Failure::Batch)?;
            Batch::draft(&mut fleet, jobs, Some(kept), now.max(self.context.clock.now()), &mut self.rng)
        })?;
        if !locked.commit(&fleet.head, &batch.change).await? {
            return Err(Failure::Batch(Error::Internal("the fleet changed under its lock".into())));
        }
        Ok(self.committed(fleet, &batch))
    }

    fn committed(&self, mut fleet: Fleet, batch: &Batch) -> Fleet {
        batch.change.advance(&mut fleet.head);
        self.context.metrics.commits.inc_by((!batch.change.is_empty()).into());
        fleet
    }

    fn publish(&mut self) {
        let bytes = self.fleet.as_ref().map_or(0, Fleet::bytes);
        self.context.metrics.cached_bytes.inc_by(bytes as i64 - self.bytes.swap(bytes, Ordering::Relaxed) as i64);
        if let Some(fleet) = &self.fleet {
            self.last_event.send_if_modified(|last| std::mem::replace(last, fleet.head.last_event) != *last);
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

fn weighing<T>(weight: Weight, work: impl FnOnce() -> T) -> T {
    if weight == Weight::Heavy { blocking(work) } else { work() }
}
