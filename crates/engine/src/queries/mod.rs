//! Questions that take many decisions, or a best answer and not just any. None of them changes the plan.

mod alternatives;
mod bookable;
mod by_equation_12;
mod force;
mod replan;
#[cfg(test)]
mod tests;
mod working_copy;

use fleetfit_units::BookingId;
use rand::SeedableRng;
use rand::rngs::SmallRng;

pub use self::alternatives::{Alternatives, Candidates, alternatives};
pub use self::bookable::{Bookable, bookable};
pub use self::by_equation_12::decide_by_equation_12;
pub use self::force::{Forced, force};
pub use self::replan::{Replanned, replan};
use crate::budget::Budget;
use crate::objective::Objective;
use crate::paper::EqualFlow;
use crate::plan::{Proposal, TypicalLength};
use crate::repair::Repair;

/// With more choices than this, a program that tells cars apart seldom beats the searches within a budget.
const MOST_CHOICES_BY_CAR: usize = 4_000;
/// The steps of repair for each change that a program chose, within models and then as many again across them.
const STEPS_PER_CHANGE: u64 = 5;

/// An id for a booking that exists only within a query. Real ids count up, and never come this far.
fn probe_id(number: u32) -> BookingId {
    BookingId(u64::MAX - u64::from(number))
}

/// The proposal with a solution's changes made. Whoever the repair finds no car for waits.
fn carry_out<'a>(
    proposal: &Proposal<'a>,
    flow: &EqualFlow<'_>,
    cars: &[u64],
    objective: &dyn Objective,
    budget: &Budget,
) -> Proposal<'a> {
    let (stretch, mut changes) = (flow.stretch, flow.changes(cars, &proposal.plan.rule));
    // Short bookings fit most easily into what the long ones leave.
    changes.sort_by_key(|change| -stretch.demands[change.demand].stop.period().minutes());
    let typical = TypicalLength::of(stretch.demands.iter().map(|demand| demand.stop.period()));
    let (steps, mut rng) = (STEPS_PER_CHANGE * changes.len() as u64, SmallRng::seed_from_u64(budget.seed));
    let mut repair = Repair::new(proposal, stretch.period, typical, objective);
    repair.make(&changes, stretch, budget);
    repair.run_within_models(steps, &mut rng, budget);
    repair.run(steps, &mut rng, budget);
    let mut changed = proposal.clone();
    changed.apply(repair.finish());
    changed
}
