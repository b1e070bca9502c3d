//! Running an operation: through its fleet's writer, and by way of a solver if it is hard.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tokio::sync::oneshot;

use crate::draft::{Draft, Halt, Terms};
use crate::fleet::Fleet;
use crate::input::text::name;
use crate::solvers::Lane;
use crate::writer::{Handle, Retry, Task, Weight};
use crate::{Call, Caller, Error, Result, Service};

/// The share of the decision budget for which upkeep may hold up a fleet.
const UPKEEP_SHARE: u32 = 4;

/// What an operation may spend.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Effort {
    pub weight: Weight,
    pub budget: Duration,
}

impl Service {
    pub(crate) fn effort(&self, weight: Weight) -> Effort {
        Effort { weight, budget: self.context.decision_budget }
    }

    /// Changes a fleet, once for each idempotency key.
    pub(crate) async fn write<T, F>(&self, call: &Call, effort: Effort, operation: F) -> Result<T>
    where
        T: Serialize + DeserializeOwned + Send + 'static,
        F: Fn(&mut Draft) -> Result<T, Halt> + Send + Sync + 'static,
    {
        let retry = call.idempotency.as_ref().map(|given| Arc::new(Retry::new(&call.caller, given)));
        self.dispatch(call, effort, Lane::Changes, retry, operation).await
    }

    /// Runs an operation and then undoes it.
    pub(crate) async fn try_out<T, F>(&self, call: &Call, effort: Effort, operation: F) -> Result<T>
    where
        T: Send + 'static,
        F: Fn(&mut Draft) -> Result<T, Halt> + Send + Sync + 'static,
    {
        self.dispatch(call, effort, Lane::Questions, None, move |draft: &mut Draft| {
            draft.only_try();
            operation(draft)
        })
        .await
    }

    /// [`Self::write`], or on a dry run [`Self::try_out`].
    pub(crate) async fn write_or_try<T, F>(&self, call: &Call, effort: Effort, dry_run: bool, operation: F) -> Result<T>
    where
        T: Serialize + DeserializeOwned + Send + 'static,
        F: Fn(&mut Draft) -> Result<T, Halt> + Send + Sync + 'static,
    {
        if dry_run { self.try_out(call, effort, operation).await } else { self.write(call, effort, operation).await }
    }

    /// Looks at a fleet as it is now, whichever process last wrote to it.
    pub(crate) async fn read<T, F>(&self, call: &Call, weight: Weight, look: F) -> Result<T>
    where
        T: Send + 'static,
        F: Fn(&Fleet) -> Result<T> + Send + Sync + 'static,
    {
        self.try_out(call, self.effort(weight), move |draft| Ok(look(draft)?)).await
    }

    /// Runs a search on a solver's thread. `None` if it gave no answer by the deadline.
    pub(crate) async fn solve<T: Send + 'static>(
        &self,
        lane: Lane,
        deadline: Instant,
        search: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        self.solvers.run(lane, deadline, self.context.seed(), search).await
    }

    pub(crate) async fn writer(&self, call: &Call) -> Result<Handle> {
        let may_exist = call.caller.sees_fleet(&call.fleet) && name("", &call.fleet).is_ok();
        let writer = if may_exist { self.writers.find(&call.fleet).await? } else { None };
        writer.ok_or_else(|| Error::no_such_fleet(&call.fleet))
    }

    async fn dispatch<T, F>(
        &self,
        call: &Call,
        effort: Effort,
        lane: fn(String) -> Lane,
        retry: Option<Arc<Retry<T>>>,
        operation: F,
    ) -> Result<T>
    where
        T: Send + 'static,
        F: Fn(&mut Draft) -> Result<T, Halt> + Send + Sync + 'static,
    {
        let (arrived, operation) = (Instant::now(), Arc::new(operation));
        let mut terms = Terms::new(call.caller.clone(), effort.budget, self.context.decision_budget);
        loop {
            let (reply, answer) = oneshot::channel();
            let (operation, retry, weight) = (operation.clone(), retry.clone(), effort.weight);
            let task = Task { operation, terms: terms.clone(), weight, retry, outcome: None, reply };
            self.writers.submit(&self.writer(call).await?, Box::new(task))?;
            let (outcome, tally) = answer.await.map_err(|_| Error::Internal("the fleet's writer panicked".into()))?;
            self.writers.evict();
            if let Some(tally) = tally {
                self.context.metrics.count(tally, arrived.elapsed());
            }
            match outcome {
                Ok(value) => return Ok(value),
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Hard(question)) => {
                    let advice =
                        self.solve(lane(call.fleet.clone()), terms.deadline, |budget| question.answer(budget)).await?;
                    terms.advice = advice.map(Arc::new);
                }
            }
        }
    }
}

impl Terms {
    pub(crate) fn new(caller: Arc<Caller>, budget: Duration, usual_budget: Duration) -> Self {
        Self { caller, deadline: Instant::now() + budget, upkeep_budget: usual_budget / UPKEEP_SHARE, advice: None }
    }
}
