//! Each fleet's writer: the one task in a process that owns the fleet in memory.
//!
//! It takes all that has queued up, drafts it in order, and commits it in one round trip if the database is still at
//! the commit that it knows. Reads pass through it too, and so are checked against that and see the clock's work.
//! Nobody hears an answer before that commit, so none rests on a change that was not stored.

mod ahead;
mod batch;
mod failure;
mod inbox;
mod job;
mod registry;
mod right_of_way;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use fleetfit_store::{Change, FleetKey, Head, Session};
use rand::rngs::StdRng;
use tokio::sync::watch;

use self::ahead::Ahead;
use self::batch::{Batch, retry_keys};
use self::failure::Failure;
use self::inbox::{Inbox, Jobs};
pub use self::job::{Job, Retry, Size, Task};
pub use self::registry::{Handle, Writers};
use crate::Error;
use crate::context::Context;
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::solvers::blocking;
use crate::text::quoted;

/// After so many batches in a row the writer drafts none ahead, so that it can tidy up and let its connection go.
const MOST_BATCHES_IN_A_ROW: usize = 32;

struct Writer {
    context: Arc<Context>,
    id: String,
    inbox: Inbox,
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
    async fn serve(mut self) {
        while let Some(jobs) = self.inbox.take().await {
            self.answer(jobs).await;
        }
    }

    async fn answer(&mut self, jobs: Jobs) {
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
                Err(Failure::Stale) => batches.push(jobs),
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
    async fn store(&mut self, jobs: &mut Jobs) -> Result<(), Failure> {
        let mut session = self.context.store.session().await.map_err(|error| Failure::Batch(error.into()))?;
        let heaviest = jobs.iter().map(|job| job.size()).max().filter(|_| self.fleet.is_some());
        let size = heaviest.unwrap_or(Size::Large);
        let mut fleet = match self.fleet.take() {
            Some(fleet) => fleet,
            None => self.load(&mut session).await?,
        };
        if self.contended || !self.commit_at_once(&mut session, &mut fleet, jobs, size).await? {
            self.commit_under_lock(&mut session, &mut fleet, jobs, size).await?;
        }
        fleet.forget_completed();
        self.fleet = Some(fleet);
        Ok(())
    }

    async fn load(&mut self, session: &mut Session) -> Result<Fleet, Failure> {
        let records = session.load(&self.id, KEEP_COMPLETED_MINUTES).await?;
        let records = records.ok_or_else(|| Failure::Batch(no_such_fleet(&self.id)))?;
        blocking(|| Fleet::new(self.id.clone(), records)).map_err(Failure::Batch)
    }

    /// Says whether it stored the jobs, as it does unless another process has written. If it has drafted more meanwhile,
    /// it answers the first, and goes on with those as `jobs`.
    async fn commit_at_once(
        &mut self,
        session: &mut Session,
        fleet: &mut Fleet,
        jobs: &mut Jobs,
        size: Size,
    ) -> Result<bool, Failure> {
        let mut batch = Batch::new(fleet, None, self.context.writer_budget);
        let mut change = run_sized(size, || self.draft(&mut batch, fleet, jobs))?;
        for in_a_row in 1.. {
            let (key, head) = (fleet.key, fleet.head);
            change.advance(&mut fleet.head);
            let (commit, mut ahead) = (session.commit(key, &head, &change), Ahead::new(fleet, &self.context));
            let stored = match jobs.len() > 1 && in_a_row < MOST_BATCHES_IN_A_ROW {
                true => ahead.draft_during(commit, fleet, &mut self.inbox, &self.context, &mut self.rng).await,
                false => commit.await,
            };
            let is_stored = matches!(stored, Ok(true));
            if is_stored {
                self.committed(key, &head, &change);
                if ahead.jobs.is_empty() {
                    break;
                }
                jobs.drain(..).for_each(|job| job.finish(Ok(())));
            }
            match ahead.batch {
                Some(next) if is_stored && !ahead.jobs.iter().any(|job| job.is_abandoned()) => {
                    (*jobs, batch) = (ahead.jobs, next);
                    change = batch.take_change(fleet, &mut self.rng);
                }
                next => {
                    self.inbox.put_back(ahead.jobs);
                    stored?;
                    next.ok_or(Failure::Stale)?.undo(fleet);
                    if !is_stored {
                        self.context.metrics.conflicts.inc();
                        run_sized(size, || batch.undo(fleet));
                    }
                    return Ok(is_stored);
                }
            }
        }
        Ok(true)
    }

    /// Catches up first. Under the lock this cannot fail, so a busy neighbour starves nobody.
    async fn commit_under_lock(
        &mut self,
        session: &mut Session,
        fleet: &mut Fleet,
        jobs: &mut Jobs,
        size: Size,
    ) -> Result<(), Failure> {
        let mut locked = session.lock(fleet.key).await?;
        let Some(records) = locked.changes_since(&fleet.head).await? else {
            tracing::warn!(
                fleet = self.id,
                "the database has lost commits, or deleted their old events, so the fleet is read again"
            );
            return Err(Failure::Stale);
        };
        self.contended = records.head.version > fleet.head.version;
        let is_far_behind =
            records.head.last_event > fleet.head.last_event + 1_000 || records.settings != fleet.catalog.settings;
        let kept = locked.answers(&retry_keys(jobs)).await?;
        let change = run_sized(if is_far_behind { Size::Large } else { size }, || {
            fleet.catch_up(records).map_err(Failure::Batch)?;
            self.draft(&mut Batch::new(fleet, Some(kept), self.context.writer_budget), fleet, jobs)
        })?;
        if !locked.commit(&fleet.head, &change).await? {
            return Err(Failure::Batch(Error::Internal("the fleet changed under its lock".into())));
        }
        change.advance(&mut fleet.head);
        self.committed(fleet.key, &fleet.head, &change);
        Ok(())
    }

    fn draft(&mut self, batch: &mut Batch, fleet: &mut Fleet, jobs: &mut Jobs) -> Result<Change, Failure> {
        batch.draft(fleet, jobs, self.context.clock.now(), &mut self.rng)?;
        Ok(batch.take_change(fleet, &mut self.rng))
    }

    fn committed(&self, fleet: FleetKey, head: &Head, change: &Change) {
        if !change.events.is_empty() {
            self.context.bell.ring(fleet);
        }
        self.last_event.send_if_modified(|last| std::mem::replace(last, head.last_event) != *last);
        self.context.metrics.commits.inc_by((!change.is_empty()).into());
    }

    fn publish(&mut self) {
        let bytes = self.fleet.as_ref().map_or(0, Fleet::bytes);
        self.context.metrics.cached_bytes.inc_by(bytes as i64 - self.bytes.swap(bytes, Ordering::Relaxed) as i64);
        if let Some(fleet) = &self.fleet {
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
