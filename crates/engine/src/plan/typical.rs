//! The engine knows no days: it measures time in typical bookings.

use fleetfit_units::{Minute, Period};

use super::Proposal;

/// How long a typical booking lasts, in minutes. Never zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TypicalLength(pub i64);

impl TypicalLength {
    pub fn of(periods: impl IntoIterator<Item = Period>) -> Self {
        let (count, minutes) = periods.into_iter().fold((0, 0), |sum, it| (sum.0 + 1, sum.1 + i64::from(it.minutes())));
        Self((minutes / count.max(1)).max(1))
    }

    /// From a small sample of the bookings that wait, and of those that come after them.
    pub fn near_waiting(proposal: &Proposal<'_>) -> Self {
        Self::of(proposal.waiting.iter().take(4).flat_map(|waiting| {
            let onwards = Period::new(waiting.stop.start.at, Minute::NEVER);
            let cars = waiting.claim.models.iter().flat_map(|model| proposal.plan.cars_of(model)).take(16);
            let stops = cars.flat_map(move |&car| proposal.schedule(car).during(onwards).skip(1).take(4));
            let booked = stops.filter(|(_, holder)| holder.booking().is_some()).map(|(stop, _)| stop);
            booked.chain([waiting.stop]).map(|stop| stop.period())
        }))
    }

    /// The period with so many typical bookings' time added at each end.
    pub fn around(self, period: Period, bookings: f64) -> Period {
        let margin = (self.0 as f64 * bookings).ceil().min(f64::from(Minute::NEVER.0)) as i32;
        Period::new(period.start - margin, period.end + margin).clip(Period::ALWAYS)
    }
}
