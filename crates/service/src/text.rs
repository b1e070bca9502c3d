//! Names and free text.

use caseless::Caseless;
use fleetfit_wire::limits;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::{Error, Result};

/// People write these or leave them out, in names, plates and phone numbers.
const SEPARATORS: [char; 14] = ['-', '.', ',', '/', ':', '\'', '(', ')', '‐', '–', '—', '‘', '’', '·'];

/// An id, a model or a channel, without its outer spaces.
pub fn name<'a>(pointer: &str, given: &'a str) -> Result<&'a str> {
    let name = given.trim();
    let fault = if name.is_empty() {
        "must not be empty".into()
    } else if name.chars().count() > limits::NAME_CHARS {
        format!("must be at most {} characters long", limits::NAME_CHARS)
    } else if name.contains(char::is_control) {
        "must not contain control characters, such as NUL or a line break".into()
    } else if matches!(name, "." | "..") {
        "must not be \".\" or \"..\", which cannot be part of a URL".into()
    } else {
        return Ok(name);
    };
    Err(Error::invalid(pointer, fault))
}

/// A reference or a note, as given.
pub fn free_text(pointer: &str, given: Option<&str>) -> Result<Option<Box<str>>> {
    let Some(text) = given else { return Ok(None) };
    if text.chars().count() > limits::TEXT_CHARS {
        Err(Error::invalid(pointer, format!("must be at most {} characters long", limits::TEXT_CHARS)))
    } else if text.contains(|c: char| c.is_control() && !matches!(c, '\n' | '\r' | '\t')) {
        Err(Error::invalid(pointer, "must not contain control characters, such as NUL"))
    } else {
        Ok(Some(text.into()))
    }
}

/// Equal for names that match: Unicode's compatibility caseless match, after trimming.
pub fn fold(name: &str) -> String {
    let name = name.trim();
    if name.is_ascii() {
        return name.to_ascii_lowercase();
    }
    name.nfd().default_case_fold().nfkd().default_case_fold().nfkd().collect()
}

/// Adds text to `plain` as a search compares it: with no case, accents, spaces or separators.
pub fn add_plain(plain: &mut String, text: &str) {
    let counts = |letter: &char| !letter.is_whitespace() && !SEPARATORS.contains(letter);
    if text.is_ascii() {
        return plain.extend(text.chars().filter(counts).map(|letter| letter.to_ascii_lowercase()));
    }
    for letter in fold(text).chars().filter(|letter| counts(letter) && !is_combining_mark(*letter)) {
        // Unicode does not take these apart.
        match letter {
            'æ' => plain.push_str("ae"),
            'œ' => plain.push_str("oe"),
            'þ' => plain.push_str("th"),
            'đ' | 'ð' => plain.push('d'),
            'ħ' => plain.push('h'),
            'ı' => plain.push('i'),
            'ł' => plain.push('l'),
            'ø' => plain.push('o'),
            other => plain.push(other),
        }
    }
}

/// A caller's text within a message: quoted, escaped and of bounded length.
pub fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(limits::NAME_CHARS).collect::<String>())
}
