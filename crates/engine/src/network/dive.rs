//! Rounds a relaxation one fraction at a time, each re-solve starting from the last basis: a depth-first branch and
//! bound with none of the set-up of HiGHS's own.

use super::nearby::{Nearby, Solution, TOLERANCE};
use super::solve::whole_numbers;
use super::{Network, Prices};
use crate::Budget;

/// A branch that needs this many more moves than the relaxation is given up.
const MOST_EXTRA_MOVES: f64 = 100.0;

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

type Bounds = (f64, f64);

/// A route whose flow has been forced up, and what to try if that fails.
struct Branch {
    route: usize,
    before: Bounds,
    untried: Option<Bounds>,
}

impl Network<'_> {
    /// Looks for a solution near the present plan, and rounds at most so many times.
    pub fn dive(&mut self, roundings: u32, budget: &Budget) -> Dive {
        self.charge_for_moves();
        let mut nearby = Nearby::new(self, budget);
        match nearby.solve(budget) {
            Some(Solution::Served(flows, moves)) => {
                nearby.cut_off_at(moves + MOST_EXTRA_MOVES);
                self.round(&mut nearby, flows, roundings, budget).map_or(Dive::Fractional, Dive::Whole)
            }
            Some(Solution::Overbooked(prices)) => Dive::Overbooked(prices),
            Some(Solution::CutOff) | None => Dive::Unknown,
        }
    }

    fn round(&self, nearby: &mut Nearby<'_>, flows: Vec<f64>, mut roundings: u32, budget: &Budget) -> Option<Vec<u64>> {
        let mut bounds: Vec<_> = self.routes.iter().map(|route| (0.0, route.limit as f64)).collect();
        let mut path: Vec<Branch> = Vec::new();
        let mut served = Some(flows);
        loop {
            let (route, next) = match served {
                Some(flows) => {
                    let Some(route) = nearest_to_next_whole(nearby, &flows) else { return Some(whole_numbers(&flows)) };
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
                    nearby.limit(branch.route, branch.before);
                    path.pop();
                },
            };
            roundings = roundings.checked_sub(1)?;
            bounds[route] = next;
            nearby.limit(route, next);
            served = match nearby.solve(budget)? {
                Solution::Served(flows, _) => Some(flows),
                Solution::Overbooked(_) | Solution::CutOff => None,
            };
        }
    }
}

fn nearest_to_next_whole(nearby: &Nearby<'_>, flows: &[f64]) -> Option<usize> {
    let is_fractional =
        |&route: &usize| nearby.has_column(route) && (flows[route] - flows[route].round()).abs() > TOLERANCE;
    (0..flows.len()).filter(is_fractional).max_by(|&a, &b| flows[a].fract().total_cmp(&flows[b].fract()))
}
