//! Hands a network to HiGHS.

use fleetfit_units::Minute;
use good_lp::solvers::highs::{HighsPresolveType, HighsProblem, highs};
use good_lp::{Expression, ProblemVariables, ResolutionError, Solution, SolverModel, Variable, variable};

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

/// The optimum of a linear relaxation in which demand may go unserved, at a price.
pub(crate) struct Relaxed {
    /// By route.
    pub flows: Vec<f64>,
    pub unserved: f64,
    /// What one more car would be worth, by pool and moment.
    pub prices: Prices,
}

struct Program {
    problem: HighsProblem,
    flows: Vec<Variable>,
    unserved: Vec<Variable>,
    /// For each capacity row: its pool, its moment, and the column of its idle cars.
    idle: Vec<(usize, Minute, usize)>,
}

impl Network<'_> {
    /// `None` if the solver did not finish.
    pub fn relax(&self, unserved_cost: f64, budget: &Budget) -> Option<Relaxed> {
        let Program { problem, flows, unserved, idle } = self.program(Some(unserved_cost), budget)?;
        let solution = problem.solve().ok()?;
        let flows = flows.iter().map(|&flow| solution.value(flow)).collect();
        let unserved = unserved.iter().map(|&count| solution.value(count)).sum();
        let solution = solution.into_inner();
        let duals = idle.iter().map(|&(pool, at, column)| (pool, at, solution.dual_columns()[column] / unserved_cost));
        Some(Relaxed { flows, unserved, prices: Prices::new(self, duals) })
    }

    /// Looks for whole numbers that serve every group, and stops at the first that it finds.
    pub fn solve(&self, budget: &Budget) -> Outcome {
        // Presolve has called feasible models infeasible, and leaves no certificate to check.
        match self.solve_with(HighsPresolveType::On, budget) {
            Outcome::Infeasible => self.solve_with(HighsPresolveType::Off, budget),
            outcome => outcome,
        }
    }

    fn solve_with(&self, presolve: HighsPresolveType, budget: &Budget) -> Outcome {
        if self.routes.chunk_by(|a, b| a.group == b.group).count() < self.groups.len() {
            return Outcome::Infeasible;
        }
        let Some(Program { problem, flows, .. }) = self.program(None, budget) else { return Outcome::Unknown };
        match problem.set_presolve(presolve).set_option("mip_max_improving_sols", 1).solve() {
            Ok(solution) => Outcome::Solved(flows.iter().map(|&flow| solution.value(flow).round() as u64).collect()),
            Err(ResolutionError::Infeasible) => Outcome::Infeasible,
            Err(_) => Outcome::Unknown,
        }
    }

    /// With a cost for unserved demand it is a linear program, and without one an integer program.
    fn program(&self, unserved_cost: Option<f64>, budget: &Budget) -> Option<Program> {
        let mut variables = ProblemVariables::new();
        let mut cost = Expression::default();
        let mut served = vec![Expression::default(); self.groups.len()];
        let mut by_pool = vec![Vec::new(); self.pools.len()];
        let mut flows = Vec::with_capacity(self.routes.len());
        for route in &self.routes {
            let definition = variable().min(0).max(route.limit as f64);
            let flow = variables.add(if unserved_cost.is_some() { definition } else { definition.integer() });
            cost.add_mul(route.cost, flow);
            served[route.group] += flow;
            by_pool[route.pool].push((route.group, flow));
            flows.push(flow);
        }
        let mut unserved = Vec::new();
        if let Some(price) = unserved_cost {
            unserved = variables.add_vector(variable().min(0), self.groups.len());
            for (row, &count) in served.iter_mut().zip(&unserved) {
                cost.add_mul(price, count);
                *row += count;
            }
        }
        let mut rows: Vec<_> = served.into_iter().zip(&self.groups).map(|(row, g)| row.eq(g.count as f64)).collect();
        let mut idle = Vec::new();
        for (pool, users) in by_pool.iter().enumerate() {
            // Each row is the difference between two moments' capacity rows, so a variable is in two rows at most.
            let peaks = self.peaks(pool, users);
            let row_of = |moment| peaks.partition_point(|&peak| peak < moment);
            let mut changes = vec![(Expression::default(), 0.0); peaks.len() + 1];
            for &(group, flow) in users {
                changes[row_of(self.groups[group].period.start)].0 += flow;
                changes[row_of(self.groups[group].period.end)].0 -= flow;
            }
            for window in self.pools[pool].windows.iter().map(|&window| self.excerpt.windows[window].period) {
                changes[row_of(window.start)].1 += 1.0;
                changes[row_of(window.end)].1 -= 1.0;
            }
            for (row, &peak) in peaks.iter().enumerate() {
                idle.push((pool, peak, variables.len()));
                let cars = variables.add(variable().min(0));
                changes[row].0 += cars;
                changes[row + 1].0 -= cars;
            }
            rows.extend(changes.into_iter().take(peaks.len()).map(|(demand, supply)| demand.eq(supply)));
        }
        let mut problem = variables.minimise(cost).using(highs).with_all(rows).set_threads(1);
        if let Some(left) = budget.left() {
            problem = problem.set_time_limit(left.as_secs_f64() * TIME_SHARE);
        }
        (!budget.is_spent()).then_some(Program { problem, flows, unserved, idle })
    }

    /// The moments at which a pool can be fullest: the last at which it gets tighter before each time that it eases.
    fn peaks(&self, pool: usize, users: &[(usize, Variable)]) -> Vec<Minute> {
        let demands =
            users.iter().map(|&(group, _)| self.groups[group].period).map(|period| (period.start, period.end));
        let windows = self.pools[pool].windows.iter().map(|&window| self.excerpt.windows[window].period);
        let changes = demands.chain(windows.map(|period| (period.end, period.start)));
        let mut events: Vec<_> = changes.flat_map(|(tightens, eases)| [(tightens, true), (eases, false)]).collect();
        events.sort_unstable();
        events.windows(2).filter(|pair| pair[0].1 && !pair[1].1).map(|pair| pair[0].0).collect()
    }
}
