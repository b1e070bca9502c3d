//! An equal flow and an objective as a linear or integer program, for HiGHS to solve. No other module talks to it.
//!
//! A program is written as changes to the present plan, so the dual simplex starts at the plan and has only the
//! waiting demand to work in.

mod bottlenecks;
mod build;
mod capacity;
mod fronts;
mod levels;
mod network;
mod new_rows;
mod prices;
mod rounding;

use std::time::{Duration, Instant};

use fleetfit_units::BookingId;
use highs::{Col, HighsModelStatus, HighsOptionValue, Model};

pub(crate) use self::bottlenecks::Bottlenecks;
use self::capacity::{Amount, Capacity};
use self::fronts::Fronts;
use self::network::Network;
use self::new_rows::NewRows;
pub(crate) use self::prices::Prices;
use crate::budget::Budget;
use crate::paper::{EqualFlow, Group};

/// A pool of at most so many cars is full nearly all the time.
pub(crate) const SMALL_POOL: usize = 4;
/// A program counts in moves. A car that is missing counts for so many that moves are lost in the rounding of prices.
const MOVES_PER_MISSING_CAR: f64 = 1e6;
/// And one unit of an objective's cost for so many that it is a whole price.
const MOVES_PER_COST: f64 = 3125.0;
const TOLERANCE: f64 = 1e-5;
/// The part of the time left that the solver is told it has. It looks at the clock only now and then.
const TIME_SHARE: f64 = 0.85;

/// What a program is asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// Fractions that change little. Few limits on supply then bind, so each is added only once a solution reaches it.
    NearbyFractions,
    BestFractions,
    AnyWholeNumbers,
    BestWholeNumbers,
}

pub(crate) struct Program<'a> {
    flow: &'a EqualFlow<'a>,
    goal: Goal,
    /// `None` once the solver has failed.
    model: Option<Model>,
    /// The solver's time limit counts all its runs.
    time_used: Duration,
    /// By choice.
    amounts: Vec<Amount>,
    /// The columns that make up the amounts, and the most that each may be.
    columns: Vec<(Col, f64)>,
    /// For each group that waits: the column of the cars that it lacks, and how many it does not ask for.
    lacking: Vec<(&'a Group<'a>, Col, f64)>,
    /// By pool.
    capacities: Vec<Capacity>,
    /// With branches, each pool has a network or else is limited by fronts.
    networks: Vec<(usize, Network)>,
    fronts: Fronts,
}

pub(crate) enum Outcome {
    Solved(Solution),
    /// For whole numbers this rests on the solver's word: see [`Program::solve_whole`].
    Impossible,
    /// The solver did not finish.
    Unknown,
}

pub(crate) struct Solution {
    /// How many of the cars asked for it does not find. If any, its prices should prove that no plan does.
    missing: f64,
    pub is_best: bool,
    objective: f64,
    values: highs::Solution,
}

impl Outcome {
    pub fn solution(self) -> Option<Solution> {
        if let Self::Solved(solution) = self { Some(solution) } else { None }
    }
}

impl Solution {
    pub fn missing_cars(&self) -> u32 {
        (self.missing - TOLERANCE).ceil() as u32
    }

    pub fn serves_all(&self) -> bool {
        self.missing_cars() == 0
    }
}

