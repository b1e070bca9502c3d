//! Reads CSV and TSV.

use crate::line::{Cell, Line, Stored};
use crate::{Unreadable, limits};

pub(crate) const DELIMITERS: [u8; 4] = *b",;\t|";

/// The header lies within this many bytes of the start.
const HEAD_BYTES: usize = 1 << 18;

/// A text, taken to have a certain delimiter.
pub(crate) struct Delimited {
    tidy: Vec<u8>,
    delimiter: u8,
}

impl Delimited {
    /// The lines among which the header lies, and the fault that cut them short. That may be due to the wrong delimiter.
    pub fn head(text: &str, delimiter: u8) -> (Vec<Line>, Option<Unreadable>) {
        let mut tidy = Vec::new();
        let fault = tidy_into(&mut tidy, &text.as_bytes()[..text.floor_char_boundary(HEAD_BYTES)], delimiter).err();
        let head = Self { tidy, delimiter };
        let lines = head.lines().map_while(Result::ok).take(limits::HEADER_ROWS);
        (lines.map(|line| head.unwrapped(&line).unwrap_or(line)).collect(), fault)
    }

    pub fn whole(text: &str, delimiter: u8) -> Result<Self, Unreadable> {
        let mut tidy = Vec::with_capacity(text.len());
        tidy_into(&mut tidy, text.as_bytes(), delimiter)?;
        Ok(Self { tidy, delimiter })
    }

    /// The lines below a header of this row and width.
    pub fn body(&self, row: u32, width: Option<usize>) -> impl Iterator<Item = Result<Line, Unreadable>> {
        let header = self.lines().map_while(Result::ok).find(|line| line.number == row);
        let is_wrapped = header.as_ref().is_some_and(|header| header.width != width);
        // The same spreadsheet pads each line with its own delimiter.
        let is_padded =
            header.is_some_and(|header| header.cells.last().is_some_and(|(_, last)| last.text.ends_with(';')));
        let mend = move |line: Line| {
            let mut line = self.unwrapped(&line).filter(|inner| is_wrapped || inner.width == width).unwrap_or(line);
            if let Some((column, last)) = line.cells.pop_if(|_| is_padded) {
                line.cells.extend(Cell::new(last.text.trim_end_matches(';'), Stored::Text).map(|cell| (column, cell)));
            }
            line
        };
        let lines = self.lines().map(move |line| line.map(mend));
        lines.filter(move |line| !matches!(line, Ok(line) if line.number <= row || line.cells.is_empty()))
    }

    /// A spreadsheet that expects another delimiter takes each line for one cell, and may save it in quotes.
    fn unwrapped(&self, line: &Line) -> Option<Line> {
        let whole = line.text(0).filter(|text| line.width == Some(1) && text.as_bytes().contains(&self.delimiter))?;
        let inner = Self::whole(whole, self.delimiter).ok()?;
        let mut lines = inner.lines();
        let first = lines.next()?.ok().filter(|_| lines.next().is_none())?;
        Some(Line { number: line.number, ..first })
    }

    fn lines(&self) -> impl Iterator<Item = Result<Line, Unreadable>> {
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
