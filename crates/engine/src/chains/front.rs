//! A moment that differs from branch to branch.

use fleetfit_units::{BranchId, Minute};

use crate::rule::{Gap, Point, Rule, Stop};

/// A line through time and place that a car crosses at most once: no start before it can follow an end beyond it.
///
/// So bookings that cross it need a car each, as those do that hold one moment. By Dilworth's theorem, a pool with
/// enough windows across every front can chain all its bookings.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Front {
    /// The last start that is before it.
    last_starts: ByBranch,
    /// The first end that is beyond it.
    first_ends: ByBranch,
}

/// A moment for some of the branches. [`ANYWHERE`](crate::rule::ANYWHERE) comes first, by wrapping round.
#[derive(Debug, Default, PartialEq, Eq)]
struct ByBranch(Vec<Option<Minute>>);

impl Front {
    /// The earliest front that these starts are before. It can judge ends at `branches` only.
    pub fn after(starts: Vec<Point>, branches: &[BranchId], rule: &Rule) -> Self {
        let first_end = |&branch: &BranchId| {
            let chances = starts.iter().filter_map(|&start| rule.last_chance(branch, start));
            Point { at: chances.map(|(at, _)| at + 1).max().unwrap_or(Minute::DAWN), branch }
        };
        Self { first_ends: ByBranch::latest(branches.iter().map(first_end)), last_starts: ByBranch::latest(starts) }
    }

    /// The latest front that these ends are beyond. It can judge points at `branches` only.
    pub fn before(ends: &[Point], branches: &[BranchId], rule: &Rule) -> Self {
        let last_start = |&branch: &BranchId| {
            let chances = ends.iter().filter_map(|&end| rule.first_chance(end, branch));
            Point { at: chances.map(|(at, _)| at - 1).min().unwrap_or(Minute::NEVER), branch }
        };
        Self::after(branches.iter().map(last_start).collect(), branches, rule)
    }

    pub fn last_starts(&self) -> impl Iterator<Item = Point> {
        self.last_starts.points()
    }

    pub fn first_ends(&self) -> impl Iterator<Item = Point> {
        self.first_ends.points()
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
        self.last_starts.at(start.branch).is_some_and(|last| start.at <= last)
    }

    pub fn is_before(&self, end: Point) -> bool {
        self.first_ends.at(end.branch).is_none_or(|first| end.at >= first)
    }
}

impl ByBranch {
    fn latest(points: impl IntoIterator<Item = Point>) -> Self {
        let mut moments = Vec::new();
        for Point { at, branch } in points {
            let place = branch.0.wrapping_add(1) as usize;
            moments.resize(moments.len().max(place + 1), None);
            moments[place] = moments[place].max(Some(at));
        }
        Self(moments)
    }

    fn at(&self, branch: BranchId) -> Option<Minute> {
        *self.0.get(branch.0.wrapping_add(1) as usize)?
    }

    fn points(&self) -> impl Iterator<Item = Point> {
        let branches = (0u32..).map(|place| BranchId(place.wrapping_sub(1)));
        branches.zip(&self.0).filter_map(|(branch, at)| Some(Point { at: (*at)?, branch }))
    }
}
