//! The bookings of one pool as chains: each start is matched to an end that it can follow.
//!
//! A window's opening counts as an end, and its closing as a start. If windows are interchangeable, a plan is just such
//! a matching, and one more booking is one augmenting path. Where there is no path, the search for it has found a
//! [`Front`], which proves that.

mod front;
mod paths;
mod untangle;

use std::ops::Range;

use fleetfit_units::{BranchId, Period};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use self::front::Front;
use self::paths::Paths;
use self::untangle::Tangle;
use crate::budget::Budget;
use crate::plan::{Stretch, TypicalLength};
use crate::rule::{Point, Rule, Stop};

/// A fraction of a car that is lost in the solver's rounding.
const NOTHING: f64 = 1e-4;
/// How many overfilled fronts are given at a time, and how many full ones.
const MOST_SPOTS: usize = 24;
/// In typical transfers: the risk in changing any link, and the more next to a stop that cannot change car.
const RISK: f64 = 0.5;
const RISK_AT_OUTAGE: f64 = 30.0;

/// So many cars of a pool make this stop.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    pub stop: Stop,
    pub cars: f64,
    /// The pool's window that it has now. The legs of a window must come in order.
    pub window: Option<usize>,
}

/// Which matching is wanted.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Links {
    Any,
    /// The present links, with few and cheap changes, away from the stops that a car must make itself. Each
    /// seed gives other changes.
    Cheap {
        seed: u64,
    },
    Cheapest,
}

/// The windows are numbered first, and then the legs. Each has one start and one end.
pub(crate) struct Chains<'a> {
    rule: &'a Rule,
    links: Links,
    period: Period,
    /// By window, the time between the stops around it that cannot change car.
    rooms: Vec<Period>,
    /// By number.
    starts: Vec<Start>,
    /// In order of branch, and then of time.
    ends: Vec<End>,
    /// The ends at each branch.
    lines: Vec<Range<usize>>,
}

struct Start {
    point: Point,
    lacking: f64,
}

struct End {
    point: Point,
    number: usize,
    /// The number of the window that it is in now.
    window: Option<usize>,
    spare: f64,
    /// What it counts for to change its present link, unless the cheapest matching is wanted.
    risk: i64,
    /// The starts that it is matched to, and with how many cars.
    feeds: SmallVec<[(usize, f64); 1]>,
}

impl<'a> Chains<'a> {
    /// Matched as the plan has them, as far as that goes. `windows` are indices into the stretch.
    pub fn new(stretch: &Stretch<'a>, windows: &[usize], legs: &[Leg], links: Links) -> Self {
        let numbers: FxHashMap<usize, usize> = windows.iter().copied().zip(0..).collect();
        let gaps = windows.iter().map(|&window| stretch.windows[window].gap);
        let gaps = gaps.zip(0..).map(|(gap, number)| (gap.closes, gap.opens, 1.0, Some(number)));
        let stops = legs.iter().map(|leg| (leg.stop.start, leg.stop.end, leg.cars, leg.window.map(|it| numbers[&it])));
        let split = |(number, (start, end, cars, window))| {
            (
                Start { point: start, lacking: cars },
                End { point: end, number, window, spare: cars, risk: 0, feeds: SmallVec::new() },
            )
        };
        let (starts, ends) = gaps.chain(stops).enumerate().map(split).unzip();
        let rooms = windows.iter().map(|&window| stretch.windows[window].room).collect();
        let mut chains =
            Self { rule: stretch.rule, links, period: stretch.period, rooms, starts, ends, lines: Vec::new() };

        let mut last = Vec::from_iter(0..windows.len());
        for number in windows.len()..chains.ends.len() {
            if let Some(window) = chains.ends[number].window {
                chains.keep(std::mem::replace(&mut last[window], number), number);
            }
        }
        last.into_iter().zip(0..).for_each(|(end, window)| chains.keep(end, window));

        if let Links::Cheap { seed } = links {
            chains.weigh_risks(seed);
        }
        chains.ends.sort_unstable_by_key(|end| (end.point.by_branch(), end.number));
        for line in chains.ends.chunk_by(|a, b| a.point.branch == b.point.branch) {
            let first = chains.lines.last().map_or(0, |line| line.end);
            chains.lines.push(first..first + line.len());
        }
        chains
    }

    /// Matches starts until one has no path. Then gives starts which, with all before them, outnumber their ends.
    pub fn bottleneck(mut self, budget: &Budget) -> Option<Vec<Point>> {
        let mut paths = Paths::new(&self);
        let mut lacking = self.lacking().into_iter().take_while(|_| !budget.is_spent());
        lacking.find(|&start| !paths.serve(start, &mut self)).map(|_| paths.last_starts())
    }

