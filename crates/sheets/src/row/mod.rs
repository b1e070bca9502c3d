//! One row's cells as typed values.

mod numbers;
mod times;

pub(crate) use self::times::DateRules;
pub use self::times::{Span, Until};
use crate::error::quoted;
use crate::line::{Cell, Stored};
use crate::record::Record;
use crate::status::{self, Statuses};
use crate::{CellError, Column, Field, Kind, dates, literal, words};

/// How the rows of one file are read.
#[derive(Debug)]
pub(crate) struct Rules {
    pub kind: Kind,
    pub columns: Vec<Column>,
    pub dates: DateRules,
    pub statuses: Statuses,
    pub is_square: bool,
    pub update: bool,
}

/// Each getter answers `None` for a cell that is blank or bad, and notes why a bad one is. Read every field, then
/// [`finish`](Self::finish).
pub struct Row<'a> {
    record: &'a Record,
    rules: &'a Rules,
    /// These are read as if the file had no column for them.
    hidden: Vec<Field>,
    errors: Vec<CellError>,
    pub(crate) remarks: Vec<&'static str>,
}

impl<'a> Row<'a> {
    pub(crate) fn new(record: &'a Record, rules: &'a Rules) -> Self {
        let mut row = Self { record, rules, hidden: Vec::new(), errors: Vec::new(), remarks: Vec::new() };
        if record.overflows {
            let detail =
                "The row has more cells than the header. Put text that contains the separator in quotes.".into();
            row.errors.push(CellError { row: record.number, field: None, column: None, detail, is_repeat: false });
        }
        row
    }

    /// The same row afresh, as if the file lacked these columns.
    pub(crate) fn without(&self, hidden: Vec<Field>) -> Self {
        Self { hidden, ..Self::new(self.record, self.rules) }
    }

    /// As a spreadsheet numbers it.
    pub fn number(&self) -> u32 {
        self.record.number
    }

    pub fn has_column(&self, field: Field) -> bool {
        self.column(field).is_some()
    }

    pub fn is_tentative(&self, field: Field) -> bool {
        self.column(field).is_some_and(|column| column.is_tentative)
    }

    /// Whether it may be about a stored record, and so lack what a new one needs.
    pub fn may_update(&self) -> bool {
        self.rules.update
    }

    pub fn reject(&mut self, field: Field, detail: impl Into<String>) {
        let in_square = self.peek(Field::To).filter(|_| self.rules.is_square && field != Field::From);
        let column = in_square.or(self.column(field).map(|column| column.header.as_str())).map(Into::into);
        self.errors.push(CellError {
            row: self.number(),
            field: Some(field),
            column,
            detail: detail.into(),
            is_repeat: false,
        });
    }

    /// Notes something that was assumed, as a clause that suits any row.
    pub fn remark(&mut self, concern: &'static str) {
        self.remarks.push(concern);
    }

    /// Passes on a value, or notes why there is none.
    pub fn accept<T>(&mut self, field: Field, value: Result<T, impl Into<String>>) -> Option<T> {
        value.map_err(|detail| self.reject(field, detail)).ok()
    }

    /// Everything that is wrong with the row.
    pub fn finish(self) -> Vec<CellError> {
        self.errors
    }

    pub(crate) fn errors(&self) -> &[CellError] {
        &self.errors
    }

    /// Rejects the cell if it is blank. In an update, the whole column may be absent.
    pub fn require(&mut self, field: Field) -> &mut Self {
        if self.cell(field).is_none() && (self.has_column(field) || !self.may_update()) {
            self.reject(field, format!("The cell is empty, and `{}` is needed.", field.name()));
        }
        self
    }

    /// The cell as it stands, with no judgement.
    pub fn peek(&self, field: Field) -> Option<&'a str> {
        self.cell(field).map(|cell| &*cell.text)
    }

    pub fn text(&mut self, field: Field) -> Option<String> {
        self.parse(field, |cell| match cell.stored {
            Stored::Date if field != Field::Note => {
                Err(format!("The spreadsheet has made a date of this, {}. Format the column as text.", cell.text))
            }
            _ => literal::restore(&cell.text).map(String::from),
        })
    }

    pub fn flag(&mut self, field: Field) -> Option<bool> {
        self.parse(field, |cell| {
            words::flag(&cell.text).ok_or_else(|| format!("{} is neither yes nor no.", quoted(&cell.text)))
        })
    }

    /// One of the kind's statuses. A column that marks the row as cancelled or retired has the last word.
    pub fn status(&mut self) -> Option<&'static str> {
        let word = self.peek(Field::Status).and_then(|word| self.rules.statuses.get(word));
        if let Some((unknown, column)) = word.filter(|word| word.status.is_none()).zip(self.column(Field::Status)) {
            self.reject(Field::Status, self.rules.statuses.why_unknown(unknown, &column.header, false));
            // The file's own warning tells of a tentative one.
            let is_repeat = unknown.first_row != self.number() || column.is_tentative;
            self.errors.last_mut().into_iter().for_each(|error| error.is_repeat = is_repeat);
        }
        let (cancelled, retired) = (self.is_marked(Field::Cancelled), self.is_marked(Field::Retired));
        match (cancelled, retired, self.flag(Field::InService)) {
            (Some(true), ..) => Some("cancelled"),
            (_, Some(true), _) | (.., Some(false)) => Some("retired"),
            (_, retired, in_service) => {
                word.and_then(|word| word.status).or(retired.or(in_service).map(|_| "in_service"))
            }
        }
    }

    /// Such a column has a yes, the date on which it happened, or the word for it.
    fn is_marked(&mut self, field: Field) -> Option<bool> {
        let kind = self.rules.kind;
        self.parse(field, |cell| {
            let by_word = || status::usual(kind, &cell.text).map(|status| status == field.name());
            let marked =
                words::flag(&cell.text).or_else(by_word).or_else(|| dates::is_date(&cell.text).then_some(true));
            marked.ok_or_else(|| format!("{} is neither yes nor no.", quoted(&cell.text)))
        })
    }

    fn column(&self, field: Field) -> Option<&'a Column> {
        self.rules.columns.iter().find(|column| column.field == field && !self.hidden.contains(&field))
    }

    fn cell(&self, field: Field) -> Option<&'a Cell> {
        self.record.cell(&self.rules.columns, field).filter(|_| !self.hidden.contains(&field))
    }

    fn parse<T>(&mut self, field: Field, parse: impl FnOnce(&Cell) -> Result<T, String>) -> Option<T> {
        let value = parse(self.cell(field)?);
        self.accept(field, value)
    }
}
