//! A proof that demand cannot be served, checked in integers without the solver.
//!
//! Put any price at all on each pool's moments. Whoever uses a car pays for the moments that the booking covers, so no
//! plan takes in more than all the cars are worth. If even the cheapest choice for each booking comes to more than
//! that, there is no plan. The duals of a linear relaxation are prices at which this happens.

use fleetfit_units::{Minute, ModelId, Period};

use super::{Network, PoolKey, Split};
use crate::Reason;
use crate::excerpt::Excerpt;

/// The price of a dual of 1. It is divisible by every number to 16, so the usual fractions round to themselves.
const SCALE: f64 = 720_720.0 * 64.0;

#[derive(Clone, Debug)]
pub(crate) struct Prices {
    pub period: Period,
    pub split: Split,
    /// In order. The number is the sum of this price and all before it.
    running: Vec<(PoolKey, Minute, u128)>,
}

impl Prices {
    /// The duals come in order of pool and moment.
    pub(super) fn new(network: &Network<'_>, duals: impl Iterator<Item = (usize, Minute, f64)>) -> Self {
        let duals = duals.map(|(pool, moment, dual)| (network.pools[pool].key, moment, dual));
        Self::of_pools(network.excerpt.period, network.split, duals)
    }

    /// Prices on whole models, in order of model and moment.
    pub fn by_model(period: Period, duals: impl Iterator<Item = (ModelId, Minute, f64)>) -> Self {
        Self::of_pools(period, Split::ByModel, duals.map(|(model, at, dual)| (PoolKey { model, end: None }, at, dual)))
    }

    fn of_pools(period: Period, split: Split, duals: impl Iterator<Item = (PoolKey, Minute, f64)>) -> Self {
        let (mut running, mut total) = (Vec::new(), 0);
        for (pool, moment, dual) in duals {
            // The cast takes a negative number, or none, to zero.
            let price = (dual * SCALE).round() as u64;
            if price > 0 {
                total += u128::from(price);
                running.push((pool, moment, total));
            }
        }
        Self { period, split, running }
    }

    /// Whether a booking would have to pay for a car of this model. One that would not adds nothing to the proof.
    pub fn charges(&self, model: ModelId, period: Period) -> bool {
        let first = self.running.partition_point(|price| price.0.model < model);
        let mut prices = self.running[first..].iter().take_while(|price| price.0.model == model);
        prices.any(|price| period.contains(price.1))
    }

    /// Whether the prices refute a clipped excerpt. It need not be the one that they came from: the sums are made
    /// afresh, so no change to the fleet can make a stale inequality give a wrong answer.
    pub fn refute(&self, excerpt: &Excerpt<'_>) -> Option<Reason> {
        self.refute_network(&Network::new(excerpt, self.split, usize::MAX)?)
    }

    pub fn refute_network(&self, network: &Network<'_>) -> Option<Reason> {
        let Network { excerpt, pools, groups, routes, .. } = network;
        let tariffs: Vec<_> = pools.iter().map(|pool| self.tariff(pool.key)).collect();
        let cite = |paying: &[usize]| {
            let demands = paying.iter().flat_map(|&group| &groups[group].demands);
            excerpt.no_same_car(demands.map(|&demand| excerpt.demands[demand].claim))
        };
        let (mut bills, mut offers, mut routes) = (Vec::new(), Vec::new(), routes.iter().peekable());
        for (index, group) in groups.iter().enumerate() {
            while let Some(route) = routes.next_if(|route| route.group == index) {
                offers.push((tariffs[route.pool].of(group.period), route.limit));
            }
            offers.sort_unstable();
            let (mut bill, mut missing) = (0, group.count);
            for (price, limit) in offers.drain(..) {
                bill += price * u128::from(limit.min(missing));
                missing -= limit.min(missing);
            }
            if missing > 0 {
                return Some(cite(&[index]));
            }
            bills.push((bill, index));
        }
        let worth = |window: usize| tariffs[network.pool_of[window]].of(excerpt.windows[window].period);
        let supply: u128 = (0..excerpt.windows.len()).map(worth).sum();
        // The dearest groups first, so that the reason cites as few as these prices allow.
        bills.sort_unstable_by(|a, b| b.cmp(a));
        let mut demand = 0;
        let last = bills.iter().position(|&(bill, _)| {
            demand += bill;
            demand > supply
        })?;
        Some(cite(&bills[..=last].iter().map(|&(_, group)| group).collect::<Vec<_>>()))
    }

    /// What any plan for the network costs at least, given whole costs on its routes: what the demand must pay at
    /// these prices on top of those costs, less all that the cars can take in. `dual_of_one` is the cost that a dual
    /// of 1 stood for.
    pub fn least_cost(&self, network: &Network<'_>, dual_of_one: u32) -> u64 {
        let Network { excerpt, pools, groups, routes, .. } = network;
        let tariffs: Vec<_> = pools.iter().map(|pool| self.tariff(pool.key)).collect();
        let unit = SCALE as u128 / u128::from(dual_of_one);
        let (mut bill, mut offers) = (0, Vec::new());
        for routes in routes.chunk_by(|a, b| a.group == b.group) {
            let group = &groups[routes[0].group];
            offers.extend(routes.iter().map(|r| (r.cost as u128 * unit + tariffs[r.pool].of(group.period), r.limit)));
            offers.sort_unstable();
            let mut missing = group.count;
            for (price, limit) in offers.drain(..) {
                bill += price * u128::from(limit.min(missing));
                missing -= limit.min(missing);
            }
        }
        let worth = |window: usize| tariffs[network.pool_of[window]].of(excerpt.windows[window].period);
        bill.saturating_sub((0..excerpt.windows.len()).map(worth).sum()).div_ceil(unit) as u64
    }

    fn tariff(&self, pool: PoolKey) -> Tariff<'_> {
        let first = self.running.partition_point(|price| price.0 < pool);
        let end = self.running.partition_point(|price| price.0 <= pool);
        Tariff { before: self.running[..first].last().map_or(0, |price| price.2), running: &self.running[first..end] }
    }
}

/// The prices of one pool.
struct Tariff<'a> {
    before: u128,
    running: &'a [(PoolKey, Minute, u128)],
}

impl Tariff<'_> {
    fn of(&self, period: Period) -> u128 {
        self.until(period.end) - self.until(period.start)
    }

    fn until(&self, moment: Minute) -> u128 {
        let earlier = &self.running[..self.running.partition_point(|price| price.1 < moment)];
        earlier.last().map_or(self.before, |price| price.2)
    }
}
