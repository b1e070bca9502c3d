//! What can be wrong with a whole file, and with one cell.
//!
//! In these messages and in warnings, a sentence that names an option says nothing else. So the command line and the
//! console can put it in their own terms.

use crate::{Field, Kind};

/// Why none of a file could be read. Each message says what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("The file is empty.")]
    Empty,
    #[error("The file is {0}. Save the table as CSV, TSV or xlsx.")]
    OtherFormat(&'static str),
    #[error("The workbook is damaged ({0}). Open it in a spreadsheet and save it again.")]
    Damaged(String),
    #[error("The file is too large: {0}.")]
    TooLarge(String),
    #[error(
        "Line {line} is not in {tried}. Save the file as UTF-8, or name its encoding with `encoding`, \
         such as encoding=windows-1251."
    )]
    Encoding { line: usize, tried: &'static str },
    #[error("A quotation mark opens a cell in row {row} and is not closed at the end of that cell.")]
    OpenQuote { row: u32 },
    /// An option is wrong, or is needed because the file can be read in more than one way.
    #[error("{detail}")]
    Option { name: String, detail: String, outline: Box<Outline> },
}

/// What is known of a file before its rows are read: enough to offer its sender the choices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The likeliest, if it is not settled.
    pub kind: Option<Kind>,
    /// In the file's order.
    pub headers: Vec<String>,
    pub columns: Vec<(Field, String)>,
    /// A workbook's visible sheets.
    pub sheets: Vec<String>,
}

impl Unreadable {
    pub(crate) fn option(name: impl Into<String>, detail: String) -> Self {
        Self::Option { name: name.into(), detail, outline: Box::default() }
    }

    pub(crate) fn damaged(cause: impl ToString) -> Self {
        Self::Damaged(shortened(&cause.to_string(), 120))
    }

    pub(crate) fn of(mut self, file: &Outline) -> Self {
        if let Self::Option { outline, .. } = &mut self {
            (**outline).clone_from(file);
        }
        self
    }
}

/// What is wrong with one cell, or with a whole row if there is no `field`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CellError {
    /// As a spreadsheet numbers it: from 1, counting the header and empty rows.
    pub row: u32,
    pub field: Option<Field>,
    /// The header of the cell's column.
    pub column: Option<String>,
    pub detail: String,
    /// An error in an earlier row says the same, and counts this row.
    pub is_repeat: bool,
}

/// A cell's text as a message shows it.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 60))
}

/// An option with a value from the file, as a message shows it.
pub fn option(name: &str, value: &str) -> String {
    format!("`{name}={}`", shortened(&value.replace(['\r', '\n', '`'], " "), 256))
}

/// Several texts as a message shows them.
pub(crate) fn listed<'a>(texts: impl IntoIterator<Item = &'a str>) -> String {
    let mut texts = texts.into_iter();
    let mut shown: Vec<_> = texts.by_ref().take(200).map(quoted).collect();
    shown.extend(texts.next().map(|_| "…".to_owned()));
    shown.join(", ")
}

fn shortened(text: &str, length: usize) -> String {
    let shown = |letter: char| match letter {
        '\n' | '\r' | '\t' => ' ',
        control if control.is_control() => char::REPLACEMENT_CHARACTER,
        other => other,
    };
    let mut letters = text.chars().map(shown);
    let mut short: String = letters.by_ref().take(length).collect();
    short.extend(letters.next().map(|_| '…'));
    short
}
