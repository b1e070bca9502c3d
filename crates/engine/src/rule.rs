//! The rule: whether one stop can follow another on a car, and at what cost.
//!
//! Whatever puts a booking on a car asks here. Counting compares times alone, which can only make a problem easier, so
//! its refusals stay true with branches.

use std::sync::Arc;

use fleetfit_units::{BranchId, Minute, Period, Way, Ways};

/// No distance from any branch. A car may be at any branch when it retires, or when a stretch of time is cut off.
pub(crate) const ANYWHERE: BranchId = BranchId(u32::MAX);
/// A higher cost counts as this, so that millions can be added up.
pub(crate) const MOST_COST: i64 = 1 << 40;

/// All that the rule knows of a car as a stop starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Point {
    pub at: Minute,
    pub branch: BranchId,
}

/// What takes up a car's time: a booking or an outage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stop {
    pub start: Point,
    pub end: Point,
}

/// A car's time from the end of one stop to the start of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub opens: Point,
    pub closes: Point,
}

/// What it takes for a car to get from the end of one stop to the start of the next.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    /// The minutes to spare. Below zero, the car is that late.
    pub slack: i32,
    pub cost: i64,
}

/// How well a stop suits a gap. The least is the best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Fit {
    /// How much more the car's transfers cost with the stop.
    pub cost: i64,
    /// The tighter side first: a stop that touches a neighbour leaves one gap, and not two.
    slack: [i32; 2],
}

/// A plan's rule. It is transitive: a car that can make two bookings and a third stop in turn can also leave out the
/// second, since no detour is quicker than a way, and a one-way booking lasts at least as long as its way.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    ways: Arc<Ways>,
    /// No transfer leaves before it.
    pub now: Minute,
    longest_drive: i32,
    /// What the mean transfer costs, and at least 1.
    pub typical_cost: i64,
}

impl Default for Rule {
    fn default() -> Self {
        Self::new(Arc::default(), Minute::DAWN)
    }
}

impl Rule {
    pub fn new(ways: Arc<Ways>, now: Minute) -> Self {
        let (mut count, mut costs, mut longest_drive) = (0, 0.0, 0);
        for way in ways.iter() {
            (count, costs, longest_drive) = (count + 1, costs + cost(way) as f64, way.minutes.max(longest_drive));
        }
        Self { ways, now, longest_drive, typical_cost: ((costs / f64::from(count)) as i64).max(1) }
    }

    #[inline]
    pub fn link(&self, end: Point, start: Point) -> Link {
        if !needs_transfer(end.branch, start.branch) {
            return Link { slack: start.at.0 - end.at.0, cost: 0 };
        }
        self.ways.between(end.branch, start.branch).map_or(Link { slack: -i32::MAX, cost: 0 }, |way| {
            let slack = (start.at.0 - end.at.max(self.now).0).saturating_sub(way.minutes);
            Link { slack: slack.max(-i32::MAX), cost: cost(way) }
        })
    }

    pub fn can_follow(&self, end: Point, start: Point) -> bool {
        self.link(end, start).slack >= 0
    }

    /// Whether a booking has the time to get from its start to its end.
    pub fn is_drivable(&self, stop: Stop) -> bool {
        self.ways.between(stop.start.branch, stop.end.branch).is_some_and(|way| way.minutes <= stop.period().minutes())
    }

    /// The last moment at which a car can come free at a branch and still make `start`, and what the link costs.
    pub fn last_chance(&self, branch: BranchId, start: Point) -> Option<(Minute, i64)> {
        let link = self.link(Point { at: Minute::DAWN, branch }, start);
        let leaves = if needs_transfer(branch, start.branch) { self.now } else { Minute::DAWN };
        (link.slack >= 0).then(|| (leaves + link.slack, link.cost))
    }

    /// The first moment at which a car that comes free at `end` can be at a branch, and what the link costs.
    pub fn first_chance(&self, end: Point, branch: BranchId) -> Option<(Minute, i64)> {
        let link = self.link(end, Point { at: Minute::NEVER, branch });
        (link.slack >= 0).then(|| (Minute::NEVER - link.slack, link.cost))
    }

    /// The latest point that is as good as `end` for every stop that starts from `moment` on.
    pub fn idle_until(&self, end: Point, moment: Minute) -> Point {
        Point { at: end.at.max(moment - self.longest_drive), ..end }
    }

    /// The period with the time of the longest transfer added at each end.
    pub fn within_reach(&self, period: Period) -> Period {
        let leaves = if self.ways.is_empty() { period.end } else { period.end.max(self.now) };
        let end = leaves + self.longest_drive;
        Period::new(period.start - self.longest_drive, end).clip(Period::ALWAYS)
    }