    /// Matches all the starts that it can. Then gives a series of fronts that have no car to spare, or too few.
    pub fn tight_fronts(mut self, branches: &[BranchId], budget: &Budget) -> Vec<Front> {
        let (mut paths, mut spots) = (Paths::new(&self), Vec::new());
        for start in self.lacking().into_iter().take_while(|_| !budget.is_spent()) {
            if !paths.serve(start, &mut self) {
                spots.push(paths.last_starts());
            }
        }
        // What a search reaches from the earliest starts is closed: its ends have no other starts to serve.
        let mut starts: Vec<_> = (0..self.starts.len()).collect();
        starts.sort_unstable_by_key(|&start| self.starts[start].point);
        paths.forget();
        let mut full = Vec::new();
        for start in starts {
            if paths.spread(start, &self) {
                full.push(paths.last_starts());
            }
        }
        // Neighbours differ little, and each takes a pass over the pool to judge.
        let thinned = |spots: Vec<Vec<Point>>| {
            let stride = spots.len().div_ceil(MOST_SPOTS).max(1);
            spots.into_iter().step_by(stride)
        };
        thinned(spots).chain(thinned(full)).flat_map(|starts| self.widest(starts, branches)).collect()
    }

    /// Many fronts divide the legs alike, and differ in the bookings of other pools that would cross them. Of those
    /// that have these starts before them, the earliest is crossed by most that end nearby, and the latest by most that
    /// start nearby.
    fn widest(&self, starts: Vec<Point>, branches: &[BranchId]) -> [Front; 2] {
        let narrow = Front::after(starts, branches, self.rule);
        let first_beyond = |line: &Range<usize>| {
            let ends = &self.ends[line.clone()];
            ends.get(ends.partition_point(|end| !narrow.is_before(end.point))).map(|end| end.point)
        };
        let ends: [Vec<_>; 2] = [narrow.first_ends().collect(), self.lines.iter().filter_map(first_beyond).collect()];
        ends.map(|ends| Front::before(&ends, branches, self.rule))
    }

    /// How much less a car is worth for coming free at each end than at the best, by the cheapest matching.
    pub fn levels(mut self, budget: &Budget) -> Vec<(Point, i64)> {
        let levels = self.complete(budget).levels_of_ends();
        self.ends.iter().map(|end| end.point).zip(levels).collect()
    }

    /// For legs of one car each: the place in `windows` of the window that each is chained to, if any is found.
    pub fn windows_of_legs(mut self, budget: &Budget) -> Vec<Option<usize>> {
        self.complete(budget);
        self.ends.sort_unstable_by_key(|end| end.number);
        Tangle::new(&self).undo()
    }

    fn complete(&mut self, budget: &Budget) -> Paths {
        let mut paths = Paths::new(self);
        for start in self.lacking().into_iter().take_while(|_| !budget.is_spent()) {
            paths.serve(start, self);
        }
        paths
    }

    /// A chain that is led to another car must be led back before an outage of either, and the nearer that is, the
    /// fewer the chances.
    fn weigh_risks(&mut self, seed: u64) {
        let legs = self.ends.iter().zip(&self.starts).skip(self.rooms.len());
        let typical = TypicalLength::of(legs.map(|(end, start)| Period::new(start.point.at, end.point.at))).0 as f64;
        let nearness = |minutes: i32| (typical / (typical + f64::from(minutes.max(0)))).powi(2);
        let mut rng = SmallRng::seed_from_u64(seed);
        for end in &mut self.ends {
            let (at, room) = (end.point.at, end.window.map_or(Period::ALWAYS, |window| self.rooms[window]));
            let risk = RISK + RISK_AT_OUTAGE * (nearness(room.end.0 - at.0) + nearness(at.0 - room.start.0));
            end.risk = (risk * rng.random_range(0.5..1.5) * self.rule.typical_cost as f64).ceil() as i64;
        }
    }

    /// In order of time.
    fn lacking(&self) -> Vec<usize> {
        let mut starts: Vec<_> = (0..self.starts.len()).filter(|&it| self.starts[it].lacking > NOTHING).collect();
        starts.sort_by_key(|&start| self.starts[start].point);
        starts
    }

    /// Shortest paths give the cheapest matching only from one that costs nothing.
    fn keep(&mut self, end: usize, start: usize) {
        let link = self.rule.link(self.ends[end].point, self.starts[start].point);
        if link.slack >= 0 && (link.cost == 0 || self.links != Links::Cheapest) {
            self.feed(end, start, self.ends[end].spare.min(self.starts[start].lacking));
        }
    }

    /// Matches so many more cars, or fewer.
    fn feed(&mut self, end: usize, start: usize, cars: f64) {
        let End { spare, feeds, .. } = &mut self.ends[end];
        match feeds.iter_mut().find(|feed| feed.0 == start) {
            Some(feed) => feed.1 += cars,
            None => feeds.push((start, cars)),
        }
        feeds.retain(|feed| feed.1 > f64::EPSILON);
        *spare -= cars;
        self.starts[start].lacking -= cars;
    }
}
