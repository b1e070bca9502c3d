//! Solves a network from nothing: its linear relaxation, or the integer program itself.

use std::num::NonZeroU32;

use fleetfit_units::Minute;
use highs::{Col, HighsModelStatus, Model, RowProblem, Sense};

use super::{Network, Prices};
use crate::Budget;

/// The part of the time left that the solver is told it has. It looks at the clock only now and then.
const TIME_SHARE: f64 = 0.85;

/// What became of an integer program.
pub(crate) enum Outcome {
    /// The flow on each route.
    Solved(Vec<u64>),
    Infeasible,
    Unknown,
}

/// The optimum of a linear relaxation in which demand may go unserved, at a cost.
pub(crate) struct Relaxed {
    /// By route.
    pub flows: Vec<f64>,
    /// What one more car would be worth, by pool and moment.
    pub prices: Prices,
}

/// The column of a pool's idle cars at one moment.
type Idle = (usize, Minute, Col);

impl Network<'_> {
    /// `None` if the solver did not finish.
    pub fn relax(&self, unserved_cost: f64, budget: &Budget) -> Option<Relaxed> {
        let (problem, idle) = self.program(Some(unserved_cost));
        let solved = model_within(problem, budget)?.try_solve().ok()?;
        let solution = (solved.status() == HighsModelStatus::Optimal).then(|| solved.get_solution())?;
        let dual = |column: Col| solution.dual_columns()[column.index()] / unserved_cost;
        let prices = Prices::new(self, idle.into_iter().map(|(pool, moment, column)| (pool, moment, dual(column))));
        Some(Relaxed { flows: solution.columns()[..self.routes.len()].to_vec(), prices })
    }

    /// Looks for whole numbers that serve every group, and stops at the first that it finds.
    pub fn solve(&self, budget: &Budget) -> Outcome {
        if self.routes.chunk_by(|a, b| a.group == b.group).count() < self.groups.len() {
            return Outcome::Infeasible;
        }
        // Presolve has called feasible models infeasible, and leaves no certificate to check.
        match self.solve_with_presolve("on", budget) {
            Outcome::Infeasible => self.solve_with_presolve("off", budget),
            outcome => outcome,
        }
    }

    fn solve_with_presolve(&self, presolve: &str, budget: &Budget) -> Outcome {
        let Some(mut model) = model_within(self.program(None).0, budget) else { return Outcome::Unknown };
        model.set_option("presolve", presolve);
        model.set_option("mip_max_improving_sols", 1);
        let Ok(solved) = model.try_solve() else { return Outcome::Unknown };
        // Not `primal_solution_status`, which panics if the solver stopped before it had one to give.
        match solved.status() {
            HighsModelStatus::Infeasible => Outcome::Infeasible,
            HighsModelStatus::Optimal | HighsModelStatus::ReachedSolutionLimit | HighsModelStatus::ModelEmpty => {
                Outcome::Solved(whole_numbers(&solved.get_solution().columns()[..self.routes.len()]))
            }
            _ => Outcome::Unknown,
        }
    }

    /// With a cost for unserved demand it is a linear program, and without one an integer program. The first columns
    /// are the routes.
    fn program(&self, unserved_cost: Option<f64>) -> (RowProblem, Vec<Idle>) {
        let mut problem = RowProblem::default();
        let mut served = vec![Vec::new(); self.groups.len()];
        let mut flows = Vec::with_capacity(self.routes.len());
        for route in &self.routes {
            let flow =
                problem.add_column_with_integrality(route.cost, 0.0..=route.limit as f64, unserved_cost.is_none());
            served[route.group].push((flow, 1.0));
            flows.push(flow.into());
        }
        for (mut row, group) in served.into_iter().zip(&self.groups) {
            row.extend(unserved_cost.map(|cost| (problem.add_column(cost, 0.0..), 1.0)));
            problem.add_row(group.count as f64..=group.count as f64, row);
        }
        let mut idle = Vec::new();
        for (pool, capacity) in self.capacities().into_iter().enumerate() {
            let columns = capacity.balance(&mut problem, &flows);
            idle.extend(capacity.peaks.into_iter().zip(columns).map(|(peak, column)| (pool, peak, column)));
        }
        (problem, idle)
    }
}

/// `None` if the budget is spent. The time limit is for all the model's solves together.
pub(super) fn model_within(problem: RowProblem, budget: &Budget) -> Option<Model> {
    let mut model = problem.try_optimise(Sense::Minimise).ok()?;
    model.set_threads(NonZeroU32::MIN);
    if let Some(left) = budget.left() {
        model.set_option("time_limit", left.as_secs_f64() * TIME_SHARE);
    }
    (!budget.is_spent()).then_some(model)
}

pub(super) fn whole_numbers(flows: &[f64]) -> Vec<u64> {
    flows.iter().map(|flow| flow.round() as u64).collect()
}
