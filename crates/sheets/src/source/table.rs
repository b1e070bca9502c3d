//! A worksheet that is held whole, and the limits on what a small file may unfold to.

use crate::line::{Cell, Line};
use crate::{Unreadable, limits};

#[derive(Default)]
pub(crate) struct Tables {
    pub tables: Vec<Table>,
    pub counts_from_1904: bool,
}

#[derive(Default)]
pub(crate) struct Table {
    pub name: String,
    pub is_hidden: bool,
    pub lines: Vec<Line>,
    pub merges: Vec<Merge>,
}

/// Cells that are merged down a column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Merge {
    pub first_row: u32,
    pub last_row: u32,
    pub column: usize,
}

impl Tables {
    pub fn add(&mut self, table: Table) -> Result<(), Unreadable> {
        self.tables.push(table);
        expect_few_sheets(self.tables.len())
    }
}

impl Table {
    /// Cells must come row by row, and from left to right.
    pub fn add(&mut self, row: u32, column: usize, cell: Cell, allowance: &mut Allowance) -> Result<(), Unreadable> {
        if row > limits::ROWS || column >= limits::COLUMNS {
            let (rows, columns) = (limits::ROWS, limits::COLUMNS);
            return Err(Unreadable::TooLarge(format!("it has more than {rows} rows or {columns} columns")));
        }
        allowance.spend_on_cell(&cell)?;
        match self.lines.last_mut() {
            Some(line) if line.number == row => line.cells.push((column, cell)),
            _ => self.lines.push(Line { number: row, cells: vec![(column, cell)], width: None }),
        }
        Ok(())
    }
}

impl Merge {
    /// `None` unless it spans several rows. A merge across columns is a title or a note, and fills nothing.
    pub fn of(row: u32, column: usize, rows: u32) -> Option<Self> {
        (rows > 1).then(|| Self { first_row: row, last_row: row.saturating_add(rows - 1), column })
    }

    pub fn between(&calamine::Dimensions { start, end }: &calamine::Dimensions) -> Option<Self> {
        Self::of(start.0.saturating_add(1), start.1 as usize, end.0.saturating_sub(start.0).saturating_add(1))
    }
}

/// Counts what has been unfolded so far.
#[derive(Default)]
pub(crate) struct Allowance {
    cells: u64,
    text_bytes: u64,
}

impl Allowance {
    pub fn spend_on_cell(&mut self, cell: &Cell) -> Result<(), Unreadable> {
        self.cells += 1;
        if self.cells > limits::CELLS {
            return Err(too_many_cells());
        }
        self.spend_on_text(cell.text.len())
    }

    pub fn spend_on_text(&mut self, bytes: usize) -> Result<(), Unreadable> {
        self.text_bytes = self.text_bytes.saturating_add(bytes as u64);
        if self.text_bytes > limits::TEXT_BYTES {
            let limit = limits::TEXT_BYTES / limits::MIB;
            return Err(Unreadable::TooLarge(format!("its cells hold more than {limit} MiB of text")));
        }
        Ok(())
    }
}

pub(super) fn too_many_cells() -> Unreadable {
    Unreadable::TooLarge(format!("it has more than {} cells", limits::CELLS))
}

pub(super) fn expect_few_sheets(count: usize) -> Result<(), Unreadable> {
    if count > limits::WORKSHEETS {
        return Err(Unreadable::TooLarge(format!("the workbook has more than {} sheets", limits::WORKSHEETS)));
    }
    Ok(())
}