    /// The part of a stop that a car misses if it is busy until `end`. Empty if the stop can follow.
    pub fn overlap(&self, end: Point, stop: Stop) -> Period {
        let late = -self.link(end, stop.start).slack;
        Period::new(stop.start.at, stop.start.at + late.clamp(0, stop.period().minutes()))
    }

    /// `None` if the stop cannot be made within the gap.
    #[inline]
    pub fn fit(&self, gap: Gap, stop: Stop) -> Option<Fit> {
        if !gap.period().encloses(stop.period()) {
            return None;
        }
        let (there, onward) = (self.link(gap.opens, stop.start), self.link(stop.end, gap.closes));
        let slack = [there.slack.min(onward.slack), there.slack.max(onward.slack)];
        (slack[0] >= 0).then(|| Fit { cost: there.cost + onward.cost - self.cost(gap), slack })
    }

    /// Of the transfer across a gap, whether or not there is time for it.
    pub fn cost(&self, gap: Gap) -> i64 {
        self.link(gap.opens, gap.closes).cost
    }
}

fn needs_transfer(from: BranchId, to: BranchId) -> bool {
    from != to && from != ANYWHERE && to != ANYWHERE
}

fn cost(way: Way) -> i64 {
    way.cost.min(MOST_COST as u64) as i64
}

impl Point {
    /// A point that belongs to no stop, such as the edge of a stretch of time.
    pub const fn edge(at: Minute) -> Self {
        Self { at, branch: ANYWHERE }
    }

    /// Whether whatever can follow the other point can follow this one, at the same cost or none.
    pub fn is_as_good_as(self, other: Self) -> bool {
        self.at <= other.at && (self.branch == other.branch || self.branch == ANYWHERE)
    }

    /// The order in which each branch's points lie together.
    pub fn by_branch(self) -> (BranchId, Minute) {
        (self.branch, self.at)
    }
}

impl Stop {
    pub fn new(period: Period, from: BranchId, to: BranchId) -> Self {
        Self { start: Point { at: period.start, branch: from }, end: Point { at: period.end, branch: to } }
    }

    pub fn period(self) -> Period {
        Period::new(self.start.at, self.end.at)
    }

    /// The part that lies within a period.
    pub fn clip(self, period: Period) -> Self {
        let start = if self.start.at < period.start { Point::edge(period.start) } else { self.start };
        Self { start, end: if self.end.at > period.end { Point::edge(period.end) } else { self.end } }
    }
}

impl Gap {
    pub fn period(self) -> Period {
        Period::new(self.opens.at, self.closes.at)
    }
}

#[cfg(test)]
mod tests {
    use fleetfit_units::Route;

    use super::*;
    use crate::testing::period;

    const HERE: BranchId = BranchId(0);
    const THERE: BranchId = BranchId(1);

    fn stop(start: i32, end: i32) -> Stop {
        Stop::new(period(start, end), HERE, HERE)
    }

    #[test]
    fn a_stop_may_touch_the_last_one_but_not_overlap_it() {
        let (rule, last) = (Rule::default(), stop(0, 5).end);
        assert!(rule.can_follow(last, stop(5, 9).start) && rule.overlap(last, stop(5, 9)).is_empty());
        assert!(!rule.can_follow(last, stop(4, 9).start));
        assert_eq!([stop(3, 9), stop(1, 2)].map(|next| rule.overlap(last, next)), [period(3, 5), period(1, 2)]);
    }

    #[test]
    fn the_best_fit_leaves_one_gap_and_not_two() {
        let fit = |next| Rule::default().fit(Gap { opens: stop(0, 2).end, closes: stop(9, 12).start }, next);
        assert!(fit(stop(2, 3)).unwrap() < fit(stop(3, 8)).unwrap());
        assert_eq!([fit(stop(1, 3)), fit(stop(8, 10))], [None, None]);
    }

    #[test]
    fn a_transfer_takes_its_time_and_cannot_leave_before_now() {
        let ways = Ways::new(&[Route { from: HERE, to: THERE, way: Way { minutes: 3, cost: 7 } }]);
        let (rule, free) = (Rule::new(Arc::new(ways), Minute(10)), stop(0, 5).end);
        let there = |at| Point { at: Minute(at), branch: THERE };
        assert!(rule.can_follow(free, there(13)) && !rule.can_follow(free, there(12)));
        assert!(rule.can_follow(free, stop(6, 7).start));
        assert_eq!(rule.first_chance(free, THERE), Some((Minute(13), 7)));
        assert_eq!([20, 12].map(|at| rule.last_chance(HERE, there(at))), [Some((Minute(17), 7)), None]);
        assert_eq!(rule.first_chance(free, BranchId(2)), None);
    }
}
