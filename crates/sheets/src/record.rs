//! A row as it is stored, before its cells are given types.

use crate::line::Cell;
use crate::{Column, Field};

/// What is kept of a row below the header.
#[derive(Debug)]
pub(crate) struct Record {
    pub number: u32,
    /// One for each of the sheet's `columns`.
    pub cells: Box<[Cell]>,
    /// It has a value beyond the header's last column.
    pub overflows: bool,
}

impl Record {
    /// `None` if the cell is blank or the file has no such column.
    pub fn cell(&self, columns: &[Column], field: Field) -> Option<&Cell> {
        let at = columns.iter().position(|column| column.field == field)?;
        Some(&self.cells[at]).filter(|cell| !cell.text.is_empty())
    }
}
