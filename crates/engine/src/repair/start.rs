//! Where a repair begins: with bookings put on cars whether or not they overlap.

use fleetfit_units::{CarId, Period};

use super::{Rental, Repair, Weights};
use crate::budget::Budget;
use crate::objective::{FewestMoves, Objective};
use crate::paper::{Change, Target};
use crate::plan::{Demand, Holder, Proposal, Stretch, TypicalLength, Waiting};
use crate::rule::Stop;

/// How far from where it begins a repair may move bookings, in typical bookings.
const SCOPE: f64 = 10.0;
/// A program may send thousands of bookings to a large model, so each tries only a part of its cars at first.
const MOST_CARS_TRIED: usize = 256;

impl<'a> Repair<'a> {
    /// A repair that is to seat this demand.
    pub fn of(
        proposal: &'a Proposal<'a>,
        waiting: impl IntoIterator<Item = &'a Waiting, IntoIter: Clone>,
        typical: TypicalLength,
        budget: &Budget,
    ) -> Self {
        let waiting = waiting.into_iter();
        let span = waiting.clone().map(|waiting| waiting.stop.period()).reduce(Period::hull);
        let mut repair = Self::new(proposal, span.unwrap_or(Period::ALWAYS), typical, &FewestMoves);
        for Waiting { claim, stop, count } in waiting {
            for _ in 0..*count {
                repair.put(
                    Rental { stop: *stop, claim, home: None },
                    claim.models.iter().map(|model| proposal.plan.cars_of(model)),
                    budget,
                );
            }
        }
        repair
    }

    /// A repair with nothing to do yet, which may move the bookings in and around a period.
    pub fn new(
        proposal: &'a Proposal<'a>,
        period: Period,
        typical: TypicalLength,
        objective: &'a dyn Objective,
    ) -> Self {
        Self {
            proposal,
            objective,
            scope: typical.around(period, SCOPE),
            weights: Weights::new(&proposal.plan.rule, typical),
            schedules: vec![None; proposal.plan.car_count()],
            troubled: Vec::new(),
            homeless: Vec::new(),
            swapper: Default::default(),
        }
    }

    /// Makes the changes that a program chose for a frozen stretch.
    pub fn make(&mut self, changes: &[Change], stretch: &Stretch<'a>, budget: &Budget) {
        let rental = |change: &Change| {
            let Demand { claim, stop, window, .. } = stretch.demands[change.demand];
            Rental { stop, claim, home: window.map(|window| stretch.windows[window].car) }
        };
        for Rental { claim, home, .. } in changes.iter().map(rental) {
            home.inspect(|&home| self.schedule(home).rentals.retain(|other| other.claim.booking != claim.booking));
        }
        for (turn, change) in changes.iter().enumerate() {
            match change.to {
                Target::Car(car) => self.put_on(rental(change), car),
                Target::Model(model) => {
                    let cars = self.proposal.plan.cars_of(model);
                    let parts = cars.len().div_ceil(MOST_CARS_TRIED);
                    self.put(rental(change), cars.chunks(cars.len().div_ceil(parts)).nth(turn % parts), budget);
                }
                Target::Nowhere => self.homeless.push(rental(change)),
            }
        }
    }

    /// Puts a booking on the one of these cars where it overlaps least.
    fn put<'c>(&mut self, rental: Rental<'a>, models: impl IntoIterator<Item = &'c [CarId]>, budget: &Budget) {
        let mut best = None;
        for cars in models.into_iter().take_while(|_| !budget.is_spent()) {
            for (minutes, car) in cars.iter().filter_map(|&car| Some((self.booked_minutes(car, rental.stop)?, car))) {
                best = best.into_iter().chain([(minutes, car)]).min();
                if minutes == 0 {
                    break;
                }
            }
        }
        match best {
            Some((_, car)) => self.put_on(rental, car),
            None => self.homeless.push(rental),
        }
    }

    fn put_on(&mut self, rental: Rental<'a>, car: CarId) {
        self.schedule(car).insert(rental);
        self.trouble(car);
    }

    /// `None` if the car has no window for the stop.
    fn booked_minutes(&self, car: CarId, stop: Stop) -> Option<i64> {
        let shared = |other: Stop| i64::from(other.period().clip(stop.period()).minutes().max(0));
        if let Some(schedule) = &self.schedules[car.index()] {
            self.weights.rule.fit(schedule.window_at(stop.start.at)?, stop)?;
            return Some(schedule.rentals.iter().map(|rental| shared(rental.stop)).sum());
        }
        let gives_way =
            |it: Stop, holder: &Holder| matches!(holder, Holder::Movable(_)) && self.scope.encloses(it.period());
        let rivals = self.proposal.schedule(car).rivals(stop, self.weights.rule);
        rivals.map(|(other, holder)| gives_way(other, holder).then(|| shared(other))).sum()
    }
}
