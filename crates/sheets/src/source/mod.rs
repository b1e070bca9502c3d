//! Turns a file of any format into lines of cells.

mod delimited;
mod encoding;
mod html;
mod merged;
mod ods;
mod package;
mod spell;
mod table;
mod workbook;
mod xls;
mod xlsx;

use std::borrow::Cow;

pub(crate) use self::delimited::{DELIMITERS, Delimited};
use self::package::Package;
pub(crate) use self::workbook::Workbook;
use crate::Unreadable;
use crate::line::Line;

pub(crate) type Lines<'a> = Box<dyn Iterator<Item = Result<Line, Unreadable>> + 'a>;

pub(crate) enum Source<'a> {
    Text(Cow<'a, str>),
    Workbook(Workbook<'a>),
}

const OTHER_FORMATS: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"{\\rtf", "a word processor's document"),
];

impl<'a> Source<'a> {
    /// Tells the format from the bytes.
    pub fn open(bytes: &'a [u8], encoding: Option<&str>, warnings: &mut Vec<String>) -> Result<Self, Unreadable> {
        if let Some((_, name)) = OTHER_FORMATS.iter().find(|(signature, _)| bytes.starts_with(signature)) {
            return Err(Unreadable::OtherFormat(name));
        }
        if bytes.starts_with(b"\xD0\xCF\x11\xE0") {
            return Ok(Self::Workbook(Workbook::Held(xls::read(bytes)?)));
        }
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06") {
            return Ok(Self::Workbook(match package::check(bytes)? {
                Package::Xlsx => Workbook::Streamed(Box::new(xlsx::Xlsx::open(bytes)?)),
                Package::Ods => Workbook::Held(ods::read(bytes)?),
            }));
        }
        let text = encoding::decode(bytes, encoding, warnings)?;
        let page = text.trim_start().starts_with('<').then(|| html::read(&text)).transpose()?;
        Ok(match page.filter(|page| !page.tables.is_empty()) {
            Some(page) => Self::Workbook(Workbook::Held(page)),
            None => Self::Text(text),
        })
    }
}

/// What a text with no header seems to be instead.
pub(crate) fn other_text(text: &str) -> Option<Unreadable> {
    match text.trim_start().chars().next()? {
        '<' => Some(Unreadable::OtherFormat("a web page or XML with no table in it")),
        '{' | '[' => Some(Unreadable::OtherFormat("JSON")),
        _ => None,
    }
}
