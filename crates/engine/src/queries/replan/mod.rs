//! The plan of least cost: the objective of the paper's equations 3 to 7.
//!
//! Cost depends on models alone. So a linear program chooses each booking's model, and the repair then finds cars of
//! that model. The program's prices prove how much better any plan could be.
//!
//! With branches, getting each car to its own outages would undo a program's choice of transfers. So annealing lowers
//! the cost, and the program only proves the bound.

mod carry_over;
mod costs;

use fleetfit_units::{BookingId, Cars, Period};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use self::costs::Costs;
use super::MOST_CHOICES_BY_CAR;
use super::working_copy::WorkingCopy;
use crate::booking::Booking;
use crate::budget::Budget;
use crate::decide::complete;
use crate::paper::{EqualFlow, Pooling, equation_11};
use crate::plan::{Edges, Plan, Proposal, Stretch, TypicalLength};
use crate::program::{Goal, Prices, Program};
use crate::repair::{Repair, carry_out};
use crate::rule::MOST_COST;
use crate::verdict::Assignment;

/// The search stops within this many thousandths of the lower bound: the rest is not worth the moves or the wait.
const CLOSE_ENOUGH: u128 = 10;
/// With branches, a plan with no more bookings than this is solved car by car.
const FEW_BOOKINGS: usize = 60;
/// How large a network the solver is given.
const LINKS_PER_MILLISECOND: usize = 4;
/// Annealing gains little from more steps than this.
const STEPS_PER_BOOKING: u64 = 1_000;
/// Later passes cut the horizon into this many stretches, each small enough to succeed where the whole did not.
const STRETCHES: [i32; 4] = [4, 7, 12, 20];

/// A booked car costs the rank of its model in the booking's list, from 0, times the booking's weight. To that is
/// added the cost of transfers.
#[derive(Clone, Debug)]
pub struct Replanned {
    /// Empty unless they lower the cost.
    pub moves: Assignment,
    pub cost_before: u64,
    pub cost_after: u64,
    /// No plan that leaves the fixed cars alone costs less.
    pub lower_bound: u64,
    /// The cars that each booking of `moves` had.
    origins: Vec<Cars>,
    prices: Option<Prices>,
}

/// Lowers the cost as far as the budget allows, with as few moves as it can find. `weight` is what a booking costs
/// for each car and step down its list of models.
pub fn replan(plan: &Plan, weight: impl Fn(BookingId, &Booking) -> u64, budget: &Budget) -> Replanned {
    let costs = Costs::new(plan, &weight);
    let mut search = Search::new(plan, &costs);
    if plan.has_branches() {
        search.improve_with_branches(budget);
    } else if let Some(horizon) = plan.horizon()
        && costs.of_plan > search.bound
    {
        if plan.bookings().nth(MOST_CHOICES_BY_CAR).is_none() {
            search.improve(Period::ALWAYS, Method::ByCar, &budget.share(2));
        }
        search.improve(Period::ALWAYS, Method::ByModel, &budget.share(2));
        search.improve_by_stretches(horizon, budget);
        if !search.is_close_enough() {
            search.improve(Period::ALWAYS, Method::BoundOnly, budget);
        }
    }
    search.finish()
}

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// The best plan outright, for a small fleet.
    ByCar,
    /// Equation 11, and the repair.
    ByModel,
    /// The exact model in fractions, whose prices prove more.
    BoundOnly,
}

struct Search<'a> {
    copy: WorkingCopy<'a>,
    costs: &'a Costs<'a>,
    bound: u64,
    /// Those that prove the best bound that prices have given.
    prices: Option<Prices>,
}

impl<'a> Search<'a> {
    fn new(plan: &'a Plan, costs: &'a Costs<'a>) -> Self {
        Self { copy: WorkingCopy::new(plan), costs, bound: costs.of_fixed_cars(), prices: None }
    }

    fn improve_with_branches(&mut self, budget: &Budget) {
        let bookings = self.copy.plan.bookings().count();
        if bookings <= FEW_BOOKINGS && self.costs.of_plan > self.bound {
            self.improve(Period::ALWAYS, Method::ByCar, &budget.share(2));
        }
        if self.costs.of_copy(&self.copy) > self.bound {
            self.bound_transfers(&budget.share(3));
        }
        if !self.is_close_enough() {
            self.anneal(bookings as u64 * STEPS_PER_BOOKING, budget);
        }
    }

    /// By equation 11 as a network, or if there is no time for that, by the cheapest chains.
    fn bound_transfers(&mut self, budget: &Budget) -> Option<()> {
        let proposal = Proposal::unchanged(self.copy.original);
        let stretch = Stretch::new(&proposal, Period::ALWAYS, Edges::Frozen, proposal.plan.models());
        let flow = self.costs.equal_flow(&stretch, equation_11::POOLS, EqualFlow::MOST_CHOICES)?;
        let milliseconds = budget.left().map_or(usize::MAX, |left| left.as_millis() as usize);
        let prices = if flow.links(|_| true) / LINKS_PER_MILLISECOND <= milliseconds {
            let mut program = Program::new(&flow, self.costs, Goal::BestFractions);
            let solution = program.solve(budget).solution()?;
            program.prices(&solution)
        } else {
            Prices::of_chains(&flow, budget)
        };
        self.raise_bound(prices);
        Some(())
    }

