//! A proof that demand cannot be served, checked in integers without the solver.
//!
//! Put any price at all on each pool's moments. Whoever uses a car pays for the moments that the booking covers, so no
//! plan takes in more than all the cars are worth. If even the cheapest choice for each booking comes to more than
//! that, there is no plan. The duals of a linear program are prices at which this happens.
//!
//! With branches, a booking also pays for the rise in [`Levels`] from its start to its end.

use fleetfit_units::{BookingId, Minute, ModelId, Period};
use smallvec::SmallVec;

use super::levels::Levels;
use super::{MOVES_PER_COST, MOVES_PER_MISSING_CAR};
use crate::budget::Budget;
use crate::chains::{Chains, Leg, Links};
use crate::objective::{FewestMoves, Objective};
use crate::paper::{Choice, EqualFlow, PoolKey, Pooling};
use crate::plan::Stretch;
use crate::rule::{Gap, Point, Rule, Stop};
use crate::verdict::Reason;

/// The price of a missing car. It is divisible by every number to 16, so the usual fractions round to themselves.
const SCALE: f64 = 720_720.0 * 64.0;
const PRICE_OF_ONE_COST: i128 = (SCALE * MOVES_PER_COST / MOVES_PER_MISSING_CAR) as i128;

#[derive(Clone, Debug)]
pub(crate) struct Prices {
    pub period: Period,
    pub pooling: Pooling,
    /// In order. The number is the sum of this price and all before it.
    running: Vec<(PoolKey, Minute, i128)>,
    ends: Levels,
}

/// Prices as they apply to one flow.
struct Tariff<'a> {
    prices: &'a Prices,
    flow: &'a EqualFlow<'a>,
    starts: Levels,
}

impl Prices {
    /// The duals are in moves. Those of moments come in order of pool and moment.
    pub(super) fn new(
        flow: &EqualFlow<'_>,
        moments: impl Iterator<Item = (PoolKey, Minute, f64)>,
        ends: impl Iterator<Item = (PoolKey, Point, f64)>,
    ) -> Self {
        // The cast takes a negative number, or none, to zero.
        let price = |dual: f64| i128::from((dual / MOVES_PER_MISSING_CAR * SCALE).round() as u64);
        let (mut running, mut total) = (Vec::new(), 0);
        for (pool, moment, dual) in moments.filter(|&(.., dual)| price(dual) > 0) {
            total += price(dual);
            running.push((pool, moment, total));
        }
        let ends = Levels::new(ends.map(|(pool, point, dual)| (pool, point, price(dual))).collect());
        Self { period: flow.stretch.period, pooling: flow.pooling, running, ends }
    }

    /// Those of the cheapest chains if every booking keeps its pool. They take no program, but prove little where
    /// bookings have a choice.
    pub fn of_chains(flow: &EqualFlow<'_>, budget: &Budget) -> Self {
        let mut ends = Vec::new();
        for (index, pool) in flow.pools.iter().enumerate() {
            let own = flow.stretch.demands.iter().filter(|it| it.window.is_some_and(|it| flow.pool_of[it] == index));
            let legs: Vec<_> = own.map(|demand| Leg { stop: demand.stop, cars: 1.0, window: demand.window }).collect();
            let levels = Chains::new(flow.stretch, &pool.windows, &legs, Links::Cheapest).levels(budget);
            ends.extend(levels.into_iter().map(|(end, level)| (pool.key, end, level as f64 * MOVES_PER_COST)));
        }
        Self::new(flow, std::iter::empty(), ends.into_iter())
    }

    /// Whether a booking may have to pay for a car of this model. One that would not adds nothing to the proof.
    pub fn charges(&self, model: ModelId, stop: Stop, rule: &Rule) -> bool {
        let first = self.running.partition_point(|price| price.0.model < model);
        let mut prices = self.running[first..].iter().take_while(|price| price.0.model == model);
        let rises_at = |step: Point| step.is_as_good_as(stop.end) && !rule.can_follow(step, stop.start);
        prices.any(|price| stop.period().contains(price.1))
            || self.ends.steps().any(|(pool, step)| pool.model == model && rises_at(step))
    }

    /// Whether the prices refute a clipped stretch. It need not be the one that they came from: the sums are made
    /// afresh, so no change to the fleet can make stale prices give a wrong answer.
    pub fn refute(&self, stretch: &Stretch<'_>) -> Option<Reason> {
        self.refute_flow(&EqualFlow::new(stretch, self.pooling, usize::MAX, |_| ())?)
    }

