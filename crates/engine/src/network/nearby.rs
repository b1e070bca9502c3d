//! A network's linear relaxation, written as changes to the present plan.
//!
//! Each change costs one move, so the dual simplex starts at the plan and has only the waiting demand to work in. Few
//! capacity rows ever bind, so each is added only once a solution fills it. Together that is some fifty times quicker
//! than solving from nothing.

use highs::{Col, HighsModelStatus, Model, RowProblem};

use super::capacity::{Capacity, Flow};
use super::solve::model_within;
use super::{Network, Prices, SMALL_POOL};
use crate::Budget;

/// In moves. It is so high that what moves cost is lost in the rounding of the prices.
const UNSERVED_COST: f64 = 1e6;
pub(super) const TOLERANCE: f64 = 1e-5;

/// Where a peak's capacity is in the program.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    NotYet,
    Row(usize),
    Idle(Col),
}

pub(super) struct Nearby<'a> {
    network: &'a Network<'a>,
    /// `None` once the solver has failed.
    model: Option<Model>,
    flows: Vec<Flow>,
    unserved: Vec<Col>,
    capacities: Vec<Capacity>,
    /// By pool and peak.
    limits: Vec<Vec<Limit>>,
}

pub(super) enum Solution {
    /// The flow on each route, and the objective.
    Served(Vec<f64>, f64),
    Overbooked(Prices),
    /// The limits set on flows and on the objective cannot all be kept.
    CutOff,
}

impl<'a> Nearby<'a> {
    /// The network must have been charged for moves.
    pub fn new(network: &'a Network<'a>, budget: &Budget) -> Self {
        let mut problem = RowProblem::default();
        let (mut flows, mut unserved) = (Vec::with_capacity(network.routes.len()), Vec::new());
        let mut routes = network.routes.iter().peekable();
        for (index, group) in network.groups.iter().enumerate() {
            let (mut row, mut anchor, mut staying, mut reach) = (Vec::new(), None, 0, 0);
            while let Some(route) = routes.next_if(|route| route.group == index) {
                staying += if route.is_present() { route.limit } else { 0 };
                if route.is_present() && route.limit == group.count {
                    anchor = Some(flows.len());
                    flows.push(Flow::default());
                } else {
                    let column = problem.add_column(route.cost, 0.0..=route.limit as f64);
                    reach += route.limit;
                    row.push((column, 1.0));
                    flows.push(column.into());
                }
            }
            let count = group.count as f64;
            if let Some(anchor) = anchor {
                // The whole group is in one pool, which keeps whatever does not leave: that takes no column, and
                // seldom a row.
                row.iter().for_each(|&(column, _)| problem.change_column_cost(column, 1.0));
                if reach > group.count {
                    problem.add_row(..=count, &row);
                }
                flows[anchor] =
                    Flow { constant: count, terms: row.iter().map(|&(column, _)| (column, -1.0)).collect() };
                continue;
            }
            if staying < group.count {
                let column = problem.add_column(UNSERVED_COST, 0.0..);
                unserved.push(column);
                row.push((column, 1.0));
            }
            problem.add_row(count..=count, row);
        }
        let capacities = network.capacities();
        // A small pool would take many rounds to gather its rows.
        let limits = network.pools.iter().zip(&capacities).map(|(pool, capacity)| {
            if network.split.is_exact_for(pool.key.model) || pool.windows.len() <= SMALL_POOL {
                capacity.balance(&mut problem, &flows).into_iter().map(Limit::Idle).collect()
            } else {
                vec![Limit::NotYet; capacity.peaks.len()]
            }
        });
        let limits = limits.collect();
        let mut model = model_within(problem, budget);
        if let Some(model) = &mut model {
            // It would take longer than the solve.
            model.set_option("presolve", "off");
        }
        Self { network, model, flows, unserved, capacities, limits }
    }

    /// `None` if the solver did not finish.
    pub fn solve(&mut self, budget: &Budget) -> Option<Solution> {
        loop {
            let solved = self.model.take().filter(|_| !budget.is_spent())?.try_solve().ok()?;
            let (status, solution, objective) = (solved.status(), solved.get_solution(), solved.objective_value());
            self.model = Some(solved.into());
            match status {
                HighsModelStatus::Optimal => {}
                HighsModelStatus::ObjectiveBound | HighsModelStatus::Infeasible => return Some(Solution::CutOff),
                _ => return None,
            }
            let values = solution.columns();
            if self.unserved.iter().any(|column| values[column.index()] > TOLERANCE) {
                return Some(Solution::Overbooked(self.prices(&solution)));
            }
            let value = |&(column, factor): &(Col, f64)| factor * values[column.index()];
            let flows: Vec<_> =
                self.flows.iter().map(|flow| flow.constant + flow.terms.iter().map(value).sum::<f64>()).collect();
            let idle: Vec<_> = self.capacities.iter().map(|capacity| capacity.idle(|route| flows[route])).collect();
            if idle.iter().flatten().all(|&idle| idle > -TOLERANCE) {
                return Some(Solution::Served(flows, objective));
            }
            self.add_rows(&idle, budget)?;
        }
    }

    /// Whether [`Self::limit`] can act on this route. If any flow is fractional, one of these is.
    pub fn has_column(&self, route: usize) -> bool {
        self.flows[route].constant == 0.0
    }

    pub fn limit(&mut self, route: usize, (low, high): (f64, f64)) {
        if let Some(model) = &mut self.model {
            model.change_column_bounds(self.flows[route].terms[0].0, low..=high);
        }
    }

    pub fn cut_off_at(&mut self, objective: f64) {
        if let Some(model) = &mut self.model {
            model.set_option("objective_bound", objective);
        }
    }

    /// Adds rows for the peaks that have no car to spare. `None` if there was none to add.
    fn add_rows(&mut self, idle: &[Vec<f64>], budget: &Budget) -> Option<()> {
        let peaks = idle.iter().enumerate().flat_map(|(pool, idle)| (0..idle.len()).map(move |peak| (pool, peak)));
        let full: Vec<_> =
            peaks.filter(|&(pool, peak)| idle[pool][peak] < 0.5 && self.limits[pool][peak] == Limit::NotYet).collect();
        let model = self.model.as_mut().filter(|_| !full.is_empty())?;
        for (pool, peak) in full.into_iter().take_while(|_| !budget.is_spent()) {
            let Capacity { users, supply, .. } = &self.capacities[pool];
            let flows = users.iter().filter(|(_, peaks)| peaks.contains(&peak)).map(|(route, _)| &self.flows[*route]);
            let supply = supply[peak] - flows.clone().map(|flow| flow.constant).sum::<f64>();
            self.limits[pool][peak] = Limit::Row(model.num_rows());
            model.try_add_row(..=supply, flows.flat_map(|flow| flow.terms.iter().copied())).ok()?;
        }
        Some(())
    }

    fn prices(&self, solution: &highs::Solution) -> Prices {
        let dual = |limit| match limit {
            Limit::NotYet => 0.0,
            Limit::Row(row) => -solution.dual_rows()[row],
            Limit::Idle(column) => solution.dual_columns()[column.index()],
        };
        let by_pool = self.capacities.iter().zip(&self.limits).enumerate().flat_map(|(pool, (capacity, limits))| {
            capacity.peaks.iter().zip(limits).map(move |(&peak, &limit)| (pool, peak, dual(limit) / UNSERVED_COST))
        });
        Prices::new(self.network, by_pool)
    }
}
