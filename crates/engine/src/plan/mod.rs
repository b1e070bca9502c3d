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

use std::hash::BuildHasher;
use std::sync::Arc;

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period, Ways};
use rustc_hash::FxBuildHasher;

use self::ledger::Ledger;
pub(crate) use self::proposal::{Move, Proposal, Waiting};
pub(crate) use self::schedule::{Claim, Holder, Schedule};
pub(crate) use self::stretch::{Demand, Edges, Stretch, Window};
pub(crate) use self::typical::TypicalLength;
use crate::booking::{Booking, Car};
use crate::rule::Rule;

/// Cars, and bookings that all have their cars. A clone is the snapshot that a hard decision runs on: it shares
/// everything with the original, and either copies only what it goes on to change.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    pub(crate) rule: Rule,
    /// Whether it has ever had a route, or anything at another branch than 0. If not, place need not be looked at.
    has_branches: bool,
    /// By car.
    schedules: Vec<Arc<Schedule>>,
    /// By model, in order.
    cars: Arc<Vec<Vec<CarId>>>,
    ledger: Ledger,
}

/// A booking's cars are too few or too many, of the wrong model, or not free or in reach.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the booking does not fit on its cars")]
pub struct Clash;

impl Plan {
    /// For a plan that has no bookings yet. Without this, no car can be transferred.
    pub fn set_ways(&mut self, ways: Arc<Ways>) {
        self.has_branches |= !ways.is_empty();
        self.rule = Rule::new(ways, self.rule.now);
    }

    /// From now on no transfer can leave before this moment, which must not be earlier than the last. The caller is to
    /// make an [`Outage`](crate::Outage) of each planned transfer that must have left by then.
    pub fn set_now(&mut self, now: Minute) {
        self.rule.now = now;
    }

    /// Adds the next car, or changes one. Bookings that no longer fit on it leave the plan, and are returned.
    ///
    /// # Panics
    ///
    /// If the number would leave a gap after the last car.
    pub fn set_car(&mut self, id: CarId, car: Car) -> Vec<BookingId> {
        self.has_branches |= car.names_a_branch();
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
        let suits =
            |&car: &CarId| self.suits(car, &booking) && self.schedule(car).fit(booking.stop(), &self.rule).is_some();
        let mut cars = booking.cars.clone();
        cars.sort_unstable();
        if !cars.iter().all(suits) || cars.windows(2).any(|pair| pair[0] == pair[1]) {
            return Err(Clash);
        }
        self.restore(id, booking);
        Ok(())
    }

    /// Puts a booking back on cars that are free for its period, whether or not they can still get there in time.
    pub(crate) fn restore(&mut self, id: BookingId, booking: Booking) {
        self.has_branches |= booking.names_a_branch();
        let claim = Claim::of(id, &booking);
        for (index, car) in booking.cars.iter().enumerate() {
            let holder =
                if index < booking.fixed as usize { Holder::Fixed(id) } else { Holder::Movable(claim.clone()) };
            Arc::make_mut(&mut self.schedules[car.index()]).insert(booking.stop(), holder);
        }
        self.ledger.insert(id, booking);
    }

    pub fn remove(&mut self, id: BookingId) -> Option<Booking> {
        let booking = self.ledger.remove(id)?;
        for car in &booking.cars {
            Arc::make_mut(&mut self.schedules[car.index()]).remove(booking.stop());
        }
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

    /// What it costs to take each car from each of its stops to the next. With branches it reads the whole plan.
    pub fn transfer_cost(&self) -> i64 {
        let schedules = self.schedules.iter().take_while(|_| self.has_branches);
        schedules.map(|schedule| schedule.transfer_cost(&self.rule)).sum()
    }

    pub(crate) fn has_branches(&self) -> bool {
        self.has_branches
    }

    /// From the first start of a booking to the last end.
    pub(crate) fn horizon(&self) -> Option<Period> {
        self.bookings().map(|(_, booking)| booking.period).reduce(Period::hull)
    }

    /// The same cars, with no bookings.
    pub(crate) fn emptied(&self) -> Self {
        let schedules = self.cars().map(|(_, car)| Arc::new(Schedule::new(car))).collect();
        Self { rule: self.rule.clone(), schedules, cars: Arc::clone(&self.cars), ledger: Ledger::default(), ..*self }
    }

    /// A number that changes with each new booking.
    pub(crate) fn fingerprint(&self) -> u64 {
        FxBuildHasher.hash_one(self.ledger.last_id())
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
