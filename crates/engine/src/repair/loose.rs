//! One car's schedule during a repair, when its bookings may overlap each other.

use fleetfit_units::{CarId, Minute, ModelId, Period};

use crate::plan::{Claim, Holder, Schedule};
use crate::rule::{Gap, Point, Rule, Stop};

/// A rental seldom outlasts more than so many that start after it, and only while there are overlaps to pay for.
const DEEPEST_OVERLAP: usize = 3;

/// One car's worth of a booking.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rental<'a> {
    pub stop: Stop,
    pub claim: &'a Claim,
    /// Where it was before the repair.
    pub home: Option<CarId>,
}

#[derive(Clone, Debug)]
pub(super) struct LooseSchedule<'a> {
    pub car: CarId,
    pub model: ModelId,
    /// In order of start. Each fits one of the windows.
    pub rentals: Vec<Rental<'a>>,
    /// In order.
    windows: Vec<Gap>,
    /// What an overlap pays for covering each of these moments, in order.
    tolls: Vec<(Minute, i64)>,
}

impl<'a> LooseSchedule<'a> {
    /// Bookings that reach out of `scope` stay where they are.
    pub fn new(car: CarId, schedule: &'a Schedule, scope: Period) -> Self {
        let stops = schedule.during(scope);
        let (mut rentals, mut windows) = (Vec::with_capacity(stops.len() + 2), Vec::new());
        let Gap { mut opens, closes } = schedule.around(scope);
        for (stop, holder) in stops {
            match holder {
                Holder::Movable(claim) if scope.encloses(stop.period()) => {
                    rentals.push(Rental { stop, claim, home: Some(car) });
                }
                _ => windows.push(Gap { opens: std::mem::replace(&mut opens, stop.end), closes: stop.start }),
            }
        }
        windows.push(Gap { opens, closes });
        Self { car, model: schedule.model, rentals, windows, tolls: Vec::new() }
    }

    pub fn window_at(&self, moment: Minute) -> Option<Gap> {
        self.windows.iter().copied().find(|window| window.period().contains(moment))
    }

    pub fn is_idle_at(&self, moment: Minute) -> bool {
        let started = &self.rentals[..self.started_by(moment)];
        started.iter().rev().all(|rental| rental.stop.end.at <= moment) && self.window_at(moment).is_some()
    }

    /// The gap within a window that comes before the rental of this index.
    pub fn gap_before(&self, index: usize, window: Gap) -> Gap {
        // Rentals may overlap, so the last to start need not be the last to end.
        let earlier = self.rentals[..index].iter().rev().take_while(|it| it.stop.start.at >= window.opens.at);
        let later = self.rentals.get(index).map(|it| it.stop.start).filter(|start| start.at < window.closes.at);
        Gap {
            opens: earlier.take(DEEPEST_OVERLAP).map(|it| it.stop.end).max().unwrap_or(window.opens),
            closes: later.unwrap_or(window.closes),
        }
    }

    /// Every gap between two stops, in order.
    pub fn gaps(&self) -> impl Iterator<Item = Gap> {
        self.windows.iter().flat_map(move |&window| {
            let rentals = self.started_by(window.opens.at - 1)..=self.started_by(window.closes.at - 1);
            rentals.map(move |index| self.gap_before(index, window))
        })
    }

    pub fn insert(&mut self, rental: Rental<'a>) {
        self.rentals.insert(self.started_by(rental.stop.start.at), rental);
    }

    /// Each booking that cannot follow those that start earlier: its index, and the part of it that the car misses.
    pub fn overlaps(&self, rule: &Rule) -> impl Iterator<Item = (usize, Period)> {
        let mut busy_until = Point::edge(Minute::DAWN);
        self.rentals.iter().enumerate().filter_map(move |(index, rental)| {
            let (overlap, last) = (rule.overlap(busy_until, rental.stop), busy_until.at);
            busy_until = busy_until.max(rental.stop.end);
            // An outage between the two says for itself where it leaves the car.
            let is_in_one_window = || self.window_at(overlap.start).is_none_or(|window| window.opens.at < last);
            (!overlap.is_empty() && is_in_one_window()).then_some((index, overlap))
        })
    }

    pub fn raise_toll(&mut self, moment: Minute, by: i64) {
        match self.tolls.binary_search_by_key(&moment, |toll| toll.0) {
            Ok(index) => self.tolls[index].1 += by,
            Err(index) => self.tolls.insert(index, (moment, by)),
        }
    }

    pub fn toll(&self, overlap: Period) -> i64 {
        let later = &self.tolls[self.tolls.partition_point(|toll| toll.0 < overlap.start)..];
        later.iter().take_while(|toll| toll.0 < overlap.end).map(|toll| toll.1).sum()
    }

    pub fn started_by(&self, moment: Minute) -> usize {
        self.rentals.partition_point(|rental| rental.stop.start.at <= moment)
    }
}
