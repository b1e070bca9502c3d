//! Reads OpenDocument spreadsheets.
//!
//! calamine's reader builds a full grid of whatever a file repeats, up to gigabytes, before it can be asked to stop. It
//! also drops merges, and the zeros that a cell shows.

use std::collections::HashSet;
use std::io::{BufRead, BufReader, Cursor};

use calamine::DataRef;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::html::entity;
use super::spell;
use super::table::{Allowance, Merge, Table, Tables};
use crate::line::{Cell, Stored};
use crate::{Unreadable, limits};

pub(super) fn read(bytes: &[u8]) -> Result<Tables, Unreadable> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(Unreadable::damaged)?;
    let content = archive.by_name("content.xml").map_err(Unreadable::damaged)?;
    let mut xml = quick_xml::Reader::from_reader(BufReader::new(content));
    xml.config_mut().expand_empty_elements = true;
    Content { xml, allowance: Allowance::default() }.tables()
}

struct Content<R> {
    xml: quick_xml::Reader<R>,
    allowance: Allowance,
}

impl<R: BufRead> Content<R> {
    fn tables(mut self) -> Result<Tables, Unreadable> {
        let (mut tables, mut buffer, mut is_spreadsheet) = (Tables::default(), Vec::new(), false);
        let (mut style, mut hidden_styles, mut row) = (String::new(), HashSet::new(), 1);
        loop {
            let element = match self.next(&mut buffer)? {
                Event::Start(element) => element,
                Event::Eof if is_spreadsheet => return Ok(tables),
                Event::Eof => {
                    return Err(Unreadable::OtherFormat("an OpenDocument file but no spreadsheet, or has a password"));
                }
                _ => continue,
            };
            match (element.name().0, tables.tables.last_mut()) {
                ("office:spreadsheet", _) => is_spreadsheet = true,
                ("table:null-date", _) => {
                    tables.counts_from_1904 = attribute(&element, "table:date-value").starts_with("1904")
                }
                ("style:style", _) => style = attribute(&element, "style:name"),
                ("style:table-properties", _) if attribute(&element, "table:display") == "false" => {
                    hidden_styles.insert(std::mem::take(&mut style));
                }
                ("table:table", _) => {
                    let is_hidden = hidden_styles.contains(&attribute(&element, "table:style-name"));
                    tables.add(Table { name: attribute(&element, "table:name"), is_hidden, ..Table::default() })?;
                    row = 1;
                }
                ("table:table-row", Some(table)) => {
                    let next = count(&element, "table:number-rows-repeated").saturating_add(row);
                    let cells = self.row(row, &mut table.merges)?;
                    for row in (row..next).take_while(|_| !cells.is_empty()) {
                        for (column, cell) in &cells {
                            table.add(row, *column, cell.clone(), &mut self.allowance)?;
                        }
                    }
                    row = next.min(limits::ROWS + 1);
                }
                _ => {}
            }
        }
    }

    /// The cells of the row that has just begun.
    fn row(&mut self, row: u32, merges: &mut Vec<Merge>) -> Result<Vec<(usize, Cell)>, Unreadable> {
        let (mut cells, mut column, mut buffer, mut allowance) =
            (Vec::new(), 0_usize, Vec::new(), Allowance::default());
        loop {
            let element = match self.next(&mut buffer)? {
                Event::Start(element) => element,
                Event::End(_) => return Ok(cells),
                Event::Eof => return Err(Unreadable::damaged("a row is cut short")),
                _ => continue,
            };
            let (shown, next) =
                (self.text()?, column.saturating_add(count(&element, "table:number-columns-repeated") as usize));
            if let Some(cell) = value(&element, &shown).filter(|_| element.name().0 == "table:table-cell") {
                merges.extend(Merge::of(row, column, count(&element, "table:number-rows-spanned")));
                // One past the last column, so that the table refuses it.
                for column in (column..next).take((limits::COLUMNS + 1).saturating_sub(cells.len())) {
                    allowance.spend_on_cell(&cell)?;
                    cells.push((column, cell.clone()));
                }
            }
            column = next;
        }
    }

    /// What the cell that has just begun shows: its own paragraphs, and not those of its comment.
    fn text(&mut self) -> Result<String, Unreadable> {
        let (mut text, mut depth, mut is_shown, mut buffer) = (String::new(), 0_usize, false, Vec::new());
        loop {
            match self.next(&mut buffer)? {
                Event::Start(element) => {
                    is_shown = if depth == 0 { element.name().0 == "text:p" } else { is_shown };
                    depth += 1;
                    match element.name().0 {
                        _ if !is_shown => {}
                        "text:p" | "text:line-break" => text.push('\n'),
                        "text:tab" => text.push('\t'),
                        "text:s" => {
                            let spaces = count(&element, "text:c") as usize;
                            self.allowance.spend_on_text(spaces)?;
                            text.extend(std::iter::repeat_n(' ', spaces));
                        }
                        _ => {}
                    }
                }
                Event::End(_) if depth == 0 => return Ok(text),
                Event::End(_) => (depth, is_shown) = (depth - 1, is_shown && depth > 1),
                Event::Text(part) if is_shown => text.push_str(&part.xml10_content()),
                Event::GeneralRef(name) if is_shown => text.extend(entity(&name)),
                Event::Eof => return Err(Unreadable::damaged("a cell is cut short")),
                _ => {}
            }
        }
    }

    fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Result<Event<'b>, Unreadable> {
        buffer.clear();
        self.xml.read_event_into(buffer).map_err(Unreadable::damaged)
    }
}

/// The number format is in another part of the file, but what the cell shows tells enough of it.
fn value(cell: &BytesStart, shown: &str) -> Option<Cell> {
    let shown = shown.trim();
    match attribute(cell, "office:value-type").as_str() {
        _ if shown.starts_with('#') && !shown.starts_with("##") => Cell::new(shown, Stored::Text),
        "float" | "currency" | "percentage" => {
            let code = match shown.split_once(['.', ',']) {
                None if shown.bytes().all(|byte| byte.is_ascii_digit()) => "0".repeat(shown.len().min(32)),
                Some((_, decimals)) if decimals.len() == 2 => "0.00".into(),
                _ => String::new(),
            };
            spell::cell(&DataRef::Float(attribute(cell, "office:value").parse().ok()?), &code)
        }
        "date" => {
            let code = if shown.contains(':') { "h" } else { "" };
            spell::cell(&DataRef::DateTimeIso(attribute(cell, "office:date-value")), code)
        }
        "time" => {
            let time = attribute(cell, "office:time-value");
            Cell::new(&time.trim_start_matches("PT").trim_end_matches('S').replace(['H', 'M'], ":"), Stored::Date)
        }
        "boolean" => spell::cell(&DataRef::Bool(attribute(cell, "office:boolean-value") == "true"), ""),
        _ => {
            Cell::new(shown, Stored::Text).or_else(|| Cell::new(&attribute(cell, "office:string-value"), Stored::Text))
        }
    }
}

/// Empty if there is none.
fn attribute(element: &BytesStart, name: &str) -> String {
    let found = element.try_get_attribute(name).ok().flatten();
    found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok()).unwrap_or_default().into_owned()
}

fn count(element: &BytesStart, name: &str) -> u32 {
    attribute(element, name).parse().unwrap_or(1).max(1)
}
