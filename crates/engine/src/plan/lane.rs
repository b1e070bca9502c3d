//! One car's timeline.

use std::ops::Range;

use fleetfit_units::{BookingId, Minute, ModelId, Period};

use crate::Car;
use crate::model_set::ModelSet;

/// All that a search needs to know of a booking, besides its period, to give it another car.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub booking: BookingId,
    pub models: ModelSet,
}

/// What takes up a stretch of a car's time.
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

/// Periods that do not overlap, in order. They are kept apart from their holders because the search for a free gap
/// reads nothing else.
#[derive(Clone, Debug)]
pub(crate) struct Lane {
    pub model: ModelId,
    periods: Vec<Period>,
    holders: Vec<Holder>,
}

impl Lane {
    pub fn new(car: &Car) -> Self {
        debug_assert!(car.outages.is_sorted_by(|earlier, later| earlier.end <= later.start));
        Self { model: car.model, periods: car.outages.clone(), holders: vec![Holder::Outage; car.outages.len()] }
    }

    /// All that overlaps `period`, in order.
    pub fn during(&self, period: Period) -> impl ExactSizeIterator<Item = (Period, &Holder)> {
        let range = self.range(period);
        self.periods[range.clone()].iter().copied().zip(&self.holders[range])
    }

    /// The whole free stretch that encloses `period`, if it is free.
    pub fn gap_around(&self, period: Period) -> Option<Period> {
        let next = self.first_ending_after(period.start);
        let end = self.periods.get(next).map_or(Minute::NEVER, |taken| taken.start);
        let start = self.periods[..next].last().map_or(Minute::DAWN, |taken| taken.end);
        (period.end <= end).then_some(Period::new(start, end))
    }

    pub fn is_free(&self, period: Period) -> bool {
        self.gap_around(period).is_some()
    }

    /// The period must be free.
    pub fn insert(&mut self, period: Period, holder: Holder) {
        debug_assert!(self.is_free(period));
        let index = self.first_ending_after(period.start);
        self.periods.insert(index, period);
        self.holders.insert(index, holder);
    }

    /// Frees the booked period, and returns who held it.
    pub fn remove(&mut self, period: Period) -> Holder {
        let index = self.first_ending_after(period.start);
        let removed = self.periods.remove(index);
        debug_assert_eq!(removed, period);
        self.holders.remove(index)
    }

    fn first_ending_after(&self, moment: Minute) -> usize {
        self.periods.partition_point(|taken| taken.end <= moment)
    }

    fn range(&self, period: Period) -> Range<usize> {
        let first = self.first_ending_after(period.start);
        first..first + self.periods[first..].partition_point(|taken| taken.start < period.end)
    }
}
