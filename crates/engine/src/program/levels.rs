//! Prices that depend on place.
//!
//! Give every point at which a stop may end a level, any level at all. Let a start have the highest level of the ends
//! that it can follow, less the cost of the link. Then no link takes a car down by more than its cost, so the rises
//! over a car's bookings add up to at most the rise over its window and the cost of its transfers.

use fleetfit_units::BranchId;

use crate::paper::PoolKey;
use crate::rule::{Point, Rule};

/// For each pool and branch, a level that starts at zero and only rises with time.
#[derive(Clone, Debug, Default)]
pub(super) struct Levels {
    /// In order of pool, branch and time: where each new level begins.
    steps: Vec<(PoolKey, Point, i128)>,
}

impl Levels {
    pub fn new(mut steps: Vec<(PoolKey, Point, i128)>) -> Self {
        steps.retain(|&(.., level)| level > 0);
        steps.sort_unstable_by_key(|&(pool, point, _)| (pool, point.by_branch()));
        steps.dedup_by(|step, last| step.0 == last.0 && step.1.branch == last.1.branch && step.2 <= last.2);
        Self { steps }
    }

    /// Those of the starts at these branches, if these are the levels of ends.
    pub fn of_starts(&self, branches: &[BranchId], rule: &Rule, per_cost: i128) -> Self {
        let at_branch = |&branch: &BranchId| {
            let reached = self.steps.iter().filter_map(|&(pool, end, level)| {
                let (at, cost) = rule.first_chance(end, branch)?;
                Some((pool, Point { at, branch }, level - per_cost * i128::from(cost)))
            });
            Self::new(reached.collect()).steps
        };
        Self::new(branches.iter().flat_map(at_branch).collect())
    }

    pub fn at(&self, pool: PoolKey, point: Point) -> i128 {
        let begun = self.steps.partition_point(|step| (step.0, step.1.by_branch()) <= (pool, point.by_branch()));
        let last = self.steps[..begun].last().filter(|step| step.0 == pool && step.1.branch == point.branch);
        last.map_or(0, |step| step.2)
    }

    /// Where levels begin.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = (PoolKey, Point)> {
        self.steps.iter().map(|&(pool, point, _)| (pool, point))
    }
}
