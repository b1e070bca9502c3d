//! Blocks of maintenance.

use std::sync::Arc;

use fleetfit_store::{Block, BlockId};
use fleetfit_wire::{
    Changed, DocumentMaintenance, Maintenance, MaintenancePatch, MaintenanceQuery, NewMaintenance, Page,
};

use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::fleet::{Fleet, Stranded};
use crate::input::paging::Paging;
use crate::input::period;
use crate::text::{free_text, quoted};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn create_maintenance(&self, call: Call, new: NewMaintenance) -> Result<Changed<Maintenance>> {
        let NewMaintenance { start_date, days, starts_at, ends_at, vehicle, branch, note, force } = new;
        let new =
            DocumentMaintenance { start_date, days, starts_at, ends_at, id: None, vehicle, branch, note, force: false };
        self.write(&call, move |draft| {
            let block = draft.add_block(&new)?;
            decide(draft, None, &block, force.into())
        })
        .await
    }

    pub async fn list_maintenance(&self, call: Call, query: MaintenanceQuery) -> Result<Page<Maintenance>> {
        self.with_snapshot(&call, |fleet| {
            let (catalog, paging) = (&fleet.catalog, Paging::read(query.limit, query.cursor.as_deref())?);
            let period = period::read_or_always(&catalog.zone, query.period())?;
            let car = query.vehicle.as_deref().map(|id| catalog.known_car("/vehicle", id)).transpose()?;
            let branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
            let blocks =
                fleet.blocks_from(BlockId(paging.first())).filter(|block| branch.is_none_or(|at| block.branch == at));
            let blocks = blocks.filter(|block| block.period.overlaps(period) && car.is_none_or(|car| block.car == car));
            Ok(paging.page(blocks.map(|block| (block.number.0, catalog.show_block(block)))))
        })
        .await
    }

    pub async fn get_maintenance(&self, call: Call, id: String) -> Result<Maintenance> {
        self.read(&call, move |fleet| Ok(fleet.catalog.show_block(&*find(fleet, &id)?))).await
    }

    pub async fn update_maintenance(
        &self,
        call: Call,
        id: String,
        patch: MaintenancePatch,
    ) -> Result<Changed<Maintenance>> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let (before, catalog) = (find(draft, &id)?, &draft.catalog);
            conditions.expect_revision(before.revision)?;
            let mut after = Block::clone(&before);
            after.period = period::patch(&catalog.zone, patch.period(), before.period)?;
            period::starts_within_calendar(patch.period(), after.period)?;
            period::ends_within_horizon(&catalog.zone, patch.period(), after.period, draft.now())?;
            if let Some(id) = &patch.vehicle {
                after.car = catalog.known_car("/vehicle", id)?;
            }
            let [home, new_home] = [before.car, after.car].map(|car| catalog.vehicle(car).home);
            let usual = if before.branch == home { new_home } else { before.branch };
            after.branch = catalog.branches.known_if_given("/branch", patch.branch.as_deref())?.unwrap_or(usual);
            if let Some(note) = &patch.note {
                after.note = free_text("/note", note.as_deref())?;
            }
            if after != *before {
                after.revision += 1;
                draft.put_block(after.number, Some(after.clone()));
            }
            decide(draft, Some(&before), &after, patch.force.into())
        })
        .await
    }

    pub async fn delete_maintenance(&self, call: Call, id: String) -> Result<()> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let block = find(draft, &id)?;
            conditions.expect_revision(block.revision)?;
            draft.put_block(block.number, None);
            draft.force_if_needed().map(drop)
        })
        .await
    }
}

fn find(fleet: &Fleet, id: &str) -> Result<Arc<Block>> {
    fleet.block_with_id(id).cloned().ok_or_else(|| Error::NotFound(format!("There is no maintenance {}.", quoted(id))))
}

fn decide(
    draft: &mut Draft,
    before: Option<&Block>,
    after: &Block,
    force: Force,
) -> Result<Changed<Maintenance>, Unfinished> {
    if force == Force::No {
        spare_the_driver(draft, before, after)?;
    }
    // Not even force has a car in two workshops.
    let (period, mut others) = (draft.still_ahead(draft.time_blocked(after)), draft.schedule(after.car).blocks.iter());
    let is_moved = before
        .is_none_or(|before| (before.car, before.branch, before.period) != (after.car, after.branch, after.period));
    if is_moved
        && !period.is_empty()
        && others.any(|other| other.branch != after.branch && draft.time_blocked(other).overlaps(period))
    {
        let stranded = Stranded { car: after.car, number: after.number.0, branch: after.branch, period };
        return Err(Decided::out_of_reach(draft, stranded).into_error(draft).into());
    }
    Ok(draft.decide(force)?.changed(draft, draft.catalog.show_block(after))?)
}

/// Refuses a block that takes more of a car that is out than it did before.
pub(crate) fn spare_the_driver(draft: &Draft, before: Option<&Block>, after: &Block) -> Result<()> {
    let Some(out) = draft.schedule(after.car).out_with() else { return Ok(()) };
    let taken = after.period.clip(draft.still_ahead(out.needs));
    if taken.is_empty() || before.is_some_and(|before| before.car == after.car && before.period.encloses(taken)) {
        return Ok(());
    }
    Err(Decided::car_is_out(draft, after.car, out, taken))
}
