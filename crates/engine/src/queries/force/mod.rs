//! Forced changes: who gives way when not everybody can be served.

mod absolute;
mod exchange;
mod optimum;
mod state;

use fleetfit_units::{BookingId, Period};

use self::state::ForcedChange;
use crate::booking::Wanted;
use crate::budget::Budget;
use crate::decide::Decision;
use crate::plan::Plan;
use crate::verdict::Verdict;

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

/// Like [`decide`](crate::decide()), but bookings below [`Precedence::ABSOLUTE`](crate::Precedence::ABSOLUTE) give way.
///
/// Of the plans that the budget can find, it takes one that displaces the fewest bookings; of those, one that displaces
/// the lowest precedence; of those, one that changes the fewest fixed cars.
///
/// It is always feasible if no wanted booking is absolute, even with a spent budget. `earlier` is what it said of a
/// snapshot, and is followed if it still holds.
pub fn force(plan: &Plan, wanted: &Wanted, earlier: Option<&Forced>, budget: &Budget) -> Forced {
    let (mut change, at_once) = (ForcedChange::new(plan, wanted, budget), budget.spent());
    if earlier.is_some_and(|earlier| change.follow(&earlier.decision, &earlier.displaced, &earlier.unfixed)) {
        // Cars may have come free since the snapshot.
        change.readmit(Period::ALWAYS, &at_once);
    } else if let Err(decision) = change.seat_absolute(budget) {
        return Forced { decision: *decision, displaced: Vec::new(), unfixed: Vec::new() };
    } else {
        change.readmit(Period::ALWAYS, &at_once);
        change.exchange(&at_once);
        if !budget.is_spent() {
            change.readmit(Period::ALWAYS, &budget.share(2));
            change.exchange(&budget.share(2));
            change.optimise(budget);
        }
    }
    let mut assignment = change.copy.changes();
    for (id, cars) in &mut assignment {
        change.original(*id).inspect(|original| *cars = original.in_own_order(cars));
    }
    let mut decision = Decision::new(Verdict::Feasible(assignment), change.step);
    decision.transfer_cost = change.copy.plan.transfer_cost() - plan.transfer_cost();
    Forced {
        decision,
        displaced: change.out(Period::ALWAYS).into_iter().map(|(id, _)| id).collect(),
        unfixed: change.unfixed().map(|(id, _)| id).collect(),
    }
}
