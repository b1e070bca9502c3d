//! Spells out a workbook's numbers and dates, keeping what their formats show.

use calamine::{DataRef, ExcelDateTime};

use crate::line::{Cell, Stored};

/// `code` is the cell's number format.
pub(super) fn cell(value: &DataRef, code: &str) -> Option<Cell> {
    match value {
        DataRef::Empty => None,
        DataRef::SharedString(text) => Cell::new(text, Stored::Text),
        DataRef::String(text) | DataRef::DurationIso(text) => Cell::new(text, Stored::Text),
        DataRef::Bool(flag) => Cell::new(if *flag { "TRUE" } else { "FALSE" }, Stored::Text),
        DataRef::Error(error) => Cell::new(&error.to_string(), Stored::Text),
        DataRef::Int(number) => Cell::new(&number.to_string(), Stored::Number),
        DataRef::Float(number) => Cell::new(&spell_number(*number, code), Stored::Number),
        DataRef::DateTime(serial) => Cell::new(&spell_date(serial, code), Stored::Date),
        DataRef::DateTimeIso(text) => {
            let date = text.strip_suffix("T00:00:00").unwrap_or(text);
            let midnight = if shows_hours(code) && !date.contains(':') { " 00:00:00" } else { "" };
            Cell::new(&format!("{date}{midnight}"), Stored::Date)
        }
    }
}

fn spell_number(number: f64, code: &str) -> String {
    // A spreadsheet keeps 15 digits. In this form a longer number is recognised as one that has lost some.
    if number.abs() >= 1e15 {
        return format!("{number:.14E}").replace('E', "E+");
    }
    // The format 0.00 shows 10.3 as 10.30, which may be a time of day.
    if code == "0.00" && number.fract() != 0.0 && format!("{number:.2}").parse() == Ok(number) {
        return format!("{number:.2}");
    }
    // The format 00000 shows 1035 as 01035, which is the id that its owner knows.
    let digits = if code.bytes().all(|byte| byte == b'0') { code.len() } else { 0 };
    format!("{number:0digits$}")
}

/// Midnight is a time of day only where the cell shows one, as it would be in a CSV file saved from the sheet.
fn spell_date(serial: &ExcelDateTime, code: &str) -> String {
    const LAST_DAY: f64 = 2_958_465.0;
    let value = serial.as_f64();
    if !(0.0..=LAST_DAY).contains(&value) {
        return format!("{value:E}");
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let seconds = u32::from(hour) * 3600 + u32::from(minute) * 60 + u32::from(second) + u32::from(milli >= 500);
    // A time that rounds up to 24:00 is read as the next midnight.
    let time = format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match (value < 1.0, seconds == 0 && !shows_hours(code)) {
        (true, _) => time,
        (false, true) => format!("{year:04}-{month:02}-{day:02}"),
        (false, false) => format!("{year:04}-{month:02}-{day:02} {time}"),
    }
}

/// Whether a number format changes how a value is spelled.
pub(super) fn matters(code: &str) -> bool {
    code.starts_with('0') || shows_hours(code)
}

fn shows_hours(code: &str) -> bool {
    // Quotations are literal text, and brackets hold locales and colours.
    code.split(['"', '[', ']']).step_by(2).any(|part| part.contains(['h', 'H']))
}
