//! A pool's supply with branches, as rows that are added only once a solution breaks them: the cars that cross a front
//! are at most the windows that do. So a program stays as small as with one branch.

use std::sync::Arc;

use fleetfit_units::BranchId;

use super::capacity::Amount;
use super::new_rows::NewRows;
use super::{Bottlenecks, TOLERANCE};
use crate::budget::Budget;
use crate::chains::{Chains, Front, Leg, Links};
use crate::paper::{Choice, EqualFlow};
use crate::rule::Point;

/// A front that is overfilled by less is taken to hold.
const LEAST_EXCESS: f64 = 1e-3;

#[derive(Default)]
pub(super) struct Fronts {
    branches: Vec<BranchId>,
    pools: Vec<Watched>,
    /// Those of the last solution that was noted.
    pub bottlenecks: Bottlenecks,
}

/// A pool whose fronts are limited in this way.
struct Watched {
    pool: usize,
    choices: Vec<usize>,
    /// Cars for each of the choices that are known to make chains.
    chained: Vec<f64>,
    /// Each front that is limited, and its row.
    rows: Vec<(Arc<Front>, usize)>,
}

impl Fronts {
    /// Watches these pools, each given with its choices.
    pub fn new(flow: &EqualFlow<'_>, pools: Vec<(usize, Vec<usize>)>) -> Self {
        let watch = |(pool, choices): (usize, Vec<usize>)| {
            let chained = choices.iter().map(|&choice| windows_now(flow, choice).count() as f64).collect();
            Watched { pool, choices, chained, rows: Vec::new() }
        };
        Self { branches: flow.stretch.branches(), pools: pools.into_iter().map(watch).collect(), ..Self::default() }
    }

    /// Limits these fronts at once, which saves the rounds that it would take to find them.
    pub fn foresee(&mut self, known: &Bottlenecks, flow: &EqualFlow<'_>, rows: &mut NewRows, amounts: &[Amount]) {
        for watched in &mut self.pools {
            let is_within = |front: &&Front| front.last_starts().any(|start| flow.stretch.period.contains(start.at));
            for known in known.of(flow.pools[watched.pool].key).filter(is_within) {
                let front = Front::after(known.last_starts().collect(), &self.branches, flow.stretch.rule);
                watched.limit(front, None, flow, rows, amounts);
            }
        }
    }

    pub fn note_bottlenecks(&mut self, flow: &EqualFlow<'_>, solution: &highs::Solution) {
        let fronts = self.pools.iter().flat_map(|watched| {
            watched.priced(solution).map(|(front, _)| (flow.pools[watched.pool].key, Arc::clone(front)))
        });
        self.bottlenecks = fronts.collect();
    }

    /// Says whether these cars for each choice overfill any front. It limits fronts that are merely full as well, which
    /// the next solution would overfill.
    pub fn limit(
        &mut self,
        flow: &EqualFlow<'_>,
        cars: &[f64],
        rows: &mut NewRows,
        amounts: &[Amount],
        budget: &Budget,
    ) -> bool {
        let mut is_overfilled = false;
        for watched in self.pools.iter_mut().filter(|watched| watched.has_gained(cars)) {
            let chains =
                Chains::new(flow.stretch, &flow.pools[watched.pool].windows, &watched.legs(flow, cars), Links::Any);
            let mut least_idle = 0f64;
            for front in chains.tight_fronts(&self.branches, budget).into_iter().take_while(|_| !budget.is_spent()) {
                least_idle = watched.limit(front, Some(cars), flow, rows, amounts).min(least_idle);
            }
            match least_idle < -LEAST_EXCESS {
                true => is_overfilled = true,
                false => watched.chained = watched.choices.iter().map(|&choice| cars[choice]).collect(),
            }
        }
        is_overfilled
    }

    /// By pool, how much less a car is worth for coming free at each point: the duals of the fronts before it.
    pub fn duals(&self, solution: &highs::Solution) -> Vec<(usize, Point, f64)> {
        let mut duals = Vec::new();
        for watched in &self.pools {
            let (pool, priced) = (watched.pool, Vec::from_iter(watched.priced(solution)));
            for end in priced.iter().flat_map(|(front, _)| front.first_ends()) {
                duals.push((pool, end, priced.iter().filter(|it| it.0.is_before(end)).map(|it| it.1).sum()));
            }
        }
        duals
    }
}

impl Watched {
    /// The fronts whose duals are above zero. Rows that were added since the solution have none.
    fn priced(&self, solution: &highs::Solution) -> impl Iterator<Item = (&Arc<Front>, f64)> {
        let duals = self.rows.iter().filter_map(|(front, row)| Some((front, -solution.dual_rows().get(*row)?)));
        duals.filter(|(_, dual)| *dual > TOLERANCE)
    }

    /// Chains that only lose bookings are still chains.
    fn has_gained(&self, cars: &[f64]) -> bool {
        self.choices.iter().zip(&self.chained).any(|(&choice, chained)| cars[choice] > chained + TOLERANCE)
    }

    fn legs(&self, flow: &EqualFlow<'_>, cars: &[f64]) -> Vec<Leg> {
        let mut legs = Vec::new();
        for &choice in &self.choices {
            let (stop, mut left) = (flow.stop_of(choice), cars[choice]);
            for window in windows_now(flow, choice).map(Some).chain([None]) {
                let cars = if window.is_some() { left.min(1.0) } else { left };
                legs.extend((cars > TOLERANCE).then_some(Leg { stop, cars, window }));
                left -= cars;
            }
        }
        legs
    }

    /// Adds the row of a front that is new, unless these cars for each choice leave a car to spare there. Returns how
    /// many they leave idle at a front that it adds, and otherwise zero.
    fn limit(
        &mut self,
        front: Front,
        cars: Option<&[f64]>,
        flow: &EqualFlow<'_>,
        rows: &mut NewRows,
        amounts: &[Amount],
    ) -> f64 {
        if self.rows.iter().any(|(known, _)| **known == front) {
            return 0.0;
        }
        let supply: i32 = flow.windows_of(self.pool).map(|window| front.supply(window.gap)).sum();
        let demands = self.choices.iter().map(|&choice| (choice, f64::from(front.demand(flow.stop_of(choice)))));
        let crossing: Vec<_> = demands.filter(|&(_, demand)| demand != 0.0).collect();
        let idle = |cars: &dyn Fn(usize) -> f64| {
            f64::from(supply) - crossing.iter().map(|&(choice, demand)| demand * cars(choice)).sum::<f64>()
        };
        let idle_now = cars.map_or(0.0, |cars| idle(&|choice| cars[choice]));
        if idle_now >= 0.5 {
            return 0.0;
        }
        let terms = crossing.iter().flat_map(|&(choice, demand)| {
            amounts[choice].terms.iter().map(move |&(column, factor)| (column, factor * demand))
        });
        self.rows.push((Arc::new(front), rows.push(terms, idle(&|choice| amounts[choice].constant))));
        idle_now
    }
}

/// The windows of a choice's pool that its group has now.
fn windows_now(flow: &EqualFlow<'_>, choice: usize) -> impl Iterator<Item = usize> {
    let Choice { group, pool, .. } = flow.choices[choice];
    let windows = flow.groups[group].demands.iter().filter_map(|&demand| flow.stretch.demands[demand].window);
    windows.filter(move |&window| flow.pool_of[window] == pool)
}
