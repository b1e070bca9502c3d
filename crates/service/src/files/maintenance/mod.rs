//! A file of maintenance.

mod row;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use fleetfit_sheets::{Field, Kind, Row};
use fleetfit_store::{Block, BlockId};
use fleetfit_wire::{DocumentMaintenance, FileRow};
use rustc_hash::FxHashMap;

use self::row::{BlockRow, Key};
use super::cells;
use super::findings::{Warnings, already_in};
use super::names::{Names, Unique, without_zeros};
use super::record::{self, Update};
use super::table::{Applied, File, Numbered, Standing, Table};
use super::when::{When, expect_storable};
use crate::Result;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::ops::{expect_possible, spare_the_driver};
use crate::text::quoted;

const CANCELLED: &str = "Maintenance that is cancelled was left out";
const STILL_PLANNED: &str = "A row is cancelled, but its maintenance is stored and stays. Set `update` to delete it.";
const DIFFERS: &str = "A row differs from its stored maintenance, which stays as it is. Set `update` to change it.";
const ID_IN_USE: &str =
    "A row has the id of other maintenance, and was added beside it. Set `update` if it should replace that.";
const MAY_HAVE_MOVED: &str = "New maintenance is like some of that car's which the file lacks, and both now block the car. \
                              To move maintenance, give its `id` and set `update`.";
/// A new row is held against so many of its car's blocks.
const BLOCKS_COMPARED: usize = 200;

pub struct Blocks {
    alike: HashMap<Key, Vec<BlockId>>,
    /// Of the rows that are not cancelled.
    planned: HashSet<Key>,
    /// By what a spreadsheet makes of their ids.
    padded: Unique<BlockId>,
    /// The row that first named each block, and the rows that added one.
    rows: FxHashMap<BlockId, u32>,
    added: Vec<(u32, BlockId)>,
}

pub enum Change {
    Add(DocumentMaintenance),
    /// `None` deletes it.
    Edit(Arc<Block>, Option<Block>),
}

impl Table for Blocks {
    const KIND: Kind = Kind::Maintenance;
    type Item = BlockRow;
    type Change = Change;
    type Stored = ();

    fn read(row: &mut Row, names: &Names) -> Option<BlockRow> {
        let car = row.require(Field::Vehicle).text(Field::Vehicle).and_then(|id| {
            names.car_in(row, &id).or_else(|| cells::check(row, Field::Vehicle, names.catalog.known_car("", &id)))
        });
        let (when, note) = (When::read(row, &names.catalog.zone), cells::text(row, Field::Note).map(Into::into));
        let (id, branch) = (cells::name(row, Field::Id), names.branch_in(row, Field::Branch));
        Some(BlockRow { id, car, note, branch, is_cancelled: row.status() == Some("cancelled"), when: when? })
    }

    fn frees_cars(row: &BlockRow) -> bool {
        row.is_cancelled
    }

    fn begin(fleet: &Fleet, (): &(), file: &File<BlockRow>) -> Self {
        let (blocks, mut alike) = (|| fleet.blocks_from(BlockId(0)), HashMap::<_, Vec<_>>::new());
        for block in blocks() {
            let note = block.note.clone().filter(|note| file.has(Field::Note) && !note.is_empty());
            alike.entry((block.car, block.period, note)).or_default().push(block.number);
        }
        let has_cancelled = file.rows.iter().any(|row| row.item.is_cancelled);
        let planned = file
            .rows
            .iter()
            .filter(|row| has_cancelled && !row.item.is_cancelled)
            .filter_map(|row| row.item.key(fleet));
        let padded = blocks().filter_map(|block| Some((without_zeros(&block.id)?.into(), block.number))).collect();
        Self { alike, planned: planned.collect(), padded, rows: FxHashMap::default(), added: Vec::new() }
    }

    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<BlockRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let Numbered { row, item, bare } = &file.rows[index];
        let by_id =
            item.id.as_deref().and_then(|id| fleet.block_with_id(id).or_else(|| fleet.block(self.padded.get(id)?)));
        // Another system's ids may be mere row numbers, so by themselves only the service's own find a block.
        let is_sure =
            |block: &&Arc<Block>| file.update || file.is_firm(Field::Id) || uuid::Uuid::try_parse(&block.id).is_ok();
        let is_planned_too = item.is_cancelled && item.key(fleet).is_some_and(|key| self.planned.contains(&key));
        let equal = || [Some(item), bare.as_deref()].into_iter().flatten().find_map(|it| self.equal_to(it, fleet));
        let named = by_id.filter(is_sure);
        let Some(known) = named.or_else(|| equal().filter(|_| !is_planned_too)) else {
            if item.is_cancelled {
                warnings.add(CANCELLED, *row, None);
                return Ok(Standing::LeftOut);
            } else if item.key(fleet).is_none() {
                return Ok(Standing::Conflict(
                    Field::Id,
                    "No maintenance has this id, so `vehicle` and `start` are needed.".into(),
                ));
            } else if by_id.is_some() {
                warnings.add(ID_IN_USE, *row, item.id.as_deref());
            }
            let id = item.id.clone().filter(|_| by_id.is_none());
            return Ok(Standing::Changes(Change::Add(DocumentMaintenance { id, ..item.in_document(fleet) })));
        };

