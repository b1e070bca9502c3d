//! Importing and exporting a whole fleet.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use fleetfit_store::{Block, BlockId, Booking, Transfer, Vehicle};
use fleetfit_wire::{
    Day, Document, DocumentBooking, DocumentMaintenance, DocumentTransfer, FleetPatch, Imported, Maintenance,
    NewBranch, NewVehicle, limits,
};

use super::fleets::{changed_settings, default_settings, read_zone, settings_of};
use super::maintenance::spare_the_driver;
use crate::catalog::Catalog;
use crate::draft::{Draft, Force, booking_exists};
use crate::fleet::Fleet;
use crate::{Call, Error, Result, Service};

/// An import gets one more decision budget for each so many bookings.
const BOOKINGS_PER_BUDGET: usize = 2_000;

impl Service {
    pub async fn import_document(&self, call: Call, document: Document) -> Result<Imported> {
        self.import_or_try_document(call, document, false).await
    }

    pub async fn import_or_try_document(&self, call: Call, document: Document, dry_run: bool) -> Result<Imported> {
        let bookings = document.bookings.iter().chain(&document.turnarounds);
        let ids = bookings.filter_map(|booking| Some(booking.id.as_deref()?.trim().to_owned())).collect();
        let taken = self.stored_bookings_with_ids(&call, ids).await?.into_iter().next();
        self.write_or_try(&call, self.import_budget(document.bookings.len()), dry_run, move |draft| {
            if let Some(taken) = &taken {
                return Err(booking_exists(&taken.id).into());
            }
            adopt_settings(draft, &document)?;
            let first_new = draft.head.last_number + 1;
            draft.add_document(&document)?;
            for block in draft.blocks_from(BlockId(first_new)) {
                // A car that the document itself has out may overlap its maintenance, as it did where it was exported.
                if draft.schedule(block.car).out_with().is_some_and(|out| out.number.0 < first_new) {
                    spare_the_driver(draft, None, block)?;
                }
            }
            Ok(Imported {
                vehicles: document.vehicles.len(),
                maintenance: document.maintenance.len(),
                bookings: document.bookings.len(),
                decision: draft.decide(Force::No)?.accepted(draft)?.decision,
            })
        })
        .await
    }

    pub async fn export_document(&self, call: Call) -> Result<Document> {
        self.with_snapshot(&call, |fleet| {
            let (catalog, branches) = (&*fleet.catalog, &fleet.catalog.branches);
            let live: Vec<_> = fleet.live_bookings().collect();
            let in_turnaround: Vec<_> = fleet.bookings().filter(|booking| fleet.is_in_turnaround(booking)).collect();
            let export = |bookings: &[&Arc<Booking>]| bookings.iter().map(|it| export_booking(catalog, it)).collect();
            Ok(Document {
                time_zone: Some(catalog.settings.time_zone.clone()),
                turnaround_minutes: Some(catalog.settings.turnaround_minutes as u32),
                freeze_minutes: Some(catalog.settings.freeze_minutes as u32),
                upgrade_cost_per_day: Some(catalog.settings.upgrade_cost_per_day)
                    .filter(|&cost| cost != 1 || !branches.is_empty()),
                max_transfer_cost: catalog.settings.max_transfer_cost,
                branches: branches
                    .iter()
                    .map(|it| NewBranch { id: it.id.clone(), name: Some(it.name.clone()) })
                    .collect(),
                routes: branches.show_routes(branches.routes()),
                transfers: fleet.transfers().filter(|it| !it.done).map(|it| export_transfer(catalog, it)).collect(),
                vehicles: catalog.vehicles().iter().map(|vehicle| export_vehicle(catalog, vehicle)).collect(),
                former_models: former_models(catalog, live.iter().chain(&in_turnaround).copied()),
                maintenance: fleet.blocks_from(BlockId(0)).map(|block| export_block(&fleet, block)).collect(),
                bookings: export(&live),
                turnarounds: export(&in_turnaround),
            })
        })
        .await
    }

    pub(crate) fn import_budget(&self, bookings: usize) -> Duration {
        let usual = self.context.decision_budget;
        let longest = usual.max(Duration::from_millis(limits::BUDGET_MS.into()));
        usual.saturating_mul(1 + (bookings / BOOKINGS_PER_BUDGET) as u32).min(longest)
    }
}

