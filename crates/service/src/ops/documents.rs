//! Importing and exporting a whole fleet.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use fleetfit_store::{Block, BlockId, Booking, Vehicle};
use fleetfit_wire::{Day, Document, DocumentBooking, DocumentMaintenance, FleetPatch, Imported, NewVehicle, limits};

use super::fleets::{change_settings, default_settings, read_zone};
use super::maintenance::spare_the_driver;
use crate::catalog::Catalog;
use crate::draft::{Draft, Force, booking_exists};
use crate::input::within;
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
            let catalog = &*fleet.catalog;
            let live: Vec<_> = fleet.live_bookings().collect();
            let in_turnaround: Vec<_> = fleet.bookings().filter(|booking| fleet.is_in_turnaround(booking)).collect();
            let export = |bookings: &[&Arc<Booking>]| bookings.iter().map(|it| export_booking(catalog, it)).collect();
            Ok(Document {
                time_zone: Some(catalog.settings.time_zone.clone()),
                turnaround_minutes: Some(catalog.settings.turnaround_minutes as u32),
                freeze_minutes: Some(catalog.settings.freeze_minutes as u32),
                vehicles: catalog.vehicles().iter().map(|vehicle| export_vehicle(catalog, vehicle)).collect(),
                former_models: former_models(catalog, live.iter().chain(&in_turnaround).copied()),
                maintenance: fleet.blocks_from(BlockId(0)).map(|block| export_block(catalog, block)).collect(),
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
    // A setting that is not taken must be valid all the same.
    within("/turnaround_minutes", document.turnaround_minutes.unwrap_or(0), 0..=limits::TURNAROUND_MINUTES)?;
    within("/freeze_minutes", document.freeze_minutes.unwrap_or(0), 0..=limits::FREEZE_MINUTES)?;
    let (current, default) = (&draft.catalog.settings, default_settings(""));
    if draft.catalog.vehicles().is_empty() {
        let adopted = FleetPatch {
            name: None,
            time_zone: document.time_zone.clone().filter(|_| current.time_zone == default.time_zone),
            turnaround_minutes: document
                .turnaround_minutes
                .filter(|_| current.turnaround_minutes == default.turnaround_minutes),
            freeze_minutes: document.freeze_minutes.filter(|_| current.freeze_minutes == default.freeze_minutes),
        };
        change_settings(draft, &adopted, None)?;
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
        force: false,
    }
}

fn export_block(catalog: &Catalog, block: &Block) -> DocumentMaintenance {
    let shown = catalog.show_block(block);
    DocumentMaintenance { id: Some(shown.id), vehicle: shown.vehicle, note: shown.note, ..Default::default() }
        .during(shown.period)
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
        reference: shown.reference,
        channel: shown.channel,
        expires_at: shown.expires_at,
        created_at: Some(shown.created_at),
        picked_up_at: shown.picked_up_at,
        ..Default::default()
    };
    exported.during(shown.period)
}
