//! The rule: whether one stop can follow another on a car, and at what cost.
//!
//! Whatever puts a booking on a car asks here. Counting and prices compare times alone, which can only make a problem
//! easier, so their refusals stay true under any stricter rule.

use fleetfit_units::{Minute, Period};

/// All that the rule knows of a car as a stop starts or ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Point {
    pub at: Minute,
}

/// What takes up a car's time: a booking or an outage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stop {
    pub start: Point,
    pub end: Point,
}

/// A car's time from the end of one stop to the start of another.
#[derive(Clone, Copy, Debug)]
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
    cost: i64,
    /// The tighter side first: a stop that touches a neighbour leaves one gap, and not two.
    slack: [i32; 2],
}

/// A plan's rule. It must be transitive: a car that can make three stops in turn can also leave out the second.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rule {}

impl Rule {
    /// A car is ready for its next stop as soon as the last one ends, at no cost.
    pub fn link(&self, end: Point, start: Point) -> Link {
        Link { slack: start.at.0 - end.at.0, cost: 0 }
    }

    /// The latest point that is as good as `end` for every stop that starts from `now` on.
    pub fn idle_until(&self, end: Point, now: Minute) -> Point {
        Point { at: end.at.max(now) }
    }

    pub fn can_follow(&self, end: Point, start: Point) -> bool {
        self.link(end, start).slack >= 0
    }

    /// The part of a stop that a car misses if it is busy until `end`. Empty if the stop can follow.
    pub fn overlap(&self, end: Point, stop: Stop) -> Period {
        Period::new(stop.start.at, stop.end.at.min(stop.start.at - self.link(end, stop.start).slack))
    }

    /// `None` if the stop cannot be made within the gap.
    pub fn fit(&self, gap: Gap, stop: Stop) -> Option<Fit> {
        let (there, onward) = (self.link(gap.opens, stop.start), self.link(stop.end, gap.closes));
        let slack = [there.slack.min(onward.slack), there.slack.max(onward.slack)];
        (slack[0] >= 0).then(|| Fit { cost: there.cost + onward.cost - self.link(gap.opens, gap.closes).cost, slack })
    }
}

impl Point {
    /// A point that belongs to no stop, such as the edge of a stretch of time.
    pub const fn edge(at: Minute) -> Self {
        Self { at }
    }
}

impl Stop {
    pub fn new(period: Period) -> Self {
        Self { start: Point { at: period.start }, end: Point { at: period.end } }
    }

    pub fn period(self) -> Period {
        Period::new(self.start.at, self.end.at)
    }

    /// The part that lies within a period.
    pub fn clip(self, period: Period) -> Self {
        Self { start: self.start.max(Point::edge(period.start)), end: self.end.min(Point::edge(period.end)) }
    }
}

impl Gap {
    pub fn period(self) -> Period {
        Period::new(self.opens.at, self.closes.at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::period;

    fn stop(start: i32, end: i32) -> Stop {
        Stop::new(period(start, end))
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
}
