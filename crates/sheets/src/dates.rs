//! Dates and times of day, as people and spreadsheets write them.

use std::fmt;

use jiff::civil::{Date, Time, date};
use jiff::tz::Offset;
use jiff::{SignedDuration, ToSpan};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

/// Numbers that pass for a spreadsheet's count of days: 1954 to 2119. Others are more likely years or mistakes.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
const DAY_SECONDS: u32 = 86_400;

/// A date, with as much more as the cell gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub date: Date,
    /// To the minute.
    pub time: Option<Time>,
    pub offset: Option<Offset>,
}

impl From<Date> for Moment {
    fn from(date: Date) -> Self {
        Self { date, time: None, offset: None }
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}", self.date)?;
        if let Some(time) = self.time {
            write!(out, " {:02}:{:02}", time.hour(), time.minute())?;
        }
        if let Some(offset) = self.offset {
            let (sign, minutes) = (if offset.seconds() < 0 { '-' } else { '+' }, offset.seconds().abs() / 60);
            write!(out, "{sign}{:02}:{:02}", minutes / 60, minutes % 60)?;
        }
        Ok(())
    }
}

/// A date as written, before the file's order of day and month is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Day {
    Certain(Date),
    /// A spreadsheet's count of days, taken to be from 1900.
    Serial(Date),
    /// At least one of the readings exists.
    Either {
        day_first: Option<Date>,
        month_first: Option<Date>,
        could_be_year_first: bool,
    },
}

impl Day {
    /// `None` if it is not written with a year.
    pub fn year(self) -> Option<i16> {
        match self {
            Self::Certain(date) => Some(date.year()),
            Self::Serial(_) => None,
            Self::Either { day_first, month_first, .. } => day_first.or(month_first).map(Date::year),
        }
    }
}

/// A time of day as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    /// Since midnight. 24:00 is a whole day's.
    pub seconds: u32,
    pub offset: Option<Offset>,
}

impl Clock {
    pub fn on(self, date: Date) -> Option<Moment> {
        let minutes = SignedDuration::from_mins(i64::from(self.seconds / 60));
        let at = date.to_datetime(Time::midnight()).checked_add(minutes).ok()?;
        Some(Moment { date: at.date(), time: Some(at.time()), offset: self.offset })
    }
}

/// A year of two digits is the last such year up to `latest_year`.
pub(crate) fn parse(text: &str, latest_year: i16) -> Option<(Day, Option<Clock>)> {
    let text = text.to_lowercase();
    let Some(colon) = text.find(':') else {
        return serial(&text).or_else(|| Some((day(&text, latest_year)?, None)));
    };
    let (before, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let iso = before.strip_suffix('t').filter(|date| date.ends_with(|c: char| c.is_ascii_digit()));
    Some((day(iso.unwrap_or(before), latest_year)?, Some(clock(time)?)))
}

fn serial(text: &str) -> Option<(Day, Option<Clock>)> {
    let days = text.replace(',', ".").parse::<f64>().ok().filter(|days| SERIALS.contains(days))?;
    let date = date(1899, 12, 30).checked_add((days as i32).days()).ok()?;
    let seconds = (days.fract() * f64::from(DAY_SECONDS)).round() as u32;
    Some((Day::Serial(date), (seconds > 0).then_some(Clock { seconds, offset: None })))
}

fn day(text: &str, latest_year: i16) -> Option<Day> {
    let mut numbers = Vec::with_capacity(3);
    let (mut month, mut weekday) = (None, None);
    for word in words(text) {
        let named = |names: &[&str]| names.iter().position(|name| word.len() >= 3 && name.starts_with(word));
        if word.starts_with(|c: char| c.is_ascii_digit()) && numbers.len() < 3 {
            numbers.push(word);
        } else if let (Some(index), None) = (named(&MONTHS), month) {
            month = Some(index as i8 + 1);
        } else if let (Some(index), None) = (named(&WEEKDAYS), weekday) {
            weekday = Some(index as i8);
        } else if !["st", "nd", "rd", "th", "of", "at"].contains(&word) {
            return None;
        }
    }
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let build = |year: &str, month: Option<i8>, day: &str| {
        let date = Date::new(full_year(year, latest_year)?, month?, small(day)?).ok()?;
        weekday.is_none_or(|weekday| weekday == date.weekday().to_monday_zero_offset()).then_some(date)
    };
    match (month, numbers.as_slice()) {
        (Some(_), &[year, day]) if year.len() == 4 => build(year, month, day).map(Day::Certain),
        (Some(_), &[day, year]) => build(year, month, day).map(Day::Certain),
        (None, &[all]) if all.len() == 8 => build(&all[..4], small(&all[4..6]), &all[6..]).map(Day::Certain),
        (None, &[year, month, day]) if year.len() == 4 => build(year, small(month), day).map(Day::Certain),
        (None, &[first, second, year]) => {
            let (day_first, month_first) = (build(year, small(second), first), build(year, small(first), second));
            let could_be_year_first = year.len() == 2 && first.len() == 2 && text.contains('-');
            day_first.or(month_first).map(|_| Day::Either { day_first, month_first, could_be_year_first })
        }
        _ => None,
    }
}

/// The runs of digits, and the runs of anything else, between separators.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "/-.,".contains(c)).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let digits = rest.chars().next()?.is_ascii_digit();
            let word;
            (word, rest) = rest.split_at(rest.find(|c: char| c.is_ascii_digit() != digits).unwrap_or(rest.len()));
            Some(word)
        })
    })
}