        let (after, earlier) = (item.laid_over(known, fleet, file)?, self.rows.get(&known.number).copied());
        let differences = [
            (Field::Status, item.is_cancelled),
            (Field::Vehicle, after.car != known.car),
            (Field::Start, after.period.start != known.period.start),
            (Field::End, after.period.end != known.period.end),
            (Field::Note, after.note != known.note),
            (Field::Branch, after.branch != known.branch),
        ];
        match differences.into_iter().find(|&(_, differs)| differs) {
            None => {}
            Some(_) if file.update && earlier.is_none() => {
                return Ok(Standing::Changes(Change::Edit(known.clone(), (!item.is_cancelled).then_some(after))));
            }
            Some((field, _)) if named.is_some() && file.is_firm(Field::Id) => {
                let detail = already_in(&format!("Maintenance {}", quoted(&known.id)), earlier, field, "differs");
                return Ok(Standing::Conflict(Field::Id, detail));
            }
            // A row of an export that was copied, id and all.
            Some(_) if earlier.is_some() && !item.is_cancelled && equal().is_none() => {
                warnings.add(ID_IN_USE, *row, item.id.as_deref());
                return Ok(Standing::Changes(Change::Add(DocumentMaintenance { id: None, ..item.in_document(fleet) })));
            }
            Some(_) => warnings.add(if item.is_cancelled { STILL_PLANNED } else { DIFFERS }, *row, None),
        }
        self.rows.entry(known.number).or_insert(*row);
        Ok(Standing::Unchanged)
    }

    fn apply(draft: &mut Draft, change: &Change) -> Result<Applied> {
        let (before, after) = match change {
            Change::Add(new) => {
                let block = draft.add_block(new)?;
                spare_the_driver(draft, None, &block)?;
                (None, Some(block))
            }
            Change::Edit(before, after) => {
                let after = after.clone().map(|after| Block { revision: before.revision + 1, ..after });
                draft.put_block(before.number, after.clone());
                if let Some(after) = &after {
                    expect_storable(draft, after.period)?;
                    expect_possible(draft, Some(before), after, false)?;
                }
                (Some(before), after)
            }
        };
        let catalog = &draft.catalog;
        let update = before.map(|before| Update {
            name: catalog.vehicle(before.car).id.clone(),
            before: record::block(catalog, before),
            after: after.as_ref().map(|after| record::block(catalog, after)),
        });
        let takes = after.map(|block| (block.car, catalog.vehicle(block.car).model, draft.time_blocked(&block)));
        Ok(Applied { update, booking: None, takes })
    }

    fn keep(
        &mut self,
        fleet: &Fleet,
        Numbered { row, item, .. }: &Numbered<BlockRow>,
        change: Change,
        _: &mut Warnings,
    ) {
        let number = match change {
            Change::Add(_) => {
                self.added.push((*row, BlockId(fleet.head.last_number)));
                BlockId(fleet.head.last_number)
            }
            Change::Edit(before, _) => before.number,
        };
        self.rows.insert(number, *row);
        if let Some(key) = item.key(fleet).filter(|_| !item.is_cancelled) {
            self.alike.entry(key).or_default().push(number);
        }
    }

    fn finish(&mut self, draft: &mut Draft, warnings: &mut Warnings) -> Result<()> {
        for (row, new) in self.added.iter().filter_map(|&(row, number)| Some((row, draft.block(number)?))) {
            let others = draft.schedule(new.car).blocks.iter().take(BLOCKS_COMPARED);
            let mut unnamed = others.filter(|old| old.period.end > draft.now() && !self.rows.contains_key(&old.number));
            if unnamed.any(|old| old.period.overlaps(new.period) || (new.note.is_some() && old.note == new.note)) {
                warnings.add(MAY_HAVE_MOVED, row, Some(&draft.catalog.vehicle(new.car).id));
            }
        }
        Ok(())
    }

    fn show(&self, row: &BlockRow, fleet: &Fleet) -> FileRow {
        FileRow::Maintenance(row.in_document(fleet))
    }
}

impl Blocks {
    /// One that an earlier row has changed or deleted no longer counts as it was.
    fn equal_to<'a>(&self, row: &BlockRow, fleet: &'a Fleet) -> Option<&'a Arc<Block>> {
        let key = row.key(fleet)?;
        let mut blocks = self.alike.get(&key)?.iter().filter_map(|&number| fleet.block(number));
        blocks
            .find(|block| (block.car, block.period) == (key.0, key.1) && row.branch.is_none_or(|at| at == block.branch))
    }
}
