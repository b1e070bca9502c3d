//! The plan: which booking has which car. It is valid at all times.

mod lane;
mod ledger;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fleetfit_units::{BookingId, CarId, ModelId, Period};

pub(crate) use self::lane::{Claim, Holder, Lane};
use self::ledger::Ledger;
use crate::steps::Lessons;
use crate::{Booking, Car};

/// Cars, and bookings that all have their cars. A clone is the snapshot that a hard decision runs on: it shares
/// everything with the original, and either copies only what it goes on to change.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    garage: Arc<Garage>,
    lanes: Vec<Arc<Lane>>,
    ledger: Ledger,
    pub(crate) lessons: Lessons,
}

#[derive(Clone, Debug, Default)]
struct Garage {
    cars: Vec<Car>,
    /// Each model's cars, in order.
    by_model: Vec<Vec<CarId>>,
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
        let mut lane = Lane::new(&car);
        let mut evicted = Vec::new();
        if id.index() == self.lanes.len() {
            self.lanes.push(Arc::new(lane));
        } else {
            for (period, holder) in self.lane(id).during(Period::ALWAYS) {
                let Some(booking) = holder.booking() else { continue };
                if lane.is_free(period) && self.booking(booking).is_some_and(|b| b.models.contains(&car.model)) {
                    lane.insert(period, holder.clone());
                } else {
                    evicted.push(booking);
                }
            }
            for &booking in &evicted {
                self.remove(booking);
            }
            self.lanes[id.index()] = Arc::new(lane);
        }
        Arc::make_mut(&mut self.garage).set(id, car);
        evicted
    }

    /// Forgets the cars from this number on. They must have no bookings.
    pub fn truncate_cars(&mut self, count: usize) {
        self.lanes.truncate(count);
        let garage = Arc::make_mut(&mut self.garage);
        garage.cars.truncate(count);
        for cars in &mut garage.by_model {
            cars.retain(|car| car.index() < count);
        }
    }

    /// Puts a booking, not yet in the plan, on the cars that it names. A clash changes nothing.
    pub fn insert(&mut self, id: BookingId, booking: Booking) -> Result<(), Clash> {
        if booking.cars.len() != booking.quantity as usize || booking.period.is_empty() || self.booking(id).is_some() {
            return Err(Clash);
        }
        let claim = Claim::of(id, &booking);
        for (index, car) in booking.cars.iter().enumerate() {
            let lane = self.lanes.get_mut(car.index());
            let Some(lane) = lane.filter(|lane| claim.models.contains(lane.model) && lane.is_free(booking.period))
            else {
                self.vacate(&booking.cars[..index], booking.period);
                return Err(Clash);
            };
            let holder =
                if index < booking.fixed as usize { Holder::Fixed(id) } else { Holder::Movable(claim.clone()) };
            Arc::make_mut(lane).insert(booking.period, holder);
        }
        self.ledger.insert(id, booking);
        Ok(())
    }

    pub fn remove(&mut self, id: BookingId) -> Option<Booking> {
        let booking = self.ledger.remove(id)?;
        self.vacate(&booking.cars, booking.period);
        Some(booking)
    }

    pub fn booking(&self, id: BookingId) -> Option<&Booking> {
        self.ledger.get(id)
    }

    /// In order of id.
    pub fn bookings(&self) -> impl Iterator<Item = (BookingId, &Booking)> {
        self.ledger.iter()
    }

    pub fn cars(&self) -> impl Iterator<Item = (CarId, &Car)> {
        (0..).map(CarId).zip(&self.garage.cars)
    }

    pub fn car(&self, id: CarId) -> Option<&Car> {
        self.garage.cars.get(id.index())
    }

    /// In order of number.
    pub fn cars_of(&self, model: ModelId) -> &[CarId] {
        self.garage.by_model.get(model.index()).map_or(&[], Vec::as_slice)
    }

    /// The bookings that have this car at some time in `period`, in order of time.
    pub fn bookings_on(&self, car: CarId, period: Period) -> impl Iterator<Item = BookingId> {
        let held = self.lanes.get(car.index()).into_iter().flat_map(move |lane| lane.during(period));
        held.filter_map(|(_, holder)| holder.booking())
    }

    pub(crate) fn car_count(&self) -> usize {
        self.lanes.len()
    }

    pub(crate) fn lane(&self, car: CarId) -> &Lane {
        &self.lanes[car.index()]
    }

    fn vacate(&mut self, cars: &[CarId], period: Period) {
        for car in cars {
            Arc::make_mut(&mut self.lanes[car.index()]).remove(period);
        }
    }
}

impl Garage {
    fn set(&mut self, id: CarId, car: Car) {
        let model = car.model.index();
        if let Some(known) = self.cars.get_mut(id.index()) {
            self.by_model[known.model.index()].retain(|&other| other != id);
            *known = car;
        } else {
            self.cars.push(car);
        }
        self.by_model.resize_with(self.by_model.len().max(model + 1), Vec::new);
        let cars = &mut self.by_model[model];
        cars.insert(cars.partition_point(|&other| other < id), id);
    }
}

impl Claim {
    pub fn of(id: BookingId, booking: &Booking) -> Self {
        Self { booking: id, models: booking.models.iter().copied().collect() }
    }
}
