//! One row's cells as typed values.

use jiff::civil::Date;

use crate::dates::{self, Day};
use crate::error::quoted;
use crate::line::{Cell, Stored};
use crate::record::Record;
use crate::{CellError, Column, DateOrder, Field, Moment, literal};

/// When something starts, and how long it lasts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub start: Moment,
    pub until: Until,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Until {
    /// With no time of day, the last day taken.
    End(Moment),
    Days(u32),
}

/// How the dates of one file are read.
#[derive(Debug)]
pub(crate) struct DateRules {
    pub order: DateOrder,
    pub order_was_given: bool,
    pub counts_from_1904: bool,
    pub this_year: i16,
}

/// Each getter answers `None` for a cell that is blank or bad, and notes why a bad one is. Read every field, then
/// [`finish`](Self::finish).
pub struct Row<'a> {
    record: &'a Record,
    columns: &'a [Column],
    dates: &'a DateRules,
    errors: Vec<CellError>,
}

impl<'a> Row<'a> {
    pub(crate) fn new(record: &'a Record, columns: &'a [Column], dates: &'a DateRules) -> Self {
        let mut row = Self { record, columns, dates, errors: Vec::new() };
        if record.overflows {
            let detail = "The row has more cells than the header. Put text that contains the separator in quotes.";
            row.errors.push(CellError { row: record.number, field: None, detail: detail.into() });
        }
        row
    }

    /// As a spreadsheet numbers it.
    pub fn number(&self) -> u32 {
        self.record.number
    }

