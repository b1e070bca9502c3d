//! A file's rows, read once and then applied to a draft as often as the writer asks.

use std::collections::BTreeMap;

use fleetfit_sheets::{Outline, Reading, Sheet};
use fleetfit_wire::{FileImportQuery, FileKind, FileOutline, FileReport, StatusWord, limits};

use super::doubts;
use super::findings::{Fault, PassedOver, Warnings, invalid, name_rows};
use super::fitting::FittingRows;
use super::names::Names;
use super::pass::{Pass, attempt};
use super::table::{File, Numbered, Table};
use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::fleet::Fleet;
use crate::{Error, Refusal, Result};

/// A report lists so many of a file's words for a status.
const STATUS_WORDS: usize = 100;
/// How often a pass is begun afresh without the rows that failed halfway.
const PASSES: usize = 4;

pub struct Import<T: Table> {
    pub file: File<T::Item>,
    pub dry_run: bool,
    pub skip_invalid: bool,
    /// By row.
    unreadable: Vec<(u32, Fault)>,
    /// All of the report that does not depend on what is stored.
    read: FileReport,
    /// A warning that applies only if a row is added.
    if_any_is_new: Option<String>,
}

impl<T: Table> Import<T> {
    pub fn read(sheet: Sheet, names: &Names, query: &FileImportQuery) -> Result<Self> {
        let (mut rows, mut unreadable) = (Vec::new(), Vec::new());
        let (mut remarks, mut forgiven) = (Warnings::default(), PassedOver::default());
        let mut better = doubts::better_columns(&sheet, names);
        let advice: Vec<_> = better.iter().map(|(_, advice)| advice.clone()).collect();
        for Reading { row, value, passed_over, remarks: concerns, bare } in sheet.read_rows(|row| T::read(row, names)) {
            concerns.into_iter().for_each(|concern| remarks.add(concern, row, None));
            passed_over.into_iter().for_each(|error| forgiven.add(error));
            match value {
                Ok(item) => rows.push(Numbered { row, item, bare: bare.map(Box::new) }),
                Err(mut errors) => {
                    for error in &mut errors {
                        better
                            .extract_if(.., |(field, _)| error.field == Some(*field))
                            .for_each(|(_, it)| error.detail += &format!(" {it}"));
                    }
                    unreadable.push((row, Fault::Invalid(errors)));
                }
            }
            if unreadable.len() > limits::INVALID_ROWS_PER_FILE
                && let Some(error) = invalid(&unreadable)
            {
                return Err(error);
            }
        }
        let of_fleet = doubts::about_places(&sheet, names).into_iter().chain(advice);
        let warnings =
            sheet.warnings.iter().cloned().chain(of_fleet).chain(forgiven.sentences()).chain(remarks.sentences());
        let word = |it: &fleetfit_sheets::StatusWord| StatusWord {
            word: it.word.clone(),
            rows: it.rows,
            status: it.status.map(Into::into),
        };
        let read = FileReport {
            file: show_outline(&sheet.outline),
            ignored_columns: sheet.ignored_columns.clone(),
            statuses: sheet.statuses().iter().take(STATUS_WORDS).map(word).collect(),
            warnings: warnings.collect(),
            ..FileReport::default()
        };
        let file = File { rows, columns: sheet.columns().to_vec(), update: query.update };
        let if_any_is_new = doubts::about_no_branch(&sheet, names);
        Ok(Self { file, dry_run: query.dry_run, skip_invalid: query.skip_invalid, unreadable, read, if_any_is_new })
    }

    /// Applies the rows, less those found not to fit, and decides them together. If they do not fit and rows may be skipped,
    /// it is undecided which.
    pub fn store(
        &self,
        draft: &mut Draft,
        stored: &T::Stored,
        fitting: &FittingRows,
    ) -> Result<FileReport, Unfinished> {
        let pass = self.clean_pass(draft, stored, fitting.left_out.clone())?;
        let start = fitting.solution(draft, &pass);
        match draft.decide_from(Force::No, start.as_ref())? {
            decided if decided.is_feasible() => Ok(self.report(pass, draft)),
            _ if self.skip_invalid && T::FITS_ROW_BY_ROW => Err(Decided::out_of_time().into()),
            decided => Err(self.refusal(decided, draft, &pass).into()),
        }
    }

