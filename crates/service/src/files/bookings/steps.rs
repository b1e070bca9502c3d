//! Takes a stored booking to what its row says: by the steps that lead to its status, and then by an amendment.

use std::sync::Arc;

use fleetfit_store::{Booking, timestamp_of};
use fleetfit_units::Period;
use fleetfit_wire::Status::{Active, Cancelled, Completed, Confirmed, Displaced, Held};
use fleetfit_wire::{BookingPatch, Step, limits};

use super::wanted::{differences, has_no_handover};
use crate::clock::CLOCK_SKEW;
use crate::draft::Draft;
use crate::files::when::expect_storable;
use crate::input::request;
use crate::life::Action;
use crate::ops::{edit_booking, put_on_the_road, returned, take_step_back};
use crate::{Error, Result};

/// Nothing is decided yet.
pub fn take(draft: &mut Draft, before: &Arc<Booking>, wanted: &Booking) -> Result<Arc<Booking>> {
    expect_possible(draft, before, wanted)?;
    let (mut booking, mut asked) = (before.clone(), wanted.clone());
    // No way from one status to another is longer: uncancel, confirm, pick up.
    for _ in 0..3 {
        let wanted = &asked;
        if booking.status == wanted.status {
            break;
        }
        booking = match (booking.status, wanted.status) {
            (Held | Confirmed | Displaced, Cancelled) => {
                return draft.act(Action::Cancel, with_values(&booking, wanted));
            }
            (Completed, Cancelled) if has_lapsed(&booking) => {
                return draft.act_from(&booking, Action::CancelLate, with_values(&booking, wanted));
            }
            (Confirmed, Active) => return pick_up(draft, Action::PickUp, &booking, wanted),
            (Completed, Active) if has_no_handover(&booking) => {
                return pick_up(draft, Action::PickUpLate, &booking, wanted);
            }
            (Confirmed, Completed) => return complete(draft, &booking, wanted),
            (Active, Completed) => return take_back(draft, &booking, wanted),
            (Completed, Confirmed) if has_lapsed(&booking) && wanted.period.end > draft.now() => {
                return reopen(draft, &booking, wanted);
            }
            (Held, Confirmed | Active | Completed) => draft.act(Action::Confirm, Booking::clone(&booking))?,
            (Displaced, Active | Completed) => draft.act(Action::Rebook, Booking::clone(&booking))?,
            (Active, Confirmed) => undo(draft, &booking, Step::Pickup)?,
            (Completed, Active) => undo(draft, &booking, Step::Return)?,
            (Cancelled, Held | Confirmed | Active) => undo(draft, &booking, Step::Cancel)?,
            // An undone step may leave it so.
            (Displaced | Completed, _) if booking.status != before.status => return Ok(booking),
            _ => break,
        };
        asked = keeping_what_was_restored(wanted, before, &booking);
    }
    if booking.status != wanted.status {
        let detail = format!("The booking is {}, and no step makes it {}.", before.status.name(), wanted.status.name());
        return Err(Error::invalid("/status", detail));
    }
    amend(draft, &booking, &asked, wanted.cars != before.cars)
}

/// To undo a step brings back what the step had changed. A row that has the changed values does not ask for them again.
fn keeping_what_was_restored(wanted: &Booking, before: &Booking, restored: &Booking) -> Booking {
    fn either<T: PartialEq>(wanted: T, before: T, restored: T) -> T {
        if wanted == before { restored } else { wanted }
    }
    let start = either(wanted.period.start, before.period.start, restored.period.start);
    Booking {
        period: Period::new(start, either(wanted.period.end, before.period.end, restored.period.end)),
        return_branch: either(wanted.return_branch, before.return_branch, restored.return_branch),
        ..wanted.clone()
    }
}

fn expect_possible(draft: &Draft, before: &Booking, wanted: &Booking) -> Result<()> {
    let (zone, now) = (&draft.catalog.zone, draft.now());
    if wanted.period != before.period {
        expect_storable(draft, wanted.period)?;
    }
    if wanted.status.is_live() {
        request::expect_way(&draft.catalog, wanted.pickup_branch, wanted.return_branch)?;
    }
    // Some firms call every booking active, so only one that starts today is taken for an early pickup.
    let is_early = match wanted.status {
        Active => zone.date_of(wanted.period.start) > zone.date_of(now),
        status => status == Completed && wanted.period.start > now,
    };
    if is_early && wanted.status != before.status {
        Err(Error::invalid("/status", format!("cannot be {}: the booking has not started", wanted.status.name())))
    } else if matches!(wanted.status, Held | Displaced) && wanted.period.end <= now {
        Err(Error::invalid("/ends_at", "the period is already over"))
    } else if wanted.status == Held && before.status == Held && wanted.expires_at.is_none() {
        Err(Error::invalid("/expires_at", "is required for a booking that is held"))
    } else if wanted.picked_up_at != before.picked_up_at && wanted.picked_up_at > Some(draft.head.clock + CLOCK_SKEW) {
        Err(Error::invalid("/picked_up_at", "is in the future"))
    } else {
        Ok(())
    }
}

