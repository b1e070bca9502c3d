//! Seating the bookings that must be served, whoever has to leave.

use fleetfit_units::{BookingId, CarId, Cars};

use super::triage::Triage;
use crate::{Booking, Budget, Decision, Plan, Verdict};

impl Triage<'_> {
    /// Fails with the reason if the absolute bookings cannot be served even with the fleet to themselves.
    pub fn seat_absolute(&mut self, budget: &Budget) -> Result<(), Decision> {
        let mut absolute = self.out();
        absolute.retain(|(_, booking)| booking.is_absolute());
        if absolute.is_empty() {
            return Ok(());
        }
        let decision = self.trial.seat(&absolute, &budget.share(4));
        if self.note(&decision) {
            return Ok(());
        }
        let mark = self.trial.mark();
        let mut barge_in = |(id, booking): &(BookingId, Booking)| {
            let cars = self.least_harmful_cars(booking);
            self.evict_for(*id, Booking { cars, ..booking.clone() })
        };
        if absolute.iter().all(&mut barge_in) {
            return Ok(());
        }
        self.trial.back_to(mark);
        self.seat_as_if_alone(&absolute, budget)
    }

    /// The booking's fixed cars, and then those whose bookings matter least. Too few if there are no more.
    fn least_harmful_cars(&self, booking: &Booking) -> Cars {
        let others = self.cars_by_harm(booking).into_iter().filter(|car| !booking.fixed_cars().contains(car));
        booking.fixed_cars().iter().copied().chain(others).take(booking.quantity as usize).collect()
    }

    /// The cars that a booking could have if others left them, those whose bookings matter least first.
    pub fn cars_by_harm(&self, booking: &Booking) -> Vec<CarId> {
        let harm = |car: CarId| {
            let rivals: Vec<_> =
                self.trial.bookings_on(car, booking.period).filter_map(|id| self.trial.booking(id)).collect();
            let fixed = rivals.iter().filter(|rival| rival.fixed_cars().contains(&car)).count();
            let highest = rivals.iter().map(|rival| rival.precedence).max();
            (!rivals.iter().any(|rival| rival.is_absolute())).then_some((fixed, rivals.len(), highest, car))
        };
        let in_service = self.trial.cars_for(booking).filter(|car| self.trial.could_serve(*car, booking));
        let mut cars: Vec<_> = in_service.filter_map(harm).collect();
        cars.sort_unstable();
        cars.into_iter().map(|(.., car)| car).collect()
    }

    /// Puts a booking on the cars that it names, and whoever is in the way out. Fails if one of those is absolute.
    fn evict_for(&mut self, id: BookingId, booking: Booking) -> bool {
        let rivals: Vec<_> = booking.cars.iter().flat_map(|car| self.trial.bookings_on(*car, booking.period)).collect();
        rivals.into_iter().all(|rival| self.trial.lift(rival).is_none_or(|rival| !rival.is_absolute()))
            && self.trial.put(id, booking).is_ok()
    }

    /// Decides the absolute bookings on a plan that has no others, which is exact, and carries that plan over.
    fn seat_as_if_alone(&mut self, absolute: &[(BookingId, Booking)], budget: &Budget) -> Result<(), Decision> {
        let mut alone = Plan::default();
        for (id, car) in self.trial.cars() {
            alone.set_car(id, car.clone());
        }
        for (id, booking) in self.trial.bookings().filter(|(_, booking)| booking.is_absolute()) {
            alone.insert(id, booking.clone()).expect("part of a plan fits");
        }
        let decision = alone.probe(absolute, budget);
        let Verdict::Feasible(assignment) = &decision.verdict else { return Err(decision) };
        for (id, _) in assignment {
            self.trial.lift(*id);
        }
        for (id, cars) in assignment {
            let booking = self.original(*id).expect("only known bookings are assigned");
            let seated = self.evict_for(*id, Booking { cars: cars.clone(), ..booking.clone() });
            assert!(seated, "the absolute bookings fit among themselves");
        }
        self.note(&decision);
        Ok(())
    }
}
