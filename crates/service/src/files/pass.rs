//! One pass over a file's rows: each is compared with what is stored and with the rows above, and applied if it is a change.

use std::collections::{BTreeMap, BTreeSet};

use fleetfit_engine::{Reason, ReasonKind};
use fleetfit_units::BookingId;
use rustc_hash::FxHashSet;

use super::findings::{Fault, Warnings};
use super::table::{Applied, File, Standing, Table};
use crate::draft::Draft;
use crate::{Error, Refusal, Result};

/// What became of the rows, each by its index in the file.
pub struct Pass<T> {
    pub table: T,
    /// In the order in which they were applied.
    pub applied: Vec<(usize, Applied)>,
    pub faults: BTreeMap<usize, Fault>,
    pub left_out: BTreeSet<usize>,
    pub unchanged: usize,
    pub warnings: Warnings,
}

/// What a change did, or why its row is skipped.
pub type Admission = Result<Applied, Fault>;

impl<T: Table> Pass<T> {
    /// Offers `admit` each change.
    pub fn over(
        file: &File<T::Item>,
        draft: &mut Draft,
        stored: &T::Stored,
        mut admit: impl FnMut(&mut Draft, usize, &T::Change) -> Result<Admission>,
    ) -> Result<Self> {
        let (applied, faults, left_out, warnings) = Default::default();
        let mut pass = Self { table: T::begin(draft, stored, file), applied, faults, left_out, unchanged: 0, warnings };
        let (first, others): (Vec<_>, Vec<_>) =
            (0..file.rows.len()).partition(|&at| file.update && T::frees_cars(&file.rows[at].item));
        for index in first.into_iter().chain(others) {
            let row = &file.rows[index];
            let fault = match pass.table.compare(draft, file, index, &mut pass.warnings) {
                Ok(Standing::Changes(change)) => match admit(draft, index, &change)? {
                    Ok(applied) => {
                        pass.table.keep(draft, row, change, &mut pass.warnings);
                        pass.applied.push((index, applied));
                        continue;
                    }
                    Err(fault) => fault,
                },
                Ok(Standing::Unchanged) => {
                    pass.unchanged += 1;
                    continue;
                }
                Ok(Standing::LeftOut) => {
                    pass.left_out.insert(index);
                    continue;
                }
                Ok(Standing::Conflict(field, detail)) => Fault::in_cell(row.row, Some(field), detail, &file.columns),
                Err(Error::Invalid(errors)) => Fault::in_item(row.row, &errors, T::KIND, &file.columns),
                Err(other) => return Err(other),
            };
            pass.faults.insert(index, fault);
        }
        pass.table.finish(draft, &mut pass.warnings)?;
        Ok(pass)
    }

    /// The rows that added a record, each with its number if it is a booking.
    pub fn added(&self) -> impl Iterator<Item = (usize, Option<BookingId>)> {
        self.applied.iter().filter(|(_, it)| it.update.is_none()).map(|(index, it)| (*index, it.booking))
    }

    /// The rows that take part in a refusal, other than as its new bookings.
    pub fn taking_part_in(&self, proof: &Reason) -> impl Iterator<Item = usize> {
        let cited: FxHashSet<_> = proof.bookings.iter().copied().collect();
        let takes_part = move |applied: &Applied| {
            let takes_time = applied.takes.is_some_and(|(car, model, period)| {
                let is_cited = match &proof.kind {
                    ReasonKind::VehicleUnavailable { cars } => cars.contains(&car),
                    _ => proof.models.contains(&model),
                };
                is_cited && period.overlaps(proof.period)
            });
            takes_time || applied.booking.is_some_and(|number| applied.update.is_some() && cited.contains(&number))
        };
        self.applied.iter().filter(move |(_, applied)| takes_part(applied)).map(|(index, _)| *index)
    }
}

/// Applies one row, yet to be decided. Some are `refused` even so, such as maintenance of a car that is out.
pub fn attempt<T: Table>(
    draft: &mut Draft,
    file: &File<T::Item>,
    index: usize,
    change: &T::Change,
    refused: impl FnOnce(Box<Refusal>),
) -> Result<Admission> {
    let (row, columns) = (file.rows[index].row, &file.columns);
    Ok(Err(match T::apply(draft, change) {
        Ok(applied) => return Ok(Ok(applied)),
        Err(Error::Invalid(errors)) => Fault::in_item(row, &errors, T::KIND, columns),
        Err(Error::WrongStatus(detail)) => Fault::in_cell(row, None, detail, columns),
        Err(Error::Infeasible(refusal)) => {
            let fault = Fault::Infeasible(refusal.reason.detail.clone());
            refused(refusal);
            fault
        }
        Err(other) => return Err(other),
    }))
}
