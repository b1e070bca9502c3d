//! What an import has to say about rows: why some are left out, and what looks like a mistake.

use std::collections::BTreeMap;

use fleetfit_sheets::{CellError, Column, Field, Kind};
use fleetfit_wire::{FieldError, SkippedRow, limits};

use super::table::has_column;
use crate::Error;

/// A sentence names this many rows, and counts the rest.
const ROWS_IN_SENTENCE: usize = 10;

/// Why a row is left out.
#[derive(Clone, Debug)]
pub enum Fault {
    /// Never empty.
    Invalid(Vec<CellError>),
    Infeasible(String),
    Undecided,
}

impl Fault {
    pub fn in_cell(row: u32, field: Field, detail: String) -> Self {
        Self::Invalid(vec![CellError { row, field: Some(field), detail }])
    }

    /// Errors that point into an item of a document, as errors in the row that the item was read from.
    pub fn in_item(row: u32, errors: &[FieldError], kind: Kind, columns: &[Column]) -> Self {
        let place = |error: &FieldError| {
            let field = match error.pointer.split('/').nth(1) {
                Some("starts_at" | "start_date") => Some(Field::Start),
                Some("ends_at" | "days") if has_column(columns, Field::End) => Some(Field::End),
                Some("ends_at") => Some(Field::Days),
                name => kind.fields().iter().copied().find(|field| Some(field.name()) == name),
            };
            let detail = field.map_or_else(|| capitalised(&error.detail), |field| sentence(field, &error.detail));
            CellError { row, field, detail }
        };
        Self::Invalid(errors.iter().map(place).collect())
    }

    pub fn skipped(&self, row: u32, columns: &[Column]) -> SkippedRow {
        let (code, column, detail) = match self {
            Self::Invalid(errors) => {
                let details: Vec<_> = errors.iter().map(|error| error.detail.as_str()).collect();
                ("invalid", errors.iter().find_map(|error| header(columns, error.field)), details.join(" "))
            }
            Self::Infeasible(detail) => ("infeasible", None, detail.clone()),
            Self::Undecided => {
                ("undecided", None, "The time ran out before a plan or a proof was found. Send the row again.".into())
            }
        };
        SkippedRow { row, column, code: code.into(), detail }
    }
}

/// The error for a file with these faults, if any row is invalid.
pub fn invalid(faults: &BTreeMap<u32, Fault>, columns: &[Column]) -> Option<Error> {
    let mut cells = faults.values().flat_map(|fault| match fault {
        Fault::Invalid(errors) => errors.as_slice(),
        _ => &[],
    });
    let show = |CellError { row, field, detail }: &CellError| FieldError {
        pointer: field.map_or_else(|| format!("/rows/{row}"), |field| format!("/rows/{row}/{}", field.name())),
        detail: detail.clone(),
        row: Some(*row),
        column: header(columns, *field),
    };
    let mut errors: Vec<_> = cells.by_ref().take(limits::ERRORS_PER_FILE).map(show).collect();
    errors.extend(cells.next().map(|next| {
        FieldError::new("", format!("There are more errors from row {} on than can be listed.", next.row))
    }));
    (!errors.is_empty()).then_some(Error::Invalid(errors))
}

fn header(columns: &[Column], field: Option<Field>) -> Option<String> {
    columns.iter().find(|column| Some(column.field) == field).map(|column| column.header.clone())
}

/// The service's own errors are phrases, some of which have the field as their subject.
pub fn sentence(field: Field, phrase: &str) -> String {
    match phrase.split(' ').next() {
        Some("must" | "is" | "cannot" | "names") => format!("`{}` {phrase}.", field.name()),
        _ => capitalised(phrase),
    }
}

fn capitalised(phrase: &str) -> String {
    let mut letters = phrase.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
}

/// Such as "rows 4, 6 and 9".
pub fn name_rows(rows: &[u32]) -> String {
    let named = |rows: &[u32]| rows.iter().map(u32::to_string).collect::<Vec<_>>().join(", ");
    match rows {
        [] | [_] => format!("row {}", named(rows)),
        [most @ .., last] if most.len() <= ROWS_IN_SENTENCE => format!("rows {} and {last}", named(most)),
        _ => format!("rows {} and {} others", named(&rows[..ROWS_IN_SENTENCE]), rows.len() - ROWS_IN_SENTENCE),
    }
}

/// One warning for each concern, however many rows it applies to.
#[derive(Default)]
pub struct Warnings(BTreeMap<&'static str, (Vec<u32>, Option<String>)>);

impl Warnings {
    /// `example` is the row's reference or id, if it has one.
    pub fn add(&mut self, concern: &'static str, row: u32, example: Option<&str>) {
        self.0.entry(concern).or_insert_with(|| (Vec::new(), example.map(crate::text::quoted))).0.push(row);
    }

    pub fn sentences(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(concern, (rows, example))| {
            let example = example.map(|example| format!(", such as {example}")).unwrap_or_default();
            format!("{concern}: {}{example}.", name_rows(&rows))
        })
    }
}
