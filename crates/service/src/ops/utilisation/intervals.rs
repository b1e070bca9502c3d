//! A period cut into days, weeks or months, and adding up the time that falls in each.

use fleetfit_units::Period;
use fleetfit_wire::{Day, Interval, Utilisation};
use jiff::civil::Weekday;

use super::timeline::Piece;
use crate::day_scale::{DayScale, in_days};
use crate::zone::{Zone, date_numbered};

pub(super) struct Intervals {
    scale: DayScale,
    /// Each one's first date, and how many it has.
    dates: Vec<(Day, u32)>,
    /// Where on the scale each one ends.
    ends: Vec<i64>,
}

impl Intervals {
    pub fn new(zone: &Zone, period: Period, interval: Option<Interval>) -> Self {
        let (scale, days) = (DayScale::new(zone, period), zone.days(period));
        let begins_one = |&day: &i32| match interval {
            None => false,
            Some(Interval::Day) => true,
            Some(Interval::Week) => date_numbered(day).weekday() == Weekday::Monday,
            Some(Interval::Month) => date_numbered(day).day() == 1,
        };
        let cuts = (days.start + 1..days.end).filter(begins_one);
        let edges: Vec<_> = [days.start].into_iter().chain(cuts).chain([days.end]).collect();
        let dates = edges.windows(2).map(|pair| (Day(date_numbered(pair[0])), (pair[1] - pair[0]) as u32)).collect();
        let ends = edges[1..].iter().map(|&day| scale.ticks_at(zone.start_of(date_numbered(day)))).collect();
        Self { scale, dates, ends }
    }

    /// At least one.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// One for each interval, in order.
    pub fn rows(&self, key: &str, pieces: &[Piece]) -> impl Iterator<Item = Utilisation> {
        let mut totals = vec![[0; 4]; self.len()];
        for piece in pieces {
            let (mut from, until) = (self.scale.ticks_at(piece.period.start), self.scale.ticks_at(piece.period.end));
            let mut interval = self.ends.partition_point(|&end| end <= from);
            while from < until {
                let end = until.min(self.ends[interval]);
                totals[interval][piece.used as usize] += (end - from) * i64::from(piece.cars);
                (from, interval) = (end, interval + 1);
            }
        }
        let row = move |(&(start_date, days), [rented, maintenance, idle, turned_down]): (_, [i64; 4])| Utilisation {
            key: key.into(),
            start_date,
            days,
            owned: in_days(rented + maintenance + idle),
            maintenance: in_days(maintenance),
            rented: in_days(rented),
            idle: in_days(idle),
            turned_down: in_days(turned_down),
        };
        self.dates.iter().zip(totals).map(row)
    }
}