/// A fleet with no vehicles takes each setting that it has left at its default. Dates mean nothing in another zone.
fn adopt_settings(draft: &mut Draft, document: &Document) -> Result<()> {
    let (given, current, default) = (settings_of(document), &draft.catalog.settings, default_settings(""));
    // A setting that is not taken must be valid all the same.
    changed_settings(draft, &given)?;
    let adopted = FleetPatch {
        name: None,
        time_zone: given.time_zone.filter(|_| current.time_zone == default.time_zone),
        turnaround_minutes: given
            .turnaround_minutes
            .filter(|_| current.turnaround_minutes == default.turnaround_minutes),
        freeze_minutes: given.freeze_minutes.filter(|_| current.freeze_minutes == default.freeze_minutes),
        upgrade_cost_per_day: given
            .upgrade_cost_per_day
            .filter(|_| current.upgrade_cost_per_day == default.upgrade_cost_per_day),
        max_transfer_cost: given.max_transfer_cost.filter(|_| current.max_transfer_cost == default.max_transfer_cost),
    };
    if let Some(rules) = changed_settings(draft, &adopted)?.filter(|_| draft.catalog.vehicles().is_empty()) {
        draft.put_rules(rules)?;
    }
    let own = draft.catalog.zone.name();
    match document.time_zone.as_deref().map(read_zone).transpose()? {
        Some(zone) if zone.name() != own => {
            Err(Error::invalid("/time_zone", format!("is {}, but the fleet's is {own}", zone.name())))
        }
        _ => Ok(()),
    }
}

/// Those that the bookings list and no vehicle has.
fn former_models<'a>(catalog: &Catalog, bookings: impl Iterator<Item = &'a Arc<Booking>>) -> Vec<String> {
    let mut models: BTreeSet<_> = bookings.flat_map(|booking| &booking.models).copied().collect();
    for vehicle in catalog.vehicles() {
        models.remove(&vehicle.model);
    }
    catalog.show_models(&Vec::from_iter(models))
}

fn export_vehicle(catalog: &Catalog, vehicle: &Vehicle) -> NewVehicle {
    NewVehicle {
        id: vehicle.id.clone(),
        model: catalog.model_name(vehicle.model).into(),
        in_service_from: vehicle.in_service_from.map(Day),
        retired_from: vehicle.retired_from.map(Day),
        home_branch: catalog.branches.show(vehicle.home),
        branch: catalog.branches.show(vehicle.branch).filter(|_| vehicle.branch != vehicle.home),
        force: false,
    }
}

fn export_block(fleet: &Fleet, block: &Block) -> DocumentMaintenance {
    let Maintenance { id, vehicle, period, branch, note, .. } = fleet.catalog.show_block(block);
    // A past block may be at a branch that is gone, and bears on nothing.
    let branch = branch.filter(|_| !fleet.catalog.branches.is_deleted(block.branch));
    let force = fleet.is_stranded(block.car, block.number.0);
    DocumentMaintenance { id: Some(id), vehicle, branch, note, force, ..Default::default() }.during(period)
}

fn export_transfer(catalog: &Catalog, transfer: &Transfer) -> DocumentTransfer {
    let shown = catalog.show_transfer(transfer);
    DocumentTransfer {
        id: shown.id,
        vehicle: shown.vehicle,
        from: Some(shown.from),
        to: shown.to,
        departs_at: shown.earliest,
        minutes: Some(shown.minutes),
        cost: Some(shown.cost),
        turnaround_left_minutes: Some(transfer.turnaround_left as u32).filter(|&left| left > 0),
    }
}

fn export_booking(catalog: &Catalog, booking: &Booking) -> DocumentBooking {
    let shown = catalog.show_booking(booking);
    let exported = DocumentBooking {
        id: Some(shown.id),
        status: Some(shown.status),
        models: Some(shown.models),
        quantity: Some(shown.quantity),
        vehicles: Some(shown.vehicles),
        pinned: Some(shown.pinned),
        // History may name a branch that is gone.
        pickup_branch: if catalog.branches.is_deleted(booking.pickup_branch) {
            shown.return_branch.clone()
        } else {
            shown.pickup_branch
        },
        return_branch: shown.return_branch,
        reference: shown.reference,
        channel: shown.channel,
        expires_at: shown.expires_at,
        created_at: Some(shown.created_at),
        picked_up_at: shown.picked_up_at,
        ..Default::default()
    };
    exported.during(shown.period)
}
