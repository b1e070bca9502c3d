//! One car's stops, in order.

use std::ops::Range;

use fleetfit_units::{BookingId, Minute, ModelId, Period};

use crate::booking::{Booking, Car};
use crate::model_set::ModelSet;
use crate::rule::{Fit, Gap, Point, Rule, Stop};

/// All that a search needs to know of a booking, besides its stop, to give it another car.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub booking: BookingId,
    pub models: ModelSet,
}

impl Claim {
    pub fn of(id: BookingId, booking: &Booking) -> Self {
        Self { booking: id, models: booking.models.iter().copied().collect() }
    }
}

/// Who has the car during a stop.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Holder {
    Outage,
    Fixed(BookingId),
    Movable(Claim),
}

impl Holder {
    pub fn booking(&self) -> Option<BookingId> {
        match self {
            Self::Outage => None,
            Self::Fixed(booking) | Self::Movable(Claim { booking, .. }) => Some(*booking),
        }
    }
}

/// Each stop can follow the one before it. Stops are kept apart from their holders because the search for a free gap
/// reads nothing else.
#[derive(Clone, Debug)]
pub(crate) struct Schedule {
    pub model: ModelId,
    stops: Vec<Stop>,
    holders: Vec<Holder>,
}

impl Schedule {
    pub fn new(Car { model, outages }: Car) -> Self {
        debug_assert!(outages.is_sorted_by(|earlier, later| earlier.end <= later.start));
        Self {
            model,
            holders: vec![Holder::Outage; outages.len()],
            stops: outages.into_iter().map(Stop::new).collect(),
        }
    }

    /// The car, without its bookings.
    pub fn car(&self) -> Car {
        let outages = self.during(Period::ALWAYS).filter(|(_, holder)| **holder == Holder::Outage);
        Car { model: self.model, outages: outages.map(|(stop, _)| stop.period()).collect() }
    }

    /// The stops that take up some of a period.
    pub fn during(&self, period: Period) -> impl ExactSizeIterator<Item = (Stop, &Holder)> {
        let first = self.first_ending_after(period.start);
        self.slice(first..first + self.stops[first..].partition_point(|stop| stop.start.at < period.end))
    }

    /// The stops that can come neither before `stop` nor after it.
    pub fn rivals(&self, stop: Stop, rule: &Rule) -> impl Iterator<Item = (Stop, &Holder)> + use<'_> {
        let first = self.stops.partition_point(|other| rule.can_follow(other.end, stop.start));
        self.slice(first..first + self.stops[first..].partition_point(|other| !rule.can_follow(stop.end, other.start)))
    }

    /// The gap that holds a moment, or else the last one before it.
    pub fn gap_at(&self, moment: Minute) -> Gap {
        let next = self.first_ending_after(moment);
        Gap {
            opens: self.stops[..next].last().map_or(Point::edge(Minute::DAWN), |stop| stop.end),
            closes: self.stops.get(next).map_or(Point::edge(Minute::NEVER), |stop| stop.start),
        }
    }

    /// `None` unless the car is free for the stop.
    pub fn fit(&self, stop: Stop, rule: &Rule) -> Option<Fit> {
        rule.fit(self.gap_at(stop.start.at), stop)
    }

    /// The stop must fit.
    pub fn insert(&mut self, stop: Stop, holder: Holder) {
        debug_assert_eq!(self.during(stop.period()).len(), 0);
        let index = self.first_ending_after(stop.start.at);
        self.stops.insert(index, stop);
        self.holders.insert(index, holder);
    }

    pub fn remove(&mut self, stop: Stop) {
        let index = self.first_ending_after(stop.start.at);
        debug_assert_eq!(self.stops[index], stop);
        self.stops.remove(index);
        self.holders.remove(index);
    }

    fn first_ending_after(&self, moment: Minute) -> usize {
        self.stops.partition_point(|stop| stop.end.at <= moment)
    }

    fn slice(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = (Stop, &Holder)> {
        self.stops[range.clone()].iter().copied().zip(&self.holders[range])
    }
}
