//! A moment that differs from branch to branch.

use fleetfit_units::{BranchId, Minute};

use crate::rule::{Gap, Point, Rule, Stop};

/// A line through time and place that a car crosses at most once: no start before it can follow an end beyond it.
///
/// So bookings that cross it need a car each, as those do that hold one moment. By Dilworth's theorem, a pool with
/// enough windows across every front can chain all its bookings.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Front {
    /// In order of branch: the last start that is before it.
    last_starts: Vec<Point>,
    /// In order of branch: the first end that is beyond it.
    pub first_ends: Vec<Point>,
}

impl Front {
    /// The earliest front that these starts are before. It can judge ends at `branches` only, which are in order.
    pub fn after(mut starts: Vec<Point>, branches: &[BranchId], rule: &Rule) -> Self {
        starts.sort_unstable_by_key(|start| start.by_branch());
        let last_starts: Vec<_> = starts.chunk_by(|a, b| a.branch == b.branch).map(|it| it[it.len() - 1]).collect();
        let first_end = |&branch: &BranchId| {
            let chances = last_starts.iter().filter_map(|&start| rule.last_chance(branch, start));
            Point { at: chances.map(|(at, _)| at + 1).max().unwrap_or(Minute::DAWN), branch }
        };
        Self { first_ends: branches.iter().map(first_end).collect(), last_starts }
    }

    /// How many cars a stop takes across. It is -1 for a short one that lies within the front's width.
    pub fn demand(&self, stop: Stop) -> i32 {
        i32::from(self.is_after(stop.start)) - i32::from(!self.is_before(stop.end))
    }

    /// How many cars a window brings across.
    pub fn supply(&self, gap: Gap) -> i32 {
        i32::from(!self.is_before(gap.opens)) - i32::from(self.is_after(gap.closes))
    }

    pub fn is_after(&self, start: Point) -> bool {
        at(&self.last_starts, start.branch).is_some_and(|last| start.at <= last)
    }

    pub fn is_before(&self, end: Point) -> bool {
        at(&self.first_ends, end.branch).is_none_or(|first| end.at >= first)
    }
}

fn at(points: &[Point], branch: BranchId) -> Option<Minute> {
    points.binary_search_by_key(&branch, |point| point.branch).ok().map(|index| points[index].at)
}
