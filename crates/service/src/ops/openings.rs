//! How long a rental can be from each of many dates.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::{self as engine, Budget, Opening};
use fleetfit_units::Period;
use fleetfit_wire::{Day, DayOpenings, GivenPeriod, ModelOpening, Openings, OpeningsQuery, limits};
use tokio::time::timeout_at;

use crate::fleet::{Findings, Fleet, Question};
use crate::input::{Faults, period, request, within};
use crate::service::{search_budget, search_queue};
use crate::zone::days_after;
use crate::{Call, Caller, Error, Result, Service};

const USUAL_MAX_DAYS: u32 = 28;
/// Free gaps and counting get half of the budget, within these bounds. Other searches of the fleet wait for them.
const LEAST_COUNTING: Duration = Duration::from_millis(100);
const MOST_COUNTING: Duration = Duration::from_secs(1);

impl Service {
    pub async fn openings(&self, call: Call, query: OpeningsQuery) -> Result<Openings> {
        let budget = search_budget(&call.caller, query.budget_ms)?;
        let deadline = Instant::now() + budget;
        let counted = self.with_snapshot_after_changes(&call, |fleet| {
            let question = read(&fleet, &query, &call.caller)?;
            let findings = fleet.openings.find_or(&fleet.head, &question, || count(&fleet, &question, budget));
            Ok((fleet.catalog.show_models(&question.models), findings, fleet.plan, fleet.lessons))
        });
        let (names, findings, plan, lessons) = counted.await?;

        // Whoever asked just before may be searching still, and leave nothing to do.
        if is_worth_a_search(&findings, budget)
            && let Ok(_turn) = timeout_at(deadline.into(), findings.turn.lock()).await
            && is_worth_a_search(&findings, budget)
        {
            let findings = findings.clone();
            let search = move |budget: &Budget| {
                let (began, (known, spent)) = (Instant::now(), findings.get());
                let report = |so_far: &engine::Openings| findings.set(so_far.clone(), spent + began.elapsed());
                Arc::unwrap_or_clone(known).search(&plan, &lessons.current(), &budget.with_time_to_answer(), report);
            };
            match self.solve(search_queue(&call), deadline, search).await {
                // What is known already is a true answer too.
                Ok(_) | Err(Error::Busy(_)) => {}
                Err(error) => return Err(error),
            }
        }

        let (known, _) = findings.get();
        let entry = |(model, Opening { longest, at_most }): (&String, _)| ModelOpening {
            model: model.clone(),
            longest,
            at_most,
        };
        let day = |date: u32| DayOpenings {
            date: Day(days_after(query.start_date.0, date.into())),
            models: names.iter().zip(known.on(date as usize)).map(entry).collect(),
        };
        Ok(Openings { days: (0..query.days).map(day).collect() })
    }
}

/// Not if about as much time has gone into the findings as this request would give.
fn is_worth_a_search(findings: &Findings, budget: Duration) -> bool {
    let (known, spent) = findings.get();
    spent < budget * 2 / 3 && !known.is_settled()
}

fn read(fleet: &Fleet, query: &OpeningsQuery, caller: &Caller) -> Result<Question> {
    let (catalog, mut faults) = (&fleet.catalog, Faults::default());
    let dates = faults.note(within("/days", query.days, 1..=limits::OPENING_DATES).and_then(|days| {
        let given = GivenPeriod { start_date: Some(query.start_date), days: Some(days), ..GivenPeriod::default() };
        period::read_bookable(&catalog.zone, given, fleet.now()).map(|_| days)
    }))?;
    let max_days =
        faults.note(within("/max_days", query.max_days.unwrap_or(USUAL_MAX_DAYS), 1..=limits::OPENING_DAYS))?;
    let mut time = |pointer, given: &Option<String>| {
        given.as_ref().map_or(Ok(None), |given| faults.note(period::time_of_day(pointer, given)))
    };
    let (out, back) = (time("/pickup_time", &query.pickup_time)?, time("/return_time", &query.return_time)?);
    let models = faults.note(request::models_or_all(catalog, &query.models))?;
    let quantity = faults.note(request::quantity(query.quantity, 0))?;
    let branches = request::branches(catalog, query.pickup_branch.as_deref(), query.return_branch.as_deref());
    let (Some(dates), Some(max_days), Some(models), Some(quantity), Some((pickup, dropoff))) =
        (dates, max_days, models, quantity, faults.note(branches)?)
    else {
        return Err(faults.take());
    };
    faults.finish()?;
    if dates as usize * models.len() > limits::OPENINGS {
        let detail =
            format!("times the number of models must be at most {}: ask for fewer of either", limits::OPENINGS);
        return Err(Error::invalid("/days", detail));
    }
    request::expect_way(catalog, pickup, dropoff)?;
    let cost_limit = request::cost_limit(catalog, query.max_transfer_cost, caller)?.map(|limit| limit as i64);
    let (first_date, times) = (query.start_date.0, out.or(back).zip(back.or(out)));
    Ok(Question { first_date, dates, max_days, times, models, quantity, pickup, dropoff, cost_limit })
}

fn count(fleet: &Fleet, question: &Question, budget: Duration) -> Findings {
    let began = Instant::now();
    let budget = Budget::until(began + (budget / 2).clamp(LEAST_COUNTING, MOST_COUNTING), 0);
    let Question { pickup, dropoff, quantity, cost_limit, .. } = *question;
    let request = engine::Booking::new(Period::ALWAYS, question.models.clone(), quantity);
    let request = engine::Booking { pickup, dropoff, ..request };
    let openings = engine::Openings::count(&fleet.plan, &request, rentals(fleet, question), cost_limit, &budget);
    Findings::new(openings, began.elapsed())
}

/// For each date, the engine's periods for rentals of 1, 2 and more days, as far ahead as can be booked.
fn rentals(fleet: &Fleet, question: &Question) -> Vec<Vec<Period>> {
    let zone = &fleet.catalog.zone;
    let times_on = |day: u32| {
        let date = days_after(question.first_date, day.into());
        let whole_day = || (zone.start_of(date), zone.start_of(date));
        question.times.map_or_else(whole_day, |(out, back)| (zone.at(date, out), zone.at(date, back)))
    };
    let (starts, ends): (Vec<_>, Vec<_>) = (0..question.dates + question.max_days).map(times_on).unzip();
    let horizon = period::horizon(zone, fleet.now());
    let from = |date: usize| {
        let ends = ends[date + 1..=date + question.max_days as usize].iter().take_while(|&&end| end <= horizon);
        // A change of the clocks at midnight can swallow a short first night.
        let periods = ends.map(|&end| Period::new(starts[date], end.max(starts[date] + 1)));
        periods.map(|period| fleet.trip_for_engine(period, question.pickup, question.dropoff).period).collect()
    };
    (0..question.dates as usize).map(from).collect()
}
