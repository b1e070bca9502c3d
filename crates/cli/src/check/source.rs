//! Reads a fleet document however it was saved, and says where in it a mistake lies.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use fleetfit_api::{JsonError, parse_json};
use fleetfit_wire::{Document, FieldError};
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

const MOST_BYTES: u64 = 1 << 30;
const MOST_ERRORS_SHOWN: usize = 20;

pub struct Source {
    name: String,
    text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let (name, reader): (_, io::Result<Box<dyn Read>>) = if path == "-" {
            ("standard input".to_owned(), Ok(Box::new(io::stdin())))
        } else {
            (path.display().to_string(), File::open(path).map(|file| Box::new(file) as _))
        };
        let mut bytes = Vec::new();
        let read = reader.and_then(|reader| reader.take(MOST_BYTES).read_to_end(&mut bytes));
        ensure!(read.with_context(|| format!("cannot read {name}"))? < MOST_BYTES as usize, "{name} is over 1 GiB");

        // JSON starts with an ASCII character, which gives UTF-16 away even with no byte-order mark.
        let unmarked: &'static Encoding = match bytes[..] {
            [0, 1..=255, ..] => UTF_16BE,
            [1..=255, 0, ..] => UTF_16LE,
            _ => UTF_8,
        };
        let (text, encoding, malformed) = unmarked.decode(&bytes);
        let source = Self { name, text: text.into_owned() };
        if malformed {
            let place = source.place(source.text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0));
            bail!("{place}: this is not {} text. Save the file as UTF-8.", encoding.name());
        }
        Ok(source)
    }

    pub fn parse(&self) -> Result<Document> {
        let content = self.text.trim_start();
        ensure!(!content.is_empty(), "{} is empty", self.name);
        ensure!(
            content.starts_with('{'),
            "{}: a fleet document is a JSON object, and starts with {{",
            self.place(self.text.len() - content.len())
        );
        if let Err(error) = serde_json::from_str::<IgnoredAny>(&self.text) {
            // serde counts a line's bytes, and an editor its characters.
            let lines_before = self.text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            let message = error.to_string();
            bail!("{}: {}", self.place(offset), message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause));
        }
        // The API's own reader, so that both take the same documents.
        parse_json(self.text.as_bytes()).map_err(|error| match error {
            JsonError::Invalid { error, .. } => anyhow!(self.describe(&[error])),
            JsonError::Malformed(cause) => anyhow!("{}: {cause}", self.name),
        })
    }

    /// One line for each mistake in a document that parsed.
    pub fn describe(&self, errors: &[FieldError]) -> String {
        let line = |error: &FieldError| {
            format!("{}: {}: {}", self.place(self.offset_of(&error.pointer)), error.pointer, error.detail)
        };
        let mut lines: Vec<_> = errors.iter().take(MOST_ERRORS_SHOWN).map(line).collect();
        if errors.len() > lines.len() {
            lines.push(format!("and {} more", errors.len() - lines.len()));
        }
        lines.join("\n       ")
    }

    /// Where the value at a JSON pointer starts, or else the nearest one around it.
    fn offset_of(&self, pointer: &str) -> usize {
        let mut value = self.text.trim_start();
        for step in pointer.split('/').skip(1) {
            let Some(inner) = child(value, step) else { break };
            value = inner.get();
        }
        value.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn place(&self, offset: usize) -> String {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&letter| letter != '\n').count() + 1;
        format!("{}, line {line}, column {column}", self.name)
    }
}

fn child<'a>(json: &'a str, step: &str) -> Option<&'a RawValue> {
    match step.parse::<usize>() {
        Ok(index) => serde_json::from_str::<Vec<&RawValue>>(json).ok()?.get(index).copied(),
        Err(_) => serde_json::from_str::<HashMap<String, &RawValue>>(json).ok()?.remove(step),
    }
}
