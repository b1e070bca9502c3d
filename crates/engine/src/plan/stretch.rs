//! A stretch of time, cut out of a proposal as a problem of its own: windows of supply, and demands.

use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period};
use rustc_hash::FxHashSet;

use super::{Claim, Holder, Proposal, Schedule};
use crate::model_set::ModelSet;
use crate::rule::{ANYWHERE, Gap, Point, Rule, Stop};
use crate::verdict::{Reason, ReasonKind};

/// What becomes of a booking that runs across an end of the stretch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edges {
    /// It is cut short. The stretch is easier than the whole, so its "no" is final.
    Clipped,
    /// It keeps its car. The stretch is harder than the whole, so its "yes" is final.
    Frozen,
}

/// A time in which one car has no outage and no booking that must stay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub car: CarId,
    pub model: ModelId,
    /// With branches it may reach out of the stretch, since the stops out there say where the car is.
    pub gap: Gap,
    /// The part of the gap in which the car counts as supply.
    pub period: Period,
    /// The gap that there would be if every movable booking could move, even those that the edges freeze.
    pub room: Period,
}

/// A booking's need for `count` cars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand<'a> {
    pub claim: &'a Claim,
    pub stop: Stop,
    pub count: u32,
    /// The index of the window that it has now, in which case `count` is 1.
    pub window: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Stretch<'a> {
    pub rule: &'a Rule,
    pub has_branches: bool,
    pub period: Period,
    pub windows: Vec<Window>,
    pub demands: Vec<Demand<'a>>,
    /// Bookings that keep their cars, and so lie outside every window.
    pub fixed: Vec<(BookingId, ModelId, Stop)>,
    /// Of the transfers across gaps that are of no use as windows.
    pub fixed_cost: i64,
    /// No booking was clipped or frozen, so both "yes" and "no" are final.
    pub is_whole: bool,
}

impl<'a> Stretch<'a> {
    /// Takes in the models that waiting demand accepts, those that the bookings on them accept, and so on. No other
    /// model can make a difference.
    pub fn around_waiting(proposal: &'a Proposal<'_>, period: Period, edges: Edges) -> Self {
        Self::new(proposal, period, edges, [])
    }

    /// As [`Self::around_waiting`], starting from these models too.
    pub fn new(
        proposal: &'a Proposal<'_>,
        period: Period,
        edges: Edges,
        models: impl IntoIterator<Item = ModelId>,
    ) -> Self {
        let mut stretch = Self {
            rule: &proposal.plan.rule,
            has_branches: proposal.has_branches,
            period,
            windows: Vec::new(),
            demands: Vec::new(),
            fixed: Vec::new(),
            fixed_cost: 0,
            is_whole: true,
        };
        for waiting in proposal.waiting.iter().filter(|waiting| waiting.stop.period().overlaps(period)) {
            if stretch.admits(waiting.stop, edges) {
                let stop = waiting.stop.clip(period);
                stretch.demands.push(Demand { claim: &waiting.claim, stop, count: waiting.count, window: None });
            }
        }
        let mut reached: ModelSet = models.into_iter().collect();
        let (mut done, mut seen) = (ModelSet::default(), 0);
        loop {
            for demand in &stretch.demands[seen..] {
                if !demand.claim.models.is_subset(&reached) {
                    reached = reached.iter().chain(demand.claim.models.iter()).collect();
                }
            }
            if reached == done {
                return stretch;
            }
            seen = stretch.demands.len();
            for model in reached.iter().filter(|&model| !done.contains(model)) {
                proposal.plan.cars_of(model).iter().for_each(|&car| stretch.add_car(proposal, car, edges));
            }
            done = reached.clone();
        }
    }

    fn admits(&mut self, stop: Stop, edges: Edges) -> bool {
        let is_inside = self.period.encloses(stop.period());
        self.is_whole &= is_inside;
        is_inside || edges == Edges::Clipped
    }

    fn add_car(&mut self, proposal: &'a Proposal<'_>, car: CarId, edges: Edges) {
        let schedule = proposal.schedule(car);
        let (model, Gap { mut opens, closes }) = (schedule.model, self.outer_gap(schedule, edges));
        // With branches, the next booking outside the stretch holds the car to a place.
        self.is_whole = self.is_whole
            && (!self.has_branches || schedule.around(self.period) == schedule.outages_around(self.period));
        for (whole, holder) in schedule.during(self.period) {
            let stop = whole.clip(self.period);
            match holder {
                Holder::Movable(claim) if self.admits(whole, edges) => {
                    self.demands.push(Demand { claim, stop, count: 1, window: Some(self.windows.len()) });
                }
                _ => {
                    self.fixed.extend(holder.booking().map(|id| (id, model, stop)));
                    self.add_window(car, schedule, Gap { opens, closes: whole.start });
                    opens = whole.end;
                }
            }
        }
        self.add_window(car, schedule, Gap { opens, closes });
    }

