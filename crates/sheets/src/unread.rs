//! Watches the columns that are not read, for one that would change what a row means.

use std::collections::BTreeMap;

use crate::clock::Clock;
use crate::error::{option, quoted};
use crate::header::{Header, Ideas, Title};
use crate::line::Line;
use crate::{Field, Kind, dates, status, words};

/// How many of a column's different values are kept.
const VALUES: usize = 40;

/// A column that has values and is not read.
#[derive(Debug)]
pub struct Unread {
    /// The first of its different values.
    pub values: Vec<String>,
    title: Title,
    /// The first value that would take its row out of the fleet or the plan, with that row.
    void: Option<(u32, String)>,
}

pub(crate) struct Watch<'a> {
    header: &'a Header,
    /// The columns that are read, or that rows are chosen by.
    passed_over: Vec<usize>,
    columns: BTreeMap<usize, Unread>,
}

impl<'a> Watch<'a> {
    pub fn new(header: &'a Header, filtered: impl Iterator<Item = usize>) -> Self {
        let read = header.layout.columns.iter().map(|(_, title, _)| title.index);
        Self { header, passed_over: read.chain(filtered).collect(), columns: BTreeMap::new() }
    }

    pub fn note(&mut self, line: &Line) {
        let cells =
            line.cells.iter().filter(|(index, cell)| !self.passed_over.contains(index) && cell.text.len() <= 200);
        for (index, cell) in cells {
            let column = self.columns.entry(*index).or_insert_with(|| {
                let title = self.header.titles.iter().find(|title| title.index == *index);
                Unread { values: Vec::new(), title: title.cloned().unwrap_or_else(|| Title::blank(*index)), void: None }
            });
            if column.values.iter().any(|value| **value == *cell.text) || words::is_nothing(&cell.text) {
                continue;
            }
            column.values.extend((column.values.len() < VALUES).then(|| cell.text.to_string()));
            if column.void.is_none() && status::sounds_void(self.header.layout.kind, &cell.text) {
                column.void = Some((line.number, cell.text.to_string()));
            }
        }
    }

    pub fn finish(self) -> Vec<Unread> {
        self.columns.into_values().filter(|column| !column.values.is_empty()).collect()
    }
}

impl Unread {
    pub fn header(&self) -> &str {
        &self.title.name
    }

    /// Whether its header speaks of a branch or a town.
    pub fn names_places(&self) -> bool {
        // A base may be a price.
        let is_amount = |value: &str| value.contains(['.', ',']) && !value.contains(char::is_alphabetic);
        self.title.ideas.meets(Ideas::named("branch town home origin destination")) && !self.mostly(is_amount)
    }

    /// The option that would read it.
    pub fn option_for(&self, field: Field) -> String {
        option(&format!("column.{}", field.name()), self.header())
    }

    /// Whether more than half of its values are so.
    pub fn mostly(&self, is: impl Fn(&str) -> bool) -> bool {
        2 * self.values.iter().filter(|value| is(value)).count() > self.values.len()
    }

    pub(crate) fn warning(&self, header: &Header) -> Option<String> {
        let (layout, name, example) = (&header.layout, quoted(self.header()), quoted(&self.values[0]));
        let speaks_of = |ideas| self.title.ideas.meets(Ideas::named(ideas));
        let is_flag = self.mostly(|value| words::flag(value).is_some());
        let (flag, ends_it) = match layout.kind {
            Kind::Vehicles => (Field::Retired, "retired sale"),
            Kind::Maintenance | Kind::Bookings => (Field::Cancelled, "cancelled"),
            Kind::Branches | Kind::Routes => return None,
        };
        let reading = |field| format!("To read it, set {}.", self.option_for(field));
        if let Some((row, value)) = &self.void {
            return Some(format!(
                "{name} was not read, though row {row} has {} there. {}",
                quoted(value),
                reading(Field::Status)
            ));
        }
        if speaks_of(ends_it) && self.values.iter().any(|value| words::flag(value) != Some(false)) {
            return Some(format!("{name} was not read, though it may mark rows as {}. {}", flag.name(), reading(flag)));
        }
        let may_be_status = speaks_of("status") || (is_flag && speaks_of("active available returned"));
        if may_be_status && !layout.has(Field::Status) {
            return Some(format!(
                "{name} was not read, though it may give a status, such as {example}. {}",
                reading(Field::Status)
            ));
        }
        if !layout.kind.has_periods() {
            return None;
        }
        // A price may be 10.30, and a distance 1030.
        let is_time = |value: &str| {
            Clock::alone(value).is_some()
                && (speaks_of("time") || value.contains(|letter: char| letter == ':' || letter.is_alphabetic()))
        };
        if let Some(field) =
            [Field::StartTime, Field::EndTime].into_iter().find(|&field| !layout.has(field) && self.mostly(is_time))
        {
            let field = if speaks_of("end to return") { Field::EndTime } else { field };
            return Some(format!(
                "{name} was not read, though it has times of day, such as {example}. {}",
                reading(field)
            ));
        }
        let has_length = [Field::End, Field::Days, Field::EndTime].iter().any(|&field| layout.has(field));
        let has_dates = self.mostly(|value| value.parse::<f64>().is_err() && dates::is_date(value));
        if !has_length && (has_dates || speaks_of("duration days hours")) {
            let field = if has_dates { Field::End } else { Field::Days };
            return Some(format!("{name} was not read, though it may say how long a row lasts. {}", reading(field)));
        }
        let may_be_quantity = layout.kind == Kind::Bookings
            && !layout.has(Field::Quantity)
            && speaks_of("quantity number")
            && speaks_of("vehicle");
        (may_be_quantity && self.mostly(|value| value.len() <= 2 && value.parse::<u8>().is_ok())).then(|| {
            format!("{name} was not read, though it may say how many cars a row takes. {}", reading(Field::Quantity))
        })
    }
}
