//! Periods, given as whole days or as two times.

use fleetfit_store::minute_of;
use fleetfit_units::{Minute, Period};
use fleetfit_wire::{Day, GivenPeriod, Time, limits};
use jiff::ToSpan;
use jiff::civil::Date;

use crate::clock::CLOCK_SKEW;
use crate::input::within;
use crate::zone::{Zone, date_numbered, day_number, days_after};
use crate::{Error, Result};

pub fn read(zone: &Zone, given: GivenPeriod) -> Result<Period> {
    let missing = |pointer, partner| Err(Error::invalid(pointer, format!("is required with {partner}")));
    let period = match given {
        GivenPeriod { starts_at: Some(start), ends_at: Some(end), .. } => {
            Period::new(minute(zone, "/starts_at", start)?, minute(zone, "/ends_at", end)?)
        }
        GivenPeriod { start_date: Some(first), days: Some(days), .. } => zone.whole_days(first.0, length(days)?),
        GivenPeriod { starts_at: Some(_), .. } => return missing("/ends_at", "starts_at"),
        GivenPeriod { ends_at: Some(_), .. } => return missing("/starts_at", "ends_at"),
        GivenPeriod { start_date: Some(_), .. } => return missing("/days", "start_date"),
        GivenPeriod { days: Some(_), .. } => return missing("/start_date", "days"),
        _ => return Err(Error::invalid("/start_date", "give start_date and days, or starts_at and ends_at")),
    };
    agreed(zone, given, period)
}

/// A filter: all time if no field is given.
pub fn read_or_always(zone: &Zone, given: GivenPeriod) -> Result<Period> {
    if given.is_absent() { Ok(Period::ALWAYS) } else { read(zone, given) }
}

/// `current`, changed by whichever fields are given.
pub fn patch(zone: &Zone, given: GivenPeriod, current: Period) -> Result<Period> {
    let days = zone.days(current);
    let shift = |pointer, edge, by: i32| zone.shift(edge, by.into()).map_err(|fault| Error::invalid(pointer, fault));
    let period = match given {
        GivenPeriod { starts_at: Some(_), ends_at: Some(_), .. }
        | GivenPeriod { start_date: Some(_), days: Some(_), .. } => return read(zone, given),
        GivenPeriod { starts_at: Some(start), .. } => Period::new(minute(zone, "/starts_at", start)?, current.end),
        GivenPeriod { ends_at: Some(end), .. } => Period::new(current.start, minute(zone, "/ends_at", end)?),
        GivenPeriod { start_date: Some(first), .. } => {
            let by = day_number(first.0) - days.start;
            Period::new(shift("/start_date", current.start, by)?, shift("/start_date", current.end, by)?)
        }
        GivenPeriod { days: Some(wanted), .. } => {
            let end = shift("/days", current.end, length(wanted)? as i32 - days.len() as i32)?;
            if end <= current.start {
                return Err(Error::invalid("/days", "counts the dates touched, and leaves no time: give ends_at"));
            }
            Period::new(current.start, end)
        }
        _ => return Ok(current),
    };
    agreed(zone, given, period)
}

/// A booking may start earlier today, since it needs its cars only from now on.
pub fn starts_today_or_later(zone: &Zone, given: GivenPeriod, period: Period, now: Minute) -> Result<()> {
    let today = zone.date_of(now);
    if period.start >= zone.start_of(today) {
        return Ok(());
    }
    let pointer = if given.starts_at.is_some() { "/starts_at" } else { "/start_date" };
    Err(Error::invalid(pointer, format!("is in the past: today is {today} in {}", zone.name())))
}

pub fn is_not_over(zone: &Zone, given: GivenPeriod, period: Period, now: Minute) -> Result<()> {
    if period.end > now {
        return Ok(());
    }
    Err(Error::invalid(
        end_pointer(given),
        format!("the period is already over: it is now {}", zone.show_minute(now).0),
    ))
}

/// The last moment at which a booking made now may end.
pub fn horizon(zone: &Zone, now: Minute) -> Minute {
    zone.start_of(days_after(zone.date_of(now).saturating_add(limits::HORIZON_YEARS.years()), 1))
}

pub fn ends_within_horizon(zone: &Zone, given: GivenPeriod, period: Period, now: Minute) -> Result<()> {
    if period.end <= horizon(zone, now) {
        return Ok(());
    }
    Err(Error::invalid(end_pointer(given), format!("a period must end within {} years", limits::HORIZON_YEARS)))
}

/// With a day to spare, since the fleet's zone may change: a stored date before the first year could not be read back.
pub fn starts_within_calendar(given: GivenPeriod, period: Period) -> Result<()> {
    let second_day = jiff::civil::date(*Day::YEARS.start(), 1, 2);
    if period.start >= Minute(day_number(second_day) * 24 * 60) {
        return Ok(());
    }
    let pointer = if given.starts_at.is_some() { "/starts_at" } else { "/start_date" };
    Err(Error::invalid(pointer, format!("must not be before {second_day} in UTC")))
}

