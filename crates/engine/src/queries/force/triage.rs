//! The state of a forced change: who has cars, who has none, and how much harm that is.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fleetfit_units::{BookingId, CarId, Period};

use super::Forced;
use crate::queries::trial::{Trial, count_lost};
use crate::{Booking, Budget, Decision, Plan, Precedence, Step, Verdict};

pub(super) struct Triage<'a> {
    pub trial: Trial<'a>,
    pub wanted: BTreeMap<BookingId, &'a Booking>,
    /// The dearest step that has seated a booking.
    pub step: Step,
}

/// What a forced change costs the customers. The fields are in order of weight.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Harm {
    displaced: usize,
    /// Of the displaced, the highest first.
    precedences: Vec<Precedence>,
    fixed_cars_lost: usize,
}

impl<'a> Triage<'a> {
    pub fn new(plan: &'a Plan, wanted: &'a [(BookingId, Booking)]) -> Self {
        let wanted = wanted.iter().map(|(id, booking)| (*id, booking)).collect();
        Self { trial: Trial::new(plan), wanted, step: Step::FreeGap }
    }

    /// A booking as it was wanted, or as the plan had it.
    pub fn original(&self, id: BookingId) -> Option<&'a Booking> {
        self.wanted.get(&id).copied().or_else(|| self.trial.before.booking(id))
    }

    /// The wanted bookings and those that have been touched, as they were.
    fn concerned(&self) -> impl Iterator<Item = (BookingId, &Booking)> {
        self.wanted.iter().map(|(id, booking)| (*id, *booking)).chain(self.trial.originals())
    }

    /// The bookings that have no cars, the highest precedence first.
    pub fn out(&self) -> Vec<(BookingId, Booking)> {
        let mut out: Vec<_> = (self.concerned())
            .filter(|(id, _)| self.trial.booking(*id).is_none())
            .map(|(id, booking)| (id, booking.clone()))
            .collect();
        out.sort_by_key(|(id, booking)| (Reverse(booking.precedence), *id));
        out
    }

    /// The bookings that have cars but not all of their fixed ones, and how many of those each has lost.
    pub fn unfixed(&self) -> impl Iterator<Item = (BookingId, usize)> {
        self.concerned().filter_map(|(id, original)| {
            let lost = count_lost(original.fixed_cars(), &self.trial.booking(id)?.cars);
            (lost > 0).then_some((id, lost))
        })
    }

    fn harm(&self) -> Harm {
        let precedences: Vec<_> = self.out().iter().map(|(_, booking)| booking.precedence).collect();
        Harm { displaced: precedences.len(), fixed_cars_lost: self.unfixed().map(|(_, lost)| lost).sum(), precedences }
    }

    /// Keeps what `change` does only if it returns true and lessens the harm.
    pub fn improve(&mut self, change: impl FnOnce(&mut Self) -> bool) -> bool {
        let (mark, before) = (self.trial.mark(), self.harm());
        let kept = change(self) && self.harm() < before;
        if !kept {
            self.trial.back_to(mark);
        }
        kept
    }

    /// Seats a booking that is out, on those of its fixed cars that it can still have or else on any.
    pub fn seat(&mut self, id: BookingId, booking: &Booking, budget: &Budget) -> Verdict {
        let keeping = booking.fixed_only_to(|car| self.can_keep(car, booking));
        let any_cars = (keeping.fixed > 0).then(|| booking.fixed_only_to(|_| false));
        let mut decision = self.trial.seat(&[(id, keeping)], budget);
        if let Some(any_cars) = any_cars.filter(|_| !decision.is_feasible()) {
            decision = self.trial.seat(&[(id, any_cars)], budget);
        }
        self.note(&decision);
        decision.verdict
    }

    /// Whether a booking can have this car without taking it from one that is fixed to it.
    pub fn can_keep(&self, car: CarId, booking: &Booking) -> bool {
        self.trial.could_serve(car, booking) && self.trial.can_be_cleared(car, booking.period)
    }

    /// Returns whether the decision is feasible.
    pub fn note(&mut self, decision: &Decision) -> bool {
        if decision.is_feasible() {
            self.step = self.step.max(decision.step);
        }
        decision.is_feasible()
    }

    /// Seats whoever fits of those who are out.
    pub fn readmit(&mut self, budget: &Budget) {
        self.readmit_during(Period::ALWAYS, budget);
    }

    pub fn readmit_during(&mut self, period: Period, budget: &Budget) {
        let mut out = self.out();
        out.retain(|(_, booking)| booking.period.overlaps(period));
        for (left, (id, booking)) in (1..=out.len() as u32).rev().zip(&out) {
            self.seat(*id, booking, &budget.share(left));
        }
    }

    /// Does as was decided on a snapshot, if that still fits.
    pub fn follow(&mut self, earlier: &Forced, seed: u64) -> bool {
        let Verdict::Feasible(assignment) = &earlier.decision.verdict else { return false };
        let gives_way = |id: &&BookingId| self.original(**id).is_some_and(|booking| !booking.is_absolute());
        let displaced: Vec<_> = earlier.displaced.iter().filter(gives_way).copied().collect();
        let unfixed: Vec<_> = earlier.unfixed.iter().filter(gives_way).copied().collect();
        let mark = self.trial.mark();
        for id in displaced.iter().chain(&unfixed) {
            self.trial.lift(*id);
        }
        let mut wanted = self.out();
        wanted.retain(|(id, _)| !displaced.contains(id));
        for (id, booking) in wanted.iter_mut().filter(|(id, _)| unfixed.contains(id)) {
            let advised = assignment.iter().find(|(other, _)| other == id).map_or(&[][..], |(_, cars)| cars);
            *booking = booking.fixed_only_to(|car| advised.contains(&car));
        }
        let holds = self.trial.seat_as_advised(&wanted, &earlier.decision, seed).is_feasible();
        if holds {
            self.step = earlier.decision.step;
        } else {
            self.trial.back_to(mark);
        }
        holds
    }

    pub fn finish(self) -> Forced {
        let mut assignment = self.trial.changes();
        for (id, cars) in &mut assignment {
            // The fixed cars that a booking has kept stay at the front.
            if let Some(original) = self.original(*id) {
                *cars = original.on(cars).cars;
            }
        }
        Forced {
            decision: Decision::new(Verdict::Feasible(assignment), self.step),
            displaced: self.out().into_iter().map(|(id, _)| id).collect(),
            unfixed: self.unfixed().map(|(id, _)| id).collect(),
        }
    }
}
