//! Finds the table in a file: the delimiter or the worksheet that gives the best header.

use crate::error::{listed, option, quoted};
use crate::header::{Header, Search, is_name_of};
use crate::line::Line;
use crate::source::{DELIMITERS, Delimited, Lines, Source, Workbook, other_text};
use crate::{Outline, Unreadable};

pub(crate) struct Table<'a> {
    pub header: Header,
    pub outline: Outline,
    pub warnings: Vec<String>,
    place: Place<'a>,
}

enum Place<'a> {
    Text(Delimited),
    Sheet(Workbook<'a>, String),
}

impl<'a> Table<'a> {
    pub fn find(source: Source<'a>, search: &Search, sheet: Option<&str>) -> Result<Self, Unreadable> {
        let table = match source {
            Source::Text(text) => Self::in_text(&text, search)?,
            Source::Workbook(workbook) => Self::in_workbook(workbook, search, sheet)?,
        };
        match table.header.refusal(search.is_open()) {
            Some(refusal) => Err(refusal.of(&table.outline)),
            None => Ok(table),
        }
    }

    pub fn counts_from_1904(&self) -> bool {
        matches!(&self.place, Place::Sheet(workbook, _) if workbook.counts_from_1904())
    }

    /// The header, and the lines below it.
    pub fn body(&mut self) -> Result<(&Header, Lines<'_>), Unreadable> {
        let header = &self.header;
        Ok(match &mut self.place {
            Place::Text(text) => (header, Box::new(text.body(header.row, header.width))),
            Place::Sheet(workbook, sheet) => (header, workbook.body(sheet, header.row)?),
        })
    }

    fn new(header: Header, place: Place<'a>, sheets: Vec<String>) -> Self {
        let headers = header.titles.iter().map(|title| title.name.clone()).collect();
        let columns = header.layout.columns.iter().map(|(field, title, _)| (*field, title.name.clone())).collect();
        let outline = Outline { kind: Some(header.layout.kind), headers, columns, sheets };
        Self { warnings: header.warnings(), header, outline, place }
    }

    /// Takes the delimiter that gives the fullest header. Counting delimiters would be misled by titles and lists.
    fn in_text(text: &str, search: &Search) -> Result<Self, Unreadable> {
        let (mut headers, mut fault) = (Vec::new(), None);
        for delimiter in DELIMITERS.into_iter().filter(|it| *it == b',' || text.as_bytes().contains(it)) {
            let (head, cut_short) = Delimited::head(text, delimiter);
            fault = fault.or(cut_short);
            headers.extend(search.among(&head, "").map(|header| (delimiter, header)));
        }
        match headers.into_iter().rev().max_by_key(|(_, header)| search.merit(header)) {
            Some((delimiter, header)) if header.is_usable => {
                Ok(Self::new(header, Place::Text(Delimited::whole(text, delimiter)?), Vec::new()))
            }
            closest => match (other_text(text), closest) {
                (None, Some((delimiter, header))) => {
                    Ok(Self::new(header, Place::Text(Delimited::whole("", delimiter)?), Vec::new()))
                }
                (other, _) => Err(other.or(fault).unwrap_or(Unreadable::Empty)),
            },
        }
    }

    /// The sheet that is `named`, else the only one with a header, else the one that is most plainly of its kind.
    fn in_workbook(mut workbook: Workbook<'a>, search: &Search, named: Option<&str>) -> Result<Self, Unreadable> {
        let sheets = workbook.sheets();
        let visible: Vec<_> = sheets.iter().filter(|(_, is_hidden)| !is_hidden).map(|(name, _)| name.clone()).collect();
        let refuse =
            |detail| Unreadable::option("sheet", detail).of(&Outline { sheets: visible.clone(), ..Outline::default() });
        let names = sheets.iter().map(|(name, _)| name.as_str());
        let candidates = match named {
            None => visible.iter().map(String::as_str).collect(),
            Some(named) => match names.clone().find(|name| name.trim().to_lowercase() == named.trim().to_lowercase()) {
                Some(name) => vec![name],
                None => {
                    return Err(refuse(format!(
                        "The workbook has no sheet {}. It has {}.",
                        quoted(named),
                        listed(names)
                    )));
                }
            },
        };
        let (mut usable, mut closest) = (Vec::new(), None::<(&str, Header)>);
        for name in candidates {
            match search.among(&workbook.head(name)?, name) {
                Some(header) if header.is_usable => usable.push((name, header.without_sample())),
                Some(header) if closest.as_ref().is_none_or(|(_, best)| search.merit(&header) > search.merit(best)) => {
                    closest = Some((name, header));
                }
                _ => {}
            }
        }
        let Some(first) = usable.first().map(|(name, _)| *name) else {
            let (name, header) = closest.ok_or(Unreadable::Empty)?;
            if header.titles.len() == 1
                && let Some(text) = as_text(workbook.body(name, 0)?)?
            {
                return Self::in_text(&text, search);
            }
            return Ok(Self::new(header, Place::Sheet(workbook, name.into()), visible.clone()));
        };
        let (count, all) = (usable.len(), listed(usable.iter().map(|(name, _)| *name)));
        if !search.is_open() {
            prefer(&mut usable, |_, header| header.layout.is_established);
            prefer(&mut usable, |name, header| is_name_of(header.layout.kind, name));
            prefer(&mut usable, |_, header| header.rival.is_none() && header.layout.missing().next().is_none());
        }
        let Some((name, header)) = usable.pop().filter(|_| usable.is_empty()) else {
            return Err(refuse(format!(
                "The sheets {all} could each be the one. Choose with `sheet`, as in {}.",
                option("sheet", first)
            )));
        };
        let mut table = Self::new(header, Place::Sheet(workbook, name.into()), visible.clone());
        table
            .warnings
            .extend((count > 1).then(|| format!("Of the sheets {all}, only {} was read. See `sheet`.", quoted(name))));
        Ok(table)
    }
}

/// Keeps the sheets that are so, if any is.
fn prefer(sheets: &mut Vec<(&str, Header)>, is: impl Fn(&str, &Header) -> bool) {
    if sheets.iter().any(|(name, header)| is(name, header)) {
        sheets.retain(|(name, header)| is(name, header));
    }
}

/// A spreadsheet that expects another delimiter puts each line of a text into its first column.
fn as_text(lines: Lines) -> Result<Option<String>, Unreadable> {
    let (mut text, mut row) = (String::new(), 1);
    for line in lines {
        let Line { number, cells, .. } = line?;
        let [(_, cell)] = &cells[..] else { return Ok(None) };
        text.extend(std::iter::repeat_n('\n', (number - row) as usize));
        text.push_str(&cell.text);
        row = number;
    }
    Ok(Some(text))
}
