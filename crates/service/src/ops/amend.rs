//! Amending a booking.

use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, BookingPatch, Changed, Role, Status};

use super::lifecycle::wrong_status;
use super::refuse_car_that_is_out;
use crate::draft::{Cause, Draft, Force, Grip, Halt, Ruling};
use crate::fleet::Fleet;
use crate::input::text::free_text;
use crate::input::{period, request};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn amend_booking(&self, call: Call, id: String, patch: BookingPatch) -> Result<Changed<wire::Booking>> {
        if patch.force && call.caller.role == Role::Booking {
            return Err(Error::Forbidden("A booking key cannot force a change.".into()));
        }
        self.with_booking(call, id, move |draft, before| {
            let ruling = amend(draft, before, &patch).map_err(|halt| as_it_was(halt, draft, before))?;
            Ok(ruling.changed(draft.catalog.show_booking(&draft.latest(before))))
        })
        .await
    }
}

/// Adds to a refusal the booking that it leaves unchanged.
pub(super) fn as_it_was(mut halt: Halt, fleet: &Fleet, booking: &Booking) -> Halt {
    if let Halt::Failed(Error::Infeasible(refusal)) = &mut halt {
        refusal.booking = Some(fleet.catalog.show_booking(booking));
    }
    halt
}

fn amend(draft: &mut Draft, before: &Arc<Booking>, patch: &BookingPatch) -> Result<Ruling, Halt> {
    if !before.status.is_live() {
        return Err(wrong_status(before, "amended").into());
    }
    let mut after = patched(draft, before, patch)?;
    // A form sends back the cars that it read, with `pinned: false`. The service may have moved the booking since.
    let insists_on_cars = patch.vehicles.is_some() && patch.pinned != Some(false);
    let names_other_cars = insists_on_cars && after.cars.iter().any(|car| !before.cars.contains(car));
    let asks_for_cars = patch.request() != Default::default() || patch.force;
    let keeps_cars = match before.status {
        Status::Active => {
            keep_with_driver(draft, before, &mut after)?;
            true
        }
        Status::Displaced => {
            if asks_for_cars {
                after = draft.restored(after);
            }
            insists_on_cars
        }
        _ => {
            after.needs = draft.still_ahead(after.period);
            let is_frozen = draft.is_within_freeze(before.period.start) && draft.is_within_freeze(after.period.start);
            after.pinned || names_other_cars || (is_frozen && !patch.force)
        }
    };

    let (models, period) = (after.models.clone(), after.period);
    if (Booking { needs: before.needs, ..after.clone() }) != **before {
        draft.put_booking(after, Cause::Amended);
        draft.grip(before.number, Grip { keeps_cars, prevails: true });
    }
    let mut ruling = draft.decide(Force::from(patch.force))?;
    ruling.decision.supply = Some(draft.supply(&models, period));
    Ok(ruling.accepted(draft)?)
}

/// The booking as the patch asks, with those of its cars that it could still have.
fn patched(fleet: &Fleet, before: &Booking, patch: &BookingPatch) -> Result<Booking> {
    let (catalog, given, mut after) = (&fleet.catalog, patch.period(), before.clone());
    after.period = period::patch(&catalog.zone, given, before.period)?;
    if after.period.start != before.period.start && before.status != Status::Active {
        period::starts_today_or_later(&catalog.zone, given, after.period, fleet.now())?;
    }
    if after.period.end != before.period.end {
        period::is_not_over(&catalog.zone, given, after.period, fleet.now())?;
        period::ends_within_horizon(&catalog.zone, given, after.period, fleet.now())?;
    }
    if let Some(names) = &patch.models {
        after.models = request::models(catalog, names)?;
    }
    match &patch.vehicles {
        Some(ids) => {
            after.cars = request::cars(catalog, ids)?;
            let quantity = patch.quantity.unwrap_or(before.quantity.max(after.cars.len() as u32));
            after.quantity = request::quantity(Some(quantity), after.cars.len())?;
            if before.status != Status::Active {
                request::cars_are_of_models(catalog, &after.cars, &after.models)?;
            }
        }
        None => {
            after.quantity = request::quantity(patch.quantity.or(Some(before.quantity)), 0)?;
            if after.models != before.models {
                after.cars.retain(|&mut car| after.models.contains(&catalog.vehicle(car).model));
            }
            after.cars.truncate(after.quantity as usize);
        }
    }
    after.pinned = patch.pinned.unwrap_or(before.pinned);
    if let Some(reference) = &patch.reference {
        after.reference = free_text("/reference", reference.as_deref())?;
    }
    Ok(after)
}

/// A booking that is picked up keeps its start and its cars, and is extended only into time in which they are in service.
fn keep_with_driver(draft: &Draft, before: &Booking, after: &mut Booking) -> Result<()> {
    let same_cars = after.quantity == before.quantity && before.cars.iter().all(|car| after.cars.contains(car));
    if after.period.start != before.period.start || !same_cars {
        return Err(Error::WrongStatus(
            "The booking is picked up: its start and its cars can no longer change.".into(),
        ));
    }
    if after.period.end == before.period.end {
        return Ok(());
    }
    after.needs.end = after.period.end;
    let added = Period::new(draft.padded(before.needs).end, draft.padded(after.needs).end);
    for &car in before.cars.iter().filter(|_| !added.is_empty()) {
        // From the minute before, to meet a wall of no length that stands just where the booking ended.
        if draft.outages(car).iter().any(|outage| outage.overlaps(Period::new(added.start - 1, added.end))) {
            return refuse_car_that_is_out(draft, car, before, Period::new(before.needs.end, after.needs.end));
        }
    }
    Ok(())
}
