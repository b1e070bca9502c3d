//! Where a repair begins: with bookings put on cars whether or not they overlap.

use fleetfit_units::{CarId, Period};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::{Rental, Repair, Weights};
use crate::budget::Budget;
use crate::chains::Links;
use crate::objective::{FewestMoves, Objective};
use crate::paper::{Change, EqualFlow, Target};
use crate::plan::{Demand, Holder, Proposal, Stretch, TypicalLength, Waiting};
use crate::rule::Stop;

/// How far from where it begins a repair may move bookings, in typical bookings.
const SCOPE: f64 = 10.0;
/// A program may send thousands of bookings to a large model, so each tries only a part of its cars at first.
const MOST_CARS_TRIED: usize = 256;
/// The steps of repair for each change that a program chose, within models and then as many again across them.
const STEPS_PER_CHANGE: u64 = 5;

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
            // With branches, two cars may have to swap all that comes later, to be where they are needed.
            scope: if proposal.has_branches { Period::ALWAYS } else { typical.around(period, SCOPE) },
            weights: Weights::new(proposal, typical, objective),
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
            let model = match change.to {
                Target::Car(car) if self.has_window(car, rental(change).stop) => {
                    self.put_on(rental(change), car);
                    continue;
                }
                Target::Car(car) => self.proposal.schedule(car).model,
                Target::Model(model) => model,
                Target::Nowhere => {
                    self.homeless.push(rental(change));
                    continue;
                }
            };
            let cars = self.proposal.plan.cars_of(model);
            let parts = cars.len().div_ceil(MOST_CARS_TRIED);
            self.put(rental(change), cars.chunks(cars.len().div_ceil(parts)).nth(turn % parts), budget);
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

    fn has_window(&mut self, car: CarId, stop: Stop) -> bool {
        self.schedule(car).window_at(stop.start.at).is_some_and(|window| self.weights.rule.fit(window, stop).is_some())
    }

    /// `None` if the car has no window for the stop.
    fn booked_minutes(&self, car: CarId, stop: Stop) -> Option<i64> {
        let shared = |other: Stop| i64::from(self.weights.rule.overlap(other.min(stop).end, other.max(stop)).minutes());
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

/// The proposal with a solution's changes made. Whoever the repair finds no car for waits.
pub(crate) fn carry_out<'a>(
    proposal: &Proposal<'a>,
    flow: &EqualFlow<'_>,
    cars: &[u64],
    objective: &dyn Objective,
    budget: &Budget,
) -> Proposal<'a> {
    let (stretch, mut changes) = (flow.stretch, flow.changes(cars, Links::Cheapest, budget));
    // Short bookings fit most easily into what the long ones leave.
    changes.sort_by_key(|change| -stretch.demands[change.demand].stop.period().minutes());
    let typical = TypicalLength::of(stretch.demands.iter().map(|demand| demand.stop.period()));
    let (steps, mut rng) = (STEPS_PER_CHANGE * changes.len() as u64, SmallRng::seed_from_u64(budget.seed));
    let mut repair = Repair::new(proposal, stretch.period, typical, objective);
    repair.make(&changes, stretch, budget);
    repair.run_within_models(steps, &mut rng, budget);
    repair.run(steps, &mut rng, budget);
    let mut changed = proposal.clone();
    changed.apply(repair.finish());
    changed
}
