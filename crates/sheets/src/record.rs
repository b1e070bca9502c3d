//! The rows below a header, before their cells are given types.

use crate::header::{Basis, Header, Layout, Title};
use crate::line::{Cell, Line};
use crate::{Field, Options, dates, words};

/// A column that is read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Column {
    pub field: Field,
    /// As the file spells it.
    pub header: String,
    /// From 0.
    pub index: usize,
    /// An option names it, or its header is an established one.
    pub is_certain: bool,
    /// The file could do without it, and nobody has vouched for it. What is wrong in it is then only a warning.
    pub is_tentative: bool,
}

impl Column {
    pub(crate) fn all_of(layout: &Layout, options: &Options) -> Vec<Self> {
        let is_certain =
            |field, basis| basis != Basis::Words || (field == Field::Status && !options.statuses.is_empty());
        let column = |(field, title, basis): &(_, Title, _)| Self {
            field: *field,
            header: title.name.clone(),
            index: title.index,
            is_certain: is_certain(*field, *basis),
            is_tentative: !is_certain(*field, *basis) && !options.update && !is_needed(*field, layout),
        };
        layout.columns.iter().map(column).collect()
    }
}

/// Whether a row must not be read without the field.
fn is_needed(field: Field, layout: &Layout) -> bool {
    use Field::*;
    let has_length = layout.has(End) || layout.has(Days);
    match field {
        End => !layout.is_established,
        Days => !layout.has(End),
        StartTime | EndTime => !has_length && layout.has(EndTime),
        Models => !layout.has(Vehicles),
        Vehicles => !layout.has(Models),
        _ if layout.kind.established().is_none() => true,
        _ => layout.kind.required().iter().any(|group| group.contains(&field)),
    }
}

/// What is kept of a row.
#[derive(Debug)]
pub(crate) struct Record {
    pub number: u32,
    /// One for each of the sheet's `columns`.
    pub cells: Box<[Cell]>,
    /// It has a value beyond the header's last column.
    pub overflows: bool,
}

impl Record {
    /// `None` for a line that says nothing new: the header again, or the lower part of cells that are all merged.
    pub fn of(line: &Line, header: &Header, columns: &[Column], is_export: bool) -> Option<Self> {
        let found = || columns.iter().map(|column| (column, line.cell(column.index)));
        let is_header = |(column, cell): (&Column, Option<&Cell>)| {
            cell.is_some_and(|cell| {
                column.header.strip_prefix(&*cell.text).is_some_and(|rest| rest.is_empty() || rest.starts_with(" ("))
            })
        };
        let mut filled = found().filter_map(|(_, cell)| cell).peekable();
        if found().all(is_header) || (filled.peek().is_some() && filled.all(|cell| cell.is_merged)) {
            return None;
        }
        let cell = |(column, cell): (&Column, Option<&Cell>)| {
            cell.filter(|cell| !is_placeholder(column.field, &cell.text, is_export)).cloned().unwrap_or_default()
        };
        let overflows = header.width.zip(line.cells.last()).is_some_and(|(width, (last, _))| *last >= width);
        Some(Self { number: line.number, cells: found().map(cell).collect(), overflows })
    }

    /// `None` if the cell is blank or the file has no such column.
    pub fn cell(&self, columns: &[Column], field: Field) -> Option<&Cell> {
        let at = columns.iter().position(|column| column.field == field)?;
        Some(&self.cells[at]).filter(|cell| !cell.text.is_empty())
    }
}

/// Whether a cell stands where another file would have a blank. A name or a reference may be anything.
fn is_placeholder(field: Field, text: &str, is_export: bool) -> bool {
    use Field::*;
    match field {
        // These are some databases' blanks, and no car was retired then.
        RetiredFrom
            if !is_export
                && ["1900-01-01", "1970-01-01", "01/01/1900", "1/1/1900"].iter().any(|day| text.starts_with(day)) =>
        {
            true
        }
        InServiceFrom | RetiredFrom | End | ExpiresAt | PickedUpAt | Cancelled | Retired => dates::is_no_date(text),
        StartTime | EndTime | Days | Pinned | InService | Minutes | Hours | Cost => words::is_nothing(text),
        Plate => !is_export && words::is_nothing(text),
        _ => false,
    }
}