/// A period that could be booked now.
pub fn read_bookable(zone: &Zone, given: GivenPeriod, now: Minute) -> Result<Period> {
    let period = read(zone, given)?;
    starts_today_or_later(zone, given, period, now)?;
    is_not_over(zone, given, period, now)?;
    ends_within_horizon(zone, given, period, now)?;
    Ok(period)
}

/// `HH:MM`.
pub fn time_of_day(pointer: &str, given: &str) -> Result<jiff::civil::Time> {
    let time =
        jiff::civil::Time::strptime("%H:%M", given).ok().filter(|time| time.strftime("%H:%M").to_string() == given);
    time.ok_or_else(|| Error::invalid(pointer, "must be a time of day from 00:00 to 23:59, written HH:MM"))
}

/// When a transfer is to leave. A time that has only just passed counts as now.
pub fn departure(zone: &Zone, given: &Time, now: Minute) -> Result<Minute> {
    let departs = any_departure(zone, given, now)?;
    if departs + (CLOCK_SKEW.as_mins() as i32) < now {
        return Err(Error::invalid("/departs_at", format!("is in the past: it is now {}", zone.show_minute(now).0)));
    }
    Ok(departs.max(now))
}

/// A past one too.
pub fn any_departure(zone: &Zone, given: &Time, now: Minute) -> Result<Minute> {
    let departs = minute_of(zone.parse(given).map_err(|fault| Error::invalid("/departs_at", fault))?);
    let moment = Period::new(departs, departs + 1);
    if now > Minute::DAWN && ends_within_horizon(zone, GivenPeriod::default(), moment, now).is_err() {
        return Err(Error::invalid("/departs_at", format!("must be within {} years", limits::HORIZON_YEARS)));
    }
    Ok(departs)
}

pub fn retires_after_arriving(in_service_from: Option<Date>, retired_from: Option<Date>) -> Result<()> {
    match in_service_from.zip(retired_from) {
        Some((first, retired)) if retired < first => {
            Err(Error::invalid("/retired_from", format!("must not be before in_service_from, which is {first}")))
        }
        _ => Ok(()),
    }
}

fn end_pointer(given: GivenPeriod) -> &'static str {
    match given {
        GivenPeriod { ends_at: Some(_), .. } => "/ends_at",
        GivenPeriod { starts_at: Some(_), .. } => "/starts_at",
        GivenPeriod { start_date: Some(_), days: None, .. } => "/start_date",
        _ => "/days",
    }
}

fn length(days: u32) -> Result<u32> {
    within("/days", days, 1..=limits::PERIOD_DAYS)
}

fn minute(zone: &Zone, pointer: &str, time: &Time) -> Result<Minute> {
    let moment = zone.parse(time).map_err(|fault| Error::invalid(pointer, fault))?;
    if moment.as_nanosecond() % 60_000_000_000 != 0 {
        return Err(Error::invalid(pointer, "must be a whole minute, with no seconds"));
    }
    Ok(minute_of(moment))
}

/// The period, if it is of a valid length and every field given describes it.
fn agreed(zone: &Zone, given: GivenPeriod, period: Period) -> Result<Period> {
    if period.is_empty() {
        return Err(Error::invalid(end_pointer(given), "the period must end after it starts"));
    }
    let days = zone.days(period);
    // One date more, for three years that start and end at noon.
    if days.len() > limits::PERIOD_DAYS as usize + usize::from(!zone.is_whole_days(period)) {
        return Err(Error::invalid(
            end_pointer(given),
            format!("a period may last at most {} days", limits::PERIOD_DAYS),
        ));
    }
    if !Day::YEARS.contains(&zone.date_of(period.end).year()) {
        return Err(Error::invalid(end_pointer(given), format!("a period must end by {}", Day::YEARS.end())));
    }
    let disagrees = |pointer, value: String| {
        Err(Error::invalid(pointer, format!("disagrees with the other fields, which give {value}")))
    };
    if given.start_date.is_some_and(|first| day_number(first.0) != days.start) {
        return disagrees("/start_date", date_numbered(days.start).to_string());
    }
    if given.days.is_some_and(|count| count as usize != days.len()) {
        return disagrees("/days", days.len().to_string());
    }
    for (pointer, time, edge) in
        [("/starts_at", given.starts_at, period.start), ("/ends_at", given.ends_at, period.end)]
    {
        if time.map(|time| minute(zone, pointer, time)).transpose()?.is_some_and(|given| given != edge) {
            return disagrees(pointer, zone.show_minute(edge).0);
        }
    }
    Ok(period)
}
