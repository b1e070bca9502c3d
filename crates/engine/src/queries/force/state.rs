//! The state of a forced change: who has cars, who has none, and how much harm that is.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use fleetfit_units::{BookingId, CarId, Period};

use crate::booking::{Booking, Precedence, Wanted, among, count_lost};
use crate::budget::Budget;
use crate::decide::{Decision, Lessons, decide, decide_by_free_gaps, decide_quickly};
use crate::plan::{Holder, Plan};
use crate::queries::working_copy::WorkingCopy;
use crate::verdict::{Step, Verdict};

/// Once the budget is spent, so many more decisions may fail. After that only free gaps are looked for, since even the
/// cheap steps take seconds when thousands of bookings are out.
const MOST_LATE_FAILURES: u32 = 64;

pub(super) struct ForcedChange<'a> {
    pub copy: WorkingCopy<'a>,
    /// The dearest step that has seated a booking.
    pub step: Step,
    wanted: BTreeMap<BookingId, &'a Booking>,
    lessons: Lessons,
    budget: &'a Budget,
    late_failures: u32,
}

/// What a forced change costs the customers. The fields are in order of weight.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Harm {
    displaced: usize,
    /// Of the displaced, the highest first.
    precedences: Vec<Precedence>,
    fixed_cars_lost: usize,
}

impl<'a> ForcedChange<'a> {
    pub fn new(plan: &'a Plan, wanted: &'a Wanted, budget: &'a Budget) -> Self {
        let (copy, wanted) = (WorkingCopy::new(plan), wanted.iter().map(|(id, booking)| (*id, booking)).collect());
        Self { copy, step: Step::FreeGap, wanted, lessons: Lessons::default(), budget, late_failures: 0 }
    }

