//! Dates, as people and spreadsheets write them.

use std::fmt;
use std::sync::LazyLock;

use jiff::ToSpan;
use jiff::civil::{Date, Time, date};
use jiff::tz::Offset;

use crate::clock::{Clock, DAY_SECONDS};
use crate::words;

/// Each name with its place in the year or the week, from 0.
static MONTHS: LazyLock<Vec<(String, i8)>> = LazyLock::new(|| names("month"));
static WEEKDAYS: LazyLock<Vec<(String, i8)>> = LazyLock::new(|| names("weekday"));

/// Numbers that pass for a spreadsheet's count of days: 1954 to 2119. Others are more likely years or mistakes.
const SERIALS: std::ops::Range<f64> = 20_000.0..80_000.0;
/// No date with its time is longer.
const LONGEST_BYTES: usize = 100;

/// A date, with as much more as the cell gave.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    pub date: Date,
    /// To the minute.
    pub time: Option<Time>,
    pub offset: Option<Offset>,
}

impl Moment {
    pub(crate) fn at(date: Date, clock: Clock) -> Option<Self> {
        let at = date.to_datetime(Time::midnight()).checked_add((clock.seconds as i32 / 60).minutes()).ok()?;
        Some(Self { date: at.date(), time: Some(at.time()), offset: clock.offset })
    }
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

/// A year of two digits is the last such year up to `latest_year`.
pub(crate) fn parse(text: &str, latest_year: i16) -> Option<(Day, Option<Clock>)> {
    let text = words::folded(Some(text).filter(|text| text.len() <= LONGEST_BYTES)?);
    let Some(colon) = text.find(':') else {
        let timed = |(at, _)| Some((day(&text[..at], latest_year)?, Some(Clock::marked(&text[at..])?)));
        let untimed = serial(&text).or_else(|| Some((day(&text, latest_year)?, None)));
        return untimed.or_else(|| text.rmatch_indices(' ').take(4).find_map(timed));
    };
    let (before, time) = text.split_at(text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let iso = before.strip_suffix('t').filter(|date| date.ends_with(|c: char| c.is_ascii_digit()));
    Some((day(iso.unwrap_or(before), latest_year)?, Some(Clock::marked(time)?)))
}

/// Whether a cell is a date in any century.
pub(crate) fn is_date(text: &str) -> bool {
    parse(text, 2099).is_some()
}

/// Whether a cell of dates says that there is none, in words or as a database's first or last day.
pub(crate) fn is_no_date(text: &str) -> bool {
    const LAST_SERIAL: &str = "2958465";
    let is_zero = || text.chars().all(|letter| letter == '0' || !letter.is_alphanumeric()) && text.contains('0');
    let has_odd_year = || text.split(|letter: char| !letter.is_ascii_digit()).any(|part| ODD_YEARS.contains(&part));
    let is_odd = || parse(text, 2099).and_then(|(day, _)| day.year()).is_some_and(|year| !(1900..3000).contains(&year));
    words::is_nothing(text)
        || is_zero()
        || [LAST_SERIAL, "99991231", "1900-01-00"].contains(&text)
        || (has_odd_year() && is_odd())
}

/// Other years outside the calendar are more likely slips of the finger.
const ODD_YEARS: [&str; 6] = ["0001", "1753", "1899", "3000", "4712", "9999"];

fn names(section: &str) -> Vec<(String, i8)> {
    let named = words::all().filter(|entry| entry.section == section).flat_map(|entry| {
        let place = entry.key.parse().map_or(entry.place as i8, |number: i8| number - 1);
        words::spellings(entry.word).map(move |name| (name, place))
    });
    named.collect()
}

/// A bit for each month or weekday that a word of at least `shortest` letters begins the name of.
fn named(names: &[(String, i8)], word: &str, shortest: usize) -> u16 {
    let fitting = names.iter().filter(|(name, _)| word.len() >= shortest && name.starts_with(word));
    fitting.fold(0, |places, (_, place)| places | 1 << place)
}

fn serial(text: &str) -> Option<(Day, Option<Clock>)> {
    let days = text.replace(',', ".").parse::<f64>().ok().filter(|days| SERIALS.contains(days))?;
    let date = date(1899, 12, 30).checked_add((days as i32).days()).ok()?;
    let seconds = (days.fract() * f64::from(DAY_SECONDS)).round() as u32;
    Some((Day::Serial(date), (seconds > 0).then_some(Clock { seconds, offset: None })))
}

fn day(text: &str, latest_year: i16) -> Option<Day> {
    let is_filler = |word: &&str| words::meanings("date", word).contains(&"filler");
    let (numbers, mut names): (Vec<_>, Vec<_>) =
        parts(text).partition(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    names.retain(|word| !is_filler(word));
    // "Mar" is a month in a date that lacks one, and otherwise a Tuesday.
    let month = match numbers.len() {
        2 => {
            let at = names.iter().rposition(|word| named(&MONTHS, word, 3).is_power_of_two())?;
            Some(named(&MONTHS, names.remove(at), 3).trailing_zeros() as i8 + 1)
        }
        _ => None,
    };
    let weekdays = match names[..] {
        [] => u16::MAX,
        [weekday] => named(&WEEKDAYS, weekday, 2),
        _ => return None,
    };
    let small = |digits: &str| digits.parse::<i8>().ok().filter(|_| digits.len() <= 2);
    let build = |year: &str, month: Option<i8>, day: &str| {
        let date = Date::new(full_year(year, latest_year)?, month?, small(day)?).ok()?;
        (weekdays & 1 << date.weekday().to_monday_zero_offset() != 0).then_some(date)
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
fn parts(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || "/-.,°–".contains(c)).flat_map(|mut rest| {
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
