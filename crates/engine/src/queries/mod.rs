//! Questions that take many decisions, or a best answer and not just any. None of them changes the plan.

mod alternatives;
mod bookable;
mod by_equation_12;
mod force;
mod openings;
mod replan;
mod scenario;
#[cfg(test)]
mod tests;
mod working_copy;

use fleetfit_units::BookingId;

pub use self::alternatives::{Alternatives, Candidates, Trip, alternatives};
pub use self::bookable::{Bookable, bookable};
pub use self::by_equation_12::decide_by_equation_12;
pub use self::force::{Forced, force};
pub use self::openings::{Opening, Openings};
pub use self::replan::{Replanned, replan};
pub use self::scenario::Scenario;

/// With more choices than this, a program that tells cars apart seldom beats the searches within a budget.
const MOST_CHOICES_BY_CAR: usize = 4_000;

/// An id for a booking that exists only within a query. Real ids count up, and never come this far.
fn probe_id(number: u32) -> BookingId {
    BookingId(u64::MAX - u64::from(number))
}
