//! A file's rows, read once and then added to a draft as often as the writer asks.

use std::collections::BTreeMap;

use fleetfit_sheets::{Column, Sheet};
use fleetfit_units::BookingId;
use fleetfit_wire::{FileImportQuery, FileReport, limits};

use super::branches;
use super::findings::{Fault, Warnings, invalid, name_rows};
use super::fitting::FittingRows;
use super::table::{Numbered, Standing, Table};
use crate::catalog::Catalog;
use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::{Error, Refusal, Result};

pub struct Import<T: Table> {
    pub rows: Vec<Numbered<T::Item>>,
    pub dry_run: bool,
    pub skip_invalid: bool,
    unreadable: BTreeMap<u32, Fault>,
    columns: Vec<Column>,
    ignored_columns: Vec<String>,
    warnings: Vec<String>,
}

/// What became of the rows in one pass.
pub struct Pass {
    /// Each row's index in [`Import::rows`], with its number if it is a booking.
    pub added: Vec<(usize, Option<BookingId>)>,
    pub faults: BTreeMap<u32, Fault>,
    unchanged: usize,
    warnings: Warnings,
}

/// The number of the booking that a new row became, if it is one; or why the row is left out.
pub type Admission = Result<Option<BookingId>, Fault>;

impl<T: Table> Import<T> {
    pub fn read(sheet: Sheet, catalog: &Catalog, query: &FileImportQuery) -> Result<Self> {
        let (mut rows, mut unreadable) = (Vec::new(), BTreeMap::new());
        for mut cells in sheet.rows() {
            let (row, item) = (cells.number(), T::read(&mut cells, catalog));
            match (item, cells.finish()) {
                (Some(item), errors) if errors.is_empty() => rows.push(Numbered { row, item }),
                (_, errors) => drop(unreadable.insert(row, Fault::Invalid(errors))),
            }
            if unreadable.len() > limits::INVALID_ROWS_PER_FILE
                && let Some(error) = invalid(&unreadable, &sheet.columns)
            {
                return Err(error);
            }
        }
        let mismatch = branches::mismatch(&sheet, T::KIND, &catalog.branches);
        let Sheet { columns, ignored_columns, mut warnings, .. } = sheet;
        warnings.extend(mismatch);
        let (dry_run, skip_invalid) = (query.dry_run, query.skip_invalid);
        Ok(Self { rows, dry_run, skip_invalid, unreadable, columns, ignored_columns, warnings })
    }

    /// Adds the new rows, less those found not to fit, and decides them together. If they do not fit and rows may be skipped,
    /// it is undecided which.
    pub fn store(
        &self,
        draft: &mut Draft,
        stored: &T::Stored,
        fitting: &FittingRows,
    ) -> Result<FileReport, Unfinished> {
        let mut first_refusal = None;
        let pass = self.pass(draft, stored, |draft, row| {
            if let Some(fault) = fitting.left_out.get(&row.row) {
                return Ok(Err(fault.clone()));
            }
            self.add(draft, row, |refusal| {
                first_refusal.get_or_insert((row.row, refusal));
            })
        })?;
        if !self.skip_invalid {
            if let Some(error) = invalid(&pass.faults, &self.columns) {
                return Err(error.into());
            }
            if let Some((row, refusal)) = first_refusal {
                return Err(naming(vec![row], refusal).into());
            }
        }
        let start = fitting.solution(draft, pass.added.iter().map(|&(index, _)| self.rows[index].row));
        match draft.decide_from(Force::No, start.as_ref())? {
            decided if decided.is_feasible() => Ok(self.report(pass, &draft.catalog)),
            _ if self.skip_invalid => Err(Decided::out_of_time().into()),
            decided => Err(self.refusal(decided, draft, &pass).into()),
        }
    }

    /// Compares each row with what is stored and with the rows above, and offers `admit` those that are new.
    pub fn pass(
        &self,
        draft: &mut Draft,
        stored: &T::Stored,
        mut admit: impl FnMut(&mut Draft, &Numbered<T::Item>) -> Result<Admission>,
    ) -> Result<Pass> {
        let mut table = T::begin(draft, stored, &self.columns);
        let (mut added, mut faults, mut unchanged) = (Vec::new(), self.unreadable.clone(), 0);
        let mut warnings = Warnings::default();
        for (index, row) in self.rows.iter().enumerate() {
            let admission = match table.compare(draft, row, &mut warnings)? {
                Standing::New => admit(draft, row)?,
                Standing::Conflict(field, detail) => Err(Fault::in_cell(row.row, field, detail)),
                Standing::Unchanged => {
                    unchanged += 1;
                    continue;
                }
            };
            match admission {
                Ok(booking) => {
                    table.keep(draft, row, &mut warnings);
                    added.push((index, booking));
                }
                Err(fault) => drop(faults.insert(row.row, fault)),
            }
        }
        Ok(Pass { added, faults, unchanged, warnings })
    }

    /// Adds one row, yet to be decided. Some are `refused` even so: maintenance of a car that is out.
    pub fn add(
        &self,
        draft: &mut Draft,
        row: &Numbered<T::Item>,
        refused: impl FnOnce(Box<Refusal>),
    ) -> Result<Admission> {
        match T::add(draft, &row.item) {
            Ok(booking) => Ok(Ok(booking)),
            Err(Error::Invalid(errors)) => Ok(Err(Fault::in_item(row.row, &errors, T::KIND, &self.columns))),
            Err(Error::Infeasible(refusal)) => {
                let fault = Fault::Infeasible(refusal.reason.detail.clone());
                refused(refusal);
                Ok(Err(fault))
            }
            Err(other) => Err(other),
        }
    }

    fn refusal(&self, decided: Decided, draft: &Draft, pass: &Pass) -> Error {
        let added = pass.added.iter().map(|&(index, _)| &self.rows[index]);
        let involved =
            |row: &&Numbered<T::Item>| decided.proof.iter().any(|proof| T::takes_part(&row.item, draft, proof));
        let mut rows: Vec<_> = added.filter(involved).map(|row| row.row).collect();
        match decided.into_error(draft) {
            Error::Infeasible(mut refusal) => {
                // From places among the bookings added, to places among the file's rows.
                refusal.reason.requests.iter_mut().for_each(|place| *place = pass.added[*place].0);
                rows.extend(refusal.reason.requests.iter().map(|&index| self.rows[index].row));
                naming(rows, refusal)
            }
            other => other,
        }
    }

    fn report(&self, pass: Pass, catalog: &Catalog) -> FileReport {
        let taken = self.rows.iter().filter(|row| !pass.faults.contains_key(&row.row));
        FileReport {
            created: pass.added.len(),
            unchanged: pass.unchanged,
            skipped: pass.faults.iter().map(|(&row, fault)| fault.skipped(row, &self.columns)).collect(),
            columns: self.columns.iter().map(|column| (column.field.name().into(), column.header.clone())).collect(),
            ignored_columns: self.ignored_columns.clone(),
            rows: self.dry_run.then(|| taken.map(|row| T::show(&row.item, catalog)).collect()),
            warnings: self.warnings.iter().cloned().chain(pass.warnings.sentences()).collect(),
        }
    }
}

fn naming(rows: Vec<u32>, mut refusal: Box<Refusal>) -> Error {
    if !rows.is_empty() {
        refusal.reason.detail += &format!(" See {}.", name_rows(&rows));
    }
    refusal.reason.rows = rows;
    Error::Infeasible(refusal)
}
