//! Carries a replan over from its snapshot to a plan that has changed since.

use fleetfit_units::{BookingId, Cars};

use super::{Costs, Replanned, Search};
use crate::booking::{Booking, count_lost};
use crate::decide::{Lessons, decide_quickly};
use crate::plan::Plan;
use crate::queries::working_copy::WorkingCopy;

/// How many bookings may be repaired into other places than they were given. Each takes a quick decision.
const MOST_REPAIRS: usize = 100;

impl Replanned {
    /// Makes those of the moves that still fit, by cheap steps. It never raises the cost, and its figures are those of
    /// this plan.
    pub fn carry_over(&self, plan: &Plan, weight: impl Fn(BookingId, &Booking) -> u64, seed: u64) -> Self {
        let costs = Costs::new(plan, &weight);
        let mut search = Search::new(plan, &costs);
        let still_stands = |((id, cars), origin): (&(BookingId, Cars), &Cars)| {
            let booking = plan.booking(*id)?;
            let is_as_it_was = booking.cars.len() == origin.len() && count_lost(origin, &booking.cars) == 0;
            (is_as_it_was && count_lost(booking.fixed_cars(), cars) == 0).then(|| (*id, booking.on(cars)))
        };
        let (copy, mut moves) = (&mut search.copy, Vec::new());
        moves.extend(self.moves.iter().zip(&self.origins).filter_map(still_stands));
        moves.iter().for_each(|(id, _)| drop(copy.lift(*id)));
        let blocked: Vec<_> = moves.into_iter().filter(|(id, moved)| copy.put(*id, moved.clone()).is_err()).collect();

        let mark = copy.mark();
        let repair = |wanted: &[_]| {
            let decision = decide_quickly(&copy.plan, &Lessons::default(), wanted, None, seed);
            copy.accept(wanted, &decision.verdict)
        };
        let is_repaired = blocked.len() <= MOST_REPAIRS && blocked.chunks(1).all(repair);
        if !is_repaired || costs.of_copy(copy) >= costs.of_plan {
            copy.back_to(mark);
            send_home(copy, blocked.into_iter().map(|(id, _)| id).collect());
        }
        self.prices.iter().for_each(|prices| search.raise_bound(prices.clone()));
        search.finish()
    }
}

/// Gives lifted bookings the cars that they had, and likewise whoever had moved onto those.
fn send_home(copy: &mut WorkingCopy<'_>, mut lifted: Vec<BookingId>) {
    let original = copy.original;
    while let Some((id, booking)) = lifted.pop().and_then(|id| Some((id, original.booking(id)?))) {
        let rivals = booking.cars.iter().flat_map(|&car| copy.plan.rivals(car, booking).map(move |it| (car, it)));
        let is_guest = |car, id| original.booking(id).is_some_and(|it| !it.cars.contains(&car));
        let guests: Vec<_> = rivals.filter_map(|(car, it)| it.booking().filter(|&id| is_guest(car, id))).collect();
        lifted.extend(guests.into_iter().filter(|&guest| copy.lift(guest).is_some()));
        copy.restore(id, booking.clone());
    }
}
