//! One car's stops, in order.

use std::ops::Range;

use fleetfit_units::{BookingId, BranchId, Minute, ModelId, Period};

use crate::booking::{Booking, Car, Outage};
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
    /// Where the car stands before its first stop.
    branch: BranchId,
    stops: Vec<Stop>,
    holders: Vec<Holder>,
}

impl Schedule {
    pub fn new(Car { model, branch, outages }: Car) -> Self {
        debug_assert!(outages.is_sorted_by(|earlier, later| earlier.period.end <= later.period.start));
        let holders = vec![Holder::Outage; outages.len()];
        Self { model, branch, holders, stops: outages.into_iter().map(Outage::stop).collect() }
    }

    /// The car, without its bookings.
    pub fn car(&self) -> Car {
        let outages = self.slice(0..self.stops.len()).filter(|(_, holder)| **holder == Holder::Outage);
        Car { model: self.model, branch: self.branch, outages: outages.map(|(stop, _)| Outage::of(stop)).collect() }
    }

    /// The stops that take up some of a period.
    pub fn during(&self, period: Period) -> impl ExactSizeIterator<Item = (Stop, &Holder)> {
        self.slice(self.range(period))
    }

    /// From the last stop before a period to the first one after it.
    pub fn around(&self, period: Period) -> Gap {
        self.without(self.range(period))
    }

    /// As [`Self::around`], if the car had no bookings outside the period.
    pub fn outages_around(&self, period: Period) -> Gap {
        self.widened(period, |holder| holder.booking().is_some())
    }

    /// From the last stop before a period that cannot change car, to the first after it.
    pub fn room(&self, period: Period) -> Period {
        self.widened(period, |holder| matches!(holder, Holder::Movable(_))).period()
    }

    /// The stops that can come neither before `stop` nor after it. If the car starts too far away, that is an outage.
    pub fn rivals(&self, stop: Stop, rule: &Rule) -> impl Iterator<Item = (Stop, &Holder)> + use<'_> {
        let Range { start, end } = self.range(stop.period());
        let before = self.stops[..start].iter().rev().take_while(|it| !rule.can_follow(it.end, stop.start)).count();
        let after = self.stops[end..].iter().take_while(|it| !rule.can_follow(stop.end, it.start)).count();
        let origin = self.without(0..0).opens;
        let is_too_far = before == start && !rule.can_follow(origin, stop.start);
        let outage = is_too_far.then_some((Stop { start: origin, end: origin }, &Holder::Outage));
        outage.into_iter().chain(self.slice(start - before..end + after))
    }

    /// The gap that holds a moment, or else the last one before it.
    #[inline]
    pub fn gap_at(&self, moment: Minute) -> Gap {
        let next = self.first_ending_after(moment);
        self.without(next..next)
    }

    pub fn transfer_cost(&self, rule: &Rule) -> i64 {
        (0..self.stops.len()).map(|next| rule.cost(self.without(next..next))).sum()
    }

    /// The gaps beside a booking that are too short for their transfers. There are none until the time passes at which
    /// a planned transfer had to leave.
    pub fn missed_links(&self, rule: &Rule) -> impl Iterator<Item = Gap> {
        let is_beside_booking =
            |&next: &usize| self.holders[next.saturating_sub(1)..=next].iter().any(|it| it.booking().is_some());
        let gaps = (0..self.stops.len()).filter(is_beside_booking).map(|next| self.without(next..next));
        gaps.filter(|gap| !rule.can_follow(gap.opens, gap.closes))
    }

    /// `None` unless the car is free for the stop.
    #[inline]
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

    /// The gap that there would be without the stops in a period, nor those next to them that give way.
    fn widened(&self, period: Period, gives_way: impl Fn(&&Holder) -> bool) -> Gap {
        let Range { start, end } = self.range(period);
        let before = self.holders[..start].iter().rev().take_while(&gives_way).count();
        self.without(start - before..end + self.holders[end..].iter().take_while(&gives_way).count())
    }

    /// The gap that there would be without these stops.
    #[inline]
    fn without(&self, stops: Range<usize>) -> Gap {
        let origin = Point { at: Minute::DAWN, branch: self.branch };
        Gap {
            opens: self.stops[..stops.start].last().map_or(origin, |stop| stop.end),
            closes: self.stops.get(stops.end).map_or(Point::edge(Minute::NEVER), |stop| stop.start),
        }
    }

    fn range(&self, period: Period) -> Range<usize> {
        let first = self.first_ending_after(period.start);
        first..first + self.stops[first..].partition_point(|stop| stop.start.at < period.end)
    }

    #[inline]
    fn first_ending_after(&self, moment: Minute) -> usize {
        self.stops.partition_point(|stop| stop.end.at <= moment)
    }

    fn slice(&self, range: Range<usize>) -> impl ExactSizeIterator<Item = (Stop, &Holder)> {
        self.stops[range.clone()].iter().copied().zip(&self.holders[range])
    }
}