    /// Where a car comes from before the stretch, and where it must go afterwards.
    fn outer_gap(&self, schedule: &Schedule, edges: Edges) -> Gap {
        let end = Point::edge(self.period.end);
        match edges {
            _ if !self.has_branches => Gap { opens: Point::edge(self.period.start), closes: end },
            Edges::Frozen => schedule.around(self.period),
            Edges::Clipped => {
                let gap = schedule.outages_around(self.period);
                // An outage that is far off would only keep the window from being pooled with others.
                if gap.closes.at < self.rule.within_reach(self.period).end { gap } else { Gap { closes: end, ..gap } }
            }
        }
    }

    fn add_window(&mut self, car: CarId, schedule: &Schedule, mut gap: Gap) {
        let (period, mut is_of_use) = (gap.period().clip(self.period), self.rule.can_follow(gap.opens, gap.closes));
        // Demands are in such a gap only if a transfer has missed its time, for which no other booking is to blame.
        if !is_of_use && self.demands.last().is_some_and(|demand| demand.window == Some(self.windows.len())) {
            (gap.closes, is_of_use) = (Point::edge(gap.closes.at), true);
        }
        match is_of_use && !period.is_empty() {
            true => {
                let room = if self.has_branches { schedule.room(period) } else { period };
                self.windows.push(Window { car, model: schedule.model, gap, period, room });
            }
            false => self.fixed_cost += self.rule.cost(gap),
        }
    }

    /// Cuts from each window the ends that no demand could use: before the first start in it, and after the last end.
    /// Otherwise a car that leaves for the workshop at midnight and one that comes back then would count as one car
    /// that is there all night.
    pub fn trimmed(mut self) -> Self {
        let starts = in_order(self.demands.iter().map(|demand| demand.stop.start.at));
        let ends = in_order(self.demands.iter().map(|demand| demand.stop.end.at));
        for Window { gap, period, .. } in &mut self.windows {
            if period.start > self.period.start {
                let first = starts[starts.partition_point(|&start| start < period.start)..].first();
                period.start = first.map_or(period.end, |&start| start.min(period.end));
            }
            if period.end < self.period.end {
                let last = ends[..ends.partition_point(|&end| end <= period.end)].last();
                period.end = last.map_or(period.start, |&end| end.max(period.start));
            }
            if !self.has_branches {
                *gap = Gap { opens: Point::edge(period.start), closes: Point::edge(period.end) };
            }
        }
        self
    }

    /// Every moment at which something starts or ends, in order.
    pub fn moments(&self) -> Vec<Minute> {
        let windows = self.windows.iter().map(|window| window.period);
        let periods = self.demands.iter().map(|demand| demand.stop.period()).chain(windows);
        in_order(periods.flat_map(|period| [period.start, period.end]))
    }

    /// Every branch at which something starts or ends, in order.
    pub fn branches(&self) -> Vec<BranchId> {
        let windows = self.windows.iter().flat_map(|window| [window.gap.opens, window.gap.closes]);
        let points = self.demands.iter().flat_map(|demand| [demand.stop.start, demand.stop.end]).chain(windows);
        in_order(points.map(|point| point.branch).collect::<FxHashSet<_>>().into_iter())
    }

    /// The reason made of these demands, for a proof that rests on whatever the rule does.
    pub fn reason(&self, demands: impl IntoIterator<Item = &'a Demand<'a>>) -> Reason {
        if self.has_branches { self.out_of_reach(demands) } else { self.no_same_car(demands) }
    }

    /// As [`Self::no_same_car`], for a proof that rests on where the cars are.
    pub fn out_of_reach(&self, demands: impl IntoIterator<Item = &'a Demand<'a>>) -> Reason {
        let waiting = self.demands.iter().filter(|demand| demand.window.is_none());
        let branches = waiting.flat_map(|demand| [demand.stop.start.branch, demand.stop.end.branch]);
        let branches = in_order(branches.filter(|&branch| branch != ANYWHERE));
        let reason = self.no_same_car(demands);
        // With no branch to name, the demand that waits lasts the whole stretch.
        if branches.is_empty() {
            reason
        } else {
            Reason { kind: ReasonKind::OutOfReach { branches, count: None }, ..reason }
        }
    }

    /// The reason made of these demands, which cannot all be served, and of the fixed bookings that are in their way.
    pub fn no_same_car(&self, demands: impl IntoIterator<Item = &'a Demand<'a>>) -> Reason {
        let claims: Vec<_> = demands.into_iter().map(|demand| demand.claim).collect();
        let models: ModelSet = claims.iter().flat_map(|claim| claim.models.iter()).collect();
        let fixed = self.fixed.iter().filter(|(_, model, _)| models.contains(*model)).map(|(id, ..)| *id);
        let bookings = claims.iter().map(|claim| claim.booking).chain(fixed).collect();
        Reason::new(ReasonKind::NoSameCar, self.period, models.iter(), bookings)
    }
}

fn in_order<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.dedup();
    items
}
