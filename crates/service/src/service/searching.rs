//! Availability and openings, which a web page may ask for without pause. Changes go before them.

use std::time::Duration;

use fleetfit_wire::Role;

use super::Service;
use crate::fleet::Fleet;
use crate::solvers::Queue;
use crate::{Call, Caller, Result, input};

const USUAL_BUDGET: Duration = Duration::from_millis(200);

pub(crate) fn search_budget(caller: &Caller, budget_ms: Option<u32>) -> Result<Duration> {
    match caller.role {
        Role::Search => Ok(budget_ms.map_or(USUAL_BUDGET, |ms| USUAL_BUDGET.min(Duration::from_millis(ms.into())))),
        _ => input::budget(budget_ms, USUAL_BUDGET),
    }
}

pub(crate) fn search_queue(call: &Call) -> Queue {
    if call.caller.role == Role::Search { Queue::Public } else { Queue::Questions(call.fleet.clone()) }
}

impl Service {
    pub(crate) async fn with_snapshot_after_changes<T>(
        &self,
        call: &Call,
        work: impl FnOnce(Fleet) -> Result<T>,
    ) -> Result<T> {
        let right_of_way = self.writer(call).await?.right_of_way;
        let _turn = right_of_way.wait_to_search().await;
        self.with_snapshot(call, work).await
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_search_key_has_its_budget_cut() {
        let budget = |role, ms| search_budget(&Caller { role, ..Caller::admin() }, Some(ms)).unwrap().as_millis();
        assert_eq!([50, 5_000].map(|ms| budget(Role::Search, ms)), [50, 200]);
        assert_eq!(budget(Role::Booking, 5_000), 5_000);
    }
}
