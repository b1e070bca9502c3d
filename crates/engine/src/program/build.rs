//! Writes a program: a column for each way that a group can change pool, and rows for its cars and for supply.

use std::num::NonZeroU32;
use std::time::Duration;

use highs::{Col, RowProblem, Sense};

use super::capacity::{Amount, Capacity};
use super::fronts::Fronts;
use super::network::Network;
use super::{Goal, MOVES_PER_COST, MOVES_PER_MISSING_CAR, Outcome, Program, SMALL_POOL};
use crate::budget::Budget;
use crate::objective::{FewestMoves, Objective};
use crate::paper::{Choice, EqualFlow, Group};

/// Small pools get networks as long as those have no more links than this together.
const FEW_LINKS: usize = 30_000;
/// And then all pools do, if they have no more than this.
const FEW_LINKS_IN_ALL: usize = 12_000;

impl<'a> Program<'a> {
    pub fn new(flow: &'a EqualFlow<'a>, objective: &dyn Objective, goal: Goal) -> Self {
        let mut program = Self {
            flow,
            goal,
            model: None,
            time_used: Duration::ZERO,
            amounts: Vec::with_capacity(flow.choices.len()),
            columns: Vec::new(),
            lacking: Vec::new(),
            capacities: Capacity::of_each_pool(flow),
            networks: Vec::new(),
            fronts: Fronts::default(),
        };
        let mut problem = RowProblem::default();
        for (group, choices) in flow.choices_by_group() {
            program.add_group(&mut problem, group, choices, objective);
        }
        program.add_supply(&mut problem, objective);
        // The solver calls a program without columns solved, whatever its rows say.
        if problem.num_cols() == 0 {
            problem.add_column(0.0, 0.0..=0.0);
        }
        program.model = problem.try_optimise(Sense::Minimise).ok();
        program.model.iter_mut().for_each(|model| model.set_threads(NonZeroU32::MIN));
        match goal {
            // Presolve would take longer than the solve, and so would the exact weights of steepest edge.
            Goal::NearbyFractions => program.set("presolve", "off"),
            Goal::BestFractions => {
                program.set("presolve", "off");
                program.set("simplex_dual_edge_weight_strategy", 1);
            }
            Goal::AnyWholeNumbers => program.set("mip_max_improving_sols", 1),
            Goal::BestWholeNumbers => program.set("mip_rel_gap", 0.0),
        }
        program
    }

    /// Looks for any whole numbers. Presolve has called feasible programs impossible, and leaves no certificate to
    /// check, so that answer is given only if a second solve without it agrees.
    pub fn solve_whole(flow: &'a EqualFlow<'a>, budget: &Budget) -> (Self, Outcome) {
        let solve = |presolve: &str| {
            let mut program = Self::new(flow, &FewestMoves, Goal::AnyWholeNumbers);
            program.set("presolve", presolve);
            let outcome = program.solve(budget);
            (program, outcome)
        };
        match solve("on") {
            (_, Outcome::Impossible) => solve("off"),
            answer => answer,
        }
    }

    fn add_supply(&mut self, problem: &mut RowProblem, objective: &dyn Objective) {
        let (flow, mut watched) = (self.flow, Vec::new());
        let counts_transfers =
            matches!(self.goal, Goal::BestFractions | Goal::BestWholeNumbers) && objective.counts_transfers();
        let per_cost = if counts_transfers { MOVES_PER_COST } else { 0.0 };
        let small_links = flow.links(|pool| pool.windows.len() <= SMALL_POOL);
        // Each round of fronts solves the networks again, so a small program is better off with none.
        let has_no_fronts = small_links > 0 && flow.links(|_| true) <= FEW_LINKS_IN_ALL;
        for (index, (pool, choices)) in flow.pools.iter().zip(flow.choices_by_pool()).enumerate() {
            let is_spelled_out = self.goal != Goal::NearbyFractions || flow.pooling.is_exact_for(pool.key.model);
            // A small pool would take many rounds to gather its limits.
            let is_small = pool.windows.len() <= SMALL_POOL;
            if flow.stretch.has_branches && (is_spelled_out || has_no_fronts || (is_small && small_links <= FEW_LINKS))
            {
                self.networks.push((index, Network::add(problem, flow, (index, &choices), &self.amounts, per_cost)));
                continue;
            }
            if is_spelled_out || is_small {
                self.capacities[index].limit_all(problem, &self.amounts);
            }
            watched.push((index, choices));
        }
        if flow.stretch.has_branches {
            self.fronts = Fronts::new(flow, watched);
        }
    }

    fn add_group(
        &mut self,
        problem: &mut RowProblem,
        group: &'a Group<'a>,
        choices: &[Choice],
        objective: &dyn Objective,
    ) {
        let (flow, is_whole, count) = (self.flow, self.goal.is_whole(), group.count as f64);
        let booking = flow.member(group).claim.booking;
        let (moves, displacing) =
            (objective.moves(booking, group.stop.period()), objective.cost_of_displacing(booking));
        let present =
            |choice: &Choice| group.demands.iter().filter(|&&it| flow.pool_now(it) == Some(choice.pool)).count();
        let cost = |choice: &Choice| {
            let car = flow.stretch.windows[flow.pools[choice.pool].windows[0]].car;
            MOVES_PER_COST * objective.cost(booking, car) as f64
        };
        // A group that is all in one pool keeps there whatever does not leave: that takes no column, and seldom a row.
        let home = choices.iter().position(|choice| displacing.is_none() && present(choice) as u64 == group.count);
        let half_a_move = moves.unwrap_or(0.0) / 2.0;
        let leaving = home.map_or(0.0, |home| half_a_move - cost(&choices[home]));

        let (first, mut row, mut reach) = (self.amounts.len(), Vec::<(Col, f64)>::new(), 0.0);
        for (place, choice) in choices.iter().enumerate() {
            let (staying, most) = (present(choice) as f64, choice.limit.min(group.count) as f64);
            let arriving = if moves.is_some() { most - staying } else { 0.0 };
            let mut amount = Amount::default();
            for (limit, moves) in [(staying, -half_a_move), (arriving, half_a_move)] {
                if limit > 0.0 && home != Some(place) {
                    let cost = cost(choice) + moves + leaving;
                    let column = problem.add_column_with_integrality(cost, 0.0..=limit, is_whole);
                    self.columns.push((column, limit));
                    amount.terms.push((column, 1.0));
                    reach += limit;
                }
            }
            row.extend(&amount.terms);
            self.amounts.push(amount);
        }

        if let Some(home) = home {
            let terms = row.iter().map(|&(column, _)| (column, -1.0)).collect();
            self.amounts[first + home] = Amount { constant: count, terms };
            if reach > count {
                problem.add_row(..=count, row);
            }
            return;
        }
        if let Some(cost) = displacing {
            row.push((problem.add_column_with_integrality(MOVES_PER_COST * cost as f64, 0..=1, is_whole), count));
        } else if !is_whole && group.demands.iter().any(|&demand| flow.pool_now(demand).is_none()) {
            let column = problem.add_column(MOVES_PER_MISSING_CAR, 0.0..);
            self.lacking.push((group, column, 0.0));
            row.push((column, 1.0));
        }
        problem.add_row(count..=count, row);
    }
}
