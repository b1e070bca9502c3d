//! A file of branches.

use fleetfit_sheets::{Field, Kind, Row};
use fleetfit_store::Branch;
use fleetfit_units::BranchId;
use fleetfit_wire::{FileRow, NewBranch};
use rustc_hash::FxHashMap;

use super::cells;
use super::findings::{Warnings, already_in};
use super::names::{Names, lost_its_zeros};
use super::record::{self, Update};
use super::table::{Applied, File, Numbered, Standing, Table};
use crate::Result;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::text::quoted;

const LOST_ZEROS: &str = "An id is a branch's without its leading zeros, and was read as that branch";

/// The row that first named each branch.
pub struct Branches(FxHashMap<BranchId, u32>);

pub enum Change {
    Add(NewBranch),
    Rename(Branch, String),
}

impl Table for Branches {
    const KIND: Kind = Kind::Branches;
    type Item = NewBranch;
    type Change = Change;
    type Stored = ();

    fn read(row: &mut Row, names: &Names) -> Option<NewBranch> {
        let (mut id, name) = (cells::name(row.require(Field::Id), Field::Id), cells::name(row, Field::Name));
        let branches = &names.catalog.branches;
        let bare = id.as_deref().filter(|id| branches.named(id).is_none());
        if let Some(padded) = bare.and_then(|id| branches.iter().find(|branch| lost_its_zeros(id, &branch.id))) {
            row.remark(LOST_ZEROS);
            id = Some(padded.id.clone());
        }
        Some(NewBranch { id: id?, name })
    }

    fn begin(_: &Fleet, (): &(), _: &File<NewBranch>) -> Self {
        Self(FxHashMap::default())
    }

    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<NewBranch>,
        index: usize,
        _: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let (Numbered { row, item, .. }, branches) = (&file.rows[index], &fleet.catalog.branches);
        let Some(known) = branches.named(&item.id).and_then(|number| branches.get(number)) else {
            return Ok(Standing::Changes(Change::Add(item.clone())));
        };
        let (name, earlier) = (item.name.as_ref().unwrap_or(&known.id), self.0.get(&known.number).copied());
        Ok(if !file.has(Field::Name) || *name == known.name || lost_its_zeros(name, &known.name) {
            self.0.entry(known.number).or_insert(*row);
            Standing::Unchanged
        } else if file.update && earlier.is_none() {
            Standing::Changes(Change::Rename(known.clone(), name.clone()))
        } else {
            Standing::Conflict(
                Field::Name,
                already_in(&quoted(&known.id), earlier, Field::Name, &format!("is {}", quoted(&known.name))),
            )
        })
    }

    fn apply(draft: &mut Draft, change: &Change) -> Result<Applied> {
        match change {
            Change::Add(new) => draft.add_branch(new).map(|_| Applied::default()),
            Change::Rename(before, name) => {
                let after = Branch { name: name.clone(), revision: before.revision + 1, ..before.clone() };
                let update = Update {
                    name: before.id.clone(),
                    before: record::branch(before),
                    after: Some(record::branch(&after)),
                };
                draft.put_branch(after);
                Ok(Applied { update: Some(update), ..Applied::default() })
            }
        }
    }

    fn keep(&mut self, fleet: &Fleet, row: &Numbered<NewBranch>, _: Change, _: &mut Warnings) {
        self.0.extend(fleet.catalog.branches.named(&row.item.id).map(|branch| (branch, row.row)));
    }

    fn show(&self, branch: &NewBranch, fleet: &Fleet) -> FileRow {
        let branches = &fleet.catalog.branches;
        FileRow::Branch(NewBranch {
            id: branch.id.clone(),
            name: branches.named(&branch.id).map(|it| branches.name(it)),
        })
    }
}
