//! Seating the bookings that must be served, whoever has to leave.

use fleetfit_units::{BookingId, CarId, Cars, Period};

use super::state::ForcedChange;
use crate::booking::{Booking, Wanted, among};
use crate::budget::Budget;
use crate::decide::{Decision, Lessons, decide};
use crate::plan::Holder;
use crate::verdict::Verdict;

impl ForcedChange<'_> {
    /// Fails with the reason if the absolute bookings cannot be served even with the fleet to themselves.
    pub fn seat_absolute(&mut self, budget: &Budget) -> Result<(), Box<Decision>> {
        let absolute = self.out(Period::ALWAYS).into_iter().filter(|(_, booking)| booking.is_absolute());
        let absolute: Vec<_> = absolute.map(|(id, booking)| (id, booking.clone())).collect();
        if matches!(self.seat_all(&absolute, &budget.share(4)), Verdict::Feasible(_)) {
            return Ok(());
        }
        let mark = self.copy.mark();
        if absolute.iter().all(|(id, booking)| self.evict_for(*id, booking, self.least_harmful_cars(booking))) {
            return Ok(());
        }
        self.copy.back_to(mark);
        self.seat_as_if_alone(&absolute, budget)
    }

    /// The cars that a booking could have if others left them, those whose bookings matter least first.
    pub fn cars_by_harm(&self, booking: &Booking) -> Vec<CarId> {
        let plan = &self.copy.plan;
        let harm = |car: CarId| {
            let (mut fixed, mut rivals, mut highest) = (0, 0, None);
            for holder in plan.rivals(car, booking) {
                let rival = plan.booking(holder.booking()?).filter(|rival| !rival.is_absolute())?;
                fixed += u32::from(matches!(holder, Holder::Fixed(_)));
                (rivals, highest) = (rivals + 1, highest.max(Some(rival.precedence)));
            }
            Some((fixed, rivals, highest, car))
        };
        let mut cars: Vec<_> = plan.cars_for(booking).filter_map(harm).collect();
        cars.sort_unstable();
        cars.into_iter().map(|(.., car)| car).collect()
    }

    /// The booking's fixed cars, and then those whose bookings matter least. Too few if there are no more.
    fn least_harmful_cars(&self, booking: &Booking) -> Cars {
        let is_fixed = among(booking.fixed_cars());
        let others = std::iter::once_with(|| self.cars_by_harm(booking)).flatten().filter(|car| !is_fixed(car));
        booking.fixed_cars().iter().copied().chain(others).take(booking.quantity as usize).collect()
    }

    /// Puts a booking on these cars, and whoever is in the way out. Fails if one of those is absolute.
    fn evict_for(&mut self, id: BookingId, booking: &Booking, cars: Cars) -> bool {
        let rivals = cars.iter().flat_map(|&car| self.copy.plan.rivals(car, booking));
        let rivals: Vec<_> = rivals.filter_map(Holder::booking).collect();
        rivals.into_iter().all(|rival| self.copy.lift(rival).is_none_or(|rival| !rival.is_absolute()))
            && self.copy.put(id, Booking { cars, ..booking.clone() }).is_ok()
    }

    /// Decides the absolute bookings on a plan that has no others, which is exact, and carries that plan over.
    fn seat_as_if_alone(&mut self, absolute: &Wanted, budget: &Budget) -> Result<(), Box<Decision>> {
        let mut alone = self.copy.plan.emptied();
        for (id, booking) in self.copy.plan.bookings().filter(|(_, booking)| booking.is_absolute()) {
            alone.restore(id, booking.clone());
        }
        let decision = decide(&alone, &Lessons::default(), absolute, None, budget);
        let Verdict::Feasible(assignment) = decision.verdict else { return Err(decision.into()) };
        assignment.iter().for_each(|(id, _)| drop(self.copy.lift(*id)));
        for (id, cars) in assignment {
            let is_seated = self.original(id).is_some_and(|booking| self.evict_for(id, booking, cars));
            // They fit among themselves, unless the plan has a transfer that has missed its time.
            is_seated.then_some(()).ok_or_else(Decision::undecided)?;
        }
        self.step = self.step.max(decision.step);
        Ok(())
    }
}
