//! Reading JSON so that each fault has a place and a cause.

mod strict;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use fleetfit_wire::FieldError;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_path_to_error::{Path, Segment};
use strict::{LONG_LIST, SHORT_LIST, Strict};

use crate::problem::Failure;

#[derive(Debug, PartialEq, Eq)]
pub enum JsonError {
    /// It is not JSON. The text gives the line and column, where there are any.
    Malformed(String),
    /// It is JSON, with a value that does not belong.
    Invalid { error: FieldError, line: usize, column: usize },
}

impl From<JsonError> for Failure {
    fn from(error: JsonError) -> Self {
        match error {
            JsonError::Malformed(cause) => Self::malformed(format!("The body is not JSON: {cause}.")),
            JsonError::Invalid { error, .. } => Self::invalid(error.pointer, error.detail),
        }
    }
}

/// Reads a document, in UTF-8 or in UTF-16 that begins with a byte-order mark.
pub fn parse_json<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, JsonError> {
    parse(bytes, LONG_LIST)
}

/// Reads any other body. No text at all is `None` to an `Option`.
pub fn parse_body<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, JsonError> {
    parse(bytes, SHORT_LIST)
}

fn parse<T: DeserializeOwned>(bytes: &[u8], list_items: usize) -> Result<T, JsonError> {
    let text = decode(bytes)?;
    if text.trim_ascii().is_empty() {
        return serde_json::from_str("null").map_err(|_| JsonError::Malformed("it is empty".into()));
    }
    let mut json = serde_json::Deserializer::from_str(&text);
    let parsed = T::deserialize(Strict(&mut json, list_items)).and_then(|value| json.end().map(|()| value));
    // Keeping track of the path costs an allocation for each field, so only a failure pays for it.
    parsed.map_err(|error| locate::<T>(&text, list_items, &error))
}

fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, JsonError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    text.ok_or_else(|| JsonError::Malformed(format!("it is not valid {}", encoding.name())))
}

fn locate<T: DeserializeOwned>(text: &str, list_items: usize, error: &serde_json::Error) -> JsonError {
    // serde_json's own categories will not do: it stops at a bad value without looking at the syntax after it.
    if let Err(syntax) = serde_json::from_str::<IgnoredAny>(text) {
        return JsonError::Malformed(syntax.to_string());
    }
    let mut track = serde_path_to_error::Track::new();
    let mut json = serde_json::Deserializer::from_str(text);
    drop(T::deserialize(serde_path_to_error::Deserializer::new(Strict(&mut json, list_items), &mut track)));

    let (line, column, message) = (error.line(), error.column(), error.to_string());
    let message = message.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&message);
    JsonError::Invalid { error: field_error(&track.path(), message), line, column }
}

/// Puts serde's message, which speaks of Rust's types, in the caller's terms.
pub fn field_error(path: &Path, message: &str) -> FieldError {
    let pointer = path.iter().map(|segment| match segment {
        Segment::Seq { index } => format!("/{index}"),
        Segment::Map { key } => pointer_to(key),
        Segment::Enum { .. } | Segment::Unknown => String::new(),
    });
    let pointer: String = pointer.collect();
    let field_after = |prefix| message.strip_prefix(prefix).and_then(|rest: &str| rest.strip_suffix('`'));
    // The last one, since the caller's own text comes before it.
    let expected = message.rsplit_once(", expected ").map(|(_, expected)| expected);

    if let Some(field) = field_after("missing field `") {
        return FieldError::new(pointer + &pointer_to(field), "is required");
    }
    if let Some(field) = field_after("duplicate field `") {
        return FieldError::new(pointer + &pointer_to(field), "is given twice");
    }
    let detail = match expected {
        _ if message.ends_with("there are no fields") => "is not a known field; there are none here".into(),
        Some(known) if message.starts_with("unknown field") => format!("is not a known field; expected {known}"),
        Some("u32" | "u64") => "must be a whole number, not negative and within its limit".into(),
        Some("a boolean") => "must be true or false".into(),
        Some("a sequence") => "must be a list".into(),
        Some(expected) if expected.starts_with("struct ") => "must be an object".into(),
        Some(expected) => format!("must be {expected}"),
        None => message.into(),
    };
    FieldError::new(pointer, detail)
}

