//! Cells as values of a fleet: its names, and times in its zone.

use fleetfit_sheets::{Field, Moment, Row};
use fleetfit_store::{minute_of, timestamp_of};
use fleetfit_units::Minute;
use fleetfit_wire::{Day, Time};
use jiff::Timestamp;
use jiff::civil::Date;

use super::findings::sentence;
use crate::clock::to_millisecond;
use crate::zone::Zone;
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

/// A time that an export gives to the millisecond, and a person in any of the usual ways.
pub fn time(row: &mut Row, field: Field, zone: &Zone) -> Option<Timestamp> {
    if let Ok(exact) = zone.parse(&Time(row.peek(field)?.into())) {
        return Some(to_millisecond(exact));
    }
    let moment = row.moment(field)?;
    check(row, field, minute(zone, moment)).map(timestamp_of)
}

pub fn minute(zone: &Zone, Moment { date, time, offset }: Moment) -> Result<Minute> {
    in_range(date)?;
    let Some(local) = time.map(|time| date.to_datetime(time)) else { return Ok(zone.start_of(date)) };
    let moment: Result<Timestamp, String> = match offset {
        Some(offset) => offset.to_timestamp(local).map_err(|error| error.to_string()),
        None => zone.resolve(local),
    };
    moment.map(minute_of).map_err(|fault| Error::invalid("", fault))
}

pub fn in_range(date: Date) -> Result<Day> {
    let (first, last) = Day::YEARS.into_inner();
    match Day::YEARS.contains(&date.year()) {
        true => Ok(Day(date)),
        false => Err(Error::invalid("", format!("must be a date from {first} to {last}, not {date}"))),
    }
}
