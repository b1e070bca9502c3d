//! What the sender of a file can settle.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Fields by name, each with the header of its column. An empty header leaves the field unread.
    pub columns: Vec<(String, String)>,
    /// Statuses by name, each with a word that the file uses for it.
    pub statuses: Vec<(String, String)>,
    /// Headers, each with a value. A row is read if it has one of the values under each of the headers.
    pub filters: Vec<(String, String)>,
    /// The rows may change stored records. They then need no more columns than say which, and every cell counts.
    pub update: bool,
    pub date_order: Option<DateOrder>,
    /// For a text file with no byte-order mark.
    pub encoding: Option<String>,
    /// For a workbook.
    pub sheet: Option<String>,
    /// Gives years of two digits their century.
    pub this_year: i16,
}

impl Options {
    pub fn new(this_year: i16) -> Self {
        Self { this_year, ..Self::default() }
    }
}
