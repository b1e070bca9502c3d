//! Cells as values of a fleet: its names, and periods in its time zone.

use fleetfit_sheets::{Field, Moment, Row, Until};
use fleetfit_store::minute_of;
use fleetfit_units::{Minute, Period};
use fleetfit_wire::{Day, GivenPeriod, Time, limits};
use jiff::Timestamp;
use jiff::civil::Date;

use super::findings::sentence;
use crate::input::{period, within};
use crate::zone::{Zone, days_after};
use crate::{Error, Result, text};

/// Passes on what the service's own readers accept, and notes against `field` what they do not.
pub fn check<T>(row: &mut Row, field: Field, value: Result<T>) -> Option<T> {
    match value {
        Ok(value) => return Some(value),
        Err(Error::Invalid(errors)) => {
            errors.iter().for_each(|error| row.reject(field, sentence(field, &error.detail)))
        }
        Err(other) => row.reject(field, other.to_string()),
    }
    None
}

/// An id, a model or a channel.
pub fn name(row: &mut Row, field: Field) -> Option<String> {
    let text = row.text(field)?;
    check(row, field, text::name("", &text)).map(str::to_owned)
}

/// A note or a reference.
pub fn text(row: &mut Row, field: Field) -> Option<String> {
    let text = row.text(field)?;
    check(row, field, text::free_text("", Some(&text))).map(|_| text)
}

pub fn day(row: &mut Row, field: Field) -> Option<Day> {
    let date = row.date(field)?;
    check(row, field, in_range(date))
}

pub fn period(row: &mut Row, zone: &Zone) -> Option<Period> {
    let span = row.span()?;
    let start = check(row, Field::Start, minute(zone, span.start));
    let (field, end) = match span.until {
        Until::End(end) if end.time.is_some() => (Field::End, minute(zone, end)),
        Until::End(last) => (Field::End, in_range(last.date).map(|_| zone.start_of(days_after(last.date, 1)))),
        Until::Days(days) => (Field::Days, days_later(zone, start?, days)),
    };
    let end = check(row, field, end)?;
    let (starts_at, ends_at) = (zone.show_minute(start?), zone.show_minute(end));
    let given = GivenPeriod { starts_at: Some(&starts_at), ends_at: Some(&ends_at), ..GivenPeriod::default() };
    check(row, field, period::read(zone, given))
}

/// A time that an export gives to the millisecond, and a person in any of the usual ways.
pub fn time(row: &mut Row, field: Field, zone: &Zone) -> Option<Time> {
    if let Ok(exact) = zone.parse(&Time(row.peek(field)?.into())) {
        return Some(zone.show_time(exact));
    }
    let moment = row.moment(field)?;
    check(row, field, minute(zone, moment)).map(|minute| zone.show_minute(minute))
}

fn minute(zone: &Zone, Moment { date, time, offset }: Moment) -> Result<Minute> {
    in_range(date)?;
    let Some(local) = time.map(|time| date.to_datetime(time)) else { return Ok(zone.start_of(date)) };
    let moment: Result<Timestamp, String> = match offset {
        Some(offset) => offset.to_timestamp(local).map_err(|error| error.to_string()),
        None => zone.resolve(local),
    };
    moment.map(minute_of).map_err(|fault| Error::invalid("", fault))
}

fn days_later(zone: &Zone, start: Minute, days: u32) -> Result<Minute> {
    let days = within("", days, 1..=limits::PERIOD_DAYS)?;
    zone.shift(start, days.into()).map_err(|fault| Error::invalid("", fault))
}

fn in_range(date: Date) -> Result<Day> {
    let (first, last) = Day::YEARS.into_inner();
    match Day::YEARS.contains(&date.year()) {
        true => Ok(Day(date)),
        false => Err(Error::invalid("", format!("must be a date from {first} to {last}, not {date}"))),
    }
}
