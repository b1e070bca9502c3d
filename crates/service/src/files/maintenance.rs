//! A file of maintenance.

use std::collections::HashSet;

use fleetfit_engine::{Reason, ReasonKind};
use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_store::BlockId;
use fleetfit_units::{BookingId, BranchId, CarId, Period};
use fleetfit_wire::{DocumentMaintenance, FileRow};

use super::findings::Warnings;
use super::table::{Numbered, Standing, Table, has_column};
use super::{branches, cells};
use crate::Result;
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::ops::spare_the_driver;

/// Each is there with its branch and without, since a row that names none equals a block at any.
pub struct Blocks(HashSet<NewBlock>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct NewBlock {
    car: CarId,
    period: Period,
    note: Option<String>,
    branch: Option<BranchId>,
}

impl Blocks {
    fn insert(&mut self, block: NewBlock, fleet: &Fleet) {
        if !fleet.catalog.branches.is_empty() {
            let branch = block.branch.unwrap_or(fleet.catalog.vehicle(block.car).home);
            self.0.insert(NewBlock { branch: Some(branch), ..block.clone() });
        }
        self.0.insert(NewBlock { branch: None, ..block });
    }
}

impl NewBlock {
    fn in_document(&self, catalog: &Catalog) -> DocumentMaintenance {
        let (vehicle, note) = (catalog.vehicle(self.car).id.clone(), self.note.clone());
        let branch = self.branch.map(|branch| catalog.branches.id(branch));
        DocumentMaintenance { vehicle, note, branch, ..Default::default() }.during(catalog.zone.show(self.period))
    }
}

impl Table for Blocks {
    const KIND: Kind = Kind::Maintenance;
    type Item = NewBlock;
    type Stored = ();

    fn read(row: &mut Row, catalog: &Catalog) -> Option<NewBlock> {
        let id = row.require(Field::Vehicle).text(Field::Vehicle);
        let car = id.and_then(|id| cells::check(row, Field::Vehicle, catalog.known_car("", &id)));
        let (period, note) = (cells::period(row, &catalog.zone), cells::text(row, Field::Note));
        let branch = branches::read(row, Field::Branch, &catalog.branches);
        Some(NewBlock { car: car?, period: period?, note, branch })
    }

    fn begin(fleet: &Fleet, (): &(), columns: &[Column]) -> Self {
        let (has_notes, mut known) = (has_column(columns, Field::Note), Self(HashSet::new()));
        for block in fleet.blocks_from(BlockId(0)) {
            let note = block.note.as_deref().filter(|note| has_notes && !note.is_empty());
            let (note, branch) = (note.map(String::from), Some(block.branch));
            known.insert(NewBlock { car: block.car, period: block.period, note, branch }, fleet);
        }
        known
    }

    fn compare(&mut self, _: &Fleet, row: &Numbered<NewBlock>, _: &mut Warnings) -> Result<Standing> {
        Ok(if self.0.contains(&row.item) { Standing::Unchanged } else { Standing::New })
    }

    fn add(draft: &mut Draft, new: &NewBlock) -> Result<Option<BookingId>> {
        let savepoint = draft.savepoint();
        let block = draft.add_block(&new.in_document(&draft.catalog))?;
        spare_the_driver(draft, None, &block).inspect_err(|_| draft.undo_to(savepoint))?;
        Ok(None)
    }

    fn keep(&mut self, fleet: &Fleet, row: &Numbered<NewBlock>, _: &mut Warnings) {
        self.insert(row.item.clone(), fleet);
    }

    fn takes_part(block: &NewBlock, fleet: &Fleet, proof: &Reason) -> bool {
        let is_cited = match &proof.kind {
            ReasonKind::VehicleUnavailable { cars } => cars.contains(&block.car),
            _ => proof.models.contains(&fleet.catalog.vehicle(block.car).model),
        };
        // A block lasts at least the turnaround.
        let end = block.period.end.max(block.period.start + fleet.catalog.turnaround());
        is_cited && block.period.start < proof.period.end && proof.period.start < end
    }

    fn show(block: &NewBlock, catalog: &Catalog) -> FileRow {
        FileRow::Maintenance(block.in_document(catalog))
    }
}
