//! A pool's supply with branches, as rows that are added only once a solution breaks them: the cars that cross a front
//! are at most the windows that do. So a program stays as small as with one branch.

use fleetfit_units::BranchId;
use highs::Model;

use super::TOLERANCE;
use super::capacity::Amount;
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
}

/// A pool whose fronts are limited in this way.
struct Watched {
    pool: usize,
    choices: Vec<usize>,
    /// Cars for each of the choices that are known to make chains.
    chained: Vec<f64>,
    /// Each front that is limited, and its row.
    rows: Vec<(Front, usize)>,
}

impl Fronts {
    /// Watches these pools, each given with its choices.
    pub fn new(flow: &EqualFlow<'_>, pools: Vec<(usize, Vec<usize>)>) -> Self {
        let watch = |(pool, choices): (usize, Vec<usize>)| {
            let chained = choices.iter().map(|&choice| windows_now(flow, choice).count() as f64).collect();
            Watched { pool, choices, chained, rows: Vec::new() }
        };
        Self { branches: flow.stretch.branches(), pools: pools.into_iter().map(watch).collect() }
    }

    /// Says whether these cars for each choice overfill any front. It limits fronts that are merely full as well, which
    /// the next solution would overfill.
    pub fn limit(
        &mut self,
        flow: &EqualFlow<'_>,
        cars: &[f64],
        model: &mut Model,
        amounts: &[Amount],
        budget: &Budget,
    ) -> bool {
        let mut is_overfilled = false;
        for watched in self.pools.iter_mut().filter(|watched| watched.has_gained(cars)) {
            let chains =
                Chains::new(flow.stretch, &flow.pools[watched.pool].windows, &watched.legs(flow, cars), Links::Any);
            let mut least_idle = 0.0;
            for starts in chains.tight_spots(budget).into_iter().take_while(|_| !budget.is_spent()) {
                let front = Front::after(starts, &self.branches, flow.stretch.rule);
                if watched.rows.iter().any(|(known, _)| *known == front) {
                    continue;
                }
                let idle = watched.idle(&front, flow, |choice| cars[choice]);
                if let Some(row) = (idle < 0.5).then(|| watched.add_row(&front, flow, model, amounts)).flatten() {
                    watched.rows.push((front, row));
                    least_idle = idle.min(least_idle);
                }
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
        for Watched { pool, rows, .. } in &self.pools {
            // Rows added since the solution have no dual.
            let priced = rows.iter().filter_map(|(front, row)| Some((front, -solution.dual_rows().get(*row)?)));
            let priced: Vec<_> = priced.filter(|(_, dual)| *dual > TOLERANCE).collect();
            for &end in priced.iter().flat_map(|(front, _)| &front.first_ends) {
                duals.push((*pool, end, priced.iter().filter(|it| it.0.is_before(end)).map(|it| it.1).sum()));
            }
        }
        duals
    }
}

impl Watched {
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

    /// The windows across a front that so many cars for each choice leave idle.
    fn idle(&self, front: &Front, flow: &EqualFlow<'_>, cars: impl Fn(usize) -> f64) -> f64 {
        let supply: i32 = flow.windows_of(self.pool).map(|window| front.supply(window.gap)).sum();
        let demand = self.choices.iter().map(|&choice| f64::from(front.demand(flow.stop_of(choice))) * cars(choice));
        f64::from(supply) - demand.sum::<f64>()
    }

    fn add_row(&self, front: &Front, flow: &EqualFlow<'_>, model: &mut Model, amounts: &[Amount]) -> Option<usize> {
        let crossing = self.choices.iter().map(|&choice| (&amounts[choice], front.demand(flow.stop_of(choice))));
        let terms = crossing.filter(|(_, demand)| *demand != 0).flat_map(|(amount, demand)| {
            amount.terms.iter().map(move |&(column, factor)| (column, factor * f64::from(demand)))
        });
        model.try_add_row(..=self.idle(front, flow, |choice| amounts[choice].constant), terms).ok()?;
        Some(model.num_rows() - 1)
    }
}

/// The windows of a choice's pool that its group has now.
fn windows_now(flow: &EqualFlow<'_>, choice: usize) -> impl Iterator<Item = usize> {
    let Choice { group, pool, .. } = flow.choices[choice];
    let windows = flow.groups[group].demands.iter().filter_map(|&demand| flow.stretch.demands[demand].window);
    windows.filter(move |&window| flow.pool_of[window] == pool)
}
