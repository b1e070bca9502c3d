//! Questions that take many decisions, or a best answer and not just any. None of them changes the plan.

mod alternatives;
mod bookable;
mod by_car;
mod force;
mod pools;
mod regroup;
mod replan;
#[cfg(test)]
mod tests;
mod trial;

use fleetfit_units::{BookingId, CarId, Period};

pub use self::alternatives::{Alternatives, Candidates};
pub use self::bookable::Bookable;
pub use self::force::Forced;
pub use self::replan::Replanned;
use crate::plan::Holder;
use crate::{Booking, Budget, Decision, Plan, Precedence};

/// An id for a booking that exists only within a query. Real ids count up, and never come this far.
fn probe_id(number: u32) -> BookingId {
    BookingId(u64::MAX - u64::from(number))
}

impl Plan {
    /// Decides by the cheap steps if the budget is spent, and by all of them if not.
    fn probe(&self, wanted: &[(BookingId, Booking)], budget: &Budget) -> Decision {
        if budget.is_spent() { self.decide_quickly(wanted, None, budget.seed) } else { self.decide(wanted, budget) }
    }

    /// The cars of the models that a booking accepts, in its order of preference.
    fn cars_for(&self, booking: &Booking) -> impl Iterator<Item = CarId> {
        booking.models.iter().flat_map(|&model| self.cars_of(model)).copied()
    }

    /// Whether the car is of a model that the booking accepts, and has no outage in its period.
    fn could_serve(&self, car: CarId, booking: &Booking) -> bool {
        self.car(car).is_some_and(|car| booking.models.contains(&car.model))
            && self.lane(car).during(booking.period).all(|(_, holder)| *holder != Holder::Outage)
    }

    /// Whether all that the car has in the period may be moved off it.
    fn can_be_cleared(&self, car: CarId, period: Period) -> bool {
        self.lane(car).during(period).all(|(_, holder)| matches!(holder, Holder::Movable(_)))
    }
}

impl Booking {
    fn fixed_cars(&self) -> &[CarId] {
        &self.cars[..self.cars.len().min(self.fixed as usize)]
    }

    fn is_absolute(&self) -> bool {
        self.precedence == Precedence::ABSOLUTE
    }

    /// The booking on these cars. Of its fixed cars, those among them stay fixed.
    fn on(&self, cars: &[CarId]) -> Self {
        let (mut fixed, others): (Vec<_>, Vec<_>) = cars.iter().partition(|car| self.fixed_cars().contains(car));
        fixed.sort_by_key(|car| self.cars.iter().position(|other| other == car));
        Self { fixed: fixed.len() as u32, cars: fixed.into_iter().chain(others).collect(), ..self.clone() }
    }

    /// The booking with only those of its fixed cars still fixed that pass the test.
    fn fixed_only_to(&self, keeps: impl Fn(CarId) -> bool) -> Self {
        let kept: Vec<_> = self.fixed_cars().iter().copied().filter(|&car| keeps(car)).collect();
        Self { fixed: kept.len() as u32, cars: kept.into(), ..self.clone() }.on(&self.cars)
    }
}
