//! Solves a network from nothing: its linear relaxation, or the integer program itself.

use highs::{HighsModelStatus, HighsSolutionStatus, SolvedModel};

use super::program::{Columns, Kind};
use super::{Network, Prices};
use crate::Budget;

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
    pub unserved: f64,
    /// What one more car would be worth, by pool and moment.
    pub prices: Prices,
}

impl Network<'_> {
    /// `None` if the solver did not finish.
    pub fn relax(&self, unserved_cost: f64, budget: &Budget) -> Option<Relaxed> {
        let (model, columns) = self.program(Kind::Linear { unserved_cost }, budget)?;
        self.read_optimum(&model.try_solve().ok()?, &columns, unserved_cost)
    }

    pub(super) fn read_optimum(&self, solved: &SolvedModel, columns: &Columns, unserved_cost: f64) -> Option<Relaxed> {
        let solution = (solved.status() == HighsModelStatus::Optimal).then(|| solved.get_solution())?;
        let (values, duals) = (solution.columns(), solution.dual_columns());
        let duals =
            columns.idle.iter().map(|&(pool, moment, idle)| (pool, moment, duals[idle.index()] / unserved_cost));
        Some(Relaxed {
            flows: values[..self.routes.len()].to_vec(),
            unserved: columns.unserved.iter().map(|column| values[column.index()]).sum(),
            prices: Prices::new(self, duals),
        })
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
        let Some((mut model, _)) = self.program(Kind::Integer, budget) else { return Outcome::Unknown };
        model.set_option("presolve", presolve);
        model.set_option("mip_max_improving_sols", 1);
        match model.try_solve() {
            Ok(solved) if solved.status() == HighsModelStatus::Infeasible => Outcome::Infeasible,
            Ok(solved) if solved.primal_solution_status() == HighsSolutionStatus::Feasible => {
                Outcome::Solved(whole_numbers(&solved.get_solution().columns()[..self.routes.len()]))
            }
            _ => Outcome::Unknown,
        }
    }
}

pub(super) fn whole_numbers(flows: &[f64]) -> Vec<u64> {
    flows.iter().map(|flow| flow.round() as u64).collect()
}
