//! A stretch of time, cut out of a proposal as a problem of its own: windows of supply, and demands.

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};

use super::{Claim, Holder, Proposal};
use crate::model_set::ModelSet;
use crate::rule::{Gap, Point, Stop};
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
    pub gap: Gap,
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
    pub period: Period,
    pub windows: Vec<Window>,
    pub demands: Vec<Demand<'a>>,
    /// Bookings that keep their cars, and so lie outside every window.
    pub fixed: Vec<(BookingId, ModelId, Period)>,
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
        let mut stretch = Self { period, windows: Vec::new(), demands: Vec::new(), fixed: Vec::new(), is_whole: true };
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
        let (model, mut opens) = (proposal.schedule(car).model, Point::edge(self.period.start));
        for (whole, holder) in proposal.schedule(car).during(self.period) {
            let stop = whole.clip(self.period);
            match holder {
                Holder::Movable(claim) if self.admits(whole, edges) => {
                    self.demands.push(Demand { claim, stop, count: 1, window: Some(self.windows.len()) });
                }
                _ => {
                    self.fixed.extend(holder.booking().map(|id| (id, model, stop.period())));
                    self.add_window(car, model, Gap { opens, closes: stop.start });
                    opens = stop.end;
                }
            }
        }
        self.add_window(car, model, Gap { opens, closes: Point::edge(self.period.end) });
    }

    fn add_window(&mut self, car: CarId, model: ModelId, gap: Gap) {
        if !gap.period().is_empty() {
            self.windows.push(Window { car, model, gap });
        }
    }

    /// Cuts from each window the ends that no demand could use: before the first start in it, and after the last end.
    /// Otherwise a car that leaves for the workshop at midnight and one that comes back then would count as one car
    /// that is there all night.
    pub fn trimmed(mut self) -> Self {
        let starts = in_order(self.demands.iter().map(|demand| demand.stop.start.at));
        let ends = in_order(self.demands.iter().map(|demand| demand.stop.end.at));
        for Window { gap: Gap { opens, closes }, .. } in &mut self.windows {
            if opens.at > self.period.start {
                let first = starts[starts.partition_point(|&start| start < opens.at)..].first();
                opens.at = first.map_or(closes.at, |&start| start.min(closes.at));
            }
            if closes.at < self.period.end {
                let last = ends[..ends.partition_point(|&end| end <= closes.at)].last();
                closes.at = last.map_or(opens.at, |&end| end.max(opens.at));
            }
        }
        self
    }

    /// Every moment at which something starts or ends, in order.
    pub fn moments(&self) -> Vec<Minute> {
        let windows = self.windows.iter().map(|window| window.gap.period());
        let periods = self.demands.iter().map(|demand| demand.stop.period()).chain(windows);
        in_order(periods.flat_map(|period| [period.start, period.end]))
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

fn in_order(moments: impl Iterator<Item = Minute>) -> Vec<Minute> {
    let mut moments: Vec<_> = moments.collect();
    moments.sort_unstable();
    moments.dedup();
    moments
}
