//! From counts to cars: the paper's Theorems 1 and 2.

use fleetfit_units::{CarId, ModelId};

use super::equation_11::EqualFlow;
use crate::rule::{Gap, Rule};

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

impl EqualFlow<'_> {
    /// What a solution on a frozen stretch changes, given its cars for each choice. Where the pools are exact it names
    /// cars: taken by start, each booking finds an open window of its pool free, and any will do.
    pub fn changes(&self, cars: &[u64], rule: &Rule) -> Vec<Change> {
        let (demands, windows) = (&self.stretch.demands, &self.stretch.windows);
        let mut shares = self.share_out(cars);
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

    /// Shares each group's cars among its demands, leaving as many as it can in the pool that they have now. Gives a
    /// demand and its pool, if it gets one, for each car.
    fn share_out(&self, cars: &[u64]) -> Vec<(usize, Option<usize>)> {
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
