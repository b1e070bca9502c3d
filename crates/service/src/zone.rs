//! A fleet's calendar: between the engine's minutes and local dates and times.

use std::ops::Range;

use fleetfit_store::{minute_of, timestamp_of};
use fleetfit_units::{Minute, Period};
use fleetfit_wire::{self as wire, Day, Time};
use jiff::civil::{Date, DateTime, date};
use jiff::fmt::temporal::Pieces;
use jiff::tz::{AmbiguousOffset, TimeZone};
use jiff::{SignedDuration, Timestamp};

#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

/// Days since 1970.
pub fn day_number(day: Date) -> i32 {
    (day.duration_since(date(1970, 1, 1)).as_hours() / 24) as i32
}

pub fn date_numbered(day: i32) -> Date {
    days_after(date(1970, 1, 1), day.into())
}

pub fn days_after(day: Date, days: i64) -> Date {
    day.saturating_add(SignedDuration::from_hours(days * 24))
}

impl Zone {
    pub fn named(name: &str) -> Option<Self> {
        TimeZone::get(name).ok().filter(|zone| zone.iana_name().is_some()).map(Self)
    }

    pub fn name(&self) -> &str {
        self.0.iana_name().unwrap_or("UTC")
    }

    pub fn local(&self, minute: Minute) -> DateTime {
        self.0.to_datetime(timestamp_of(minute))
    }

    pub fn date_of(&self, minute: Minute) -> Date {
        self.local(minute).date()
    }

    /// Midnight, or the first minute after it where the clocks skip it.
    pub fn start_of(&self, day: Date) -> Minute {
        // Rounded up, since offsets once had seconds.
        let first_minute = |midnight: Timestamp| minute_of(midnight + SignedDuration::from_secs(59));
        self.0.to_timestamp(day.into()).map_or(Minute::NEVER, first_minute)
    }

    /// A time of day on a date. One that the clocks skip comes as much later, and one that they repeat is the first.
    pub fn at(&self, day: Date, time: jiff::civil::Time) -> Minute {
        self.0.to_timestamp(day.to_datetime(time)).map_or(Minute::NEVER, minute_of)
    }

    pub fn whole_days(&self, first: Date, days: u32) -> Period {
        Period::new(self.start_of(first), self.start_of(days_after(first, days.into())))
    }

    pub fn is_whole_days(&self, period: Period) -> bool {
        [period.start, period.end].into_iter().all(|edge| self.start_of(self.date_of(edge)) == edge)
    }

    /// The numbers of the dates that a period touches.
    pub fn days(&self, period: Period) -> Range<i32> {
        let first = day_number(self.date_of(period.start));
        first..day_number(self.date_of(period.end - 1)).max(first) + 1
    }

    /// The same time of day, some dates later or earlier. Midnight stays the start of the day.
    pub fn shift(&self, minute: Minute, days: i64) -> Result<Minute, String> {
        let local = self.local(minute);
        let day = days_after(local.date(), days);
        if days == 0 {
            Ok(minute)
        } else if self.start_of(local.date()) == minute {
            Ok(self.start_of(day))
        } else {
            self.resolve(day.to_datetime(local.time())).map(minute_of)
        }
    }

    /// When the fleet's clocks show this. A time that they skip is as much later, and one that they repeat is the first.
    pub fn minute_showing(&self, local: DateTime) -> Minute {
        self.0.to_timestamp(local).map_or(Minute::NEVER, minute_of)
    }

    /// The period between two local times. If a change of the clocks leaves it no time, it lasts `minutes`.
    pub fn period_showing(&self, start: DateTime, end: DateTime, minutes: i32) -> Period {
        let (start, end) = (self.minute_showing(start), self.minute_showing(end));
        Period::new(start, if end > start { end } else { start + minutes })
    }

    /// The local times of a period's edges. The start of a day is its midnight, even where the clocks skip that.
    pub fn local_edges(&self, period: Period) -> [DateTime; 2] {
        [period.start, period.end].map(|edge| match self.date_of(edge) {
            day if self.start_of(day) == edge => day.into(),
            _ => self.local(edge),
        })
    }

    pub fn parse(&self, time: &Time) -> Result<Timestamp, String> {
        const FORM: &str = "must be a time such as 2031-06-01T10:00, with or without an offset, from 1900 to 2999";
        // In a query string an offset's plus sign arrives as a space.
        let repaired = time.0.rsplit_once(' ').filter(|(before, _)| before.contains(':'));
        let repaired = repaired.map(|(before, offset)| format!("{before}+{offset}"));
        let pieces = Pieces::parse(repaired.as_deref().unwrap_or(&time.0)).map_err(|_| FORM)?;
        if !Day::YEARS.contains(&pieces.date().year()) || pieces.time_zone_annotation().is_some() {
            return Err(FORM.into());
        }
        let local = pieces.date().to_datetime(pieces.time().ok_or(FORM)?);
        match pieces.to_numeric_offset() {
            Some(offset) => offset.to_timestamp(local).map_err(|_| FORM.into()),
            None => self.resolve(local),
        }
    }

    /// The one moment at which the fleet's clocks show this.
    pub fn resolve(&self, local: DateTime) -> Result<Timestamp, String> {
        let shown = || format!("{} on {}", local.strftime("%H:%M"), local.date());
        match self.0.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } => offset.to_timestamp(local).map_err(|error| error.to_string()),
            AmbiguousOffset::Gap { .. } => {
                Err(format!("{} does not exist in {}: the clocks go forward past it", shown(), self.name()))
            }
            AmbiguousOffset::Fold { before, after } => Err(format!(
                "{} is ambiguous in {}: it happens twice as the clocks go back, so give its offset ({before} or {after})",
                shown(),
                self.name()
            )),
        }
    }

    pub fn offset_shown(&self, time: Timestamp) -> jiff::tz::Offset {
        let offset = self.0.to_offset(time);
        // RFC 3339 has no way to write the seconds of an old offset.
        if offset.seconds() % 60 == 0 { offset } else { jiff::tz::Offset::UTC }
    }

    pub fn show_time(&self, time: Timestamp) -> Time {
        Time(time.display_with_offset(self.offset_shown(time)).to_string())
    }

    pub fn show_minute(&self, minute: Minute) -> Time {
        self.show_time(timestamp_of(minute))
    }

    pub fn show(&self, period: Period) -> wire::Period {
        let days = self.days(period);
        wire::Period {
            start_date: Day(date_numbered(days.start)),
            days: days.len() as u32,
            starts_at: self.show_minute(period.start),
            ends_at: self.show_minute(period.end),
        }
    }
}
