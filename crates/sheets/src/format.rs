//! Tells a file's format from its first bytes.

use crate::Unreadable;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// Text divided by commas, semicolons or vertical bars.
    Csv,
    Tsv,
    Xlsx,
}

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"%PDF-", "a PDF"),
    (b"\xD0\xCF\x11\xE0", "an Excel 97-2003 workbook (.xls) or one with a password"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"\x1F\x8B", "compressed with gzip"),
    (b"{\\rtf", "a word processor's document"),
];

/// Whether the bytes are a workbook rather than text. Refuses formats that are neither.
pub(crate) fn is_workbook(bytes: &[u8]) -> Result<bool, Unreadable> {
    match SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        Some((_, name)) => Err(Unreadable::OtherFormat(name)),
        None => Ok(bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")),
    }
}

/// What a text with no header seems to be instead.
pub(crate) fn other_text(text: &str) -> Option<Unreadable> {
    match text.trim_start().chars().next()? {
        '<' => Some(Unreadable::OtherFormat("a web page or XML")),
        '{' | '[' => Some(Unreadable::OtherFormat("JSON")),
        _ => None,
    }
}
