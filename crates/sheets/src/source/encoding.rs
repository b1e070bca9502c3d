//! Turns bytes into text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Unreadable;
use crate::error::quoted;

/// How many bytes at the start of a file tell text from other data.
const SAMPLE: usize = 4096;

/// Decodes by the byte-order mark, else by `label`, else by what the bytes look like.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    label: Option<&str>,
    warnings: &mut Vec<String>,
) -> Result<Cow<'a, str>, Unreadable> {
    let named = label.map(by_label).transpose()?;
    if let Some((encoding, mark)) = Encoding::for_bom(bytes) {
        return decode_as(encoding, &bytes[mark..]);
    }
    let sample = &bytes[..bytes.len().min(SAMPLE)];
    if let Some(encoding) = named.or_else(|| unmarked_utf16(sample)) {
        return decode_as(encoding, bytes);
    }
    if sample.iter().filter(|&&byte| byte < b'\t').count() > 3 + sample.len() / 100 {
        return Err(Unreadable::OtherFormat("neither text nor a workbook"));
    }
    let first_odd = match str::from_utf8(bytes) {
        Ok(text) => return Ok(text.into()),
        Err(error) => error.valid_up_to(),
    };
    let line = line_at(bytes, first_odd);
    if !could_be_western(bytes) {
        return Err(Unreadable::Encoding { line, tried: "UTF-8, and the file is not in Windows-1252 either" });
    }
    warnings.push(format!(
        "The file is not in UTF-8 and was read as Windows-1252, so that line {line} has {}. If that is wrong, set \
         `encoding`.",
        quoted(&WINDOWS_1252.decode_without_bom_handling(word_at(bytes, first_odd)).0)
    ));
    decode_as(WINDOWS_1252, bytes)
}

fn by_label(label: &str) -> Result<&'static Encoding, Unreadable> {
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        let detail = format!("{} is not an encoding. Examples are utf-8, windows-1250 and shift_jis.", quoted(label));
        Unreadable::option("encoding", detail)
    })
}

fn decode_as<'a>(encoding: &'static Encoding, bytes: &'a [u8]) -> Result<Cow<'a, str>, Unreadable> {
    let (text, malformed) = encoding.decode_without_bom_handling(bytes);
    if !malformed {
        return Ok(text);
    }
    let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);

    Err(Unreadable::Encoding { line: line_at(text.as_bytes(), at), tried: encoding.name() })
}

/// In UTF-16 every other byte of a digit, a delimiter or a Latin letter is zero.
fn unmarked_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let zeros_from = |start| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    let mostly = |zeros: usize, others: usize| zeros > sample.len() / 4 && others <= zeros / 16;
    match (zeros_from(0), zeros_from(1)) {
        (even, odd) if mostly(even, odd) => Some(UTF_16BE),
        (even, odd) if mostly(odd, even) => Some(UTF_16LE),
        _ => None,
    }
}

/// Any bytes decode as Windows-1252, so only their pattern can speak against it: whole words outside ASCII are another
/// script, and some valid UTF-8 is a file of mixed encodings.
fn could_be_western(bytes: &[u8]) -> bool {
    const NO_BREAK_SPACE: u8 = 0xA0;
    let mut runs = bytes.split(|&byte| byte.is_ascii() || byte == NO_BREAK_SPACE);
    runs.all(|run| run.len() < 4) && bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii())
}

fn line_at(bytes: &[u8], at: usize) -> usize {
    let count = |end| bytes[..at].iter().filter(|&&byte| byte == end).count();
    1 + count(b'\n').max(count(b'\r'))
}

fn word_at(bytes: &[u8], at: usize) -> &[u8] {
    let is_gap = |byte: &u8| byte.is_ascii() && !byte.is_ascii_alphanumeric();
    let start = bytes[..at].iter().rposition(is_gap).map_or(0, |gap| gap + 1);
    let end = bytes[at..].iter().position(is_gap).map_or(bytes.len(), |gap| at + gap);
    &bytes[start..end]
}
