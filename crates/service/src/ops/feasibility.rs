//! Deciding a document, with no database and no clock.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use fleetfit_store::timestamp_of;
use fleetfit_units::Minute;
use fleetfit_wire::{Document, DocumentBooking, Feasibility, FeasibilityQuery, Method, Verdict};

use super::fleets::{blank_fleet, settings_of};
use super::transfers::Drive;
use crate::draft::{Attempt, Draft, Force};
use crate::solvers::{Queue, blocking};
use crate::{Caller, Result, Service, input};

impl Service {
    pub async fn feasibility(&self, document: Document, query: FeasibilityQuery) -> Result<Feasibility> {
        let deadline = Instant::now() + input::budget(query.budget_ms, self.context.decision_budget)?;
        // The cheap steps first: they need no solver, and bad input is told so however short the budget.
        let spent = Budget::until(Instant::now(), self.context.seed());
        let quick = blocking(|| decide(&document, query.method, &spent))?;
        if quick.verdict != Verdict::Undecided {
            return Ok(quick);
        }
        self.solve(Queue::Long, deadline, move |budget| decide(&document, query.method, budget))
            .await?
            .unwrap_or(Ok(quick))
    }
}

/// Blocks until there is an answer, or the budget is spent.
pub fn check_document(document: Document, method: Method, budget: Duration) -> Result<Feasibility> {
    decide(&document, method, &Budget::until(Instant::now() + budget, 0))
}

fn decide(document: &Document, method: Method, budget: &Budget) -> Result<Feasibility> {
    let fleet = blank_fleet("document", &settings_of(document), timestamp_of(Minute::DAWN))?;
    let attempt = Attempt::first(Arc::new(Caller::admin()), Duration::ZERO);
    Draft::alone(fleet, &attempt, |draft| add_and_decide(draft, document, method, budget))
}

fn add_and_decide(draft: &mut Draft, document: &Document, method: Method, budget: &Budget) -> Result<Feasibility> {
    let bookings = draft.add_document(document)?;

    let decided = match method {
        Method::Exact => draft.decide_within(Force::No, budget)?,
        Method::Pools => draft.decide_by_pools(&bookings, budget)?,
    };
    let reason = decided.reason(draft, &draft.attempt.caller);
    let planned = document.bookings.iter().zip(&bookings).map(|(given, booking)| DocumentBooking {
        vehicles: Some(draft.catalog.show_cars(draft.latest(booking).own_cars())),
        ..given.clone()
    });
    let detail = match &reason {
        Some(reason) => reason.detail.clone(),
        None if decided.is_feasible() && method == Method::Pools => {
            "Equation 12 has a solution, but it names no cars and may overbook: the exact method gives a plan.".into()
        }
        None if decided.is_feasible() => "Every booking has its cars.".into(),
        None => "The time budget ran out before a plan or a proof was found.".into(),
    };
    let has_plan = decided.is_feasible() && method == Method::Exact;
    let cars = draft.catalog.vehicles().iter().filter(|_| has_plan).map(|vehicle| vehicle.number);
    let drives = cars.flat_map(|car| Drive::all_of(draft, car)).filter(|drive| drive.record.is_none());
    let show = |mut drive: Drive| {
        // With no clock, a car that has done nothing yet has been ready for ever, which is no time to show.
        if drive.planned.earliest == Minute::DAWN {
            drive.planned.earliest = drive.planned.latest;
        }
        drive.show(&draft.catalog)
    };
    Ok(Feasibility {
        verdict: decided.decision.verdict,
        method,
        bookings: has_plan.then(|| planned.collect()),
        transfers: drives.map(show).collect(),
        decided_by: decided.decision.decided_by,
        certified: decided.decision.certified == Some(true),
        detail,
        reason,
    })
}
