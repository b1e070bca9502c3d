//! How many cars one more booking can get: plans raise the floor, and proofs lower the ceiling.

mod ceiling;
mod guided;
mod repack;
mod stock;
mod transfers;

use std::ops::Range;

use fleetfit_units::{BookingId, ModelId, Models, Period};

use self::ceiling::ceilings;
use super::probe_id;
use super::trial::Trial;
use crate::{Assignment, Booking, Budget, Plan, Verdict};

/// How many cars of one model one more booking can get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bookable {
    /// A plan with this many has been found.
    pub shown: u32,
    /// No plan has more.
    pub at_most: u32,
}

impl Bookable {
    pub fn is_exact(self) -> bool {
        self.shown == self.at_most
    }
}

impl Plan {
    /// For each of the models. With a spent budget it uses free gaps and counting alone, and copies nothing.
    pub fn bookable(&self, models: &[ModelId], period: Period, budget: &Budget) -> Vec<Bookable> {
        let choices: Vec<_> = models.iter().map(|&model| Models::from_slice(&[model])).collect();
        self.most_cars(&choices, period, u32::MAX, budget)
    }

    /// For each choice of models, the most cars up to `limit`.
    pub(super) fn most_cars(&self, choices: &[Models], period: Period, limit: u32, budget: &Budget) -> Vec<Bookable> {
        let start = |(models, ceiling): (&Models, u32)| {
            let probe = Booking::new(period, models.clone(), 1);
            let free = self.cars_for(&probe).filter(|&car| self.lane(car).is_free(period)).count() as u32;
            let count = Bookable { shown: free.min(limit), at_most: ceiling.min(limit) };
            Climb { probe, count, seated: 0, progress: Assignment::new() }
        };
        let mut climbs: Vec<_> = choices.iter().zip(ceilings(self, choices, period)).map(start).collect();
        let mut round = budget.clone();
        for reach in (0..).map(|rounds| 1 + 2 * rounds) {
            round.seed = round.seed.wrapping_add(1);
            let mut open: Vec<_> = climbs.iter_mut().filter(|climb| !climb.count.is_exact()).collect();
            if open.is_empty() || budget.is_spent() {
                break;
            }
            guided::climb(self, &mut open, period, reach, &round);
            // What that leaves open twice turns on which cars are free, and not only on how many.
            open.retain(|climb| reach > 1 && !climb.count.is_exact());
            for (left, climb) in (1..=open.len() as u32).rev().zip(open) {
                climb.step_on(self, &round.share(2 * left));
            }
        }
        climbs.into_iter().map(|climb| climb.count).collect()
    }
}

/// Adds one-car bookings until no more fits. They overlap, so together they are one booking of that many cars.
struct Climb {
    probe: Booking,
    count: Bookable,
    /// How many of them `progress` seats.
    seated: u32,
    progress: Assignment,
}

impl Climb {
    /// `trial` has so many probes.
    fn reach(&mut self, cars: u32, trial: &Trial<'_>) {
        (self.seated, self.count.shown, self.progress) = (cars, cars, trial.changes());
    }

    /// Decides one more car at a time.
    fn step_on(&mut self, plan: &Plan, budget: &Budget) {
        if budget.is_spent() {
            return;
        }
        let mut trial = Trial::new(plan);
        trial.apply(&self.probes(0..self.seated), &self.progress);
        while !self.count.is_exact() && !budget.is_spent() {
            let goal = self.count.shown.max(self.seated + 1);
            match trial.seat(&self.probes(self.seated..goal), budget).verdict {
                Verdict::Feasible(_) => (self.seated, self.count.shown) = (goal, goal),
                Verdict::Infeasible(_) => self.count.at_most = self.count.shown,
                Verdict::Undecided => break,
            }
        }
        self.progress = trial.changes();
    }

    fn probes(&self, numbers: Range<u32>) -> Vec<(BookingId, Booking)> {
        numbers.map(|number| (probe_id(number), self.probe.clone())).collect()
    }
}
