//! Forced changes: who gives way when not everybody can be served.

mod absolute;
mod exchange;
mod optimum;
mod triage;

use fleetfit_units::BookingId;

use self::triage::Triage;
use crate::{Booking, Budget, Decision, Plan};

/// The outcome of a forced change.
#[derive(Clone, Debug)]
pub struct Forced {
    /// If feasible, its assignment holds once the displaced have left the plan.
    pub decision: Decision,
    /// Bookings, wanted or in the plan, that get no cars.
    pub displaced: Vec<BookingId>,
    /// Bookings, wanted or in the plan, that get other cars in place of fixed ones.
    pub unfixed: Vec<BookingId>,
}

impl Plan {
    /// Like [`Self::decide`], but bookings below [`crate::Precedence::ABSOLUTE`] give way.
    ///
    /// Of the plans that the budget can find, it takes one that displaces the fewest bookings; of those, one that
    /// displaces the lowest precedence; of those, one that changes the fewest fixed cars.
    ///
    /// It is always feasible if no wanted booking is absolute, even with a spent budget. `earlier` is advice from a
    /// snapshot, taken if it still holds.
    pub fn force(&self, wanted: &[(BookingId, Booking)], earlier: Option<&Forced>, budget: &Budget) -> Forced {
        let mut triage = Triage::new(self, wanted);
        let at_once = budget.spent();
        if earlier.is_some_and(|earlier| triage.follow(earlier, budget.seed)) {
            // Cars may have come free since the snapshot.
            triage.readmit(&at_once);
            return triage.finish();
        }
        if let Err(decision) = triage.seat_absolute(budget) {
            return Forced { decision, displaced: Vec::new(), unfixed: Vec::new() };
        }
        triage.readmit(&at_once);
        triage.exchange(&at_once);
        if !budget.is_spent() {
            triage.readmit(&budget.share(2));
            triage.exchange(&budget.share(2));
            triage.optimise(budget);
        }
        triage.finish()
    }
}
