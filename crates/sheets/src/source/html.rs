//! Reads the tables of a web page, which many systems save under the name .xls. Their markup is seldom well formed.

use std::collections::BTreeMap;

use super::table::{Allowance, Merge, Table, Tables, expect_few_sheets};
use crate::line::{Cell, Stored};
use crate::{Unreadable, limits};

/// The names of the characters from U+00A0 to U+00FF.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 \
    sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring \
    AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash \
    Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml \
    igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml";
#[rustfmt::skip]
const OTHER_ENTITIES: [(&str, char); 17] = [
    ("amp", '&'), ("lt", '<'), ("gt", '>'), ("quot", '"'), ("apos", '\''), ("euro", '€'), ("ndash", '–'), ("mdash", '—'),
    ("lsquo", '‘'), ("rsquo", '’'), ("ldquo", '“'), ("rdquo", '”'), ("hellip", '…'), ("Scaron", 'Š'), ("scaron", 'š'),
    ("OElig", 'Œ'), ("oelig", 'œ'),
];

/// Each table that has a cell is a sheet, named "Table 1" and so on.
pub(super) fn read(mut page: &str) -> Result<Tables, Unreadable> {
    let (mut tables, mut open, mut allowance) = (Tables::default(), Vec::<OpenTable>::new(), Allowance::default());
    while !page.is_empty() {
        let (text, tag) = next_tag(&mut page);
        if let Some(cell) = open.last_mut().and_then(|table| table.cell.as_mut()) {
            add_text(&mut cell.text, text);
        }
        match (tag.name.as_str(), open.last_mut()) {
            ("table", _) => {
                open.push(OpenTable::default());
                expect_few_sheets(open.len())?;
            }
            ("/table", Some(_)) => close(&mut open, &mut tables, &mut allowance)?,
            ("tr" | "/tr" | "td" | "/td" | "th" | "/th", Some(table)) => table.follow(&tag, &mut allowance)?,
            ("br" | "/p" | "/div", Some(OpenTable { cell: Some(cell), .. })) => cell.text.push('\n'),
            ("script" | "style", _) => {
                page = &page[find_any_case(page, &format!("</{}", tag.name)).unwrap_or(page.len())..]
            }
            _ => {}
        }
    }
    while !open.is_empty() {
        close(&mut open, &mut tables, &mut allowance)?;
    }
    Ok(tables)
}

fn close(open: &mut Vec<OpenTable>, tables: &mut Tables, allowance: &mut Allowance) -> Result<(), Unreadable> {
    let Some(mut last) = open.pop() else { return Ok(()) };
    last.end_cell(allowance)?;
    if last.table.lines.is_empty() {
        return Ok(());
    }
    tables.add(Table { name: format!("Table {}", tables.tables.len() + 1), ..last.table })
}

#[derive(Default)]
struct OpenTable {
    table: Table,
    row: u32,
    is_in_row: bool,
    column: usize,
    cell: Option<OpenCell>,
    /// The columns that cells above reach down into: from each first, the one after the last, and the last row.
    covered: BTreeMap<usize, (usize, u32)>,
}

struct OpenCell {
    column: usize,
    text: String,
}

impl OpenTable {
    fn follow(&mut self, tag: &Tag, allowance: &mut Allowance) -> Result<(), Unreadable> {
        self.end_cell(allowance)?;
        let is_cell = matches!(tag.name.as_str(), "td" | "th");
        if tag.name == "tr" || (is_cell && !self.is_in_row) {
            (self.row, self.column, self.is_in_row) = (self.row.saturating_add(1), 0, true);
        }
        self.is_in_row &= tag.name != "/tr";
        if !is_cell {
            return Ok(());
        }
        while let Some(&(next, _)) = self.covered.get(&self.column).filter(|(_, last_row)| *last_row >= self.row) {
            // Passing over a merged cell is work, so it counts as reading one.
            allowance.spend_on_cell(&Cell::default())?;
            self.column = next;
        }
        let (column, next) = (self.column, (self.column + tag.span("colspan") as usize).min(limits::COLUMNS + 1));
        if let Some(merge) = Merge::of(self.row, column, tag.span("rowspan")).filter(|_| column < next) {
            self.table.merges.push(merge);
            self.covered.insert(column, (next, merge.last_row));
        }
        (self.cell, self.column) = (Some(OpenCell { column, text: String::new() }), next);
        Ok(())
    }

