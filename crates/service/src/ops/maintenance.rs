//! Blocks of maintenance.

use std::sync::Arc;

use fleetfit_store::{Block, BlockId};
use fleetfit_wire::{
    Changed, DocumentMaintenance, Maintenance, MaintenancePatch, MaintenanceQuery, NewMaintenance, Page, Repeat, limits,
};

use crate::draft::{Decided, Draft};
use crate::fleet::{Fleet, Stranded};
use crate::input::paging::Paging;
use crate::input::{period, within};
use crate::text::{free_text, quoted};
use crate::writer::Size;
use crate::zone::days_after;
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn create_maintenance(&self, call: Call, new: NewMaintenance) -> Result<Changed<Maintenance>> {
        let NewMaintenance { start_date, days, starts_at, ends_at, vehicle, branch, note, repeat, force } = new;
        let new =
            DocumentMaintenance { start_date, days, starts_at, ends_at, vehicle, branch, note, ..Default::default() };
        let size = if repeat.is_some() { Size::Large } else { Size::Small };
        self.write_sized(&call, size, self.context.decision_budget, move |draft| {
            let blocks = match repeat {
                Some(repeat) => add_series(draft, &new, repeat)?,
                None => vec![draft.add_block(&new)?],
            };
            blocks.iter().try_for_each(|block| expect_possible(draft, None, block, force))?;
            let series = blocks.iter().filter(|_| repeat.is_some()).map(|block| block.id.to_string()).collect();
            let first = Maintenance { series, ..draft.catalog.show_block(&blocks[0]) };
            Ok(draft.decide(force.into())?.changed(draft, first)?)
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
            expect_possible(draft, Some(&before), &after, patch.force)?;
            Ok(draft.decide(patch.force.into())?.changed(draft, draft.catalog.show_block(&after))?)
        })
        .await
    }

    /// With `following`, the later blocks of its series too. Gives the bookings that this displaces.
    pub async fn delete_maintenance(&self, call: Call, id: String, following: bool) -> Result<Vec<String>> {
        let (conditions, size) = (call.clone(), if following { Size::Large } else { Size::Small });
        let displaced = self.write_sized(&call, size, self.context.decision_budget, move |draft| {
            let block = find(draft, &id)?;
            conditions.expect_revision(block.revision)?;
            let mut numbers = vec![block.number];
            if following && block.series.is_some() {
                let series = draft.blocks_from(BlockId(0)).filter(|other| other.series == block.series);
                numbers
                    .extend(series.filter(|other| other.period.start > block.period.start).map(|other| other.number));
            }
            numbers.into_iter().for_each(|number| draft.put_block(number, None));
            draft.force_if_needed().map(Some)
        });
        // An answer that an earlier release kept for a retry is null.
        Ok(displaced.await?.unwrap_or_default())
    }
}

/// In order, from the block as it was given.
fn add_series(draft: &mut Draft, new: &DocumentMaintenance, repeat: Repeat) -> Result<Vec<Block>> {
    let every = within("/repeat/every_days", repeat.every_days, 1..=366 * limits::HORIZON_YEARS as u32)?;
    let times = within("/repeat/times", repeat.times, 1..=limits::BLOCKS_PER_SERIES)?;
    let id = draft.new_id().to_string();
    let member = DocumentMaintenance { series_id: Some(id.clone()), ..new.clone() };
    let mut blocks = vec![draft.add_block(&DocumentMaintenance { id: Some(id), ..member.clone() })?];
    let (zone, first) = (draft.catalog.zone.clone(), blocks[0].period);
    for days in (1..times).map(|turn| i64::from(turn * every)) {
        let [start, end] = zone.local_edges(first).map(|edge| days_after(edge.date(), days).to_datetime(edge.time()));
        let period = zone.period_showing(start, end, first.minutes());
        if period::ends_within_horizon(&zone, new.period(), period, draft.now()).is_err() {
            let detail = format!(
                "must be at most {}, for the series to end within {} years",
                blocks.len(),
                limits::HORIZON_YEARS
            );
            return Err(Error::invalid("/repeat/times", detail));
        }
        blocks.push(draft.add_block(&member.clone().during(zone.show(period)))?);
    }
    Ok(blocks)
}

fn find(fleet: &Fleet, id: &str) -> Result<Arc<Block>> {
    fleet.block_with_id(id).cloned().ok_or_else(|| Error::NotFound(format!("There is no maintenance {}.", quoted(id))))
}

/// Refuses a block that has just been put, for what the engine cannot see.
pub(crate) fn expect_possible(draft: &Draft, before: Option<&Block>, after: &Block, force: bool) -> Result<()> {
    if !force {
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
        return Err(Decided::out_of_reach(draft, stranded).into_error(draft));
    }
    Ok(())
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
