//! A stretch of a draft, cut out as a problem of its own: windows of supply, and demands.

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};

use crate::draft::Draft;
use crate::model_set::ModelSet;
use crate::plan::{Claim, Holder};
use crate::{Reason, ReasonKind};

/// What becomes of a booking that runs across an end of the excerpt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edges {
    /// It is cut short. The excerpt is easier than the whole, so its "no" is final.
    Clipped,
    /// It keeps its car. The excerpt is harder than the whole, so its "yes" is final.
    Frozen,
}

/// A stretch in which one car has no outage and no booking that must stay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub car: CarId,
    pub model: ModelId,
    pub period: Period,
}

/// A booking's need for `count` cars.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand<'a> {
    pub claim: &'a Claim,
    pub period: Period,
    pub count: u32,
    /// The index of the window that it has now, in which case `count` is 1.
    pub window: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Excerpt<'a> {
    pub period: Period,
    pub windows: Vec<Window>,
    pub demands: Vec<Demand<'a>>,
    /// Bookings that keep their cars, and so lie outside every window.
    pub fixed: Vec<(BookingId, ModelId, Period)>,
    /// No booking was clipped or frozen, so both "yes" and "no" are final.
    pub is_whole: bool,
}

impl<'a> Excerpt<'a> {
    /// Takes in the models that waiting demand accepts, those that the bookings on them accept, and so on. No other
    /// model can make a difference.
    pub fn around_waiting(draft: &'a Draft<'_>, period: Period, edges: Edges) -> Self {
        Self::new(draft, period, edges, [])
    }

    /// As [`Self::around_waiting`], starting from these models too.
    pub fn new(draft: &'a Draft<'_>, period: Period, edges: Edges, models: impl IntoIterator<Item = ModelId>) -> Self {
        let mut excerpt = Self { period, windows: Vec::new(), demands: Vec::new(), fixed: Vec::new(), is_whole: true };
        for waiting in draft.waiting.iter().filter(|waiting| waiting.period.overlaps(period)) {
            if excerpt.admits(waiting.period, edges) {
                let period = waiting.period.clip(period);
                excerpt.demands.push(Demand { claim: &waiting.claim, period, count: waiting.count, window: None });
            }
        }
        let mut reached: ModelSet = models.into_iter().collect();
        let (mut done, mut seen) = (ModelSet::default(), 0);
        loop {
            for demand in &excerpt.demands[seen..] {
                if !demand.claim.models.is_subset(&reached) {
                    reached = reached.iter().chain(demand.claim.models.iter()).collect();
                }
            }
            if reached == done {
                return excerpt;
            }
            seen = excerpt.demands.len();
            for model in reached.iter().filter(|&model| !done.contains(model)) {
                draft.plan.cars_of(model).iter().for_each(|&car| excerpt.add_car(draft, car, edges));
            }
            done = reached.clone();
        }
    }

    fn admits(&mut self, period: Period, edges: Edges) -> bool {
        let is_inside = self.period.encloses(period);
        self.is_whole &= is_inside;
        is_inside || edges == Edges::Clipped
    }

    fn add_car(&mut self, draft: &'a Draft<'_>, car: CarId, edges: Edges) {
        let lane = draft.lane(car);
        let mut opens = self.period.start;
        for (held, holder) in lane.during(self.period) {
            let period = held.clip(self.period);
            match holder {
                Holder::Movable(claim) if self.admits(held, edges) => {
                    self.demands.push(Demand { claim, period, count: 1, window: Some(self.windows.len()) });
                }
                _ => {
                    self.fixed.extend(holder.booking().map(|id| (id, lane.model, period)));
                    self.add_window(car, lane.model, Period::new(opens, period.start));
                    opens = period.end;
                }
            }
        }
        self.add_window(car, lane.model, Period::new(opens, self.period.end));
    }

    fn add_window(&mut self, car: CarId, model: ModelId, period: Period) {
        if !period.is_empty() {
            self.windows.push(Window { car, model, period });
        }
    }

    /// Cuts from each window the ends that no demand could use: before the first start in it, and after the last end.
    /// Otherwise a car that leaves for the workshop at midnight and one that comes back then would count as one car
    /// that is there all night.
    pub fn trimmed(mut self) -> Self {
        let [starts, ends] = [|period: Period| period.start, |period: Period| period.end].map(|side| {
            let mut moments: Vec<_> = self.demands.iter().map(|demand| side(demand.period)).collect();
            moments.sort_unstable();
            moments.dedup();
            moments
        });
        for Window { period, .. } in &mut self.windows {
            if period.start > self.period.start {
                let first = starts[starts.partition_point(|&start| start < period.start)..].first();
                period.start = first.map_or(period.end, |&start| start.min(period.end));
            }
            if period.end < self.period.end {
                let last = ends[..ends.partition_point(|&end| end <= period.end)].last();
                period.end = last.map_or(period.start, |&end| end.max(period.start));
            }
        }
        self
    }

    /// Every moment at which something starts or ends, in order.
    pub fn moments(&self) -> Vec<Minute> {
        let periods = self.demands.iter().map(|d| d.period).chain(self.windows.iter().map(|window| window.period));
        let mut moments: Vec<_> = periods.flat_map(|period| [period.start, period.end]).collect();
        moments.sort_unstable();
        moments.dedup();
        moments
    }

    /// The reason made of these demands, which cannot all be served, and of the fixed bookings that are in their way.
    pub fn no_same_car(&self, demands: impl IntoIterator<Item = &'a Claim>) -> Reason {
        let claims: Vec<_> = demands.into_iter().collect();
        let models: ModelSet = claims.iter().flat_map(|claim| claim.models.iter()).collect();
        let fixed = self.fixed.iter().filter(|(_, model, _)| models.contains(*model)).map(|(id, ..)| *id);
        let bookings = claims.iter().map(|claim| claim.booking).chain(fixed).collect();
        Reason::new(ReasonKind::NoSameCar, self.period, models.iter(), bookings)
    }
}