    /// A booking as it was wanted, or as the plan had it.
    pub fn original(&self, id: BookingId) -> Option<&'a Booking> {
        self.wanted.get(&id).copied().or_else(|| self.copy.original.booking(id))
    }

    /// The bookings of a period that have no cars, the highest precedence first.
    pub fn out(&self, period: Period) -> Vec<(BookingId, &'a Booking)> {
        let is_out =
            |(id, booking): &(_, &Booking)| booking.period.overlaps(period) && self.copy.plan.booking(*id).is_none();
        let mut out: Vec<_> = self.concerned().filter(is_out).collect();
        out.sort_by_key(|(id, booking)| (Reverse(booking.precedence), *id));
        out
    }

    /// The bookings that have cars, but not all of their fixed ones, as they were.
    pub fn unfixed(&self) -> impl Iterator<Item = (BookingId, &'a Booking)> {
        let has_lost = |id, was: &Booking| {
            self.copy.plan.booking(id).is_some_and(|now| count_lost(was.fixed_cars(), &now.cars) > 0)
        };
        self.concerned().filter(move |&(id, was)| was.fixed > 0 && has_lost(id, was))
    }

    /// Keeps what `change` does only if it returns true and lessens the harm to those whom it touches.
    pub fn improve(&mut self, change: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.copy.mark();
        let is_done = change(self);
        let before = self.copy.edited_since(mark);
        let after = self.harm(before.keys().map(|&id| (id, self.copy.plan.booking(id))));
        let is_kept = is_done && after < self.harm(before.into_iter());
        if !is_kept {
            self.copy.back_to(mark);
        }
        is_kept
    }

    /// Seats whoever fits of those who are out in a period.
    pub fn readmit(&mut self, period: Period, budget: &Budget) {
        let out = self.out(period);
        for (left, (id, booking)) in (1..=out.len() as u32).rev().zip(out) {
            self.seat(id, booking, &budget.share(left));
        }
    }

    /// Seats a booking that is out, on those of its fixed cars that it can still have or else on any.
    pub fn seat(&mut self, id: BookingId, booking: &Booking, budget: &Budget) -> Verdict {
        let keeping = [(id, booking.fixed_only_to(|&car| self.can_keep(car, booking)))];
        match self.seat_all(&keeping, budget) {
            verdict if keeping[0].1.fixed == 0 || matches!(verdict, Verdict::Feasible(_)) => verdict,
            _ => self.seat_all(&[(id, booking.fixed_only_to(|_| false))], budget),
        }
    }

    /// Adds the bookings if they are found to fit.
    pub fn seat_all(&mut self, wanted: &Wanted, budget: &Budget) -> Verdict {
        let decision = match self.late_failures {
            ..MOST_LATE_FAILURES => decide(&self.copy.plan, &self.lessons, wanted, None, budget),
            _ => decide_by_free_gaps(&self.copy.plan, wanted),
        };
        self.late_failures += u32::from(!decision.is_feasible() && self.budget.is_spent());
        self.lessons.learn(&decision);
        if self.copy.accept(wanted, &decision.verdict) {
            self.step = self.step.max(decision.step);
        } else if decision.is_feasible() {
            return Verdict::Undecided;
        }
        decision.verdict
    }

    /// Whether a booking can have this car without taking it from an outage, or from one that is fixed to it.
    pub fn can_keep(&self, car: CarId, booking: &Booking) -> bool {
        let plan = &self.copy.plan;
        plan.suits(car, booking) && plan.rivals(car, booking).all(|holder| matches!(holder, Holder::Movable(_)))
    }

    /// Whether a booking could have this car if it had the fleet to itself.
    pub fn could_serve(&self, car: CarId, booking: &Booking) -> bool {
        self.copy.plan.suits(car, booking) && self.copy.plan.rivals(car, booking).all(|it| *it != Holder::Outage)
    }

    /// Does as was decided on a snapshot, if that still fits.
    pub fn follow(&mut self, earlier: &Decision, displaced: &[BookingId], unfixed: &[BookingId]) -> bool {
        let Verdict::Feasible(assignment) = &earlier.verdict else { return false };
        let gives_way = |id: &BookingId| self.original(*id).is_some_and(|booking| !booking.is_absolute());
        let [displaced, unfixed] =
            [displaced, unfixed].map(|ids| BTreeSet::from_iter(ids.iter().copied().filter(gives_way)));
        let (mark, cars) = (self.copy.mark(), BTreeMap::from_iter(assignment.iter().map(|(id, cars)| (id, &cars[..]))));
        displaced.iter().chain(&unfixed).for_each(|&id| drop(self.copy.lift(id)));
        let as_decided = |(id, booking): (_, &Booking)| match unfixed.contains(&id) {
            true => (id, booking.fixed_only_to(among(cars.get(&id).copied().unwrap_or_default()))),
            false => (id, booking.clone()),
        };
        let staying = self.out(Period::ALWAYS).into_iter().filter(|(id, _)| !displaced.contains(id));
        let wanted: Vec<_> = staying.map(as_decided).collect();
        let decision = decide_quickly(&self.copy.plan, &self.lessons, &wanted, Some(earlier), self.budget.seed);
        let is_followed = self.copy.accept(&wanted, &decision.verdict);
        if is_followed {
            self.step = earlier.step;
        } else {
            self.copy.back_to(mark);
        }
        is_followed
    }

    /// The wanted bookings and those that have been touched, as they were.
    fn concerned(&self) -> impl Iterator<Item = (BookingId, &'a Booking)> {
        self.wanted.iter().map(|(id, booking)| (*id, *booking)).chain(self.copy.originals())
    }

    /// To bookings in these states, of which `None` is out.
    fn harm<'b>(&self, states: impl Iterator<Item = (BookingId, Option<&'b Booking>)>) -> Harm {
        let mut harm = Harm::default();
        for (original, state) in states.filter_map(|(id, state)| Some((self.original(id)?, state))) {
            match state {
                Some(seated) => harm.fixed_cars_lost += count_lost(original.fixed_cars(), &seated.cars),
                None => harm.precedences.push(original.precedence),
            }
        }
        harm.precedences.sort_unstable_by_key(|&precedence| Reverse(precedence));
        Harm { displaced: harm.precedences.len(), ..harm }
    }
}
