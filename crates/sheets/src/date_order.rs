//! Settles from all of a file's dates whether the day or the month comes first, and what to say about them.

use crate::clock::Clock;
use crate::dates::{self, Day};
use crate::error::quoted;
use crate::line::{Cell, Stored};
use crate::{DateOrder, Field, Unreadable};

/// A cell to point to in a message: its row and text.
type Example<'a> = Option<(u32, &'a str)>;

/// The first date of each sort in a file.
#[derive(Default)]
pub(crate) struct Survey<'a> {
    day_first: Example<'a>,
    month_first: Example<'a>,
    both_ways: Example<'a>,
    last_century: Example<'a>,
    with_seconds: Example<'a>,
    date_cell: Example<'a>,
    date_cell_after_the_12th: Example<'a>,
    end_without_time: Example<'a>,
    end_at_midnight: Example<'a>,
    end_at_another_time: Example<'a>,
}

impl<'a> Survey<'a> {
    /// Notes one date, with the cell that gives its time of day if that has a column of its own.
    pub fn note(&mut self, row: u32, field: Field, cell: &'a Cell, time: Option<&Cell>, this_year: i16) {
        let Some((day, clock)) = dates::parse(&cell.text, field.latest_year(this_year)) else { return };
        let seen = |sort: &mut Example<'a>| *sort = sort.or(Some((row, &*cell.text)));
        match day {
            Day::Either { could_be_year_first: true, .. } => seen(&mut self.both_ways),
            Day::Either { month_first: None, .. } => seen(&mut self.day_first),
            Day::Either { day_first: None, .. } => seen(&mut self.month_first),
            Day::Either { day_first, month_first, .. } if day_first != month_first => seen(&mut self.both_ways),
            Day::Certain(date) if cell.stored == Stored::Date && date.day() > 12 => {
                seen(&mut self.date_cell_after_the_12th);
            }
            Day::Certain(_) if cell.stored == Stored::Date => seen(&mut self.date_cell),
            _ => {}
        }
        if day.year().is_some_and(|year| year < 2000 && !cell.text.contains(&year.to_string())) {
            seen(&mut self.last_century);
        }
        let clock = time.and_then(|time| Clock::alone(&time.text)).or(clock);
        if matches!(field, Field::Start | Field::End) && clock.is_some_and(|clock| clock.seconds % 60 != 0) {
            seen(&mut self.with_seconds);
        }
        match (field, clock) {
            (Field::End, None) => seen(&mut self.end_without_time),
            (Field::End, Some(Clock { seconds: 0, .. })) => seen(&mut self.end_at_midnight),
            (Field::End, Some(_)) => seen(&mut self.end_at_another_time),
            _ => {}
        }
    }

    /// The order that the dates show. `None` if no date depends on it.
    pub fn order(&self, warnings: &mut Vec<String>) -> Result<Option<DateOrder>, Unreadable> {
        let refuse = |cause: String| {
            let detail = format!("{cause} Set `date_order` to dmy (day first) or mdy (month first).");
            Err(Unreadable::option("date_order", detail))
        };
        let (order, first, proof) = match (self.day_first, self.month_first, self.both_ways) {
            (Some(day), Some(month), _) => {
                return refuse(format!("{} has the day first, but {} has the month first.", at(day), at(month)));
            }
            (None, None, Some(open)) => {
                return refuse(format!("{} can be read in more than one way, and no other date settles it.", at(open)));
            }
            (None, None, None) => return Ok(None),
            (Some(proof), None, _) => (DateOrder::DayFirst, "day", proof),
            (None, Some(proof), _) => (DateOrder::MonthFirst, "month", proof),
        };
        if self.both_ways.is_some() {
            warnings.push(format!("Dates were read with the {first} first, as in {}.", at(proof)));
        }
        Ok(Some(order))
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let last_day = self.end_without_time.map(|end| {
            format!(
                "An end with no time of day, such as {}, is the last day taken: the car is free the day after.",
                at(end)
            )
        });
        let midnight = self.end_at_midnight.filter(|_| self.end_at_another_time.is_none()).map(|end| {
            format!("An end at midnight, such as {}, does not take that day. Remove the time if it should.", at(end))
        });
        let century = self
            .last_century
            .map(|date| format!("Some years of two digits were read as before 2000, as in {}.", at(date)));
        let seconds = self.with_seconds.map(|time| format!("Seconds were dropped, as from {}.", at(time)));
        // A spreadsheet set to the other order converts the dates that it can, wrongly, and leaves the rest as text.
        let left_as_text = self.day_first.or(self.month_first).filter(|_| self.date_cell_after_the_12th.is_none());
        let swapped = self.date_cell.zip(left_as_text).map(|(date, text)| {
            format!(
                "{} is a date cell, but {} is text. Check that the spreadsheet has not swapped day and month.",
                at(date),
                at(text)
            )
        });
        [last_day, midnight, century, seconds, swapped].into_iter().flatten()
    }
}

fn at((row, text): (u32, &str)) -> String {
    format!("{} in row {row}", quoted(text))
}
