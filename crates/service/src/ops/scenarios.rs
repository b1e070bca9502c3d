//! What if the fleet had more cars for a period, or fewer: would its bookings hold, and which turndowns would it win?

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::{self as engine, Budget, Decision, Step};
use fleetfit_store::Vehicle;
use fleetfit_units::{BranchId, CarId, ModelId, Period};
use fleetfit_wire::{self as wire, AddedCars, Scenario, ScenarioOutcome, Turndown, Verdict, limits};
use tokio::sync::watch;

use crate::catalog::Catalog;
use crate::day_scale::{DayScale, in_days};
use crate::draft::{Attempt, Decided, Draft};
use crate::fleet::Fleet;
use crate::input::request::{self, Request};
use crate::input::{self, Faults, each, period, within};
use crate::solvers::Queue;
use crate::zone::date_numbered;
use crate::{Call, Caller, Error, Result, Service};

impl Service {
    pub async fn scenario(&self, call: Call, scenario: Scenario) -> Result<ScenarioOutcome> {
        let deadline = Instant::now() + input::budget(scenario.budget_ms, self.context.decision_budget)?;
        let supposed = self.with_snapshot(&call, |fleet| Supposition::read(fleet, &scenario, &call.caller)).await?;
        let (Supposition { fleet, period, .. }, most) = (&supposed, limits::TURNDOWNS_PER_SCENARIO);
        let (turndowns, oldest) =
            self.context.store.turndowns_starting_from(fleet.key, fleet.now(), *period, most).await?;

        // The search reports as it goes, since a solver may overrun.
        let (verdict, reason) = (Verdict::Undecided, None);
        let (report, outcome) =
            watch::channel(ScenarioOutcome { verdict, reason, turndowns, won: 0, won_car_days: 0.0, complete: false });
        let play = move |budget: &Budget| supposed.play(&oldest, &report, &budget.with_time_to_answer());
        self.solve(Queue::Questions(call.fleet), deadline, play).await?.transpose()?;
        Ok(outcome.borrow().clone())
    }
}

/// A scenario that has been read against a snapshot.
struct Supposition {
    fleet: Fleet,
    period: Period,
    /// One entry for each car.
    added: Vec<(ModelId, BranchId)>,
    removed: Vec<CarId>,
    cost_limit: Option<i64>,
}

impl Supposition {
    fn read(fleet: Fleet, scenario: &Scenario, caller: &Caller) -> Result<Self> {
        let (catalog, given, mut faults) = (&fleet.catalog, scenario.period(), Faults::default());
        let period = faults.note(period::read(&catalog.zone, given).and_then(|period| {
            period::is_not_over(&catalog.zone, given, period, fleet.now())?;
            period::ends_within_horizon(&catalog.zone, given, period, fleet.now()).map(|()| period)
        }))?;
        let added = faults.note(added_cars(catalog, &scenario.add))?;
        let removed = faults.note(request::cars_at("/remove", catalog, &scenario.remove))?;
        let cost_limit = faults.note(request::cost_limit(catalog, scenario.max_transfer_cost, caller))?;
        let (Some(period), Some(added), Some(removed), Some(cost_limit)) = (period, added, removed, cost_limit) else {
            return Err(faults.take());
        };
        Ok(Self { fleet, period, added, removed: removed.to_vec(), cost_limit: cost_limit.map(|limit| limit as i64) })
    }

