//! Exporting a whole fleet.

use std::collections::BTreeSet;
use std::sync::Arc;

use fleetfit_store::{Block, BlockId, Booking, TakenStep, Transfer, Vehicle};
use fleetfit_units::{BranchId, CarId};
use fleetfit_wire::{
    Day, Document, DocumentBooking, DocumentMaintenance, DocumentStep, DocumentTransfer, FormerVehicle, Maintenance,
    NewBranch, NewVehicle, Status,
};

use crate::catalog::Catalog;
use crate::fleet::Fleet;
use crate::{Call, Result, Service, life};

impl Service {
    pub async fn export_document(&self, call: Call) -> Result<Document> {
        // Memory keeps no cancelled booking. One that is taken back meanwhile is in the snapshot, and is left out of these.
        let (key, clock, now) = self.read(&call, |fleet| Ok((fleet.key, fleet.head.clock, fleet.now()))).await?;
        let cancelled = self.context.store.bookings_cancelled_after(key, life::undoable_after(clock), now).await?;
        self.with_snapshot(&call, |fleet| {
            let (catalog, branches) = (&*fleet.catalog, &fleet.catalog.branches);
            let live: Vec<_> = fleet.live_bookings().collect();
            let in_turnaround: Vec<_> = fleet.bookings().filter(|booking| fleet.is_in_turnaround(booking)).collect();
            let returned = fleet.bookings().filter(|it| it.status == Status::Completed && !fleet.is_in_turnaround(it));
            let cancelled = cancelled.iter().filter(|it| fleet.booking(it.number).is_none() && catalog.covers(it));
            let can_be_undone = |booking: &&Arc<Booking>| {
                life::undoable_step(booking, fleet.head.clock).is_some()
                    && !(booking.status == Status::Cancelled && catalog.branches.is_deleted(booking.pickup_branch))
                    && !catalog.branches.is_deleted(booking.return_branch)
            };
            let undoable: Vec<_> = returned.chain(cancelled).filter(can_be_undone).collect();
            let export = |bookings: &[&Arc<Booking>]| bookings.iter().map(|it| export_booking(catalog, it)).collect();
            Ok(Document {
                time_zone: Some(catalog.settings.time_zone.clone()),
                turnaround_minutes: Some(catalog.settings.turnaround_minutes as u32),
                freeze_minutes: Some(catalog.settings.freeze_minutes as u32),
                upgrade_cost_per_day: Some(catalog.settings.upgrade_cost_per_day)
                    .filter(|&cost| cost != 1 || !branches.is_empty()),
                max_transfer_cost: catalog.settings.max_transfer_cost,
                no_show_minutes: catalog.settings.no_show_minutes.map(|minutes| minutes as u32),
                no_show_since: catalog.settings.no_show_since.map(|since| catalog.zone.show_time(since)),
                branches: branches
                    .iter()
                    .map(|it| NewBranch { id: it.id.clone(), name: Some(it.name.clone()) })
                    .collect(),
                routes: branches.show_routes(branches.routes()),
                transfers: fleet.transfers().filter(|it| !it.done).map(|it| export_transfer(catalog, it)).collect(),
                vehicles: catalog.vehicles().iter().map(|vehicle| export_vehicle(catalog, vehicle)).collect(),
                former_models: former_models(catalog, live.iter().chain(&in_turnaround).chain(&undoable).copied()),
                maintenance: fleet.blocks_from(BlockId(0)).map(|block| export_block(&fleet, block)).collect(),
                bookings: export(&live),
                turnarounds: export(&in_turnaround),
                undoable: export(&undoable),
            })
        })
        .await
    }
}

/// Those that the bookings list and no vehicle has.
fn former_models<'a>(catalog: &Catalog, bookings: impl Iterator<Item = &'a Arc<Booking>>) -> Vec<String> {
    let mut models: BTreeSet<_> = bookings.flat_map(|booking| &booking.models).copied().collect();
    for vehicle in catalog.vehicles().iter() {
        models.remove(&vehicle.model);
    }
    catalog.show_models(&Vec::from_iter(models))
}

fn export_vehicle(catalog: &Catalog, vehicle: &Vehicle) -> NewVehicle {
    NewVehicle {
        id: vehicle.id.clone(),
        model: catalog.model_name(vehicle.model).into(),
        plate: vehicle.plate.clone(),
        in_service_from: vehicle.in_service_from.map(Day),
        retired_from: vehicle.retired_from.map(Day),
        home_branch: catalog.branches.show(vehicle.home),
        branch: catalog.branches.show(vehicle.branch).filter(|_| vehicle.branch != vehicle.home),
        ready_at: vehicle.ready_at.map(|time| catalog.zone.show_time(time)),
        metadata: vehicle.metadata.as_deref().cloned(),
        force: false,
    }
}

fn export_block(fleet: &Fleet, block: &Block) -> DocumentMaintenance {
    let Maintenance { id, vehicle, period, branch, note, series_id, .. } = fleet.catalog.show_block(block);
    // A past block may be at a branch that is gone, and bears on nothing.
    let branch = branch.filter(|_| !fleet.catalog.branches.is_deleted(block.branch));
    let force = fleet.is_stranded(block.car, block.number.0);
    DocumentMaintenance { id: Some(id), vehicle, branch, note, series_id, force, ..Default::default() }.during(period)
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
    let (shown, trail) = (catalog.show_booking(booking), booking.trail());
    let former = shown.former_vehicles.into_iter().zip(&trail.former);
    let former =
        former.map(|(shown, former)| FormerVehicle { branch: branch_if_kept(catalog, former.branch), ..shown });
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
        returned_at: shown.returned_at,
        metadata: booking.metadata.as_deref().cloned(),
        cancel_reason: shown.cancel_reason,
        former_vehicles: former.collect(),
        expected_from: trail.expected_from.map(|time| catalog.zone.show_time(time)),
        steps: trail.steps.iter().map(|step| export_step(catalog, step)).collect(),
        undone: trail.undone,
        ..Default::default()
    };
    exported.during(shown.period)
}

fn export_step(catalog: &Catalog, taken: &TakenStep) -> DocumentStep {
    let cars: Vec<CarId> = taken.cars.iter().copied().filter(|&car| !catalog.vehicle(car).deleted).collect();
    DocumentStep {
        step: taken.step,
        recorded_at: catalog.zone.show_time(taken.recorded_at),
        status: taken.status,
        starts_at: catalog.zone.show_minute(taken.period.start),
        ends_at: catalog.zone.show_minute(taken.period.end),
        vehicles: catalog.show_cars(&cars),
        return_branch: branch_if_kept(catalog, taken.return_branch),
        expires_at: taken.expires_at.map(|time| catalog.zone.show_time(time)),
    }
}

/// History may name a branch that is gone.
fn branch_if_kept(catalog: &Catalog, branch: BranchId) -> Option<String> {
    catalog.branches.show(branch).filter(|_| !catalog.branches.is_deleted(branch))
}
