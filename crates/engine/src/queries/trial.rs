//! A copy of a plan that a query changes step by step.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Deref;

use fleetfit_units::{BookingId, CarId};

use crate::{Assignment, Booking, Budget, Clash, Decision, Plan, Verdict};

pub(super) struct Trial<'a> {
    pub before: &'a Plan,
    plan: Plan,
    /// No other booking differs between the two plans.
    touched: BTreeSet<BookingId>,
}

/// A state that a trial can go back to.
pub(super) struct Mark(Plan);

impl<'a> Trial<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { before: plan, plan: plan.clone(), touched: BTreeSet::new() }
    }

    pub fn mark(&self) -> Mark {
        Mark(self.plan.clone())
    }

    pub fn back_to(&mut self, mark: Mark) {
        self.plan = mark.0;
    }

    pub fn lift(&mut self, id: BookingId) -> Option<Booking> {
        self.touched.insert(id);
        self.plan.remove(id)
    }

    pub fn put(&mut self, id: BookingId, booking: Booking) -> Result<(), Clash> {
        self.touched.insert(id);
        self.plan.insert(id, booking)
    }

    /// Carries out an assignment of wanted bookings and of those in the plan.
    ///
    /// # Panics
    ///
    /// If it was not made for the plan as it stands.
    pub fn apply(&mut self, wanted: &[(BookingId, Booking)], assignment: &Assignment) {
        let wanted: BTreeMap<_, _> = wanted.iter().map(|(id, booking)| (id, booking)).collect();
        let lift = |(id, _): &(BookingId, _)| self.lift(*id).unwrap_or_else(|| wanted[id].clone());
        let lifted: Vec<_> = assignment.iter().map(lift).collect();
        for ((id, cars), booking) in assignment.iter().zip(lifted) {
            self.put(*id, Booking { cars: cars.clone(), ..booking }).expect("a feasible assignment fits");
        }
    }

    /// Adds the wanted bookings if they are found to fit.
    pub fn seat(&mut self, wanted: &[(BookingId, Booking)], budget: &Budget) -> Decision {
        let decision = self.plan.probe(wanted, budget);
        self.carry_out(wanted, decision)
    }

    /// Like [`Self::seat`] by the cheap steps, following what was decided on a snapshot.
    pub fn seat_as_advised(&mut self, wanted: &[(BookingId, Booking)], advice: &Decision, seed: u64) -> Decision {
        let decision = self.plan.decide_quickly(wanted, Some(advice), seed);
        self.carry_out(wanted, decision)
    }

    fn carry_out(&mut self, wanted: &[(BookingId, Booking)], decision: Decision) -> Decision {
        match &decision.verdict {
            Verdict::Feasible(assignment) => self.apply(wanted, assignment),
            _ => self.plan.learn(&decision),
        }
        decision
    }

    /// The bookings that may have changed, as they were.
    pub fn originals(&self) -> impl Iterator<Item = (BookingId, &'a Booking)> {
        self.touched.iter().filter_map(|&id| Some((id, self.before.booking(id)?)))
    }

    /// How many cars the bookings that still have cars have lost.
    pub fn cars_moved(&self) -> usize {
        self.originals().filter_map(|(id, was)| Some(count_lost(&was.cars, &self.plan.booking(id)?.cars))).sum()
    }

    /// The cars of each booking that is new, or has other cars than it had.
    pub fn changes(&self) -> Assignment {
        let changed = |&id: &BookingId| {
            let cars = &self.plan.booking(id)?.cars;
            self.before.booking(id).is_none_or(|was| count_lost(&was.cars, cars) > 0).then(|| (id, cars.clone()))
        };
        self.touched.iter().filter_map(changed).collect()
    }
}

impl Deref for Trial<'_> {
    type Target = Plan;

    fn deref(&self) -> &Plan {
        &self.plan
    }
}

/// How many of the cars that a booking `had` are not among those that it `has`.
pub(super) fn count_lost(had: &[CarId], has: &[CarId]) -> usize {
    had.iter().filter(|car| !has.contains(car)).count()
}
