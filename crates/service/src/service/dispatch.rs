//! The ways to run an operation: on the fleet's writer or on a snapshot, and by way of a solver if it is hard.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::oneshot;
use tokio::time::timeout_at;

use super::Service;
use crate::draft::{Attempt, Draft, Outcome, Unfinished};
use crate::fleet::Fleet;
use crate::solvers::{Queue, blocking};
use crate::text::name;
use crate::writer::{Handle, Retry, Size, Task, no_such_fleet};
use crate::{Call, Error, Result};

/// What an operation is: a function of a draft, which may be run more than once.
pub(crate) trait Operation<T>: Fn(&mut Draft) -> Result<T, Unfinished> + Send + Sync + 'static {}

impl<T, F: Fn(&mut Draft) -> Result<T, Unfinished> + Send + Sync + 'static> Operation<T> for F {}

/// What a change answers, which is kept for retries.
pub(crate) trait Keepable: Serialize + DeserializeOwned + Send + 'static {}

impl<T: Serialize + DeserializeOwned + Send + 'static> Keepable for T {}

impl Service {
    /// Makes a small change to a fleet, once for each idempotency key.
    pub(crate) async fn write<T: Keepable>(&self, call: &Call, operation: impl Operation<T>) -> Result<T> {
        self.write_sized(call, Size::Small, self.context.decision_budget, operation).await
    }

    pub(crate) async fn write_sized<T: Keepable>(
        &self,
        call: &Call,
        size: Size,
        budget: Duration,
        operation: impl Operation<T>,
    ) -> Result<T> {
        if call.dry_run {
            let searching = self.context.writer_budget;
            return self
                .on_snapshots(call, budget, |fleet, attempt| Draft::rehearse(fleet, attempt, searching, &operation))
                .await;
        }
        let retry = call.idempotency.as_ref().map(|given| Arc::new(Retry::new(&call.caller, given)));
        let (arrived, operation) = (Instant::now(), Arc::new(operation));
        let _changing = self.writer(call).await?.right_of_way.begin_change();
        let mut attempt = Attempt::first(call.caller.clone(), budget);
        loop {
            let outcome = self.run_on_writer(call, &attempt, size, retry.clone(), operation.clone()).await?;
            if outcome.put_off_displaced {
                // The fleet does not wait for them, but the caller does, so that its next read shows who has cars.
                let _ = timeout_at(attempt.deadline.into(), self.start_restoring(&call.fleet)).await;
            }
            if let Some(value) = self.finish_or_solve(outcome, &mut attempt, arrived, Queue::Changes, call).await? {
                return Ok(value);
            }
        }
    }

    /// Runs an operation on a snapshot, so that nothing is stored and nobody waits for it.
    pub(crate) async fn try_out<T>(&self, call: &Call, budget: Duration, operation: impl Operation<T>) -> Result<T> {
        self.on_snapshots(call, budget, |fleet, attempt| Draft::trial(fleet, attempt, &operation)).await
    }

    /// Makes each attempt on a new snapshot.
    async fn on_snapshots<T>(
        &self,
        call: &Call,
        budget: Duration,
        run: impl Fn(Fleet, &Attempt) -> Outcome<T>,
    ) -> Result<T> {
        let (arrived, mut attempt) = (Instant::now(), Attempt::first(call.caller.clone(), budget));
        loop {
            let outcome = self.with_snapshot(call, |fleet| Ok(run(fleet, &attempt))).await?;
            if let Some(value) = self.finish_or_solve(outcome, &mut attempt, arrived, Queue::Questions, call).await? {
                return Ok(value);
            }
        }
    }

    /// A large change, or on a dry run a trial of it.
    pub(crate) async fn write_or_try<T: Keepable>(
        &self,
        call: &Call,
        budget: Duration,
        dry_run: bool,
        operation: impl Operation<T>,
    ) -> Result<T> {
        match dry_run {
            true => self.try_out(call, budget, operation).await,
            false => self.write_sized(call, Size::Large, budget, operation).await,
        }
    }

    /// A brief look at a fleet as it is now, whichever process last wrote to it. The fleet waits meanwhile.
    pub(crate) async fn read<T: Send + 'static>(
        &self,
        call: &Call,
        look: impl Fn(&Fleet) -> Result<T> + Send + Sync + 'static,
    ) -> Result<T> {
        let attempt = Attempt::first(call.caller.clone(), Duration::ZERO);
        let operation = Arc::new(move |draft: &mut Draft| Ok(look(draft)));
        match self.run_on_writer(call, &attempt, Size::Small, None, operation).await?.result {
            Ok(seen) => seen,
            Err(Unfinished::Failed(error)) => Err(error),
            Err(Unfinished::NeedsSolver(_)) => Err(Error::Internal("a read asked for a solver".into())),
        }
    }

    /// For work that grows with the fleet or with the request.
    pub(crate) async fn with_snapshot<T>(&self, call: &Call, work: impl FnOnce(Fleet) -> Result<T>) -> Result<T> {
        let _turn = self.writer(call).await?.snapshots.acquire_owned().await;
        let snapshot = self.read(call, |fleet| Ok(fleet.clone())).await?;
        blocking(|| work(snapshot))
    }

    /// Runs a search on a solver's thread. `None` if it gave no answer by the deadline.
    pub(crate) async fn solve<T: Send + 'static>(
        &self,
        queue: Queue,
        deadline: Instant,
        search: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.solvers.run(queue, deadline, self.context.seed(), search).await
    }

    pub(crate) async fn writer(&self, call: &Call) -> Result<Handle> {
        let may_exist = call.caller.sees_fleet(&call.fleet) && name("", &call.fleet).is_ok();
        let writer = if may_exist { self.writers.find(&call.fleet).await? } else { None };
        writer.ok_or_else(|| no_such_fleet(&call.fleet))
    }

    pub(super) async fn run_on_writer<T: Send + 'static>(
        &self,
        call: &Call,
        attempt: &Attempt,
        size: Size,
        retry: Option<Arc<Retry<T>>>,
        operation: Arc<impl Operation<T>>,
    ) -> Result<Outcome<T>> {
        let (writer, (reply, answer)) = (self.writer(call).await?, oneshot::channel());
        let task = Task { operation, attempt: attempt.clone(), size, retry, outcome: None, reply };
        self.writers.submit(&writer, Box::new(task))?;
        let outcome = answer.await.map_err(|_| Error::Internal("the fleet's writer panicked".into()))?;
        self.writers.evict();
        // The clock may have put some off too, or a change whose caller has hung up.
        if writer.take_call_to_restore() {
            self.start_restoring(&call.fleet);
        }
        Ok(outcome)
    }

    /// The operation's answer; or `None`, and then `attempt` has what a solver found for the next run.
    pub(super) async fn finish_or_solve<T>(
        &self,
        outcome: Outcome<T>,
        attempt: &mut Attempt,
        arrived: Instant,
        queue: fn(String) -> Queue,
        call: &Call,
    ) -> Result<Option<T>> {
        if let Some(decision) = outcome.decision {
            self.context.metrics.count(decision, arrived.elapsed());
        }
        let case = match outcome.result {
            Ok(value) => return Ok(Some(value)),
            Err(Unfinished::Failed(error)) => return Err(error),
            Err(Unfinished::NeedsSolver(case)) => case,
        };
        let solution = self.solve(queue(call.fleet.clone()), attempt.deadline, |budget| case.solve(budget)).await?;
        attempt.solution = solution.map(Arc::new);
        Ok(None)
    }
}
