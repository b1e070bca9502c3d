//! What an import has to say about rows: why some are left out, and what looks like a mistake.

use std::collections::BTreeMap;

use fleetfit_sheets::{CellError, Column, Field, Kind};
use fleetfit_wire::{FieldError, SkippedRow, limits};

use crate::Error;
use crate::text::quoted;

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
    pub fn in_cell(row: u32, field: Option<Field>, detail: String, columns: &[Column]) -> Self {
        Self::Invalid(vec![cell_error(row, field, detail, columns)])
    }

    /// Errors that point into an item of a document, as errors in the row that the item was read from.
    pub fn in_item(row: u32, errors: &[FieldError], kind: Kind, columns: &[Column]) -> Self {
        let place = |error: &FieldError| {
            let field = match error.pointer.split('/').nth(1) {
                Some("starts_at" | "start_date") => Some(Field::Start),
                Some("ends_at" | "days" | "at") => Some(Field::End),
                name => name.and_then(|name| kind.field_named(name)),
            };
            let detail = field.map_or_else(|| capitalised(&error.detail), |field| sentence(field, &error.detail));
            cell_error(row, field, detail, columns)
        };
        Self::Invalid(errors.iter().map(place).collect())
    }

    pub fn skipped(&self, row: u32) -> SkippedRow {
        let (code, column, detail) = match self {
            Self::Invalid(errors) => {
                let details: Vec<_> = errors.iter().map(|error| error.detail.as_str()).collect();
                ("invalid", errors.iter().find_map(|error| error.column.clone()), details.join(" "))
            }
            Self::Infeasible(detail) => ("infeasible", None, detail.clone()),
            Self::Undecided => {
                ("undecided", None, "The time ran out before a plan or a proof was found. Send the row again.".into())
            }
        };
        SkippedRow { row, column, code: code.into(), detail }
    }
}

/// In the field's own column, or else in one that stands in for it.
fn cell_error(row: u32, field: Option<Field>, detail: String, columns: &[Column]) -> CellError {
    let stand_ins: &[Field] = match field {
        Some(Field::End) => &[Field::Days, Field::EndTime, Field::Start],
        Some(Field::Status) => &[Field::Cancelled, Field::Retired, Field::InService],
        Some(Field::Minutes) => &[Field::Hours],
        _ => &[],
    };
    let column = field.iter().chain(stand_ins).find_map(|field| columns.iter().find(|column| column.field == *field));
    let (field, column) = (column.map(|it| it.field).or(field), column.map(|it| it.header.clone()));
    CellError { row, field, column, detail, is_repeat: false }
}

/// The error for a file with these faults, if any row is invalid.
pub fn invalid(faults: &[(u32, Fault)]) -> Option<Error> {
    let cells = faults.iter().flat_map(|(_, fault)| match fault {
        Fault::Invalid(errors) => errors.as_slice(),
        _ => &[],
    });
    let show = |CellError { row, field, column, detail, .. }: &CellError| FieldError {
        pointer: field.map_or_else(|| format!("/rows/{row}"), |field| format!("/rows/{row}/{}", field.name())),
        detail: detail.clone(),
        row: Some(*row),
        column: column.clone(),
    };
    let mut cells = cells.enumerate().filter(|(place, error)| *place == 0 || !error.is_repeat).map(|(_, error)| error);
    let mut errors: Vec<_> = cells.by_ref().take(limits::ERRORS_PER_FILE).map(show).collect();
    errors.extend(cells.next().map(|next| {
        FieldError::new("", format!("There are more errors from row {} on than can be listed.", next.row))
    }));
    (!errors.is_empty()).then_some(Error::Invalid(errors))
}

/// Says that a row contradicts an `earlier` one, or else what is stored.
pub fn already_in(what: &str, earlier: Option<u32>, field: Field, how: &str) -> String {
    match earlier {
        Some(row) => format!("{what} is already in row {row}, where `{}` {how}.", field.name()),
        None => format!("{what} is already in the fleet, where `{}` {how}. Set `update` to change it.", field.name()),
    }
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
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .chain((!phrase.ends_with('.')).then_some('.'))
        .collect()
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
#[derive(Clone, Default)]
pub struct Warnings(BTreeMap<&'static str, (Vec<u32>, Option<String>)>);

impl Warnings {
    /// A concern is a clause, and may go on with a sentence of advice. `example` is the row's reference or id, if it has one.
    pub fn add(&mut self, concern: &'static str, row: u32, example: Option<&str>) {
        let (rows, _) = self.0.entry(concern).or_insert_with(|| (Vec::new(), example.map(quoted)));
        rows.extend((rows.last() != Some(&row)).then_some(row));
    }

    pub fn sentences(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(concern, (mut rows, example))| {
            rows.sort_unstable();
            let (clause, advice) = concern.split_at(concern.find(". ").unwrap_or(concern.len()));
            let example = example.map(|example| format!(", such as {example}")).unwrap_or_default();
            format!("{clause}: {}{example}{}", name_rows(&rows), if advice.is_empty() { "." } else { advice })
        })
    }
}

/// One warning for each tentative column that some rows were read without. By its header: those rows, and the first fault.
#[derive(Default)]
pub struct PassedOver(BTreeMap<Option<String>, (Vec<u32>, String)>);

impl PassedOver {
    pub fn add(&mut self, CellError { row, column, detail, is_repeat, .. }: CellError) {
        if !is_repeat {
            let (rows, _) = self.0.entry(column).or_insert((Vec::new(), detail));
            rows.extend((rows.last() != Some(&row)).then_some(row));
        }
    }

    pub fn sentences(self) -> impl Iterator<Item = String> {
        self.0.into_iter().map(|(header, (rows, detail))| {
            let header = header.as_deref().map_or("A column".into(), quoted);
            format!("{header} was not read in {}. In row {}: {detail}", name_rows(&rows), rows[0])
        })
    }
}
