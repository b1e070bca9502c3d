//! Handing cars over: on time, early, after the booking's end, or as a correction.

use std::sync::Arc;

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::{CarId, Cars, Minute, Period};
use fleetfit_wire::{Handover, Status, Step, limits};
use jiff::Timestamp;

use super::road::{expect_back_by, expect_correctable, put_on_the_road};
use super::{Taken, time_of, unchanged};
use crate::draft::{Draft, Force, Unfinished};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::input::request;
use crate::life::Action;
use crate::{Error, Result};

pub(super) fn pick_up(draft: &mut Draft, booking: &Arc<Booking>, given: &Handover) -> Result<Taken, Unfinished> {
    let at = time_of(draft, given.at.as_ref())?;
    let named = given.vehicles.as_deref().map(|ids| request::cars(&draft.catalog, ids)).transpose()?;
    let other_cars =
        named.filter(|named| named.len() != booking.cars.len() || !named.iter().all(|car| booking.cars.contains(car)));
    if booking.status == Status::Active && other_cars.is_some() {
        let detail = "The booking is picked up with other cars. Swap them, or undo the pickup.";
        return Err(Error::WrongStatus(detail.into()).into());
    }
    let was_missed =
        booking.status == Status::Completed && booking.picked_up_at.is_none() && booking.returned_at.is_none();
    if was_missed {
        return pick_up_late(draft, booking, given, other_cars, at);
    }
    if given.correct {
        expect_correctable(draft, booking, given.at.as_ref())?;
        return Ok((correct(draft, booking, at)?, Vec::new()));
    }
    if Action::PickUp.is_done_for(booking) {
        return Ok(unchanged(booking));
    }
    Action::PickUp.is_allowed_for(booking)?;

    let (period, mut displaced) = (period_from(draft, booking, booking.period.start, minute_of(at))?, Vec::new());
    if period != booking.period || other_cars.is_some() {
        // Decided while it is still only confirmed: once it is out, its cars are exempt from their maintenance.
        draft.set_keeps_cars(booking.number, other_cars.is_some() || draft.is_fixed(booking));
        let cars = cars_handed_over(draft, booking, other_cars)?;
        draft.act(
            Action::Amend,
            Booking { period, cars, needs: draft.still_ahead(period), ..Booking::clone(booking) },
        )?;
        let force = if given.force { Force::For(booking.number) } else { Force::No };
        displaced = draft.decide(force)?.changed(draft, ())?.displaced;
        expect_back_by(draft, booking, &draft.latest(booking).cars, minute_of(at))?;
    }
    let out = Booking { picked_up_at: Some(at), ..Booking::clone(&draft.latest(booking)) };
    let out = draft.act_from(booking, Action::PickUp, out)?;
    displaced.extend(draft.force_if_needed()?);
    Ok((out, displaced))
}

fn cars_handed_over(fleet: &Fleet, booking: &Booking, named: Option<Cars>) -> Result<Cars> {
    let is_named = named.is_some();
    let cars = named.unwrap_or_else(|| booking.cars.clone());
    if cars.len() != booking.quantity as usize {
        return Err(Error::invalid(
            "/vehicles",
            format!("must name as many as the booking's quantity, which is {}", booking.quantity),
        ));
    }
    if is_named {
        request::cars_are_of_models(&fleet.catalog, &cars, &booking.models)?;
    }
    Ok(cars)
}

/// The period of a booking that was to start at `booked`, if it is picked up at `left`.
fn period_from(fleet: &Fleet, booking: &Booking, booked: Minute, left: Minute) -> Result<Period> {
    let period = Period::new(booked.min(left).min(booking.period.end - 1), booking.period.end);
    if period.start >= booking.period.start {
        return Ok(period);
    }
    if fleet.catalog.zone.days(period).len() > limits::PERIOD_DAYS as usize {
        let detail = format!("so early a pickup would make the booking last over {} days", limits::PERIOD_DAYS);
        return Err(Error::invalid("/at", detail));
    }
    if left < fleet.now() - KEEP_COMPLETED_MINUTES {
        let days = KEEP_COMPLETED_MINUTES / (24 * 60);
        return Err(Error::invalid("/at", format!("is before the booking's start, and over {days} days ago")));
    }
    Ok(period)
}

/// The booking's end completed it, though its cars had left and are still out.
fn pick_up_late(
    draft: &mut Draft,
    booking: &Arc<Booking>,
    given: &Handover,
    other_cars: Option<Cars>,
    at: Timestamp,
) -> Result<Taken, Unfinished> {
    if booking.period.end + limits::UNDO_DAYS * 24 * 60 <= draft.now() {
        let detail = format!("The booking was completed over {} days ago. Book its cars anew.", limits::UNDO_DAYS);
        return Err(Error::WrongStatus(detail).into());
    }
    if given.at.is_none() {
        let detail = "The booking is completed, since its end has passed. If its cars are still out, give the time of the pickup as `at`.";
        return Err(Error::WrongStatus(detail.into()).into());
    }
    let (left, cars) = (minute_of(at), cars_handed_over(draft, booking, other_cars)?);
    let period = period_from(draft, booking, booking.period.start, left)?;
    let late = Booking { period, cars, picked_up_at: Some(at), ..Booking::clone(booking) };
    if period != booking.period || late.cars != booking.cars {
        expect_back_by(draft, booking, &late.cars, left)?;
    }
    let out = draft.act_from(booking, Action::PickUpLate, late)?;
    put_on_the_road(draft, &out, &out.cars, left, given.force)?;
    Ok((out, draft.decide(given.force.into())?.changed(draft, ())?.displaced))
}

/// It changes only the past, so no other booking can be in the way.
fn correct(draft: &mut Draft, booking: &Arc<Booking>, at: Timestamp) -> Result<Arc<Booking>> {
    if booking.picked_up_at == Some(at) {
        return Ok(booking.clone());
    }
    let (left, trail) = (minute_of(at), booking.trail());
    let first_back =
        trail.former.iter().map(|former| former.period.end).chain(booking.returned_at.map(minute_of)).min();
    if let Some(back) = first_back.filter(|&back| back < left) {
        let back = draft.catalog.zone.show_minute(back).0;
        return Err(Error::invalid("/at", format!("is after a car came back, at {back}")));
    }
    let booked =
        trail.steps.iter().find(|taken| taken.step == Step::Pickup).map_or(booking.period, |taken| taken.period);
    let period = period_from(draft, booking, booked.start, left)?;
    let mut corrected = Booking { period, picked_up_at: Some(at), ..Booking::clone(booking) };

    // The cars of the pickup are those that no swap had brought in.
    let (mut first_cars, mut brought_in) = (Vec::<CarId>::new(), Vec::new());
    corrected.edit_trail(|trail| {
        for former in &mut trail.former {
            if !brought_in.contains(&former.car) {
                former.period.start = left;
                first_cars.push(former.car);
            }
            brought_in.extend(former.replaced_by);
        }
    });
    first_cars.extend(booking.cars.iter().filter(|car| !brought_in.contains(car)));
    if booking.picked_up_at.is_none_or(|recorded| at < recorded) {
        expect_back_by(draft, booking, &first_cars, left)?;
    }
    draft.act(Action::Correct, corrected)
}
