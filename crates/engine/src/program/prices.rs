//! A proof that demand cannot be served, checked in integers without the solver.
//!
//! Put any price at all on each pool's moments. Whoever uses a car pays for the moments that the booking covers, so no
//! plan takes in more than all the cars are worth. If even the cheapest choice for each booking comes to more than
//! that, there is no plan. The duals of a linear program are prices at which this happens.

use fleetfit_units::{BookingId, Minute, ModelId, Period};
use smallvec::SmallVec;

use super::{MOVES_PER_COST, MOVES_PER_MISSING_CAR};
use crate::objective::{FewestMoves, Objective};
use crate::paper::{Choice, EqualFlow, PoolKey, Pooling};
use crate::plan::Stretch;
use crate::verdict::Reason;

/// The price of a missing car. It is divisible by every number to 16, so the usual fractions round to themselves.
const SCALE: f64 = 720_720.0 * 64.0;
const PRICE_OF_ONE_COST: u128 = (SCALE * MOVES_PER_COST / MOVES_PER_MISSING_CAR) as u128;

#[derive(Clone, Debug)]
pub(crate) struct Prices {
    pub period: Period,
    pub pooling: Pooling,
    /// In order. The number is the sum of this price and all before it.
    running: Vec<(PoolKey, Minute, u128)>,
}

impl Prices {
    /// The duals are in moves, and come in order of pool and moment.
    pub(super) fn new(flow: &EqualFlow<'_>, duals: impl Iterator<Item = (PoolKey, Minute, f64)>) -> Self {
        let (mut running, mut total) = (Vec::new(), 0);
        for (pool, moment, dual) in duals {
            // The cast takes a negative number, or none, to zero.
            let price = (dual / MOVES_PER_MISSING_CAR * SCALE).round() as u64;
            if price > 0 {
                total += u128::from(price);
                running.push((pool, moment, total));
            }
        }
        Self { period: flow.stretch.period, pooling: flow.pooling, running }
    }

    /// Whether a booking would have to pay for a car of this model. One that would not adds nothing to the proof.
    pub fn charges(&self, model: ModelId, period: Period) -> bool {
        let first = self.running.partition_point(|price| price.0.model < model);
        let mut prices = self.running[first..].iter().take_while(|price| price.0.model == model);
        prices.any(|price| period.contains(price.1))
    }

    /// Whether the prices refute a clipped stretch. It need not be the one that they came from: the sums are made
    /// afresh, so no change to the fleet can make stale prices give a wrong answer.
    pub fn refute(&self, stretch: &Stretch<'_>) -> Option<Reason> {
        self.refute_flow(&EqualFlow::new(stretch, self.pooling, usize::MAX, |_| ())?)
    }

    pub fn refute_flow(&self, flow: &EqualFlow<'_>) -> Option<Reason> {
        let (worth, mut bills) = (self.worth(flow), Vec::new());
        for (index, (group, choices)) in flow.choices_by_group().enumerate() {
            bills.push((self.bill(flow, choices, group.count, &FewestMoves).unwrap_or(worth + 1), index));
        }
        // The dearest groups first, so that the reason cites as few as these prices allow.
        bills.sort_unstable_by(|a, b| b.cmp(a));
        let mut paid = 0;
        let last = bills.iter().position(|&(bill, _)| {
            paid += bill;
            paid > worth
        })?;
        let cited = bills[..=last].iter().flat_map(|&(_, group)| &flow.groups[group].demands);
        Some(flow.stretch.no_same_car(cited.map(|&demand| &flow.stretch.demands[demand])))
    }

    /// The most of its cars that one waiting booking can pay for, once all that have cars have paid for theirs.
    pub fn most_cars(&self, flow: &EqualFlow<'_>, booking: BookingId) -> u32 {
        let bill = |choices, cars| self.bill(flow, choices, cars, &FewestMoves);
        let seated = flow.choices_by_group().filter(|(group, _)| flow.member(group).window.is_some());
        let left = self.worth(flow).saturating_sub(seated.filter_map(|(group, it)| bill(it, group.count)).sum());
        let own = flow.choices_by_group().filter(|(group, _)| flow.member(group).claim.booking == booking);
        let bills = own.flat_map(|(group, choices)| (1..=group.count).map_while(move |cars| bill(choices, cars)));
        bills.take_while(|&bill| bill <= left).count() as u32
    }

    /// What any plan costs at least: what the demand must pay on top of its costs, less all that the cars can take in.
    pub fn least_cost(&self, flow: &EqualFlow<'_>, objective: &dyn Objective) -> u64 {
        let bills =
            flow.choices_by_group().filter_map(|(group, choices)| self.bill(flow, choices, group.count, objective));
        bills.sum::<u128>().saturating_sub(self.worth(flow)).div_ceil(PRICE_OF_ONE_COST) as u64
    }

    /// The least that so many cars come to, from one group's choices. `None` if the choices do not have so many.
    fn bill(&self, flow: &EqualFlow<'_>, choices: &[Choice], cars: u64, objective: &dyn Objective) -> Option<u128> {
        let offer = |choice: &Choice| {
            let (group, pool) = (&flow.groups[choice.group], &flow.pools[choice.pool]);
            let cost = objective.cost(flow.member(group).claim.booking, flow.stretch.windows[pool.windows[0]].car);
            (cost as u128 * PRICE_OF_ONE_COST + self.of(pool.key, group.stop.period()), choice.limit)
        };
        let mut offers: SmallVec<[_; 8]> = choices.iter().map(offer).collect();
        offers.sort_unstable();
        let (mut bill, mut missing) = (0, cars);
        for (price, limit) in offers {
            bill += price * u128::from(limit.min(missing));
            missing -= limit.min(missing);
        }
        (missing == 0).then_some(bill)
    }

    /// What all the cars can take in.
    fn worth(&self, flow: &EqualFlow<'_>) -> u128 {
        let windows = flow.stretch.windows.iter().zip(&flow.pool_of);
        windows.map(|(window, &pool)| self.of(flow.pools[pool].key, window.gap.period())).sum()
    }

    fn of(&self, pool: PoolKey, period: Period) -> u128 {
        let until = |moment: Minute| {
            let earlier = &self.running[..self.running.partition_point(|price| (price.0, price.1) < (pool, moment))];
            earlier.last().map_or(0, |price| price.2)
        };
        until(period.end) - until(period.start)
    }
}
