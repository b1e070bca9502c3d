//! The objective of a replan.

use fleetfit_units::{BookingId, CarId};

use crate::booking::Booking;
use crate::objective::Objective;
use crate::paper::{EqualFlow, Pooling};
use crate::plan::{Edges, Plan, Proposal, Stretch};
use crate::program::Prices;
use crate::queries::working_copy::WorkingCopy;

/// A booked car costs the rank of its model in the booking's list, from 0, times the booking's days.
pub(super) struct Costs<'a> {
    plan: &'a Plan,
    days: &'a dyn Fn(BookingId, &Booking) -> u32,
    pub of_plan: u64,
    /// The part of that which no replan can change.
    pub of_fixed_cars: u64,
}

impl<'a> Costs<'a> {
    pub fn new(plan: &'a Plan, days: &'a dyn Fn(BookingId, &Booking) -> u32) -> Self {
        let mut costs = Self { plan, days, of_plan: 0, of_fixed_cars: 0 };
        for (id, booking) in plan.bookings().filter(|(_, booking)| booking.models.len() > 1) {
            costs.of_plan += costs.of_cars(id, booking, &booking.cars);
            costs.of_fixed_cars += costs.of_cars(id, booking, booking.fixed_cars());
        }
        costs
    }

    /// It reads only the bookings that have been touched.
    pub fn of_copy(&self, copy: &WorkingCopy<'_>) -> u64 {
        copy.originals().fold(self.of_plan, |total, (id, was)| {
            let now = copy.plan.booking(id).map_or(0, |now| self.of_cars(id, now, &now.cars));
            total + now - self.of_cars(id, was, &was.cars)
        })
    }

    /// The bookings of each group cost the same on every model.
    pub fn equal_flow<'s>(&self, stretch: &'s Stretch<'s>, pooling: Pooling, most: usize) -> Option<EqualFlow<'s>> {
        EqualFlow::new(stretch, pooling, most, |demand| {
            let id = demand.claim.booking;
            self.plan.booking(id).filter(|it| it.models.len() > 1).map(|it| (&it.models, (self.days)(id, it)))
        })
    }

    /// Holds whatever the prices are, so they may come from an earlier state of the plan.
    pub fn lower_bound(&self, prices: &Prices) -> u64 {
        let proposal = Proposal::unchanged(self.plan);
        let stretch = Stretch::new(&proposal, prices.period, Edges::Frozen, self.plan.models());
        let flow = self.equal_flow(&stretch, prices.pooling, EqualFlow::MOST_CHOICES);
        self.of_fixed_cars + flow.map_or(0, |flow| prices.least_cost(&flow, self))
    }

    fn of_cars(&self, id: BookingId, booking: &Booking, cars: &[CarId]) -> u64 {
        let rank = |&car: &CarId| booking.models.iter().take_while(|&&it| it != self.plan.schedule(car).model).count();
        match cars.iter().map(rank).sum::<usize>() {
            0 => 0,
            ranks => ranks as u64 * u64::from((self.days)(id, booking)),
        }
    }
}

impl Objective for Costs<'_> {
    fn cost(&self, id: BookingId, car: CarId) -> i64 {
        self.plan.booking(id).map_or(0, |booking| self.of_cars(id, booking, &[car]) as i64)
    }
}
