//! Deciding a request: is there an equal flow, with named cars, that serves it and all that is booked?
//!
//! The steps run from the cheapest to the dearest, and the first that settles the request wins.

mod bidding;
mod decision;
mod free_gap;
mod narrowing;
mod reach;
mod refusal;
mod search;
#[cfg(test)]
mod tests;
mod thrift;

use std::ops::ControlFlow::{Break, Continue};

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

pub use self::decision::{Decision, Lessons};
use self::decision::{Progress, accept_if_seated};
use crate::booking::Wanted;
use crate::budget::Budget;
use crate::plan::{Plan, Proposal, TypicalLength};
use crate::repair::Repair;
use crate::verdict::{Step, Verdict};

/// What the quick steps may do: how many cars may wait, how many bookings they read, how many lessons they try, and
/// how many steps of repair they take.
const MOST_WAITING: u64 = 32;
const MOST_READ: i64 = 12_000;
const MOST_LESSONS: usize = 3;
const MOST_STEPS: u64 = 60;

/// Can the wanted bookings all be added to the plan? The plan is left as it was.
///
/// If the plan that it finds adds more than `cost_limit` to the cost of transfers, it looks for a cheaper one until it
/// has proved that there is none, or the budget is spent. It answers with the cheapest found, even if that is too dear.
pub fn decide(plan: &Plan, lessons: &Lessons, wanted: &Wanted, cost_limit: Option<i64>, budget: &Budget) -> Decision {
    decide_by(plan, wanted, |proposal| {
        let mut progress = thriftily(proposal, budget, |proposal| all_steps(proposal, lessons, budget));
        if let (Break(decision), Some(limit)) = (&mut progress, cost_limit)
            && decision.is_feasible()
            && proposal.has_branches
        {
            thrift::meet_limit(proposal, decision, limit, budget);
        }
        progress
    })
}

/// The quick steps alone, bounded by work to a millisecond or two beyond one free-gap search for each wanted booking.
/// With branches it takes a few more, to save transfers. `Undecided` means that [`decide`] is needed.
///
/// `earlier` is what `decide` said of a snapshot. The plan, and even `wanted`, may have changed since, so its
/// assignment is taken where it still fits, and repaired where it does not.
pub fn decide_quickly(
    plan: &Plan,
    lessons: &Lessons,
    wanted: &Wanted,
    earlier: Option<&Decision>,
    seed: u64,
) -> Decision {
    let spent = Budget::unlimited(seed).spent();
    let quick_steps = |proposal: &mut Proposal<'_>| thriftily(proposal, &spent, |it| quick_steps(it, lessons, seed));
    decide_by(plan, wanted, |proposal| {
        if let Some(Decision { verdict: Verdict::Feasible(assignment), step, .. }) = earlier {
            let mut followed = proposal.clone();
            followed.follow(assignment);
            accept_if_seated(&followed, *step)?;
            quick_steps(&mut followed).map_break(|decision| match decision.verdict {
                Verdict::Feasible(_) => Decision { step: decision.step.max(*step), ..decision },
                _ => decision,
            })?;
        }
        quick_steps(proposal)
    })
}

/// The first step alone.
pub(crate) fn decide_by_free_gaps(plan: &Plan, wanted: &Wanted) -> Decision {
    decide_by(plan, wanted, free_gap::seat)
}

/// Decides what still waits in a proposal that a query has begun.
pub(crate) fn complete(mut proposal: Proposal<'_>, budget: &Budget) -> Verdict {
    all_steps(&mut proposal, &Lessons::default(), budget).break_value().map_or(Verdict::Undecided, |it| it.verdict)
}

fn all_steps(proposal: &mut Proposal<'_>, lessons: &Lessons, budget: &Budget) -> Progress {
    quick_steps(proposal, lessons, budget.seed)?;
    if budget.is_spent() {
        return Continue(());
    }
    refusal::by_counting(proposal, budget)?;
    if proposal.has_branches {
        reach::by_fronts(proposal, budget)?;
    }
    // Equation 11, then equation 12, then the exact model, until the flow is refuted or has cars.
    search::solve_equal_flow(proposal, lessons, budget)
}

/// Each is bounded by work, not by the clock, so they can run while others wait.
fn quick_steps(proposal: &mut Proposal<'_>, lessons: &Lessons, seed: u64) -> Progress {
    // A free car extends the plan's flow by one request, so nothing is left to solve.
    free_gap::seat(proposal)?;
    if proposal.waiting.len() as u64 > MOST_WAITING {
        return Continue(());
    }
    let (typical, budget) = (TypicalLength::near_waiting(proposal), Budget::unlimited(seed));
    let mut allowance = MOST_READ;
    let mut may_read = |period: Period| {
        let left = allowance - proposal.plan.car_count() as i64 * (1 + i64::from(period.minutes()) / typical.0);
        (left >= 0).then(|| allowance = left).is_some()
    };
    // Equation 10 at each moment, then equation 12's count of the cars that are there throughout.
    if may_read(proposal.waiting_span()) {
        refusal::by_counting(proposal, &budget)?;
    }
    if proposal.has_branches && may_read(proposal.plan.rule.within_reach(proposal.waiting_span())) {
        reach::by_fronts(proposal, &budget)?;
    }
    refusal::by_lessons(proposal, lessons, MOST_LESSONS, |lesson| lesson.is_quick() && may_read(lesson.period()))?;
    if proposal.waiting.iter().map(|waiting| u64::from(waiting.count)).sum::<u64>() <= MOST_WAITING {
        let mut repair = Repair::of(proposal, &proposal.waiting, typical, &budget);
        if repair.run(MOST_STEPS, &mut SmallRng::seed_from_u64(seed), &budget) {
            proposal.apply(repair.finish());
        }
    }
    accept_if_seated(proposal, Step::Repair)
}

/// Takes the steps, and makes their yes cheaper. Bookings that all have the cars that they asked for keep them.
fn thriftily(
    proposal: &mut Proposal<'_>,
    budget: &Budget,
    steps: impl FnOnce(&mut Proposal<'_>) -> Progress,
) -> Progress {
    let may_save = proposal.has_branches && !proposal.waiting.is_empty();
    steps(proposal).map_break(|mut decision| {
        if may_save && decision.is_feasible() {
            thrift::economise(proposal, &mut decision, budget);
        }
        decision
    })
}

fn decide_by(plan: &Plan, wanted: &Wanted, steps: impl FnOnce(&mut Proposal<'_>) -> Progress) -> Decision {
    let mut proposal = match Proposal::new(plan, wanted) {
        Ok(proposal) => proposal,
        Err(reason) => return Decision::new(Verdict::Infeasible(reason), Step::Counting),
    };
    let mut decision = steps(&mut proposal).break_value().unwrap_or_else(Decision::undecided);
    if let Verdict::Infeasible(reason) = &mut decision.verdict {
        narrowing::trim(&proposal, reason);
    }
    decision
}
