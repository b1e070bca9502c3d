//! Importing a whole fleet.

use std::time::Duration;

use fleetfit_store::BlockId;
use fleetfit_wire::{Document, FleetPatch, Imported, limits};

use super::fleets::{changed_settings, default_settings, read_zone, settings_of};
use super::maintenance::spare_the_driver;
use crate::clock::to_millisecond;
use crate::draft::{Draft, Force, Rules, booking_exists};
use crate::{Call, Error, Result, Service};

/// An import gets one more decision budget for each so many bookings.
const BOOKINGS_PER_BUDGET: usize = 2_000;

impl Service {
    pub async fn import_document(&self, call: Call, document: Document) -> Result<Imported> {
        self.import_or_try_document(call, document, false).await
    }

    pub async fn import_or_try_document(&self, call: Call, document: Document, dry_run: bool) -> Result<Imported> {
        let bookings = document.bookings.iter().chain(&document.turnarounds).chain(&document.undoable);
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
        time_zone: given.time_zone.filter(|_| current.time_zone == default.time_zone),
        turnaround_minutes: given
            .turnaround_minutes
            .filter(|_| current.turnaround_minutes == default.turnaround_minutes),
        freeze_minutes: given.freeze_minutes.filter(|_| current.freeze_minutes == default.freeze_minutes),
        upgrade_cost_per_day: given
            .upgrade_cost_per_day
            .filter(|_| current.upgrade_cost_per_day == default.upgrade_cost_per_day),
        max_transfer_cost: given.max_transfer_cost.filter(|_| current.max_transfer_cost == default.max_transfer_cost),
        no_show_minutes: given.no_show_minutes.filter(|_| current.no_show_minutes == default.no_show_minutes),
        ..FleetPatch::default()
    };
    let (mut settings, zone) = match changed_settings(draft, &adopted)? {
        Some(Rules::Settings(settings, zone)) => (settings, zone),
        _ => (current.clone(), draft.catalog.zone.clone()),
    };
    // Those that were spared where they were exported are spared here, and no others.
    let since = document.no_show_since.as_ref().map(|since| zone.parse(since)).transpose();
    let since = since.map_err(|fault| Error::invalid("/no_show_since", fault))?;
    if document.no_show_minutes.is_some() {
        settings.no_show_since = since.map(|since| to_millisecond(since).min(draft.head.clock));
    }
    if draft.catalog.vehicles().is_empty() && settings != *current {
        draft.put_rules(Rules::Settings(settings, zone))?;
    }
    let own = draft.catalog.zone.name();
    match document.time_zone.as_deref().map(read_zone).transpose()? {
        Some(zone) if zone.name() != own => {
            Err(Error::invalid("/time_zone", format!("is {}, but the fleet's is {own}", zone.name())))
        }
        _ => Ok(()),
    }
}
