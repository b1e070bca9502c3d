//! Reads CSV and TSV.

use crate::header::{Header, Search};
use crate::line::{Cell, Line, Stored};
use crate::{Format, Unreadable, format, limits};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header lies within this many bytes of the start.
const HEAD_BYTES: usize = 1 << 18;

/// A text whose delimiter and header are known.
pub(crate) struct Delimited {
    tidy: Vec<u8>,
    delimiter: u8,
}

impl Delimited {
    /// Takes the delimiter that gives the fullest header. Counting delimiters would be misled by titles and lists.
    pub fn open(text: &str, search: &mut Search) -> Result<(Self, Header), Unreadable> {
        let head = &text.as_bytes()[..text.floor_char_boundary(HEAD_BYTES)];
        let mut best: Option<(u8, Header)> = None;
        let mut fault = None;
        for delimiter in DELIMITERS {
            let mut tidy = Vec::new();
            // A fault may be due to the wrong delimiter, or to the cut: what comes before it can still be searched.
            fault = fault.or(tidy_into(&mut tidy, head, delimiter).err());
            if let Some(header) = search.among(Self { tidy, delimiter }.lines())?
                && best.as_ref().is_none_or(|(_, best)| header.columns.len() > best.columns.len())
            {
                best = Some((delimiter, header));
            }
        }
        let Some((delimiter, header)) = best else {
            let fault = fault.filter(|_| !search.saw_rows());
            return Err(format::other_text(text).or(fault).unwrap_or_else(|| search.failure()));
        };
        let mut tidy = Vec::with_capacity(text.len());
        tidy_into(&mut tidy, text.as_bytes(), delimiter)?;
        Ok((Self { tidy, delimiter }, header))
    }

    pub fn format(&self) -> Format {
        if self.delimiter == b'\t' { Format::Tsv } else { Format::Csv }
    }

    pub fn lines(&self) -> impl Iterator<Item = Result<Line, Unreadable>> {
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(self.delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(self.tidy.as_slice());
        let mut record = csv::StringRecord::new();
        let mut number = 0;
        std::iter::from_fn(move || {
            loop {
                match reader.read_record(&mut record) {
                    Ok(true) => number += 1,
                    Ok(false) => return None,
                    Err(cause) => return Some(Err(Unreadable::damaged(cause))),
                }
                let cell = |(column, text)| Some((column, Cell::new(unwrap_formula(text), Stored::Text)?));
                let cells: Vec<_> = record.iter().enumerate().filter_map(cell).collect();
                if !cells.is_empty() {
                    return Some(Ok(Line { number, cells, width: Some(record.len()) }));
                }
            }
        })
    }
}

/// Some systems write `="01035"` so that a spreadsheet keeps the zero.
fn unwrap_formula(text: &str) -> &str {
    let inner = text.trim().strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    inner.filter(|inner| !inner.contains('"')).unwrap_or(text)
}

/// Copies `text` in a form that the `csv` crate reads as a person would. That crate never refuses: it lets an open
/// quotation mark swallow the rows below, takes a mark after a space as text, and skips empty lines uncounted.
fn tidy_into(tidy: &mut Vec<u8>, mut text: &[u8], delimiter: u8) -> Result<(), Unreadable> {
    let ends_cell = |byte: &u8| *byte == delimiter || is_line_end(byte);
    let (mut row, mut column) = (1, 1);
    while !text.is_empty() {
        if row > limits::ROWS {
            return Err(Unreadable::TooLarge(format!("it has more than {} rows", limits::ROWS)));
        }
        if column > limits::COLUMNS {
            return Err(Unreadable::TooLarge(format!("row {row} has more than {} columns", limits::COLUMNS)));
        }
        text = &text[text.iter().take_while(|&&byte| byte == b' ').count()..];
        let quoted = quoted_length(text).ok_or(Unreadable::OpenQuote { row })?;
        let length = text[quoted..].iter().position(ends_cell).map_or(text.len(), |rest| quoted + rest);
        let (cell, rest) = text.split_at(length);
        if cell[..quoted].iter().any(is_line_end) && !cell[quoted..].trim_ascii().is_empty() {
            return Err(Unreadable::OpenQuote { row });
        }
        tidy.extend_from_slice(if cell.is_empty() && column == 1 { b" " } else { cell });
        text = match rest {
            [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..] => {
                tidy.push(b'\n');
                (row, column) = (row + 1, 1);
                rest
            }
            [_, rest @ ..] => {
                tidy.push(delimiter);
                column += 1;
                rest
            }
            [] => rest,
        };
    }
    Ok(())
}

fn is_line_end(byte: &u8) -> bool {
    matches!(byte, b'\r' | b'\n')
}

/// The length of the quotation that `text` begins with: 0 if there is none, `None` if it is never closed.
fn quoted_length(text: &[u8]) -> Option<usize> {
    let mut length = 0;
    // A doubled mark closes one stretch and opens the next.
    while text.get(length) == Some(&b'"') {
        length += 2 + text[length + 1..].iter().position(|&byte| byte == b'"')?;
    }
    Some(length)
}