    pub fn has_column(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    pub fn reject(&mut self, field: Field, detail: impl Into<String>) {
        self.errors.push(CellError { row: self.number(), field: Some(field), detail: detail.into() });
    }

    /// Passes on a value, or notes why there is none.
    pub fn accept<T>(&mut self, field: Field, value: Result<T, impl Into<String>>) -> Option<T> {
        value.map_err(|detail| self.reject(field, detail)).ok()
    }

    /// Everything that is wrong with the row.
    pub fn finish(self) -> Vec<CellError> {
        self.errors
    }

    /// Rejects the cell if it is blank.
    pub fn require(&mut self, field: Field) -> &mut Self {
        if self.cell(field).is_none() {
            self.reject(field, format!("The cell is empty, and `{}` is needed.", field.name()));
        }
        self
    }

    /// The cell as it stands, with no judgement.
    pub fn peek(&self, field: Field) -> Option<&str> {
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

    /// A whole number from 1.
    pub fn count(&mut self, field: Field) -> Option<u32> {
        self.parse(field, |cell| {
            let text = cell.text.replace(',', ".");
            if text.ends_with(".000") {
                return Err(format!("{} could be units or thousands. Write digits alone.", quoted(&cell.text)));
            }
            match text.parse::<f64>() {
                Ok(count) if count > f64::from(u32::MAX) => Err(format!("{} is too large.", quoted(&cell.text))),
                Ok(count) if count >= 1.0 && count.fract() == 0.0 => Ok(count as u32),
                _ => Err(format!("{} is not a whole number of 1 or more.", quoted(&cell.text))),
            }
        })
    }

    pub fn flag(&mut self, field: Field) -> Option<bool> {
        self.parse(field, |cell| match cell.text.to_lowercase().as_str() {
            "true" | "yes" | "y" | "x" | "1" => Ok(true),
            "false" | "no" | "n" | "0" => Ok(false),
            _ => Err(format!("{} is neither yes nor no.", quoted(&cell.text))),
        })
    }

    /// A date. Midnight may come with it, as in the exports of many databases.
    pub fn date(&mut self, field: Field) -> Option<Date> {
        let moment = self.moment(field)?;
        if moment.time.is_some_and(|time| time.hour() != 0 || time.minute() != 0) {
            self.reject(field, format!("`{}` takes a date, and {moment} has a time of day.", field.name()));
            return None;
        }
        Some(moment.date)
    }

    /// A date, with the time of day from its own cell or from the column for that.
    pub fn moment(&mut self, field: Field) -> Option<Moment> {
        let rules = self.dates;
        let moment = self.parse(field, |cell| read_moment(cell, field, rules));
        let Some(time_field) = field.time_field().filter(|&time_field| self.cell(time_field).is_some()) else {
            return moment;
        };
        let moment = moment?;
        self.parse(time_field, |cell| {
            let timed = dates::clock(&cell.text.to_lowercase()).and_then(|clock| clock.on(moment.date));
            let timed = timed.ok_or_else(|| format!("{} is not a time of day, such as 14:30.", quoted(&cell.text)))?;
            match moment.time {
                Some(time) if Some(time) != timed.time && time != jiff::civil::Time::midnight() => {
                    Err(format!("{} is not the time in `{}`, {moment}.", quoted(&cell.text), field.name()))
                }
                _ => Ok(Moment { offset: timed.offset.or(moment.offset), ..timed }),
            }
        })
    }

    /// The required `start` with `end` or `days`. A row with both must agree with itself.
    pub fn span(&mut self) -> Option<Span> {
        let start = self.require(Field::Start).moment(Field::Start);
        let (end, days) = (self.moment(Field::End), self.count(Field::Days));
        if self.cell(Field::End).is_none() {
            if self.cell(Field::Days).is_none() {
                let field = if self.has_column(Field::End) { Field::End } else { Field::Days };
                self.reject(field, "The cell is empty, and `end` or `days` is needed.");
            } else if self.cell(Field::EndTime).is_some() {
                self.reject(Field::EndTime, "A time of day for the end needs a date in `end`.");
            }
            return Some(Span { start: start?, until: Until::Days(days?) });
        }
        let (start, end) = (start?, end?);
        let nights = start.date.duration_until(end.date).as_hours() / 24;
        // With times of day, firms count a part of a day in different ways.
        let fewest = if start.time.is_some() || end.time.is_some() { nights } else { nights + 1 };
        if let Some(days) = days.filter(|&days| nights >= 0 && !(fewest..=nights + 1).contains(&i64::from(days))) {
            let detail = format!(
                "{start} to {end} takes {} days, counting both, but `days` is {days}. Leave one column unread with \
                 `column.end=` or `column.days=`.",
                nights + 1
            );
            self.reject(Field::Days, detail);
            return None;
        }
        Some(Span { start, until: Until::End(end) })
    }

    fn cell(&self, field: Field) -> Option<&'a Cell> {
        self.record.cell(self.columns, field)
    }

    fn parse<T>(&mut self, field: Field, parse: impl FnOnce(&Cell) -> Result<T, String>) -> Option<T> {
        let value = parse(self.cell(field)?);
        self.accept(field, value)
    }
}

fn read_moment(cell: &Cell, field: Field, rules: &DateRules) -> Result<Moment, String> {
    let refuse = |cause: &str| format!("{} {cause}", quoted(&cell.text));
    let unknown = || refuse("is not a date. Write it as 2031-06-13, or as 2031-06-13 14:30.");
    let (day, clock) = dates::parse(&cell.text, field.latest_year(rules.this_year)).ok_or_else(unknown)?;
    let date = match (day, rules.order) {
        (Day::Serial(_), _) if rules.counts_from_1904 => {
            Err(refuse("could count days from 1900 or from 1904. Format the cell as a date."))
        }
        (Day::Certain(date) | Day::Serial(date), _) => Ok(date),
        (Day::Either { could_be_year_first: true, .. }, _) if !rules.order_was_given => {
            Err(refuse("could begin with the year. Write the year in full, or set `date_order`."))
        }
        (Day::Either { day_first, .. }, DateOrder::DayFirst) => {
            day_first.ok_or_else(|| refuse("is not a date with the day first, as `date_order` says."))
        }
        (Day::Either { month_first, .. }, DateOrder::MonthFirst) => {
            month_first.ok_or_else(|| refuse("is not a date with the month first, as `date_order` says."))
        }
    }?;
    clock.map_or(Some(date.into()), |clock| clock.on(date)).ok_or_else(unknown)
}
