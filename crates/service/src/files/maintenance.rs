//! A file of maintenance.

use std::collections::HashSet;

use fleetfit_engine::{Reason, ReasonKind};
use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_store::BlockId;
use fleetfit_units::{BookingId, CarId, Period};
use fleetfit_wire::{DocumentMaintenance, FileRow};

use super::cells;
use super::findings::Warnings;
use super::table::{Numbered, Standing, Table, has_column};
use crate::Result;
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::ops::spare_the_driver;

pub struct Blocks(HashSet<NewBlock>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct NewBlock {
    car: CarId,
    period: Period,
    note: Option<String>,
}

impl NewBlock {
    fn in_document(&self, catalog: &Catalog) -> DocumentMaintenance {
        let (vehicle, note) = (catalog.vehicle(self.car).id.clone(), self.note.clone());
        DocumentMaintenance { vehicle, note, ..Default::default() }.during(catalog.zone.show(self.period))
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
        Some(NewBlock { car: car?, period: period?, note })
    }

    fn begin(fleet: &Fleet, (): &(), columns: &[Column]) -> Self {
        let has_notes = has_column(columns, Field::Note);
        let known = fleet.blocks_from(BlockId(0)).map(|block| {
            let note = block.note.as_deref().filter(|note| has_notes && !note.is_empty());
            NewBlock { car: block.car, period: block.period, note: note.map(Into::into) }
        });
        Self(known.collect())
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

    fn keep(&mut self, _: &Fleet, row: &Numbered<NewBlock>, _: &mut Warnings) {
        self.0.insert(row.item.clone());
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
