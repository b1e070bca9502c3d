//! Counts, lengths of time and amounts.

use super::Row;
use crate::error::quoted;
use crate::{Field, words};

const ROUNDED: &str = "A fraction was rounded to a whole number";

impl Row<'_> {
    /// A whole number from 1. Its unit may follow it.
    pub fn count(&mut self, field: Field) -> Option<u32> {
        self.parse(field, |cell| {
            let digits = cell
                .text
                .split_once(' ')
                .filter(|(_, unit)| is_unit(unit, field.name()))
                .map_or(&*cell.text, |(digits, _)| digits);
            match number(digits).map_err(|fault| format!("{} {fault}", quoted(&cell.text)))? {
                count if count >= 1.0 && count.fract() == 0.0 => Ok(count as u32),
                _ => Err(format!("{} {NO_COUNT}", quoted(&cell.text))),
            }
        })
    }

    /// A length of time from `minutes` or else `hours`: `170`, `170 min`, `2:50` or `2h50`.
    pub fn minutes(&mut self) -> Option<u32> {
        let is_in_hours = self.cell(Field::Minutes).is_none() && self.has_column(Field::Hours);
        let (field, unit) = if is_in_hours { (Field::Hours, 60.0) } else { (Field::Minutes, 1.0) };
        let minutes = self.parse(field, |cell| {
            duration(&cell.text, unit)
                .ok_or_else(|| format!("{} is not a length of time, such as 170 or 2:50.", quoted(&cell.text)))
        })?;
        Some(self.whole(minutes) as u32)
    }

    /// A cost, with or without the sign of its currency.
    pub fn amount(&mut self, field: Field) -> Option<u64> {
        let amount = self.parse(field, |cell| {
            let digits =
                cell.text.trim_start_matches("R$").trim_matches(|c: char| c.is_whitespace() || "€$£".contains(c));
            let fault = |fault| {
                format!(
                    "{} {}",
                    quoted(&cell.text),
                    if fault == NO_COUNT { "is not a number of 0 or more." } else { fault }
                )
            };
            number(digits).map_err(fault)
        })?;
        Some(self.whole(amount) as u64)
    }

    fn whole(&mut self, number: f64) -> f64 {
        if (number - number.round()).abs() > 1e-6 {
            self.remark(ROUNDED);
        }
        number.round()
    }
}

const NO_COUNT: &str = "is not a whole number of 1 or more.";

/// From 0, with a point or a comma before its decimals.
fn number(text: &str) -> Result<f64, &'static str> {
    let (whole, decimals) = text.rsplit_once(['.', ',']).unwrap_or((text, ""));
    if decimals.len() == 3 && decimals.bytes().all(|byte| byte.is_ascii_digit()) && !whole.starts_with('0') {
        return Err("could be units or thousands. Write digits alone.");
    }
    let whole = whole.replace(|c: char| c.is_whitespace() || (!decimals.is_empty() && ".,'".contains(c)), "");
    let point = if decimals.is_empty() { "" } else { "." };
    match format!("{whole}{point}{decimals}").parse::<f64>() {
        Ok(number) if number > f64::from(u32::MAX) => Err("is too large."),
        Ok(number) if number >= 0.0 => Ok(number),
        _ => Err(NO_COUNT),
    }
}

/// In minutes. A number alone counts in `unit`.
fn duration(text: &str, unit: f64) -> Option<f64> {
    if let Ok(number) = number(text) {
        return Some(number * unit);
    } else if text.contains(':') {
        let parts: Vec<_> =
            text.split(':').map(|part| part.parse::<u16>().ok().map(f64::from)).collect::<Option<_>>()?;
        let is_clock = parts.len() <= 3 && parts[1..].iter().all(|&part| part < 60.0);
        return is_clock.then(|| parts.iter().zip([60.0, 1.0, 1.0 / 60.0]).map(|(part, minutes)| part * minutes).sum());
    }
    let (mut rest, mut total, mut unit) = (text, 0.0, Some(unit));
    while !rest.is_empty() {
        let (digits, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(rest.len()));
        let (word, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let each = match word.trim() {
            "" => unit?,
            word if is_unit(word, "hours") => 60.0,
            word if word == "m" || is_unit(word, "minutes") => 1.0,
            _ => return None,
        };
        (rest, total, unit) = (after, total + number(digits.trim()).ok()? * each, (each == 60.0).then_some(1.0));
    }
    Some(total)
}

/// In any language. "Day" is listed as a word for a date.
fn is_unit(word: &str, unit: &str) -> bool {
    let singular = if unit == "days" {
        "date"
    } else if unit == "hours" {
        "time"
    } else {
        unit
    };
    words::meanings("header", &words::plain(word)).iter().any(|idea| [unit, singular].contains(idea))
}