impl Program<'_> {
    pub fn solve(&mut self, budget: &Budget) -> Outcome {
        loop {
            let outcome = self.run(budget).unwrap_or(Outcome::Unknown);
            match &outcome {
                Outcome::Solved(solution) if self.goal == Goal::NearbyFractions && solution.serves_all() => {
                    self.fronts.note_bottlenecks(self.flow, &solution.values);
                    match self.add_limits(&self.fractions(solution), budget) {
                        Some(true) => {}
                        Some(false) => return outcome,
                        None => return Outcome::Unknown,
                    }
                }
                _ => return outcome,
            }
        }
    }

    /// As [`Self::solve`], with a head start from the bottlenecks of earlier programs. It puts its own before them.
    pub fn solve_knowing(&mut self, known: &mut Bottlenecks, budget: &Budget) -> Option<Solution> {
        let mut rows = NewRows::for_model(self.model.as_ref()?);
        self.fronts.foresee(known, self.flow, &mut rows, &self.amounts);
        self.add(rows)?;
        let solution = self.solve(budget).solution();
        solution.iter().for_each(|solution| self.fronts.note_bottlenecks(self.flow, &solution.values));
        known.add(&self.fronts.bottlenecks);
        solution
    }

    /// Solves for so many cars of one waiting booking, and none of the others. So one program answers many questions,
    /// each solve starting from the last basis.
    pub fn solve_for(&mut self, booking: BookingId, cars: u32, budget: &Budget) -> Option<Solution> {
        for (group, column, waived) in &mut self.lacking {
            let asked = if self.flow.member(group).claim.booking == booking { cars } else { 0 };
            *waived = group.count.saturating_sub(asked.into()) as f64;
            self.model.as_mut()?.change_column_bounds(*column, *waived..);
        }
        self.solve(budget).solution()
    }

    /// What one more car would be worth, by pool, moment and branch.
    pub fn prices(&self, solution: &Solution) -> Prices {
        let duals = self.flow.pools.iter().zip(&self.capacities).flat_map(|(pool, capacity)| {
            capacity.duals(&solution.values).map(|(moment, dual)| (pool.key, moment, dual))
        });
        let networks = self
            .networks
            .iter()
            .flat_map(|(pool, network)| network.duals(&solution.values).map(|(point, dual)| (*pool, point, dual)));
        let ends = networks.chain(self.fronts.duals(&solution.values));
        Prices::new(self.flow, duals, ends.map(|(pool, point, dual)| (self.flow.pools[pool].key, point, dual)))
    }

    fn run(&mut self, budget: &Budget) -> Option<Outcome> {
        let left = budget.left().map_or(f64::INFINITY, |left| left.as_secs_f64() * TIME_SHARE);
        self.set("time_limit", self.time_used.as_secs_f64() + left);
        let began = Instant::now();
        let solved = self.model.take_if(|_| !budget.is_spent())?.try_solve().ok()?;
        self.time_used += began.elapsed();
        let (status, values, objective) = (solved.status(), solved.get_solution(), solved.objective_value());
        // Not `primal_solution_status`, which panics if the solver stopped before it had one to give.
        let has_whole_numbers = self.goal.is_whole() && solved.int_info_value(c"primal_solution_status") == Ok(2);
        self.model = Some(solved.into());
        let is_best = status == HighsModelStatus::Optimal;
        if matches!(status, HighsModelStatus::Infeasible | HighsModelStatus::ObjectiveBound) {
            return Some(Outcome::Impossible);
        }
        let missing = self.lacking.iter().map(|&(_, column, waived)| values[column] - waived).sum();
        (is_best || has_whole_numbers).then_some(Outcome::Solved(Solution { missing, is_best, objective, values }))
    }

    /// If these cars for each choice overfill a pool, limits all the peaks, or else all the fronts, that have no car to
    /// spare. Says whether they do. `None` if nothing could be done about it.
    fn add_limits(&mut self, cars: &[f64], budget: &Budget) -> Option<bool> {
        let mut rows = NewRows::for_model(self.model.as_ref()?);
        let idle: Vec<_> = self.capacities.iter().map(|pool| pool.idle(|choice| cars[choice])).collect();
        let is_overfilled = if idle.iter().flatten().any(|&idle| idle < -TOLERANCE) {
            for (capacity, idle) in self.capacities.iter_mut().zip(idle) {
                for peak in (0..idle.len()).filter(|&peak| idle[peak] < 0.5 && !budget.is_spent()) {
                    capacity.limit(peak, &mut rows, &self.amounts);
                }
            }
            (!rows.is_empty()).then_some(true)?
        } else {
            self.fronts.limit(self.flow, cars, &mut rows, &self.amounts, budget)
        };
        self.add(rows).map(|()| is_overfilled)
    }

    fn add(&mut self, rows: NewRows) -> Option<()> {
        if !rows.is_empty() {
            self.model = Some(rows.add_to(self.model.take()?)?);
        }
        Some(())
    }

    /// The cars of each choice.
    fn fractions(&self, solution: &Solution) -> Vec<f64> {
        let value = |&(column, factor): &(Col, f64)| factor * solution.values[column];
        self.amounts.iter().map(|amount| amount.constant + amount.terms.iter().map(value).sum::<f64>()).collect()
    }

    fn limit(&mut self, column: Col, (low, high): (f64, f64)) {
        if let Some(model) = &mut self.model {
            model.change_column_bounds(column, low..=high);
        }
    }

    fn set(&mut self, option: &str, value: impl HighsOptionValue) {
        if let Some(model) = &mut self.model {
            model.set_option(option, value);
        }
    }
}

impl Goal {
    fn is_whole(self) -> bool {
        matches!(self, Self::AnyWholeNumbers | Self::BestWholeNumbers)
    }
}
