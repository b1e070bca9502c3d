//! From fractions to whole cars.

use super::{Outcome, Program, Solution, TOLERANCE};
use crate::budget::Budget;

/// A rounding that needs this many more moves than the fractions did is taken back.
const MOST_EXTRA_MOVES: f64 = 100.0;
const MOST_ROUNDINGS: usize = 60;

type Bounds = (f64, f64);

/// A column that has been forced up, and what to try if that fails.
struct Rounded {
    column: usize,
    before: Bounds,
    untried: Option<Bounds>,
}

impl Program<'_> {
    /// The cars of each choice. Fractions are rounded so that a group keeps its total, which may overfill a pool.
    pub fn cars(&self, solution: &Solution) -> Vec<u64> {
        let mut carried = 0.0;
        let round = |cars: f64| {
            let whole = (cars + carried).round();
            carried += cars - whole;
            whole as u64
        };
        self.fractions(solution).into_iter().map(round).collect()
    }

    /// Rounds one fraction at a time, each solve starting from the last basis: a depth-first branch and bound with
    /// none of the set-up of HiGHS's own. The program is left as it was.
    pub fn round(&mut self, solution: Solution, budget: &Budget) -> Option<Solution> {
        self.set("objective_bound", solution.objective + MOST_EXTRA_MOVES);
        let mut path = Vec::new();
        let whole = self.descend(solution, &mut path, budget);
        for Rounded { column, before, .. } in path.into_iter().rev() {
            self.limit(self.columns[column].0, before);
        }
        self.set("objective_bound", f64::INFINITY);
        whole
    }

    fn descend(&mut self, solution: Solution, path: &mut Vec<Rounded>, budget: &Budget) -> Option<Solution> {
        let mut bounds: Vec<_> = self.columns.iter().map(|&(_, most)| (0.0, most)).collect();
        let mut served = Some(solution);
        for _ in 0..=MOST_ROUNDINGS {
            let (column, next) = match served {
                Some(solution) => {
                    let Some((column, cars)) = self.nearest_to_next_whole(&solution) else { return Some(solution) };
                    let before = bounds[column];
                    path.push(Rounded { column, before, untried: Some((before.0, cars.floor())) });
                    (column, (cars.ceil(), before.1))
                }
                None => loop {
                    let last = path.last_mut()?;
                    if let Some(other_side) = last.untried.take() {
                        break (last.column, other_side);
                    }
                    bounds[last.column] = last.before;
                    self.limit(self.columns[last.column].0, last.before);
                    path.pop();
                },
            };
            bounds[column] = next;
            self.limit(self.columns[column].0, next);
            served = match self.solve(budget) {
                Outcome::Unknown => return None,
                outcome => outcome.solution().filter(Solution::serves_all),
            };
        }
        None
    }

    fn nearest_to_next_whole(&self, solution: &Solution) -> Option<(usize, f64)> {
        let values = self.columns.iter().map(|&(column, _)| solution.values[column]).enumerate();
        let fractions = values.filter(|(_, cars)| (cars - cars.round()).abs() > TOLERANCE);
        fractions.max_by(|a, b| a.1.fract().total_cmp(&b.1.fract()))
    }
}
