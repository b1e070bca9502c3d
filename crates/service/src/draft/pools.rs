//! Deciding a document by the paper's equation 12, which knows whole days, and no turnaround or named cars.

use std::sync::Arc;

use fleetfit_engine::{self as engine, Budget, Plan};
use fleetfit_store::Booking;
use fleetfit_units::{CarId, Minute, Period};

use super::solution::id_of_added;
use super::{Decided, Draft};
use crate::fleet::merged;
use crate::input::each;
use crate::zone::date_numbered;
use crate::{Error, Result};

impl Draft<'_> {
    /// `bookings` are all that have been added, in order. Whatever the verdict, they get no cars.
    pub fn decide_by_pools(&self, bookings: &[Arc<Booking>], budget: &Budget) -> Result<Decided> {
        each("/bookings", bookings, |booking| {
            if booking.status.holds_cars() && !self.catalog.zone.is_whole_days(booking.period) {
                return Err(Error::invalid("/starts_at", "the pools method takes whole days only: use the exact one"));
            }
            Ok(())
        })?;
        if self.catalog.branches.len() > 1 {
            return Err(Error::invalid("/branches", "the pools method knows one place only: use the exact one"));
        }
        let mut fleet = Plan::default();
        for vehicle in self.catalog.vehicles().all() {
            fleet.set_car(vehicle.number, engine::Car::new(vehicle.model, self.days_off(vehicle.number)));
        }
        let live = (0..).map(id_of_added).zip(bookings).filter(|(_, booking)| booking.status.holds_cars());
        let request =
            |booking: &Booking| engine::Booking::new(booking.period, booking.models.clone(), booking.quantity);
        let requests: Vec<_> = live.map(|(id, booking)| (id, request(booking))).collect();

        Ok(Decided::of(&engine::decide_by_equation_12(&fleet, &requests, budget)))
    }

    /// Any time out of service removes that day.
    fn days_off(&self, car: CarId) -> Vec<Period> {
        let (vehicle, zone) = (self.catalog.vehicle(car), &self.catalog.zone);
        let not_yet = vehicle.in_service_from.map(|day| Period::new(Minute::DAWN, zone.start_of(day)));
        let retired = vehicle.retired_from.map(|day| Period::new(zone.start_of(day), Minute::NEVER));
        let blocks = self.schedule(car).blocks.iter().map(|block| zone.days(block.period));
        let blocks = blocks.map(|days| zone.whole_days(date_numbered(days.start), days.len() as u32));
        merged(blocks.chain(not_yet).chain(retired).collect())
    }
}
