//! Lengths of time in days. A date counts as one day however many hours a change of the clocks gives it.

use fleetfit_units::{Minute, Period};

use crate::zone::{Zone, date_numbered};

/// A minute is a whole number of ticks in a day of 23, 24 or 25 hours, so that sums are exact.
const TICKS_PER_DAY: i64 = 828_000;

/// A ruler along one period.
pub struct DayScale {
    period: Period,
    /// From the one that begins its first date to the one that ends its last.
    midnights: Vec<Minute>,
}

impl DayScale {
    pub fn new(zone: &Zone, period: Period) -> Self {
        let days = zone.days(period);
        Self { period, midnights: (days.start..=days.end).map(|day| zone.start_of(date_numbered(day))).collect() }
    }

    /// Since the first midnight. A moment outside the period counts as its nearer edge.
    pub fn ticks_at(&self, moment: Minute) -> i64 {
        let moment = moment.clamp(self.period.start, self.period.end);
        let day = self.midnights[1..self.midnights.len() - 1].partition_point(|&midnight| midnight <= moment);
        let date = Period::new(self.midnights[day], self.midnights[day + 1]);
        let into_it = i64::from(moment.0 - date.start.0) * TICKS_PER_DAY / i64::from(date.minutes().max(1));
        day as i64 * TICKS_PER_DAY + into_it
    }

    /// The length of the whole period.
    pub fn ticks(&self) -> i64 {
        self.ticks_at(self.period.end) - self.ticks_at(self.period.start)
    }
}

pub fn in_days(ticks: i64) -> f64 {
    ticks as f64 / TICKS_PER_DAY as f64
}