/// The clock completed it, for want of any word.
fn has_lapsed(booking: &Booking) -> bool {
    has_no_handover(booking) && booking.created_at < timestamp_of(booking.period.end)
}

/// The booking with the row's values, but for its cars and what its steps set.
fn with_values(booking: &Booking, wanted: &Booking) -> Booking {
    let Booking { period, quantity, pinned, pickup_branch, return_branch, .. } = *wanted;
    let (models, reference, channel) = (wanted.models.clone(), wanted.reference.clone(), wanted.channel.clone());
    Booking { period, quantity, pinned, pickup_branch, return_branch, models, reference, channel, ..booking.clone() }
}

fn amend(draft: &mut Draft, booking: &Arc<Booking>, wanted: &Booking, names_cars: bool) -> Result<Arc<Booking>> {
    let mut after = with_values(booking, wanted);
    match booking.status {
        Held => after.expires_at = wanted.expires_at.or(booking.expires_at),
        Active => after.picked_up_at = wanted.picked_up_at.map(|at| at.min(draft.head.clock)),
        _ => {}
    }
    let asks = |it: &Booking| (it.period, it.models.clone(), it.quantity, it.pickup_branch, it.return_branch);
    let patch = BookingPatch {
        quantity: (asks(&after) != asks(booking) || names_cars).then_some(after.quantity),
        vehicles: names_cars.then(|| draft.catalog.show_cars(&wanted.cars)),
        ..BookingPatch::default()
    };
    if names_cars || !differences(booking, &after).is_empty() {
        edit_booking(draft, booking, after, &patch)?;
    }
    let amended = draft.latest(booking);
    match amended.status == Active && amended.needs.end <= draft.now() {
        true => draft.act(Action::RunLate, Booking::clone(&amended)),
        false => Ok(amended),
    }
}

fn undo(draft: &mut Draft, booking: &Arc<Booking>, step: Step) -> Result<Arc<Booking>> {
    match take_step_back(draft, booking, step, false) {
        Err(Error::WrongStatus(detail)) => Err(Error::invalid("/status", detail)),
        undone => undone.map(|(after, _)| after),
    }
}

fn pick_up(draft: &mut Draft, action: Action, booking: &Booking, wanted: &Booking) -> Result<Arc<Booking>> {
    let (now, mut out) = (draft.now(), Booking { cars: wanted.cars.clone(), ..with_values(booking, wanted) });
    if action == Action::PickUpLate && booking.period.end + limits::UNDO_DAYS * 24 * 60 <= now {
        return Err(Error::invalid(
            "/status",
            format!("The booking was completed over {} days ago.", limits::UNDO_DAYS),
        ));
    }
    out.cars = if out.cars.is_empty() { booking.cars.clone() } else { out.cars };
    if out.cars.len() != out.quantity as usize {
        return Err(Error::invalid("/vehicles", "a booking that is picked up must name all of its cars"));
    }
    out.period.start = out.period.start.min(now);
    out.needs = Period::new(out.period.start.max(booking.needs.start).min(now), out.period.end.max(now));
    out.picked_up_at = Some(wanted.picked_up_at.unwrap_or(timestamp_of(out.period.start)).min(draft.head.clock));
    let mut out = draft.act_from(booking, action, out)?;
    if out.needs.end <= now {
        out = draft.act(Action::RunLate, Booking::clone(&out))?;
    }
    put_on_the_road(draft, &out, &out.cars, now, false)?;
    draft.set_keeps_cars(out.number, true);
    Ok(out)
}

/// Out and back, with no word of the pickup.
fn complete(draft: &mut Draft, booking: &Booking, wanted: &Booking) -> Result<Arc<Booking>> {
    let needs = Period::new(wanted.period.start, wanted.period.end.min(draft.now()));
    let cars = wanted.cars.iter().copied().take(wanted.quantity as usize).collect();
    draft.act(Action::Complete, Booking { needs, cars, ..with_values(booking, wanted) })
}

/// At the row's end, or now if that is still to come.
fn take_back(draft: &mut Draft, booking: &Booking, wanted: &Booking) -> Result<Arc<Booking>> {
    let at =
        timestamp_of(wanted.period.end).max(booking.picked_up_at.unwrap_or(jiff::Timestamp::MIN)).min(draft.head.clock);
    let back = returned(draft, Booking { quantity: booking.quantity, ..with_values(booking, wanted) }, at)?;
    draft.act(Action::Return, back)
}

/// It was extended or put off, and its old end passed before the fleet heard of that.
fn reopen(draft: &mut Draft, booking: &Booking, wanted: &Booking) -> Result<Arc<Booking>> {
    let mut again = Booking { cars: wanted.cars.clone(), ..with_values(booking, wanted) };
    again.cars.retain(|&mut car| wanted.models.contains(&draft.catalog.vehicle(car).model));
    again.cars.truncate(again.quantity as usize);
    let has_started = again.period.start <= draft.now();
    let is_driving =
        has_started && again.pickup_branch != again.return_branch && again.cars.len() == again.quantity as usize;
    again.needs = if is_driving { again.period } else { draft.still_ahead(again.period) };
    draft.set_keeps_cars(again.number, again.pinned || has_started);
    draft.act_from(booking, Action::Reopen, again)
}
