//! A file with sheets, in whichever format.

use super::table::Tables;
use super::xlsx::Xlsx;
use super::{Lines, merged};
use crate::line::Line;
use crate::{Unreadable, limits};

pub(crate) enum Workbook<'a> {
    Streamed(Box<Xlsx<'a>>),
    Held(Tables),
}

impl Workbook<'_> {
    /// Each worksheet's name, and whether it is hidden.
    pub fn sheets(&self) -> Vec<(String, bool)> {
        match self {
            Self::Streamed(workbook) => workbook.sheets(),
            Self::Held(held) => held.tables.iter().map(|table| (table.name.clone(), table.is_hidden)).collect(),
        }
    }

    pub fn counts_from_1904(&self) -> bool {
        match self {
            Self::Streamed(workbook) => workbook.counts_from_1904(),
            Self::Held(held) => held.counts_from_1904,
        }
    }

    /// The lines among which a sheet's header lies.
    pub fn head(&mut self, sheet: &str) -> Result<Vec<Line>, Unreadable> {
        match self {
            Self::Streamed(workbook) => workbook.lines(sheet)?.take(limits::HEADER_ROWS).collect(),
            Self::Held(held) => {
                let table = held.tables.iter().find(|table| table.name == sheet);
                Ok(table.iter().flat_map(|table| &table.lines).take(limits::HEADER_ROWS).cloned().collect())
            }
        }
    }

    /// The lines below a row. A cell that is merged down its column is in each of them. It can be called once.
    pub fn body(&mut self, sheet: &str, below: u32) -> Result<Lines<'_>, Unreadable> {
        let (merges, lines): (_, Lines) = match self {
            Self::Streamed(workbook) => (workbook.merges(sheet)?, Box::new(workbook.lines(sheet)?)),
            Self::Held(held) => {
                let table = held.tables.drain(..).find(|table| table.name == sheet).unwrap_or_default();
                (table.merges, Box::new(table.lines.into_iter().map(Ok)))
            }
        };
        Ok(merged::filled(
            Box::new(lines.filter(move |line| !matches!(line, Ok(line) if line.number <= below))),
            merges,
        ))
    }
}
