//! A row as it stands in a file of any format, before its columns have a meaning.

/// What a cell was stored as. Text files hold only text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Stored {
    #[default]
    Text,
    Number,
    Date,
}

/// A cell's content without the space around it. Numbers and dates are spelled out, dates as in ISO 8601.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub text: Box<str>,
    pub stored: Stored,
    /// It is merged with a cell above, and has that one's content.
    pub is_merged: bool,
}

impl Cell {
    /// `None` if the cell is blank.
    pub fn new(text: &str, stored: Stored) -> Option<Self> {
        let text = text.trim();
        (!text.is_empty()).then(|| Self { text: text.into(), stored, is_merged: false })
    }
}

/// A row that is not empty.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub number: u32,
    /// Only those that are not blank, each with its column from 0: a cell far to the right costs no more than another.
    pub cells: Vec<(usize, Cell)>,
    /// In a text file, how many cells the row has, blank ones included.
    pub width: Option<usize>,
}

impl Line {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |(index, _)| *index).ok().map(|at| &self.cells[at].1)
    }

    pub fn text(&self, column: usize) -> Option<&str> {
        self.cell(column).map(|cell| &*cell.text)
    }
}
