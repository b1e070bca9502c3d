//! What a plan is made of: cars and bookings.

use fleetfit_units::{Cars, ModelId, Models, Period};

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

impl Booking {
    /// A request that names no cars.
    pub fn new(period: Period, models: Models, quantity: u32) -> Self {
        Self { period, models, quantity, cars: Cars::new(), fixed: 0, precedence: Precedence::default() }
    }
}
