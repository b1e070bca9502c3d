//! Carries a replan over from its snapshot to a plan that has changed since.

use fleetfit_units::{BookingId, Cars};

use super::Replanned;
use super::costs::Costs;
use super::relaxation::lower_bound;
use crate::queries::trial::{Trial, count_lost};
use crate::{Booking, Budget, Plan};

/// How many bookings may be repaired into other places than they were given. Each takes a quick decision.
const MOST_REPAIRS: usize = 100;

impl Plan {
    /// Makes those moves of an `earlier` replan that still fit, by cheap steps. It never raises the cost, and its
    /// figures are this plan's.
    pub fn replan_as_advised(
        &self,
        earlier: &Replanned,
        days: impl Fn(BookingId, &Booking) -> u32,
        seed: u64,
    ) -> Replanned {
        let costs = Costs::new(self, days);
        let still_stands = |((id, cars), origin): (&(BookingId, Cars), &Cars)| {
            let booking = self.booking(*id)?;
            let is_as_it_was = booking.cars.len() == origin.len() && count_lost(origin, &booking.cars) == 0;
            (is_as_it_was && count_lost(booking.fixed_cars(), cars) == 0).then(|| (*id, booking.on(cars)))
        };
        let mut trial = Trial::new(self);
        let moves: Vec<_> = earlier.moves.iter().zip(&earlier.origins).filter_map(still_stands).collect();
        for (id, _) in &moves {
            trial.lift(*id);
        }
        let blocked: Vec<_> = moves.into_iter().filter(|(id, moved)| trial.put(*id, moved.clone()).is_err()).collect();

        let mark = trial.mark();
        let at_once = Budget::unlimited(seed).spent();
        let is_repaired = blocked.len() <= MOST_REPAIRS
            && blocked.chunks(1).all(|wanted| trial.seat(wanted, &at_once).is_feasible())
            && costs.of_plan(&trial) < costs.of_plan(self);
        if !is_repaired {
            trial.back_to(mark);
            send_home(&mut trial, blocked.into_iter().map(|(id, _)| id).collect());
        }
        let bound =
            earlier.prices.as_ref().map_or_else(|| costs.of_fixed(self), |prices| lower_bound(self, prices, &costs));
        Replanned::new(&trial, &costs, bound, earlier.prices.clone())
    }
}

/// Gives lifted bookings the cars that they had, and likewise whoever had moved onto those.
fn send_home(trial: &mut Trial<'_>, mut lifted: Vec<BookingId>) {
    let before = trial.before;
    while let Some((id, booking)) = lifted.pop().and_then(|id| Some((id, before.booking(id)?))) {
        let guests: Vec<_> = booking.cars.iter().flat_map(|&car| trial.bookings_on(car, booking.period)).collect();
        lifted.extend(guests.into_iter().filter(|&guest| trial.lift(guest).is_some()));
        trial.put(id, booking.clone()).expect("its cars have just been cleared");
    }
}
