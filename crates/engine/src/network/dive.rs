//! Solves a network from the present plan.
//!
//! Once moves are charged for, the dual simplex starts at the plan and has only the waiting demand to work in, which
//! is some ten times quicker than starting from nothing. Fractions are then rounded one at a time, and each re-solve
//! starts from the last basis. That is a branch and bound with none of the set-up of HiGHS's own.

use highs::{Col, HighsModelStatus, Model};

use super::program::{Columns, Kind};
use super::solve::whole_numbers;
use super::{Network, Prices};
use crate::Budget;

/// In moves. It is so high that what moves cost is lost in the rounding of the prices.
const UNSERVED_COST: f64 = 1e6;
/// A branch that needs this many more moves than the relaxation is given up.
const MOST_EXTRA_MOVES: f64 = 100.0;
const TOLERANCE: f64 = 1e-5;

pub(crate) enum Dive {
    /// The flow on each route.
    Whole(Vec<u64>),
    /// Not even fractions serve all the demand, as these prices should show.
    Overbooked(Prices),
    /// Fractions do, but no whole numbers were found.
    Fractional,
    /// The solver did not finish.
    Unknown,
}

/// A route whose flow has been forced up, and what to try if that fails.
struct Branch {
    route: usize,
    before: (f64, f64),
    untried: Option<(f64, f64)>,
}

impl Network<'_> {
    /// Re-solves at most so many times.
    pub fn dive(&mut self, re_solves: u32, budget: &Budget) -> Dive {
        self.charge_for_moves();
        let program = self.program(Kind::Linear { unserved_cost: UNSERVED_COST }, budget);
        let Some((mut model, columns)) = program else { return Dive::Unknown };
        // Presolve would take longer than the solve, and so would the exact weights of steepest edge.
        model.set_option("presolve", "off");
        model.set_option("simplex_dual_edge_weight_strategy", 1);
        let Ok(solved) = model.try_solve() else { return Dive::Unknown };
        match self.read_optimum(&solved, &columns, UNSERVED_COST) {
            None => Dive::Unknown,
            Some(relaxed) if relaxed.unserved > TOLERANCE => Dive::Overbooked(relaxed.prices),
            Some(relaxed) => {
                let cutoff = solved.objective_value() + MOST_EXTRA_MOVES;
                let mut model = Model::from(solved);
                model.set_option("objective_bound", cutoff);
                self.round(model, &columns, relaxed.flows, re_solves, budget).map_or(Dive::Fractional, Dive::Whole)
            }
        }
    }

    /// Depth first.
    fn round(
        &self,
        mut model: Model,
        columns: &Columns,
        flows: Vec<f64>,
        re_solves: u32,
        budget: &Budget,
    ) -> Option<Vec<u64>> {
        let mut bounds: Vec<_> = self.routes.iter().map(|route| (0.0, route.limit as f64)).collect();
        let mut path: Vec<Branch> = Vec::new();
        let mut flows = Some(flows);
        for done in 0.. {
            let (route, (low, high)) = match flows {
                Some(flows) => {
                    let Some(route) = self.nearest_to_next_whole(&flows) else { return Some(whole_numbers(&flows)) };
                    let before = bounds[route];
                    path.push(Branch { route, before, untried: Some((before.0, flows[route].floor())) });
                    (route, (flows[route].ceil(), before.1))
                }
                None => loop {
                    let branch = path.last_mut()?;
                    if let Some(other_side) = branch.untried.take() {
                        break (branch.route, other_side);
                    }
                    bounds[branch.route] = branch.before;
                    model.change_column_bounds(columns.flows[branch.route], branch.before.0..=branch.before.1);
                    path.pop();
                },
            };
            if done == re_solves || budget.is_spent() {
                break;
            }
            bounds[route] = (low, high);
            model.change_column_bounds(columns.flows[route], low..=high);
            (model, flows) = self.re_solve(model, &columns.unserved)?;
        }
        None
    }

    /// The flows, if they serve all the demand.
    fn re_solve(&self, model: Model, unserved: &[Col]) -> Option<(Model, Option<Vec<f64>>)> {
        let solved = model.try_solve().ok()?;
        let flows = match solved.status() {
            HighsModelStatus::Optimal => {
                let solution = solved.get_solution();
                let values = solution.columns();
                let is_served = unserved.iter().all(|column| values[column.index()] < TOLERANCE);
                is_served.then(|| values[..self.routes.len()].to_vec())
            }
            HighsModelStatus::ObjectiveBound | HighsModelStatus::Infeasible => None,
            _ => return None,
        };
        Some((solved.into(), flows))
    }

    fn nearest_to_next_whole(&self, flows: &[f64]) -> Option<usize> {
        let fractional = (0..flows.len()).filter(|&route| (flows[route] - flows[route].round()).abs() > TOLERANCE);
        fractional.max_by(|&a, &b| flows[a].fract().total_cmp(&flows[b].fract()))
    }
}
