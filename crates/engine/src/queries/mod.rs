#![allow(unused_variables)]
use fleetfit_units::{BookingId, ModelId, Period};

use crate::{Assignment, Booking, Budget, Decision, Plan};

/// How many cars of one model one more booking can get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bookable {
    /// A plan with this many has been found.
    pub shown: u32,
    /// No plan has more.
    pub at_most: u32,
}

/// The outcome of a forced change.
#[derive(Clone, Debug)]
pub struct Forced {
    /// If feasible, its assignment holds once the displaced have left the plan.
    pub decision: Decision,
    /// Bookings, wanted or in the plan, that get no cars.
    pub displaced: Vec<BookingId>,
}

#[derive(Clone, Debug)]
pub struct Replanned {
    pub moves: Assignment,
}

impl Plan {
    /// Like [`Self::decide`], but bookings below [`crate::Precedence::ABSOLUTE`] give way: first a fixed car that
    /// cannot be kept, and only to spare a displacement any other; then as few bookings as the budget can find are
    /// displaced, the lowest precedence first. Always feasible if no wanted booking is absolute, even with a spent
    /// budget. `earlier` is advice from a snapshot, taken if it still holds. The plan is left as it was.
    pub fn force(&mut self, wanted: &[(BookingId, Booking)], earlier: Option<&Forced>, budget: &Budget) -> Forced {
        unimplemented!()
    }

    pub fn bookable(&mut self, models: &[ModelId], period: Period, budget: &Budget) -> Vec<Bookable> {
        unimplemented!()
    }
}