    fn anneal(&mut self, steps: u64, budget: &Budget) {
        let plan = self.copy.plan.clone();
        let proposal = Proposal::unchanged(&plan);
        let mut repair = Repair::new(&proposal, Period::ALWAYS, TypicalLength(1), self.costs);
        repair.anneal(steps, &mut SmallRng::seed_from_u64(budget.seed), &budget.with_time_to_answer());
        let mut changed = proposal.clone();
        changed.apply(repair.finish());
        self.keep_if_cheaper(changed, budget);
    }

    /// `None` if cars were not found for all.
    fn keep_if_cheaper(&mut self, changed: Proposal<'_>, budget: &Budget) -> Option<()> {
        let (mark, cost) = (self.copy.mark(), self.costs.of_copy(&self.copy));
        self.copy.accept(&[], &complete(changed, budget)).then_some(())?;
        if self.costs.of_copy(&self.copy) >= cost {
            self.copy.back_to(mark);
        }
        Some(())
    }

    fn improve_by_stretches(&mut self, horizon: Period, budget: &Budget) {
        let (mut budget, mut passes_in_vain) = (budget.clone(), 0);
        for stretches in STRETCHES.into_iter().cycle() {
            let before = self.costs.of_copy(&self.copy);
            // They overlap by half, so that no booking is always on an edge.
            let step = (horizon.minutes() / stretches / 2).max(1);
            let count = horizon.minutes() / step;
            for index in 0..count {
                if self.is_close_enough() || budget.is_spent() {
                    return;
                }
                let start = horizon.start + index * step;
                budget.seed = budget.seed.wrapping_add(1);
                self.improve(
                    Period::new(start, start + 2 * step),
                    Method::ByModel,
                    &budget.share((count - index) as u32),
                );
            }
            passes_in_vain = if self.costs.of_copy(&self.copy) < before { 0 } else { passes_in_vain + 1 };
            if passes_in_vain == STRETCHES.len() {
                return;
            }
        }
    }

    /// Replans the bookings that lie within a period, and keeps the result if it is cheaper.
    fn improve(&mut self, period: Period, method: Method, budget: &Budget) -> Option<()> {
        let (pooling, most_choices, goal) = match method {
            _ if budget.is_spent() => return None,
            Method::ByCar => (Pooling::BY_CAR, MOST_CHOICES_BY_CAR, Goal::BestWholeNumbers),
            Method::ByModel => (equation_11::POOLS, EqualFlow::MOST_CHOICES, Goal::BestFractions),
            Method::BoundOnly => (Pooling::EXACT, EqualFlow::MOST_CHOICES, Goal::BestFractions),
        };
        let (plan, cost) = (self.copy.plan.clone(), self.costs.of_copy(&self.copy));
        let proposal = Proposal::unchanged(&plan);
        let stretch = Stretch::new(&proposal, period, Edges::Frozen, plan.models());
        let flow = self
            .costs
            .equal_flow(&stretch, pooling, most_choices)
            .filter(|it| it.has_time_for_links(|_| true, budget))?;
        let mut program = Program::new(&flow, self.costs, goal);
        let solution = program.solve(budget).solution()?;
        if period == Period::ALWAYS && method != Method::ByCar {
            self.raise_bound(program.prices(&solution));
        }
        if method == Method::BoundOnly || cost == self.bound {
            return None;
        }
        let changed = carry_out(&proposal, &flow, &program.cars(&solution), self.costs, budget);
        self.keep_if_cheaper(changed, budget)?;
        // The solver cannot tell costs apart that are any larger.
        if method == Method::ByCar && solution.is_best && cost < MOST_COST as u64 {
            self.bound = self.costs.of_copy(&self.copy);
        }
        Some(())
    }

    fn is_close_enough(&self) -> bool {
        u128::from(self.costs.of_copy(&self.copy)) * 1000 <= u128::from(self.bound) * (1000 + CLOSE_ENOUGH)
    }

    fn raise_bound(&mut self, prices: Prices) {
        let bound = self.costs.lower_bound(&prices);
        if bound >= self.bound || self.prices.is_none() {
            (self.bound, self.prices) = (bound.max(self.bound), Some(prices));
        }
    }

    fn finish(self) -> Replanned {
        let (cost_before, original) = (self.costs.of_plan, self.copy.original);
        let cost_after = self.costs.of_copy(&self.copy).min(cost_before);
        let moves = if cost_after < cost_before { self.copy.changes() } else { Assignment::new() };
        let origins = moves.iter().filter_map(|(id, _)| Some(original.booking(*id)?.cars.clone())).collect();
        Replanned { moves, cost_before, cost_after, lower_bound: self.bound, origins, prices: self.prices }
    }
}
