//! From counts to cars: the paper's Theorems 1 and 2.

use fleetfit_units::{CarId, ModelId};

use super::equation_11::EqualFlow;
use crate::budget::Budget;
use crate::chains::{Chains, Leg, Links};
use crate::plan::{Demand, Stretch};
use crate::rule::Gap;

/// One car's worth of a demand goes elsewhere.
pub(crate) struct Change {
    pub demand: usize,
    pub to: Target,
}

/// As much as a solution says about where.
pub(crate) enum Target {
    Car(CarId),
    Model(ModelId),
    Nowhere,
}

/// One car's worth of a demand, and its pool if it gets one.
type Share = (usize, Option<usize>);

impl EqualFlow<'_> {
    /// What a solution on a frozen stretch changes, given its cars for each choice.
    pub fn changes(&self, cars: &[u64], links: Links, budget: &Budget) -> Vec<Change> {
        let shares = self.share_out(cars);
        if self.stretch.has_branches { self.by_chains(&shares, links, budget) } else { self.by_start(shares) }
    }

    /// Each chain goes on the car whose window it begins in. Unless the pool is exact, it may not fit at the other end.
    fn by_chains(&self, shares: &[Share], links: Links, budget: &Budget) -> Vec<Change> {
        let (mut changes, mut by_pool) = (Vec::new(), vec![Vec::new(); self.pools.len()]);
        for &(demand, pool) in shares {
            match pool {
                Some(pool) => by_pool[pool].push(demand),
                None => changes.push(Change { demand, to: Target::Nowhere }),
            }
        }
        for (index, (pool, demands)) in self.pools.iter().zip(by_pool).enumerate() {
            let leg = |&demand: &usize| {
                let Demand { stop, window, .. } = self.stretch.demands[demand];
                Leg { stop, cars: 1.0, window: window.filter(|&window| self.pool_of[window] == index) }
            };
            let legs: Vec<_> = demands.iter().map(leg).collect();
            let places = Chains::new(self.stretch, &pool.windows, &legs, links).windows_of_legs(budget);
            for ((demand, leg), place) in demands.into_iter().zip(legs).zip(places) {
                let to = match place.map(|place| pool.windows[place]) {
                    window if leg.window.is_some() && window.is_none_or(|it| leg.window == Some(it)) => continue,
                    Some(window) => Target::Car(self.stretch.windows[window].car),
                    None => Target::Model(pool.key.model),
                };
                changes.push(Change { demand, to });
            }
        }
        changes
    }

    /// At one branch, exact pools name cars: taken by start, each booking finds an open window of its pool free, and
    /// any will do.
    fn by_start(&self, mut shares: Vec<Share>) -> Vec<Change> {
        let Stretch { demands, windows, rule, .. } = self.stretch;
        // Among those that start together, whoever may keep a car chooses first.
        shares.sort_by_key(|&(demand, pool)| (demands[demand].stop.start.at, self.pool_now(demand) != pool));
        let mut free: Vec<Gap> = windows.iter().map(|window| window.gap).collect();
        let mut target = |demand: usize, pool: Option<usize>| {
            let Some(pool) = pool else { return Some(Target::Nowhere) };
            let (stop, model) = (demands[demand].stop, self.pools[pool].key.model);
            let own = demands[demand].window.filter(|&window| self.pool_of[window] == pool);
            if !self.pooling.is_exact_for(model) {
                return own.is_none().then_some(Target::Model(model));
            }
            let mut candidates = own.into_iter().chain(self.pools[pool].windows.iter().copied());
            let Some(window) = candidates.find(|&window| rule.fit(free[window], stop).is_some()) else {
                return Some(Target::Model(model));
            };
            free[window].opens = stop.end;
            (own != Some(window)).then_some(Target::Car(windows[window].car))
        };
        shares.into_iter().filter_map(|(demand, pool)| Some(Change { demand, to: target(demand, pool)? })).collect()
    }

    /// Shares each group's cars among its demands, leaving as many as it can in the pool that they have now.
    fn share_out(&self, cars: &[u64]) -> Vec<Share> {
        let (mut shares, mut cars) = (Vec::new(), cars.iter());
        for (group, choices) in self.choices_by_group() {
            let mut seats: Vec<_> = choices.iter().zip(&mut cars).map(|(choice, &cars)| (choice.pool, cars)).collect();
            let mut take = |pool: Option<usize>| {
                let seat = seats.iter_mut().find(|seat| seat.1 > 0 && pool.is_none_or(|pool| pool == seat.0))?;
                seat.1 -= 1;
                Some(seat.0)
            };
            let mut leaving = Vec::new();
            for &demand in &group.demands {
                match self.pool_now(demand).and_then(|pool| take(Some(pool))) {
                    Some(pool) => shares.push((demand, Some(pool))),
                    None => leaving.extend((0..self.stretch.demands[demand].count).map(|_| demand)),
                }
            }
            shares.extend(leaving.into_iter().map(|demand| (demand, take(None))));
        }
        shares
    }
}
