//! The plan: which booking has which car. It is valid at all times.
//!
//! A search never changes it, but works on a [`Proposal`], and cuts a [`Stretch`] of time out of that to solve.

mod ledger;
mod proposal;
mod schedule;
mod stretch;
#[cfg(test)]
mod tests;
mod typical;

use std::sync::Arc;

use fleetfit_units::{BookingId, CarId, ModelId, Period};

use self::ledger::Ledger;
pub(crate) use self::proposal::{Move, Proposal, Waiting};
pub(crate) use self::schedule::{Claim, Holder, Schedule};
pub(crate) use self::stretch::{Demand, Edges, Stretch, Window};
pub(crate) use self::typical::TypicalLength;
use crate::booking::{Booking, Car};
use crate::rule::{Rule, Stop};

/// Cars, and bookings that all have their cars. A clone is the snapshot that a hard decision runs on: it shares
/// everything with the original, and either copies only what it goes on to change.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(crate) rule: Rule,
    /// By car.
    schedules: Vec<Arc<Schedule>>,
    /// By model, in order.
    cars: Arc<Vec<Vec<CarId>>>,
    ledger: Ledger,
}

/// A booking's cars are too few or too many, of the wrong model, or not free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the booking does not fit on its cars")]
pub struct Clash;

impl Plan {
    /// Adds the next car, or changes one. Bookings that no longer fit on it leave the plan, and are returned.
    ///
    /// # Panics
    ///
    /// If the number would leave a gap after the last car.
    pub fn set_car(&mut self, id: CarId, car: Car) -> Vec<BookingId> {
        let (mut schedule, mut evicted) = (Schedule::new(car), Vec::new());
        if id.index() == self.schedules.len() {
            self.list(id, schedule.model);
            self.schedules.push(Arc::new(schedule));
            return evicted;
        }
        let before = Arc::clone(&self.schedules[id.index()]);
        if before.model != schedule.model {
            self.unlist(id, before.model);
            self.list(id, schedule.model);
        }
        for (stop, holder) in before.during(Period::ALWAYS) {
            let Some(booking) = holder.booking() else { continue };
            let is_accepted = self.booking(booking).is_some_and(|booking| booking.models.contains(&schedule.model));
            if is_accepted && schedule.fit(stop, &self.rule).is_some() {
                schedule.insert(stop, holder.clone());
            } else {
                self.remove(booking);
                evicted.push(booking);
            }
        }
        self.schedules[id.index()] = Arc::new(schedule);
        evicted
    }

    /// Forgets the cars from this number on. They must have no bookings.
    pub fn truncate_cars(&mut self, count: usize) {
        while self.schedules.len() > count
            && let Some(last) = self.schedules.pop()
        {
            self.unlist(CarId(self.schedules.len() as u32), last.model);
        }
    }

    /// Puts a booking, not yet in the plan, on the cars that it names. A clash changes nothing.
    pub fn insert(&mut self, id: BookingId, booking: Booking) -> Result<(), Clash> {
        if booking.cars.len() != booking.quantity as usize || booking.period.is_empty() || self.booking(id).is_some() {
            return Err(Clash);
        }
        let (claim, stop) = (Claim::of(id, &booking), booking.stop());
        for (index, car) in booking.cars.iter().enumerate() {
            let suits = |it: &Schedule| claim.models.contains(it.model) && it.fit(stop, &self.rule).is_some();
            let Some(schedule) = self.schedules.get_mut(car.index()).filter(|schedule| suits(schedule)) else {
                self.vacate(&booking.cars[..index], stop);
                return Err(Clash);
            };
            let holder =
                if index < booking.fixed as usize { Holder::Fixed(id) } else { Holder::Movable(claim.clone()) };
            Arc::make_mut(schedule).insert(stop, holder);
        }
        self.ledger.insert(id, booking);
        Ok(())
    }

    pub fn remove(&mut self, id: BookingId) -> Option<Booking> {
        let booking = self.ledger.remove(id)?;
        self.vacate(&booking.cars, booking.stop());
        Some(booking)
    }

    pub fn booking(&self, id: BookingId) -> Option<&Booking> {
        self.ledger.get(id)
    }

    /// In order of id.
    pub fn bookings(&self) -> impl Iterator<Item = (BookingId, &Booking)> {
        self.ledger.iter()
    }

    pub fn car(&self, id: CarId) -> Option<Car> {
        self.schedules.get(id.index()).map(|schedule| schedule.car())
    }

    pub fn cars(&self) -> impl Iterator<Item = (CarId, Car)> {
        (0..).map(CarId).zip(self.schedules.iter().map(|schedule| schedule.car()))
    }

    /// In order of number.
    pub fn cars_of(&self, model: ModelId) -> &[CarId] {
        self.cars.get(model.index()).map_or(&[], Vec::as_slice)
    }

    /// The bookings that have this car at some time in `period`, in order of time.
    pub fn bookings_on(&self, car: CarId, period: Period) -> impl Iterator<Item = BookingId> {
        let stops = self.schedules.get(car.index()).into_iter().flat_map(move |schedule| schedule.during(period));
        stops.filter_map(|(_, holder)| holder.booking())
    }

    /// The same cars, with no bookings.
    pub(crate) fn emptied(&self) -> Self {
        let schedules = self.cars().map(|(_, car)| Arc::new(Schedule::new(car))).collect();
        Self { rule: self.rule.clone(), schedules, cars: Arc::clone(&self.cars), ledger: Ledger::default() }
    }

    pub(crate) fn car_count(&self) -> usize {
        self.schedules.len()
    }

    /// Those that have cars.
    pub(crate) fn models(&self) -> impl Iterator<Item = ModelId> {
        (0..self.cars.len() as u32).map(ModelId).filter(|&model| !self.cars_of(model).is_empty())
    }

    /// The cars of the models that a booking accepts, in its order of preference.
    pub(crate) fn cars_for(&self, booking: &Booking) -> impl Iterator<Item = CarId> {
        booking.models.iter().flat_map(|&model| self.cars_of(model)).copied()
    }

    /// Whether the car exists, and is of a model that the booking accepts.
    pub(crate) fn suits(&self, car: CarId, booking: &Booking) -> bool {
        self.schedules.get(car.index()).is_some_and(|schedule| booking.models.contains(&schedule.model))
    }

    pub(crate) fn schedule(&self, car: CarId) -> &Schedule {
        &self.schedules[car.index()]
    }

    /// Whoever would have to leave a car for the booking to have it.
    pub(crate) fn rivals(&self, car: CarId, booking: &Booking) -> impl Iterator<Item = &Holder> + use<'_> {
        let (schedule, stop) = (self.schedules.get(car.index()), booking.stop());
        schedule.into_iter().flat_map(move |schedule| schedule.rivals(stop, &self.rule)).map(|(_, holder)| holder)
    }

    fn vacate(&mut self, cars: &[CarId], stop: Stop) {
        for car in cars {
            Arc::make_mut(&mut self.schedules[car.index()]).remove(stop);
        }
    }

    fn list(&mut self, car: CarId, model: ModelId) {
        let by_model = Arc::make_mut(&mut self.cars);
        by_model.resize_with(by_model.len().max(model.index() + 1), Vec::new);
        let cars = &mut by_model[model.index()];
        cars.insert(cars.partition_point(|&other| other < car), car);
    }

    fn unlist(&mut self, car: CarId, model: ModelId) {
        let cars = &mut Arc::make_mut(&mut self.cars)[model.index()];
        cars.remove(cars.partition_point(|&other| other < car));
    }
}
