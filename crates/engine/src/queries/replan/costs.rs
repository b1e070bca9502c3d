//! The objective of a replan.

use fleetfit_units::{BookingId, CarId};

use crate::booking::Booking;
use crate::objective::Objective;
use crate::paper::{EqualFlow, Pooling};
use crate::plan::{Edges, Plan, Proposal, Stretch};
use crate::program::Prices;
use crate::queries::working_copy::WorkingCopy;
use crate::rule::MOST_COST;

/// A booked car costs the rank of its model in the booking's list, from 0, times the booking's weight. Transfers cost
/// what their ways do. A total that is too large to hold counts as the largest that can be held.
pub(super) struct Costs<'a> {
    plan: &'a Plan,
    weight: &'a dyn Fn(BookingId, &Booking) -> u64,
    /// Of the plan's upgrades, and of those of them that no replan can change.
    of_upgrades: u128,
    of_fixed_cars: u128,
    /// The greatest common divisor of the weights that matter.
    unit: u64,
    pub of_plan: u64,
}

impl<'a> Costs<'a> {
    pub fn new(plan: &'a Plan, weight: &'a dyn Fn(BookingId, &Booking) -> u64) -> Self {
        let mut costs = Self { plan, weight, of_upgrades: 0, of_fixed_cars: 0, unit: 0, of_plan: 0 };
        for (id, booking) in plan.bookings().filter(|(_, booking)| booking.models.len() > 1) {
            costs.of_upgrades += costs.of_cars(id, booking, &booking.cars);
            costs.of_fixed_cars += costs.of_cars(id, booking, booking.fixed_cars());
            costs.unit = greatest_common_divisor(costs.unit, weight(id, booking));
        }
        Self { of_plan: held(costs.of_upgrades + plan.transfer_cost() as u128), ..costs }
    }

    /// Of the bookings, it reads only those that have been touched.
    pub fn of_copy(&self, copy: &WorkingCopy<'_>) -> u64 {
        let upgrades = copy.originals().fold(self.of_upgrades, |total, (id, was)| {
            let now = copy.plan.booking(id).map_or(0, |now| self.of_cars(id, now, &now.cars));
            total + now - self.of_cars(id, was, &was.cars)
        });
        held(upgrades + copy.plan.transfer_cost() as u128)
    }

    pub fn of_fixed_cars(&self) -> u64 {
        held(self.of_fixed_cars)
    }

    /// The bookings of each group cost the same on every model.
    pub fn equal_flow<'s>(&self, stretch: &'s Stretch<'s>, pooling: Pooling, most: usize) -> Option<EqualFlow<'s>> {
        EqualFlow::new(stretch, pooling, most, |demand| {
            let id = demand.claim.booking;
            self.plan.booking(id).filter(|it| it.models.len() > 1).map(|it| (&it.models, (self.weight)(id, it)))
        })
    }

    /// Holds whatever the prices are, so they may come from an earlier state of the plan.
    pub fn lower_bound(&self, prices: &Prices) -> u64 {
        let proposal = Proposal::unchanged(self.plan);
        let stretch = Stretch::new(&proposal, prices.period, Edges::Frozen, self.plan.models());
        let flow = self.equal_flow(&stretch, prices.pooling, EqualFlow::MOST_CHOICES);
        let least = flow.map_or(0, |flow| prices.least_cost(&flow, self));
        held(self.of_fixed_cars + stretch.fixed_cost as u128 + u128::from(least))
    }

    fn of_cars(&self, id: BookingId, booking: &Booking, cars: &[CarId]) -> u128 {
        let rank = |&car: &CarId| booking.models.iter().take_while(|&&it| it != self.plan.schedule(car).model).count();
        match cars.iter().map(rank).sum::<usize>() {
            0 => 0,
            ranks => ranks as u128 * u128::from((self.weight)(id, booking)),
        }
    }
}

impl Objective for Costs<'_> {
    fn cost(&self, id: BookingId, car: CarId) -> i64 {
        let booking = (self.unit > 0).then(|| self.plan.booking(id)).flatten();
        booking.map_or(0, |booking| self.of_cars(id, booking, &[car]).min(MOST_COST as u128) as i64)
    }

    fn unit_of_cost(&self) -> i64 {
        self.unit.clamp(1, MOST_COST as u64) as i64
    }
}

fn held(total: u128) -> u64 {
    u64::try_from(total).unwrap_or(u64::MAX)
}

fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}
