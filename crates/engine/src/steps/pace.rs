//! The engine knows no days: it measures time in bookings.

use fleetfit_units::{Minute, Period};

use crate::draft::Draft;

/// How long a typical booking lasts near those that wait, in minutes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace(pub i64);

impl Pace {
    /// From a small sample.
    pub fn of(draft: &Draft<'_>) -> Self {
        let mut lengths = Vec::new();
        for waiting in draft.waiting.iter().take(4) {
            lengths.push(waiting.period.minutes());
            let onwards = Period::new(waiting.period.start, Minute::NEVER);
            for &car in waiting.claim.models.iter().flat_map(|model| draft.plan.cars_of(model)).take(16) {
                let booked = draft.lane(car).during(onwards).skip(1).take(4).filter(|held| held.1.booking().is_some());
                lengths.extend(booked.map(|(period, _)| period.minutes()));
            }
        }
        Self((lengths.iter().copied().map(i64::from).sum::<i64>() / lengths.len().max(1) as i64).max(1))
    }

    /// The period with so many typical bookings' time added at each end.
    pub fn around(self, period: Period, bookings: f64) -> Period {
        let margin = (self.0 as f64 * bookings).ceil().min(f64::from(Minute::NEVER.0)) as i32;
        Period::new(period.start - margin, period.end + margin).clip(Period::ALWAYS)
    }
}
