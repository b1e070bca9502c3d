//! Reads each row into its caller's type, so that a tentative column costs a warning and never the row.

use crate::{CellError, Column, Field, Row, Sheet};

/// What became of one row.
pub struct Reading<T> {
    pub row: u32,
    pub value: Result<T, Vec<CellError>>,
    /// What was wrong in the tentative columns that it was read without.
    pub passed_over: Vec<CellError>,
    pub remarks: Vec<&'static str>,
    /// The row by its certain columns alone, where those would do. A record may have been stored from just these.
    pub bare: Option<T>,
}

impl Sheet {
    /// `read` asks for every cell, so that the row has all of its faults. Its answer counts only if there are none.
    pub fn read_rows<T>(&self, read: impl Fn(&mut Row) -> Option<T>) -> impl Iterator<Item = Reading<T>> {
        let fields = |is: fn(&Column) -> bool| -> Vec<Field> {
            self.columns().iter().filter(|column| is(column)).map(|column| column.field).collect()
        };
        let tentative = fields(|column| column.is_tentative);
        let uncertain = fields(|column| !column.is_certain && !column.field.says_status());
        self.rows().map(move |mut row| {
            let attempt = |row: &mut Row| read(row).filter(|_| row.errors().is_empty());
            let bare =
                (self.is_established && !uncertain.is_empty()).then(|| attempt(&mut row.without(uncertain.clone())));
            let (number, bare) = (row.number(), bare.flatten());
            let (mut hidden, mut passed_over) = (Vec::new(), Vec::<CellError>::new());
            loop {
                if let Some(value) = attempt(&mut row) {
                    return Reading { row: number, value: Ok(value), passed_over, remarks: row.remarks, bare };
                }
                let suspects =
                    suspects(tentative.iter().copied().filter(|field| !hidden.contains(field)), row.errors());
                if suspects.is_empty() {
                    break;
                }
                hidden.extend(suspects);
                passed_over.extend(row.errors().iter().cloned());
                row = row.without(hidden.clone());
            }
            // Its faults are those that it has with all of its columns.
            let mut row = row.without(Vec::new());
            attempt(&mut row);
            let mut errors = row.finish();
            let is_firm = |error: &CellError| error.field.is_none_or(|field| !tentative.contains(&field));
            if errors.iter().any(is_firm) {
                errors.retain(is_firm);
            }
            errors
                .sort_by_key(|error| self.columns().iter().find(|it| Some(it.field) == error.field).map(|it| it.index));
            Reading { row: number, value: Err(errors), passed_over: Vec::new(), remarks: Vec::new(), bare: None }
        })
    }
}

/// The tentative fields that have an error. If none has, one may have made another wrong, as a time can put the end before
/// the start: then the times, and after those all the others.
fn suspects(tentative: impl Iterator<Item = Field>, errors: &[CellError]) -> Vec<Field> {
    let tentative: Vec<_> = tentative.collect();
    let sorts: [&dyn Fn(&Field) -> bool; 3] = [
        &|field| errors.iter().any(|error| error.field == Some(*field)),
        &|field| matches!(field, Field::StartTime | Field::EndTime),
        &|field| !field.says_status(),
    ];
    let mut groups = sorts.into_iter().map(|is| tentative.iter().copied().filter(is).collect::<Vec<_>>());
    groups.find(|group| !group.is_empty()).unwrap_or_default()
}