fn full_year(digits: &str, latest: i16) -> Option<i16> {
    let year: i16 = digits.parse().ok()?;
    match digits.len() {
        4 => Some(year),
        2 => Some(latest - (latest - year).rem_euclid(100)),
        _ => None,
    }
}

/// Reads `9:30`, `09:30:00.000`, `9:30 pm` and `09:30+01:00`, in lower case.
pub(crate) fn clock(text: &str) -> Option<Clock> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != ':').unwrap_or(text.len()));
    let (hour, minute, second) = match *digits.split(':').collect::<Vec<_>>() {
        [hour, minute] => (hour, sixtieths(minute)?, 0),
        [hour, minute, second] => (hour, sixtieths(minute)?, sixtieths(second)?),
        _ => return None,
    };
    let fraction = rest.strip_prefix('.').filter(|_| digits.len() > "00:00".len());
    let rest = fraction.map_or(rest, |fraction| fraction.trim_start_matches(|c: char| c.is_ascii_digit()));
    let rest = rest.replace(|c: char| c.is_whitespace() || c == '.', "");

    let hour = u32::from(hour.parse::<u8>().ok()?);
    let (hour, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
        (None, None) => (hour, rest.as_str()),
        _ if !(1..=12).contains(&hour) => return None,
        (Some(zone), _) => (hour % 12, zone),
        (_, Some(zone)) => (hour % 12 + 12, zone),
    };
    let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
    let seconds = hour * 3600 + minute * 60 + second;
    (seconds <= DAY_SECONDS).then_some(Clock { seconds, offset })
}

fn sixtieths(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&count| digits.len() == 2 && count < 60)
}

fn offset(zone: &str) -> Option<Offset> {
    let zone = ["z", "utc", "gmt"].iter().find_map(|name| zone.strip_prefix(name)).unwrap_or(zone);
    let (sign, digits) = match zone.split_at_checked(1) {
        None if zone.is_empty() => return Some(Offset::UTC),
        Some(("+", digits)) => (1, digits),
        Some(("-", digits)) => (-1, digits),
        _ => return None,
    };
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() == 4 => digits.split_at_checked(2)?,
        None => (digits, "00"),
    };
    let hours = hours.parse::<u8>().ok().filter(|&hours| hours <= 14)?;
    Offset::from_seconds(sign * (i32::from(hours) * 3600 + sixtieths(minutes)? as i32 * 60)).ok()
}
