//! Times of day, as people and spreadsheets write them.

use jiff::tz::Offset;

use crate::words;

pub(crate) const DAY_SECONDS: u32 = 86_400;

/// A time of day as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clock {
    /// Since midnight. 24:00 is a whole day's.
    pub seconds: u32,
    pub offset: Option<Offset>,
}

impl Clock {
    /// Reads a cell of a column of times, where `9` and a spreadsheet's `0.4375` will do too.
    pub fn alone(text: &str) -> Option<Self> {
        let part_of_day = text.strip_prefix("0.").or_else(|| text.strip_prefix("0,"));
        match part_of_day {
            // A quarter of the day, or 25 minutes past midnight?
            Some("25") => None,
            Some(digits) if sixtieths(digits).is_none() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                let part: f64 = format!("0.{digits}").parse().ok()?;
                Some(Self { seconds: (part * f64::from(DAY_SECONDS / 60)).round() as u32 * 60, offset: None })
            }
            _ if text.len() <= 2 => Self::marked(&format!("{text}:00")).or_else(|| Self::marked(text)),
            _ => Self::marked(&words::folded(text)),
        }
    }

    /// Reads `9:30`, `09:30:00.000`, `0930`, `9.30`, `9h30`, `9h`, `9 pm` and `09:30+01:00`, in lower case.
    pub fn marked(text: &str) -> Option<Self> {
        let (first, rest) = leading_digits(text.trim_start());
        let (hour, minute, rest) = match sixtieths_after(&[':', '.', ',', 'h', 'u'], rest.trim_start()) {
            Some((minute, rest)) => (first, minute, rest),
            None if matches!(first.len(), 3 | 4) => {
                (&first[..first.len() - 2], sixtieths(&first[first.len() - 2..])?, rest)
            }
            None if rest.trim_start().starts_with(char::is_alphabetic) => (first, 0, rest),
            None => return None,
        };
        let (second, rest) = match sixtieths_after(&[':'], rest) {
            Some((second, rest)) => {
                (second, rest.strip_prefix('.').map_or(rest, |fraction| leading_digits(fraction).1))
            }
            None => (0, rest),
        };
        let mut rest = rest.replace(|c: char| c.is_whitespace() || c == '.', "");
        if words::meanings("date", &rest).contains(&"o_clock") {
            rest.clear();
        }

        let hour = u32::from(hour.parse::<u8>().ok()?);
        let (hour, zone) = match (rest.strip_prefix("am"), rest.strip_prefix("pm")) {
            (None, None) => (hour, rest.as_str()),
            _ if !(1..=12).contains(&hour) => return None,
            (Some(zone), _) => (hour % 12, zone),
            (_, Some(zone)) => (hour % 12 + 12, zone),
        };
        let offset = if zone.is_empty() { None } else { Some(offset(zone)?) };
        let seconds = hour * 3600 + minute * 60 + second;
        (seconds <= DAY_SECONDS).then_some(Self { seconds, offset })
    }
}

fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()))
}

fn sixtieths_after<'a>(marks: &[char], text: &'a str) -> Option<(u32, &'a str)> {
    let (digits, rest) = leading_digits(text.strip_prefix(marks)?.trim_start());
    Some((sixtieths(digits)?, rest))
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
