#![allow(unused_variables)]
use fleetfit_units::{BookingId, CarId};

use crate::{Booking, Budget, Car, Decision};

/// Cars, and bookings that all have their cars. A clone is the snapshot that a hard decision runs on.
#[derive(Clone, Debug, Default)]
pub struct Plan {}

/// A booking's cars are too few or too many, of the wrong model, or not free.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the booking does not fit on its cars")]
pub struct Clash;

impl Plan {
    /// Adds the next car, or changes one. Bookings that no longer fit on it leave the plan, and are returned.
    pub fn set_car(&mut self, id: CarId, car: Car) -> Vec<BookingId> {
        unimplemented!()
    }

    /// Forgets the cars from this number on. They must have no bookings.
    pub fn truncate_cars(&mut self, count: usize) {
        unimplemented!()
    }

    /// Puts a booking, not yet in the plan, on the cars that it names. A clash changes nothing.
    pub fn insert(&mut self, id: BookingId, booking: Booking) -> Result<(), Clash> {
        unimplemented!()
    }

    pub fn remove(&mut self, id: BookingId) -> Option<Booking> {
        unimplemented!()
    }

    pub fn booking(&self, id: BookingId) -> Option<&Booking> {
        unimplemented!()
    }

    pub fn bookings(&self) -> impl Iterator<Item = (BookingId, &Booking)> {
        std::iter::empty()
    }

    pub fn cars(&self) -> impl Iterator<Item = (CarId, &Car)> {
        std::iter::empty()
    }

    /// The cheap steps alone, bounded by work to a millisecond or two beyond one free-gap search for each wanted
    /// booking; `Undecided` means that [`Self::decide`] is needed. The plan is left as it was.
    ///
    /// `earlier` is what `decide` said of a snapshot. The plan, and even `wanted`, may have changed since, so its
    /// assignment is only advice: taken where it still fits, and repaired where it does not.
    pub fn decide_quickly(
        &mut self,
        wanted: &[(BookingId, Booking)],
        earlier: Option<&Decision>,
        seed: u64,
    ) -> Decision {
        unimplemented!()
    }

    /// Can the wanted bookings, none of which is in the plan, all be added to it? The plan is left as it was.
    pub fn decide(&mut self, wanted: &[(BookingId, Booking)], budget: &Budget) -> Decision {
        unimplemented!()
    }

    /// Keeps what a decision on a snapshot proved, so that the next refusal like it is quick.
    pub fn learn(&mut self, decision: &Decision) {
        unimplemented!()
    }
}