    fn play(&self, turndowns: &[String], report: &watch::Sender<ScenarioOutcome>, budget: &Budget) -> Result<()> {
        let Self { fleet, period, cost_limit, .. } = self;
        let added: Vec<_> = self.added.iter().map(|&(model, at)| fleet.car_only_during(*period, model, at)).collect();
        let absences: Vec<_> = self.removed.iter().map(|&car| (car, fleet.absence(car, *period))).collect();
        let mut scenario =
            match engine::Scenario::begin(&fleet.plan, &fleet.lessons.current(), &added, &absences, budget) {
                Ok(scenario) => scenario,
                Err(verdict) => {
                    let (verdict, reason) = self.explain(verdict);
                    report.send_modify(|it| (it.verdict, it.complete, it.reason) = (verdict, reason.is_some(), reason));
                    return Ok(());
                }
            };
        report.send_modify(|outcome| outcome.verdict = Verdict::Feasible);

        let (mut settled, mut ticks) = (0, 0);
        for turndown in turndowns.iter().take_while(|_| !budget.is_spent()) {
            let Some(request) = asked_again(fleet, serde_json::from_str(turndown)?) else {
                settled += 1;
                continue;
            };
            let is_won = scenario.take(fleet.request_for_engine(&request), *cost_limit, &budget.share(2));
            settled += u64::from(is_won.is_some());
            if is_won == Some(true) {
                ticks += i64::from(request.quantity) * DayScale::new(&fleet.catalog.zone, request.period).ticks();
                report.send_modify(|outcome| (outcome.won, outcome.won_car_days) = (outcome.won + 1, in_days(ticks)));
            }
        }
        report.send_modify(|outcome| outcome.complete = settled == outcome.turndowns);
        Ok(())
    }

    fn explain(&self, verdict: engine::Verdict) -> (Verdict, Option<wire::Reason>) {
        // A reason finds its causes in the records, so they must say that the removed cars are not there.
        let mut fleet = self.fleet.clone();
        let back = Some(date_numbered(fleet.catalog.zone.days(self.period).end));
        for &car in &self.removed {
            let vehicle = fleet.catalog.vehicle(car).clone();
            fleet.set_vehicle(Vehicle { in_service_from: vehicle.in_service_from.max(back), ..vehicle });
        }
        let (decided, manager) = (Decided::of(&Decision::new(verdict, Step::Counting)), Arc::new(Caller::admin()));
        let attempt = Attempt::first(manager.clone(), Duration::ZERO);
        (decided.decision.verdict, Draft::alone(fleet, &attempt, |draft| decided.reason(draft, &manager)))
    }
}

fn added_cars(catalog: &Catalog, add: &[AddedCars]) -> Result<Vec<(ModelId, BranchId)>> {
    let groups = each("/add", add, |AddedCars { model, quantity, branch }| {
        let model = catalog.known_model("/model", model)?;
        let branch = catalog.branches.known_if_given("/branch", branch.as_deref())?;
        let quantity = within("/quantity", quantity.unwrap_or(1), 1..=limits::CARS_PER_REQUEST)?;
        Ok(std::iter::repeat_n((model, branch.unwrap_or_else(|| catalog.branches.default_branch())), quantity as usize))
    })?;
    if groups.iter().map(ExactSizeIterator::len).sum::<usize>() > limits::CARS_PER_REQUEST as usize {
        return Err(Error::invalid("/add", format!("must add at most {} cars in all", limits::CARS_PER_REQUEST)));
    }
    Ok(groups.into_iter().flatten().collect())
}

/// `None` if it could not even be asked now, as when its branch has been deleted.
fn asked_again(fleet: &Fleet, turndown: Turndown) -> Option<Request> {
    let Turndown { period, mut models, quantity, vehicles, pickup_branch, return_branch, .. } = turndown;
    models.retain(|name| fleet.catalog.model_named(name).is_some());
    // Its dates are left out: they were those of the zone that the fleet had then.
    let given = wire::GivenRequest {
        period: wire::GivenPeriod {
            starts_at: Some(&period.starts_at),
            ends_at: Some(&period.ends_at),
            ..Default::default()
        },
        models: Some(&models),
        quantity: Some(quantity),
        vehicles: Some(&vehicles),
        pinned: Some(true),
        pickup_branch: pickup_branch.as_deref(),
        return_branch: return_branch.as_deref(),
        max_transfer_cost: None,
    };
    Request::read(&fleet.catalog, given, fleet.now()).ok()
}
