//! What a plan is made of: cars and bookings.

use fleetfit_units::{BookingId, BranchId, CarId, Cars, ModelId, Models, Period};
use rustc_hash::FxHashSet;

use crate::rule::{ANYWHERE, Stop};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Car {
    pub model: ModelId,
    /// Where it stands before its first stop.
    pub branch: BranchId,
    /// In order and apart. Two with no booking between them are taken to be in reach of each other.
    pub outages: Vec<Outage>,
}

/// A time in which a car cannot be had: maintenance, or a fixed transfer. One of no length is a wall that no booking
/// may cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Outage {
    pub period: Period,
    /// Where the car must be when it starts, if that matters.
    pub from: Option<BranchId>,
    /// Where the car is when it ends.
    pub to: BranchId,
}

impl Car {
    /// A car that stands at branch 0, and is out of service there in these periods.
    pub fn new(model: ModelId, outages: Vec<Period>) -> Self {
        let branch = BranchId::default();
        let outages = outages.into_iter().map(|period| Outage { period, from: Some(branch), to: branch });
        Self { model, branch, outages: outages.collect() }
    }

    pub(crate) fn names_a_branch(&self) -> bool {
        let branches = self.outages.iter().flat_map(|outage| outage.from.into_iter().chain([outage.to]));
        branches.chain([self.branch]).any(|branch| branch != BranchId::default())
    }
}

impl Outage {
    pub(crate) fn of(stop: Stop) -> Self {
        Self { period: stop.period(), from: Some(stop.start.branch).filter(|&it| it != ANYWHERE), to: stop.end.branch }
    }

    pub(crate) fn stop(self) -> Stop {
        Stop::new(self.period, self.from.unwrap_or(ANYWHERE), self.to)
    }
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
    /// Never empty, nor shorter than the way from `pickup` to `dropoff`, which must exist.
    pub period: Period,
    pub pickup: BranchId,
    pub dropoff: BranchId,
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
    /// A request at branch 0 that names no cars.
    pub fn new(period: Period, models: Models, quantity: u32) -> Self {
        let (pickup, dropoff, precedence) = Default::default();
        Self { period, pickup, dropoff, models, quantity, cars: Cars::new(), fixed: 0, precedence }
    }

    /// A request for the same trip, which names no cars.
    pub(crate) fn asking_for(&self, models: &[ModelId], quantity: u32) -> Self {
        Self { pickup: self.pickup, dropoff: self.dropoff, ..Self::new(self.period, models.into(), quantity) }
    }

    pub(crate) fn names_a_branch(&self) -> bool {
        self.pickup.max(self.dropoff) != BranchId::default()
    }

    pub(crate) fn stop(&self) -> Stop {
        Stop::new(self.period, self.pickup, self.dropoff)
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
