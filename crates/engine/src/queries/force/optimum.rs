//! The least harm, proved by a solver, where the bookings around the harm are few.

use fleetfit_units::{BookingId, CarId, Period};

use super::triage::Triage;
use crate::queries::by_car::{self, Cost, Seat};
use crate::{Booking, Budget, Step};

impl Triage<'_> {
    /// Reseats everybody in the widest stretch of time around the harm that the solver can manage.
    pub fn optimise(&mut self, budget: &Budget) {
        let out = self.out();
        // A fixed car that is out of service is lost in every plan.
        let unfixed = self.unfixed().filter_map(|(id, lost)| {
            let original = self.original(id)?;
            let gone = original.fixed_cars().iter().filter(|car| !self.trial.could_serve(**car, original));
            (lost > gone.count()).then_some(original)
        });
        let harmed = out.iter().map(|(_, booking)| booking).chain(unfixed);
        let Some(window) = harmed.map(|booking| booking.period).reduce(Period::hull) else { return };
        let mut ids = by_car::neighbourhood(&self.trial, window);
        if ids.is_empty() {
            return;
        }
        ids.extend(out.iter().map(|(id, _)| *id));
        if self.improve(|triage| triage.reseat(&ids, budget)) {
            self.step = Step::Exact;
        }
    }

    fn reseat(&mut self, ids: &[BookingId], budget: &Budget) -> bool {
        let mut originals: Vec<_> = ids.iter().filter_map(|id| Some((*id, self.original(*id)?))).collect();
        originals.sort_by_key(|(id, booking)| (booking.precedence, std::cmp::Reverse(*id)));
        for id in ids {
            self.trial.lift(*id);
        }
        let all_ranks = (originals.len() * originals.len()) as i64;
        let cars: i64 = originals.iter().map(|(_, booking)| i64::from(booking.quantity)).sum();
        let seat = |(rank, (_, booking)): (i64, &(BookingId, &Booking))| {
            // Keeping a fixed car earns more than keeping all others. A displaced booking counts as keeping its fixed ones.
            let kept = |cars: &[CarId], car| -i64::from(cars.contains(&car));
            let cost = |car| -> Cost { [0, kept(booking.fixed_cars(), car) * (cars + 1) + kept(&booking.cars, car)] };
            let leave = [all_ranks + rank, -i64::from(booking.fixed) * (cars + 2)];
            if booking.is_absolute() {
                Seat::new(&self.trial, booking, cost, None)
            } else {
                Seat::new(&self.trial, &booking.fixed_only_to(|_| false), cost, Some(leave))
            }
        };
        let seats: Vec<_> = (1..).zip(&originals).map(seat).collect();
        let Some(seating) = by_car::solve(&seats, budget) else { return false };
        let mut seated = originals.into_iter().zip(seating.cars).filter(|(_, cars)| !cars.is_empty());
        seated.all(|((id, booking), cars)| self.trial.put(id, booking.on(&cars)).is_ok())
    }
}
