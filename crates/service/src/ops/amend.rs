//! Amending a booking.

use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, BookingPatch, Changed, Status};

use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::fleet::Fleet;
use crate::input::{metadata, period, request};
use crate::life::Action;
use crate::text::free_text;
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn amend_booking(&self, call: Call, id: String, patch: BookingPatch) -> Result<Changed<wire::Booking>> {
        call.caller.expect_may_force(patch.force)?;
        self.with_booking(call, id, move |draft, before| {
            let decided = amend(draft, before, &patch).map_err(|why| as_it_was(why, draft, before))?;
            Ok(decided.changed(draft, draft.catalog.show_booking(&draft.latest(before)))?)
        })
        .await
    }
}

/// Adds to a refusal the booking that it leaves unchanged.
pub(super) fn as_it_was(mut why: Unfinished, fleet: &Fleet, booking: &Booking) -> Unfinished {
    if let Unfinished::Failed(Error::Infeasible(refusal)) = &mut why {
        refusal.booking = Some(fleet.catalog.show_booking(booking));
    }
    why
}

fn amend(draft: &mut Draft, before: &Arc<Booking>, patch: &BookingPatch) -> Result<Decided, Unfinished> {
    Action::Amend.is_allowed_for(before)?;
    let limit = request::cost_limit(&draft.catalog, patch.max_transfer_cost, &draft.attempt.caller)?;
    draft.allow_cost_of_edit(limit.filter(|_| !patch.force));
    let after = patched(draft, before, patch)?;
    let (models, period) = (after.models.clone(), after.period);
    edit_booking(draft, before, after, patch)?;
    let supply = draft.split_supply(&models, period);
    let mut decided = draft.decide(if patch.force { Force::For(before.number) } else { Force::No })?;
    decided.decision.supply = Some(supply);
    Ok(decided.accepted(draft)?)
}

/// Makes the edit, and leaves the deciding to its caller. `after` has all of it but the cars, which the patch gives.
pub(crate) fn edit_booking(
    draft: &mut Draft,
    before: &Arc<Booking>,
    mut after: Booking,
    patch: &BookingPatch,
) -> Result<()> {
    let is_frozen = draft.is_within_freeze(before.period.start) && draft.is_within_freeze(after.period.start);
    let stays_fixed = before.status == Status::Active || (before.status.holds_cars() && is_frozen && !patch.force);
    let names_cars = choose_cars(draft, &mut after, patch, stays_fixed)?;

    let asks_for_cars = patch.request() != Default::default() || patch.force;
    let (action, keeps_cars) = match before.status {
        Status::Active => {
            keep_with_driver(draft, before, &mut after)?;
            (Action::Amend, true)
        }
        Status::Displaced => (if asks_for_cars { Action::Rebook } else { Action::Amend }, names_cars),
        _ => {
            // One that has left on a one-way trip keeps the time at which it did, unless it is to be another trip.
            let trip =
                |it: &Booking| (it.period.start, it.pickup_branch, it.return_branch, it.quantity, it.cars.clone());
            after.needs = draft.still_ahead(after.period);
            if draft.is_on_the_road(before) && trip(&after) == trip(before) {
                after.needs.start = before.needs.start;
            }
            let names_other_cars = names_cars && after.cars.iter().any(|car| !before.cars.contains(car));
            (Action::Amend, after.pinned || names_other_cars || stays_fixed)
        }
    };

    if action == Action::Rebook || (Booking { needs: before.needs, ..after.clone() }) != **before {
        draft.act(action, after)?;
        draft.set_keeps_cars(before.number, keeps_cars);
    }
    Ok(())
}

/// The booking as the patch asks, but for its cars and their number.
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
    let branch = |pointer, given: &Option<String>| catalog.branches.known_if_given(pointer, given.as_deref());
    after.pickup_branch = branch("/pickup_branch", &patch.pickup_branch)?.unwrap_or(before.pickup_branch);
    after.return_branch = branch("/return_branch", &patch.return_branch)?.unwrap_or(before.return_branch);
    request::expect_way(catalog, after.pickup_branch, after.return_branch)?;
    after.pinned = patch.pinned.unwrap_or(before.pinned);
    if let Some(reference) = &patch.reference {
        after.reference = free_text("/reference", reference.as_deref())?;
    }
    after.metadata = metadata::patch(&patch.metadata, &before.metadata)?;
    if let Some(hold) = request::hold(patch.hold_seconds)? {
        if before.expires_at.is_none() {
            let detail = "The booking is no hold, so it does not expire. Leave out hold_seconds.";
            return Err(Error::WrongStatus(detail.into()));
        }
        after.expires_at = Some(fleet.head.clock + hold);
    }
    Ok(after)
}

/// Sets the booking's quantity and the cars that it starts from, and says whether the patch insists on them.
///
/// A form sends back the cars that it read, with `pinned: false`, and the booking may have been moved since. So those
/// are only a preference, which a booking that stays fixed has no use for.
fn choose_cars(fleet: &Fleet, booking: &mut Booking, patch: &BookingPatch, stays_fixed: bool) -> Result<bool> {
    let catalog = &fleet.catalog;
    let named = patch.vehicles.as_ref().map(|ids| request::cars(catalog, ids)).transpose()?;
    let named_count = named.as_ref().map_or(0, |cars| cars.len());
    let insists = named.is_some() && patch.pinned != Some(false);
    let quantity = patch.quantity.unwrap_or(booking.quantity.max(named_count as u32));
    booking.quantity = request::quantity(Some(quantity), if insists { named_count } else { 0 })?;
    if let Some(named) = named.filter(|_| insists || !stays_fixed) {
        booking.cars = named;
    }
    // A car that is out is judged by `keep_with_driver`.
    if booking.status != Status::Active {
        if insists {
            request::cars_are_of_models(catalog, &booking.cars, &booking.models)?;
        }
        booking.cars.retain(|&mut car| booking.models.contains(&catalog.vehicle(car).model));
        booking.cars.truncate(booking.quantity as usize);
    }
    Ok(insists)
}

/// A booking that is picked up keeps its start and its cars, and is extended only into time in which they are in service.
fn keep_with_driver(draft: &Draft, before: &Booking, after: &mut Booking) -> Result<()> {
    let same_cars = after.quantity == before.quantity && before.cars.iter().all(|car| after.cars.contains(car));
    // Force may have changed a car's model while it was out. That is no reason to refuse a form that repeats `models`.
    let suit = after.models == before.models
        || request::cars_are_of_models(&draft.catalog, &before.cars, &after.models).is_ok();
    if (after.period.start, after.pickup_branch) != (before.period.start, before.pickup_branch) || !same_cars || !suit {
        let detail = "The booking is picked up: its start, its pickup branch and its cars can no longer change, and \
                      its models must include those of its cars. Swap a car, return some, or undo the pickup.";
        return Err(Error::WrongStatus(detail.into()));
    }
    if after.period.end == before.period.end {
        return Ok(());
    }
    after.needs.end = after.period.end;
    let added = draft.still_ahead(Period::new(before.period.end, after.period.end));
    match before.cars.iter().find(|&&car| !added.is_empty() && draft.is_off_the_road(car, added)) {
        Some(&car) => Err(Decided::car_is_out(draft, car, before, added)),
        None => Ok(()),
    }
}
