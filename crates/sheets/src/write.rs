//! Writes rows as CSV, TSV or xlsx.

use rust_xlsxwriter::{ExcelDateTime, Format as Style, Workbook, Worksheet, XlsxError};

use crate::literal::{self, Medium};
use crate::{Field, Kind, Moment, limits};

/// The characters that fit in a workbook's cell.
const CELL_CHARACTERS: usize = 32_767;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Csv,
    Tsv,
    Xlsx,
}

#[derive(Clone, Copy, Debug)]
pub struct Heading<'a> {
    pub name: &'a str,
    /// Whether what a person types under it in a workbook is to stay text.
    pub holds_ids: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Blank,
    Text(String),
    Count(u32),
    Number(f64),
    Flag(bool),
    Moment(Moment),
}

impl Value {
    /// `None` if it is blank.
    pub fn text(&self) -> Option<String> {
        match self {
            Self::Blank => None,
            Self::Text(text) => Some(text.clone()),
            Self::Count(count) => Some(count.to_string()),
            Self::Number(number) => Some(number.to_string()),
            Self::Flag(flag) => Some(flag.to_string()),
            Self::Moment(moment) => Some(moment.to_string()),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Unwritable {
    #[error("A workbook holds {} rows, and there are more. Use format=csv.", limits::ROWS)]
    TooManyRows,
    #[error("A workbook's cell holds {CELL_CHARACTERS} characters, and one in row {row} has more. Use format=csv.")]
    CellTooLong { row: u32 },
    #[error("The file could not be written: {0}")]
    Workbook(#[from] XlsxError),
    #[error("The file could not be written: {0}")]
    Text(#[from] csv::Error),
}

/// A file with `fields` as its header. No text in it runs as a formula, and all of it reads back as it was.
pub fn write(
    kind: Kind,
    format: Format,
    fields: &[Field],
    rows: impl Iterator<Item = impl IntoIterator<Item = Value>>,
) -> Result<Vec<u8>, Unwritable> {
    let heading = |field: &Field| Heading { name: field.name(), holds_ids: field.holds_ids() };
    write_table(kind.name(), format, &Vec::from_iter(fields.iter().map(heading)), rows)
}

/// The same for a table that is not imported, such as a report. In a workbook, `name` is that of its sheet.
pub fn write_table(
    name: &str,
    format: Format,
    headings: &[Heading<'_>],
    rows: impl Iterator<Item = impl IntoIterator<Item = Value>>,
) -> Result<Vec<u8>, Unwritable> {
    match format {
        Format::Csv | Format::Tsv => delimited(format, headings, rows),
        Format::Xlsx => workbook(name, headings, rows),
    }
}

fn delimited(
    format: Format,
    headings: &[Heading<'_>],
    rows: impl Iterator<Item = impl IntoIterator<Item = Value>>,
) -> Result<Vec<u8>, Unwritable> {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(if format == Format::Tsv { b'\t' } else { b',' })
        .terminator(csv::Terminator::CRLF)
        .from_writer(Vec::new());
    writer.write_record(headings.iter().map(|heading| heading.name))?;
    for row in rows {
        writer.write_record(row.into_iter().map(|value| match value {
            Value::Text(text) => literal::protect(&text, Medium::Text).into_owned(),
            other => other.text().unwrap_or_default(),
        }))?;
    }
    let bytes = writer.into_inner().map_err(|error| csv::Error::from(error.into_error()))?;
    // Without a byte-order mark, Excel takes UTF-8 for the local code page.
    Ok(if bytes.is_ascii() { bytes } else { ["\u{FEFF}".as_bytes(), &bytes].concat() })
}

fn workbook(
    name: &str,
    headings: &[Heading<'_>],
    rows: impl Iterator<Item = impl IntoIterator<Item = Value>>,
) -> Result<Vec<u8>, Unwritable> {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name(name)?.set_freeze_panes(1, 0)?;
    let styles = Styles::new();
    for (column, heading) in (0..).zip(headings) {
        sheet.write_string_with_format(0, column, heading.name, &styles.header)?.set_column_width(column, 18)?;
        if heading.holds_ids {
            // For the rows that a person adds.
            sheet.set_column_format(column, &styles.text)?;
        }
    }
    for (row, values) in (1..).zip(rows) {
        if row >= limits::ROWS {
            return Err(Unwritable::TooManyRows);
        }
        for (column, value) in (0..).zip(values) {
            styles.write(sheet, row, column, &value).map_err(|error| match error {
                XlsxError::MaxStringLengthExceeded => Unwritable::CellTooLong { row: row + 1 },
                other => other.into(),
            })?;
        }
    }
    Ok(workbook.save_to_buffer()?)
}

struct Styles {
    header: Style,
    /// Keeps a cell text when it is edited, so that 01035 keeps its zero and =1+1 is not run.
    text: Style,
    number: Style,
    date: Style,
    date_and_time: Style,
}

impl Styles {
    fn new() -> Self {
        let shown_as = |code| Style::new().set_num_format(code);
        Self {
            header: Style::new().set_bold(),
            text: shown_as("@"),
            number: shown_as("0.00"),
            date: shown_as("yyyy-mm-dd"),
            date_and_time: shown_as("yyyy-mm-dd hh:mm"),
        }
    }

    fn write(&self, sheet: &mut Worksheet, row: u32, column: u16, value: &Value) -> Result<(), XlsxError> {
        match value {
            Value::Blank => sheet,
            Value::Text(text) => {
                sheet.write_string_with_format(row, column, literal::protect(text, Medium::Workbook), &self.text)?
            }
            Value::Count(count) => sheet.write_number(row, column, *count)?,
            Value::Number(number) => sheet.write_number_with_format(row, column, *number, &self.number)?,
            Value::Flag(flag) => sheet.write_boolean(row, column, *flag)?,
            Value::Moment(moment) => match date_cell(moment) {
                Some(cell) => {
                    let style = if moment.time.is_some() { &self.date_and_time } else { &self.date };
                    sheet.write_datetime_with_format(row, column, cell, style)?
                }
                None => sheet.write_string_with_format(row, column, moment.to_string(), &self.text)?,
            },
        };
        Ok(())
    }
}

/// A date cell holds no offset, and spreadsheets disagree on the calendar before March 1900.
fn date_cell(moment: &Moment) -> Option<ExcelDateTime> {
    let Moment { date, time, offset } = *moment;
    if offset.is_some() || date.year() <= 1900 {
        return None;
    }
    let (hour, minute) = time.map_or((0, 0), |time| (time.hour(), time.minute()));
    let day = ExcelDateTime::from_ymd(date.year() as u16, date.month() as u8, date.day() as u8).ok()?;
    day.and_hms(hour as u16, minute as u8, 0).ok()
}