    /// A row that fails may have made some of its edits. To undo them row by row would have the plan mended each time, so
    /// the pass goes on, and is then made again without those rows.
    fn clean_pass(
        &self,
        draft: &mut Draft,
        stored: &T::Stored,
        mut left_out: BTreeMap<usize, Fault>,
    ) -> Result<Pass<T>> {
        for _ in 0..PASSES {
            let (start, mut first_refusal, mut is_clean) = (draft.savepoint(), None, true);
            let pass = Pass::<T>::over(&self.file, draft, stored, |draft, index, change| {
                if let Some(fault) = left_out.get(&index) {
                    return Ok(Err(fault.clone()));
                }
                let edits = draft.edit_count();
                let admission = attempt::<T>(draft, &self.file, index, change, |refusal| {
                    first_refusal.get_or_insert((self.file.rows[index].row, refusal));
                })?;
                if let Some(fault) = admission.as_ref().err().filter(|_| draft.edit_count() > edits) {
                    left_out.insert(index, fault.clone());
                    is_clean = false;
                }
                Ok(admission)
            })?;
            if !self.skip_invalid {
                let refusal = first_refusal.map(|(row, refusal)| naming(vec![row], refusal));
                return invalid(&self.faults(&pass)).or(refusal).map_or(Ok(pass), Err);
            } else if is_clean {
                return Ok(pass);
            }
            draft.undo_to(start);
        }
        Err(Decided::out_of_time())
    }

    /// By row.
    fn faults(&self, pass: &Pass<T>) -> Vec<(u32, Fault)> {
        let of_pass = pass.faults.iter().map(|(&index, fault)| (self.file.rows[index].row, fault.clone()));
        let mut faults: Vec<_> = self.unreadable.iter().cloned().chain(of_pass).collect();
        faults.sort_by_key(|(row, _)| *row);
        faults
    }

    fn refusal(&self, decided: Decided, draft: &Draft, pass: &Pass<T>) -> Error {
        let mut indexes: Vec<_> = decided.proof.iter().flat_map(|proof| pass.taking_part_in(proof)).collect();
        match decided.into_error(draft) {
            Error::Infeasible(mut refusal) => {
                // From places among the bookings added, to places among the file's rows.
                let added: Vec<_> = pass.added().map(|(index, _)| index).collect();
                refusal.reason.requests.iter_mut().for_each(|place| *place = added[*place]);
                indexes.extend(&refusal.reason.requests);
                indexes.sort_unstable();
                // A changed booking that is taken for a new one is in its own way.
                let warnings = pass.warnings.clone().sentences().filter(|warning| warning.contains("`update`"));
                warnings.for_each(|warning| refusal.reason.detail += &format!(" {warning}"));
                naming(indexes.into_iter().map(|index| self.file.rows[index].row).collect(), refusal)
            }
            other => other,
        }
    }

    fn report(&self, pass: Pass<T>, fleet: &Fleet) -> FileReport {
        let (rows, created) = (&self.file.rows, pass.added().count());
        let is_taken = |index: &usize| !pass.faults.contains_key(index) && !pass.left_out.contains(index);
        let shown = self
            .dry_run
            .then(|| (0..rows.len()).filter(is_taken).map(|index| pass.table.show(&rows[index].item, fleet)).collect());
        let changes = self.dry_run.then(|| {
            let updates =
                pass.applied.iter().filter_map(|(index, it)| Some(it.update.as_ref()?.show(rows[*index].row, T::KIND)));
            let mut changes: Vec<_> = updates.collect();
            changes.sort_by_key(|change| change.row);
            changes
        });
        let skipped = self.faults(&pass).iter().map(|(row, fault)| fault.skipped(*row)).collect();
        let mut report = self.read.clone();
        report
            .warnings
            .extend(self.if_any_is_new.clone().filter(|_| created > 0).into_iter().chain(pass.warnings.sentences()));
        FileReport {
            created,
            updated: pass.applied.len() - created,
            unchanged: pass.unchanged,
            skipped,
            rows: shown,
            changes,
            ..report
        }
    }
}

pub fn show_outline(outline: &Outline) -> FileOutline {
    FileOutline {
        kind: outline.kind.and_then(|kind| FileKind::named(kind.name())),
        headers: outline.headers.clone(),
        columns: outline.columns.iter().map(|(field, header)| (field.name().into(), header.clone())).collect(),
        sheets: outline.sheets.clone(),
    }
}

fn naming(rows: Vec<u32>, mut refusal: Box<Refusal>) -> Error {
    if !rows.is_empty() {
        refusal.reason.detail += &format!(" See {}.", name_rows(&rows));
    }
    refusal.reason.rows = rows;
    Error::Infeasible(refusal)
}
