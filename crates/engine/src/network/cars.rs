//! From counts to cars: the paper's Theorems 1 and 2.

use fleetfit_units::{CarId, Minute, ModelId};

use super::Network;

/// One car's worth of a demand goes elsewhere.
pub(crate) struct Change {
    pub demand: usize,
    pub to: Target,
}

/// As much as a network says about where.
pub(crate) enum Target {
    Car(CarId),
    Model(ModelId),
}

impl Network<'_> {
    /// Shares each group's flows among its demands, leaving as many as it can in the pool that they have now. Gives a
    /// demand and a pool for each car, in order of start.
    pub fn share_out(&self, flows: &[u64]) -> Vec<(usize, usize)> {
        let mut shares = Vec::new();
        let mut flows = flows.iter();
        for routes in self.routes.chunk_by(|a, b| a.group == b.group) {
            let mut seats: Vec<_> = routes.iter().zip(&mut flows).map(|(route, &flow)| (route.pool, flow)).collect();
            let mut take = |pool: Option<usize>| {
                let seat = seats.iter_mut().find(|seat| seat.1 > 0 && pool.is_none_or(|pool| pool == seat.0))?;
                seat.1 -= 1;
                Some(seat.0)
            };
            let mut leaving = Vec::new();
            for &demand in &self.groups[routes[0].group].demands {
                match self.pool_now(demand).and_then(|pool| take(Some(pool))) {
                    Some(pool) => shares.push((demand, pool)),
                    None => leaving.extend((0..self.excerpt.demands[demand].count).map(|_| demand)),
                }
            }
            shares.extend(leaving.into_iter().filter_map(|demand| Some((demand, take(None)?))));
        }
        shares
    }

    /// What a solution on a frozen excerpt changes. Where the split is exact it names cars: taken by start, each booking
    /// finds an open window of its pool free, and any will do. `None` if the flows are not a solution after all.
    pub fn changes(&self, flows: &[u64]) -> Option<Vec<Change>> {
        let excerpt = self.excerpt;
        let mut shares = self.share_out(flows);
        if shares.len() as u64 != self.groups.iter().map(|group| group.count).sum::<u64>() {
            return None;
        }
        // Among those that start together, whoever may keep a car chooses first.
        shares
            .sort_by_key(|&(demand, pool)| (excerpt.demands[demand].period.start, self.pool_now(demand) != Some(pool)));
        let mut free_from: Vec<Minute> = excerpt.windows.iter().map(|window| window.period.start).collect();
        let mut changes = Vec::new();
        for (index, pool) in shares {
            let demand = excerpt.demands[index];
            let own = demand.window.filter(|&window| self.pool_of[window] == pool);
            let model = self.pools[pool].key.model;
            if !self.split.is_exact_for(model) {
                changes.extend(own.is_none().then_some(Change { demand: index, to: Target::Model(model) }));
                continue;
            }
            let fits = |&window: &usize| {
                free_from[window] <= demand.period.start && demand.period.end <= excerpt.windows[window].period.end
            };
            let window = own.into_iter().chain(self.pools[pool].windows.iter().copied()).find(fits)?;
            free_from[window] = demand.period.end;
            if own != Some(window) {
                changes.push(Change { demand: index, to: Target::Car(excerpt.windows[window].car) });
            }
        }
        Some(changes)
    }
}
