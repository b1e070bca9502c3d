//! What a plan is made of: cars and bookings.

use fleetfit_units::{BookingId, CarId, Cars, ModelId, Models, Period};
use rustc_hash::FxHashSet;

use crate::rule::Stop;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Car {
    pub model: ModelId,
    /// When the car cannot be had, in order and apart. An outage of no length is a wall that no booking may cross.
    pub outages: Vec<Period>,
}

/// Who gives way when a forced change leaves too few cars: the lowest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Precedence(pub u64);

impl Precedence {
    /// Never displaced, and keeps its fixed cars even under force.
    pub const ABSOLUTE: Self = Self(u64::MAX);
}

/// The paper's request r(d, τ, j, n), with the cars that it has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Booking {
    /// Never empty.
    pub period: Period,
    /// Any of these will do, the preferred one first. No model is listed twice.
    pub models: Models,
    pub quantity: u32,
    /// In a plan, exactly `quantity` cars. While it is only wanted, any number: those it would rather have.
    pub cars: Cars,
    /// The first this many of `cars` may not be changed. At most `quantity`.
    pub fixed: u32,
    pub precedence: Precedence,
}

/// Bookings that are not in the plan, and are to be added to it.
pub type Wanted = [(BookingId, Booking)];

impl Booking {
    /// A request that names no cars.
    pub fn new(period: Period, models: Models, quantity: u32) -> Self {
        Self { period, models, quantity, cars: Cars::new(), fixed: 0, precedence: Precedence::default() }
    }

    pub(crate) fn stop(&self) -> Stop {
        Stop::new(self.period)
    }

    pub(crate) fn fixed_cars(&self) -> &[CarId] {
        &self.cars[..self.cars.len().min(self.fixed as usize)]
    }

    pub(crate) fn is_absolute(&self) -> bool {
        self.precedence == Precedence::ABSOLUTE
    }

    /// These cars, led by those that the booking has now, so that its fixed ones stay at the front.
    pub(crate) fn in_own_order(&self, cars: &[CarId]) -> Cars {
        let (is_kept, was_own) = (among(cars), among(&self.cars));
        let mut seen = FxHashSet::default();
        let kept = self.cars.iter().filter(|car| is_kept(car) && seen.insert(**car));
        kept.chain(cars.iter().filter(|car| !was_own(car))).copied().collect()
    }

    /// The booking on these cars. Of its fixed cars, those among them stay fixed.
    pub(crate) fn on(&self, cars: &[CarId]) -> Self {
        let fixed = self.fixed_cars().len() - count_lost(self.fixed_cars(), cars);
        Self { cars: self.in_own_order(cars), fixed: fixed as u32, ..self.clone() }
    }

    /// The booking with only those of its fixed cars still fixed that pass the test.
    pub(crate) fn fixed_only_to(&self, keeps: impl Fn(&CarId) -> bool) -> Self {
        let kept: Cars = self.fixed_cars().iter().copied().filter(keeps).collect();
        Self { fixed: kept.len() as u32, cars: kept, ..self.clone() }.on(&self.cars)
    }
}

/// A test for being one of these cars, which stays quick when a booking has a thousand.
pub(crate) fn among(cars: &[CarId]) -> impl Fn(&CarId) -> bool + use<> {
    let mut sorted = Cars::from_slice(cars);
    sorted.sort_unstable();
    move |car| sorted.binary_search(car).is_ok()
}

/// How many of the cars that a booking `had` are not among those that it `has`.
pub(crate) fn count_lost(had: &[CarId], has: &[CarId]) -> usize {
    let is_kept = among(has);
    had.iter().filter(|car| !is_kept(car)).count()
}