    fn end_cell(&mut self, allowance: &mut Allowance) -> Result<(), Unreadable> {
        let Some(OpenCell { column, text }) = self.cell.take() else { return Ok(()) };
        Cell::new(&text.replace('\u{A0}', " "), Stored::Text)
            .map_or(Ok(()), |cell| self.table.add(self.row, column, cell, allowance))
    }
}

#[derive(Default)]
struct Tag<'a> {
    /// In lower case, with the slash of an end tag.
    name: String,
    attributes: &'a str,
}

impl Tag<'_> {
    fn span(&self, name: &str) -> u32 {
        let value = find_any_case(self.attributes, name).map_or("", |at| &self.attributes[at + name.len()..]);
        let digits =
            value.trim_start_matches([' ', '=', '"', '\'']).split(|letter: char| !letter.is_ascii_digit()).next();
        digits.and_then(|digits| digits.parse::<u16>().ok()).map_or(1, |span| span.max(1).into())
    }
}

/// Takes the text before the next tag or comment, and that too. A comment, and the page's end, have no name.
fn next_tag<'a>(page: &mut &'a str) -> (&'a str, Tag<'a>) {
    let opens = |&(at, _): &(usize, &str)| {
        page[at + 1..].starts_with(|next: char| next.is_ascii_alphabetic() || "/!?".contains(next))
    };
    let Some((start, _)) = page.match_indices('<').find(opens) else { return (std::mem::take(page), Tag::default()) };
    let (text, rest) = (&page[..start], &page[start + 1..]);
    if let Some(comment) = rest.strip_prefix("!--") {
        *page = comment.split_once("-->").map_or("", |(_, after)| after);
        return (text, Tag::default());
    }
    // A quotation mark opens a value only after an equals sign.
    let (mut quote, mut previous) = (None, ' ');
    let is_end = |letter: char| {
        quote = match quote {
            None if previous == '=' && matches!(letter, '"' | '\'') => Some(letter),
            open => open.filter(|&mark| mark != letter),
        };
        previous = letter;
        letter == '>' && quote.is_none()
    };
    let (inside, after) = rest.split_once(is_end).unwrap_or((rest, ""));
    *page = after;
    let (name, attributes) = inside.split_once(char::is_whitespace).unwrap_or((inside, ""));
    (text, Tag { name: name.trim_end_matches('/').to_ascii_lowercase(), attributes })
}

/// Adds text as a browser shows it: with one space for a run of them, and its entities resolved.
fn add_text(cell: &mut String, mut text: &str) {
    while let Some(letter) = text.chars().next() {
        text = &text[letter.len_utf8()..];
        let end = (letter == '&').then(|| text.bytes().take(10).position(|byte| byte == b';')).flatten();
        if let Some((end, meant)) = end.and_then(|end| Some((end, entity(&text[..end])?))) {
            cell.push(meant);
            text = &text[end + 1..];
        } else if !letter.is_ascii_whitespace() {
            cell.push(letter);
        } else if !cell.ends_with([' ', '\n']) {
            cell.push(' ');
        }
    }
}

/// The character that stands between `&` and `;`.
pub(super) fn entity(name: &str) -> Option<char> {
    if let Some(number) = name.strip_prefix('#') {
        let hexadecimal = number.strip_prefix(['x', 'X']).map(|digits| u32::from_str_radix(digits, 16));
        return char::from_u32(hexadecimal.unwrap_or_else(|| number.parse()).ok()?);
    }
    let latin = LATIN_1.split(' ').zip('\u{A0}'..);
    OTHER_ENTITIES.into_iter().chain(latin).find_map(|(known, letter)| (known == name).then_some(letter))
}

fn find_any_case(text: &str, part: &str) -> Option<usize> {
    text.as_bytes().windows(part.len()).position(|window| window.eq_ignore_ascii_case(part.as_bytes()))
}
