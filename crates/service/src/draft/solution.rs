//! What passes between a draft and a solver: a decision that was too hard for the writer, and its answer.

use std::sync::Arc;

use fleetfit_engine::{self as engine, Budget, Forced, Lessons, Plan, Step, Verdict};
use fleetfit_units::{BookingId, Cars};

use crate::Error;
use crate::fleet::Fleet;

/// The engine knows an added booking by its place, counted from here. Its number would be another by the time that a
/// solution comes back, if others have booked meanwhile.
const FIRST_ADDED: u64 = 1 << 61;

pub(super) fn id_of_added(place: usize) -> BookingId {
    BookingId(FIRST_ADDED + place as u64)
}

pub(super) fn place_of_added(id: BookingId) -> Option<usize> {
    id.0.checked_sub(FIRST_ADDED).map(|place| place as usize)
}

/// The bookings that a decision must find cars for.
pub(super) type Wanted = Vec<(BookingId, engine::Booking)>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    No,
    /// Bookings give way if they must.
    Yes,
    /// The same, but never this one.
    For(BookingId),
}

impl From<bool> for Force {
    fn from(force: bool) -> Self {
        if force { Self::Yes } else { Self::No }
    }
}

/// Why an operation did not finish.
#[derive(Debug)]
pub enum Unfinished {
    Failed(Error),
    /// It will be run again with the solution.
    NeedsSolver(Box<HardCase>),
}

impl From<Error> for Unfinished {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A decision that the quick steps did not settle, on a snapshot of the plan.
#[derive(Debug)]
pub struct HardCase {
    plan: Plan,
    lessons: Arc<Lessons>,
    wanted: Wanted,
    force: Force,
    cost_limit: Option<i64>,
    origin: Origin,
}

impl HardCase {
    pub(super) fn new(fleet: &Fleet, wanted: Wanted, force: Force, cost_limit: Option<i64>) -> Self {
        Self {
            plan: fleet.plan.clone(),
            lessons: fleet.lessons.current(),
            wanted,
            force,
            cost_limit,
            origin: Origin::of(fleet),
        }
    }

    pub fn solve(self, budget: &Budget) -> Solution {
        Solution {
            answer: search(&self.plan, &self.lessons, &self.wanted, self.force, self.cost_limit, budget),
            origin: self.origin,
        }
    }
}

#[derive(Debug)]
pub struct Solution {
    pub(super) answer: Forced,
    origin: Origin,
}

impl Solution {
    /// A plan found elsewhere: cars for added bookings, each by its place, and for stored ones.
    pub fn plan(fleet: &Fleet, added: impl Iterator<Item = (usize, Cars)>, moved: &[(BookingId, Cars)]) -> Self {
        let added = added.map(|(place, cars)| (id_of_added(place), cars));
        let plan = Verdict::Feasible(added.chain(moved.iter().cloned()).collect());
        Self { answer: unforced(engine::Decision::new(plan, Step::Repair)), origin: Origin::of(fleet) }
    }

    /// With other cars or models than the snapshot had, the numbers in it could mean others.
    pub(super) fn is_about(&self, fleet: &Fleet) -> bool {
        let now = Origin::of(fleet);
        (self.origin.cars, self.origin.models) == (now.cars, now.models)
    }

    /// Whether any displaced booking may have more room than it had in the snapshot.
    pub(super) fn predates_freed_cars(&self, fleet: &Fleet) -> bool {
        self.origin.times_freed != fleet.displaced.times_freed()
    }
}

/// What is noted of a fleet when its snapshot is taken.
#[derive(Clone, Copy, Debug)]
struct Origin {
    cars: usize,
    models: usize,
    times_freed: u64,
}

impl Origin {
    fn of(fleet: &Fleet) -> Self {
        let (cars, models) = (fleet.catalog.vehicles().all().len(), fleet.catalog.all_models().len());
        Self { cars, models, times_freed: fleet.displaced.times_freed() }
    }
}

/// All of the engine's steps, for as long as the budget lasts.
pub(super) fn search(
    plan: &Plan,
    lessons: &Lessons,
    wanted: &Wanted,
    force: Force,
    cost_limit: Option<i64>,
    budget: &Budget,
) -> Forced {
    match force {
        Force::No => unforced(engine::decide(plan, lessons, wanted, cost_limit, budget)),
        Force::Yes | Force::For(_) => engine::force(plan, wanted, None, budget),
    }
}

pub(super) fn unforced(decision: engine::Decision) -> Forced {
    Forced { decision, displaced: Vec::new(), unfixed: Vec::new() }
}