    pub fn refute_flow(&self, flow: &EqualFlow<'_>) -> Option<Reason> {
        let (tariff, mut bills) = (Tariff::new(self, flow, 0), Vec::new());
        let worth = tariff.worth();
        for (index, (group, choices)) in flow.choices_by_group().enumerate() {
            bills.push((tariff.bill(choices, group.count, &FewestMoves).unwrap_or(worth + 1), index));
        }
        // The dearest groups first, so that the reason cites as few as these prices allow.
        bills.sort_unstable_by(|a, b| b.cmp(a));
        let mut paid = 0;
        let last = bills.iter().position(|&(bill, _)| {
            paid += bill;
            paid > worth
        })?;
        let cited = bills[..=last].iter().flat_map(|&(_, group)| &flow.groups[group].demands);
        let cited = cited.map(|&demand| &flow.stretch.demands[demand]);
        Some(if self.depend_on_place() { flow.stretch.out_of_reach(cited) } else { flow.stretch.no_same_car(cited) })
    }

    /// The most of its cars that one waiting booking can pay for, once all that have cars have paid for theirs.
    pub fn most_cars(&self, flow: &EqualFlow<'_>, booking: BookingId) -> u32 {
        let tariff = Tariff::new(self, flow, 0);
        let bill = |choices, cars| tariff.bill(choices, cars, &FewestMoves);
        let seated = flow.choices_by_group().filter(|(group, _)| flow.member(group).window.is_some());
        let left = (tariff.worth() - seated.filter_map(|(group, it)| bill(it, group.count)).sum::<i128>()).max(0);
        let own = flow.choices_by_group().filter(|(group, _)| flow.member(group).claim.booking == booking);
        let bills = own.flat_map(|(group, choices)| (1..=group.count).map_while(move |cars| bill(choices, cars)));
        bills.take_while(|&bill| bill <= left).count() as u32
    }

    /// What any plan costs at least, with its transfers within the windows: what the demand must pay on top of its
    /// costs, less all that the cars can take in.
    pub fn least_cost(&self, flow: &EqualFlow<'_>, objective: &dyn Objective) -> u64 {
        let tariff = Tariff::new(self, flow, PRICE_OF_ONE_COST);
        let bills = flow.choices_by_group().filter_map(|(group, choices)| tariff.bill(choices, group.count, objective));
        let unpaid = (bills.sum::<i128>() - tariff.worth()).max(0) as u128;
        u64::try_from(unpaid.div_ceil(PRICE_OF_ONE_COST as u128)).unwrap_or(u64::MAX)
    }

    fn depend_on_place(&self) -> bool {
        self.ends.steps().len() > 0
    }

    fn of(&self, pool: PoolKey, period: Period) -> i128 {
        let until = |moment: Minute| {
            let earlier = &self.running[..self.running.partition_point(|price| (price.0, price.1) < (pool, moment))];
            earlier.last().map_or(0, |price| price.2)
        };
        until(period.end) - until(period.start)
    }
}

impl<'a> Tariff<'a> {
    /// `per_cost` is the price of one unit of a transfer's cost.
    fn new(prices: &'a Prices, flow: &'a EqualFlow<'a>, per_cost: i128) -> Self {
        let branches = if prices.depend_on_place() { flow.stretch.branches() } else { Vec::new() };
        Self { prices, flow, starts: prices.ends.of_starts(&branches, flow.stretch.rule, per_cost) }
    }

    /// The least that so many cars come to, from one group's choices. `None` if the choices do not have so many.
    fn bill(&self, choices: &[Choice], cars: u64, objective: &dyn Objective) -> Option<i128> {
        let Self { prices, flow, starts } = self;
        let offer = |choice: &Choice| {
            let (group, pool) = (&flow.groups[choice.group], &flow.pools[choice.pool]);
            let cost = objective.cost(flow.member(group).claim.booking, flow.stretch.windows[pool.windows[0]].car);
            let rise = prices.ends.at(pool.key, group.stop.end) - starts.at(pool.key, group.stop.start);
            (i128::from(cost) * PRICE_OF_ONE_COST + prices.of(pool.key, group.stop.period()) + rise, choice.limit)
        };
        let mut offers: SmallVec<[_; 8]> = choices.iter().map(offer).collect();
        offers.sort_unstable();
        let (mut bill, mut missing) = (0, cars);
        for (price, limit) in offers {
            bill += price * i128::from(limit.min(missing));
            missing -= limit.min(missing);
        }
        (missing == 0).then_some(bill)
    }

    /// What all the cars can take in.
    fn worth(&self) -> i128 {
        let Self { prices, flow, starts } = self;
        let windows = flow.stretch.windows.iter().zip(flow.pool_of.iter().map(|&pool| flow.pools[pool].key));
        let rise = |pool, gap: Gap| starts.at(pool, gap.closes) - prices.ends.at(pool, gap.opens);
        windows.map(|(window, pool)| prices.of(pool, window.period) + rise(pool, window.gap)).sum()
    }
}