/// One step of an RFC 6901 pointer.
pub fn pointer_to(field: &str) -> String {
    format!("/{}", field.replace('~', "~0").replace('/', "~1"))
}

#[cfg(test)]
mod tests {
    use fleetfit_wire::{Document, Handover};

    use super::*;

    #[test]
    fn a_bad_value_has_a_pointer_and_a_plain_cause() {
        for (json, pointer, detail) in [
            (r#"[]"#, "", "must be an object"),
            (r#"null"#, "", "must be an object"),
            (r#"{"vehicles": [["V1", "CDMR"]]}"#, "/vehicles/0", "must be an object"),
            (r#"{"vehicles": {}}"#, "/vehicles", "must be a list"),
            (r#"{"vehicles": [{"id": "V1"}]}"#, "/vehicles/0/model", "is required"),
            (r#"{"vehicles": [{"id": 1}]}"#, "/vehicles/0/id", "must be a string"),
            (r#"{"bookings": [], "bookings": []}"#, "/bookings", "is given twice"),
            (r#"{"a/b~": 1}"#, "/a~1b~0", "is not a known field; expected one of `time_zone`"),
            (r#"{"bookings": [{}, {"days": -1}]}"#, "/bookings/1/days", "must be a whole number"),
            (r#"{"bookings": [{"days": 1.5}]}"#, "/bookings/0/days", "must be a whole number"),
            (r#"{"bookings": [{"days": 1e999}]}"#, "/bookings/0/days", "number out of range"),
            (r#"{"bookings": [{"days": "x, expected y"}]}"#, "/bookings/0/days", "must be a whole number"),
            (r#"{"bookings": [{"pinned": "yes"}]}"#, "/bookings/0/pinned", "must be true or false"),
            (r#"{"bookings": [{"status": 3}]}"#, "/bookings/0/status", "must be a string"),
            (r#"{"bookings": [{"status": "lost"}]}"#, "/bookings/0/status", "must be one of `held`"),
            (r#"{"bookings": [{"start_date": "2031-02-30"}]}"#, "/bookings/0/start_date", "must be a date"),
        ] {
            let Err(JsonError::Invalid { error, .. }) = parse_json::<Document>(json.as_bytes()) else {
                panic!("{json} is not invalid");
            };
            assert_eq!(error.pointer, pointer, "{json}");
            assert!(error.detail.starts_with(detail), "{json}: {}", error.detail);
        }
    }

    #[test]
    fn broken_syntax_is_malformed_even_after_a_bad_value() {
        let deep = "[".repeat(100_000);
        for bytes in [&b""[..], b"{", b"{} {}", b"{\"nothing\": 1,}", b"{\"time_zone\": \"\xff\"}", deep.as_bytes()] {
            assert!(matches!(parse_json::<Document>(bytes), Err(JsonError::Malformed(_))), "{bytes:?}");
        }
    }

    #[test]
    fn a_byte_order_mark_says_how_to_read() {
        let text = "\u{feff}{\"time_zone\": \"Škoda\"}";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &little, &big] {
            assert_eq!(parse_json::<Document>(bytes).unwrap().time_zone.unwrap(), "Škoda");
        }
    }

    #[test]
    fn only_the_parts_of_a_document_may_be_long_lists() {
        let pointer = |result: Result<Document, _>| match result {
            Err(JsonError::Invalid { error, .. }) => Some(error.pointer),
            _ => None,
        };
        let bookings = |count| serde_json::json!({"bookings": vec![serde_json::json!({}); count]}).to_string();
        assert!(parse_body::<Document>(bookings(SHORT_LIST).as_bytes()).is_ok());
        assert_eq!(pointer(parse_body(bookings(SHORT_LIST + 1).as_bytes())).unwrap(), "/bookings");
        assert!(parse_json::<Document>(bookings(SHORT_LIST + 1).as_bytes()).is_ok());
        let models = serde_json::json!({"bookings": [{"models": vec!["CDMR"; SHORT_LIST + 1]}]}).to_string();
        assert_eq!(pointer(parse_json(models.as_bytes())).unwrap(), "/bookings/0/models");
    }

    #[test]
    fn an_optional_body_may_be_empty() {
        assert!(parse_body::<Option<Handover>>(b" \r\n").unwrap().is_none());
        assert!(parse_body::<Option<Handover>>(b"[]").is_err());
    }
}
