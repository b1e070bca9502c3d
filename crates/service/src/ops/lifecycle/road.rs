//! Holding a step against where cars have been.
//!
//! The engine decides only what is still ahead, and a car that is out is exempt from its outages. So what is recorded
//! afterwards is held to the history here, and so is a car that is to count as out again.

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::{CarId, Minute};
use fleetfit_wire::{Status, Time, limits};

use crate::draft::{Decided, Draft};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::life::{self, Action};
use crate::text::quoted;
use crate::{Error, Result};

/// When the booking's first cars left.
pub(super) fn left_at(fleet: &Fleet, booking: &Booking) -> Minute {
    // An import by the first release may have stored a pickup in the future.
    booking.picked_up_at.filter(|&at| at <= fleet.head.clock).map_or(booking.period.start, minute_of)
}

/// When the booking got one of the cars that it has.
pub(super) fn had_since(fleet: &Fleet, booking: &Booking, car: CarId) -> Minute {
    booking.swapped_in(car).map_or_else(|| left_at(fleet, booking), |(since, _)| since)
}

/// Refuses an `at` before the booking got this car.
pub(super) fn expect_had_by(fleet: &Fleet, booking: &Booking, car: CarId, at: Minute) -> Result<()> {
    let since = had_since(fleet, booking, car);
    if at >= since {
        return Ok(());
    }
    let what = if booking.swapped_in(car).is_some() { "swap" } else { "pickup" };
    Err(Error::invalid("/at", format!("is before the {what}, at {}", fleet.catalog.zone.show_minute(since).0)))
}

/// Refuses an `at` at which one of the cars had yet to come back from another booking. Later rentals do not count.
pub(super) fn expect_back_by(draft: &Draft, booking: &Booking, cars: &[CarId], at: Minute) -> Result<()> {
    let until = if booking.status == Status::Completed { booking.needs.end } else { Minute::NEVER };
    for &car in cars {
        let until = booking
            .trail()
            .former
            .iter()
            .find(|it| it.car == car && it.period.end > at)
            .map_or(until, |it| it.period.end);
        let others = draft.schedule(car).comebacks(car).filter(|(other, _)| other.number != booking.number);
        let before = others.filter(|(_, had)| had.end > at && had.start < until);
        let Some((other, had)) = before.max_by_key(|(_, had)| had.end) else { continue };
        let (car, back) = (quoted(&draft.catalog.vehicle(car).id), draft.catalog.zone.show_minute(had.end).0);
        let detail = match draft.attempt.caller.sees_channel(other.channel.as_deref()) {
            true => format!("is before {car} came back from another booking, at {back}"),
            false => format!("is before {car} was there to be picked up"),
        };
        return Err(Error::invalid("/at", detail));
    }
    Ok(())
}

/// When another booking was first handed the car, from a moment on.
pub(super) fn handed_on_at(fleet: &Fleet, booking: &Booking, car: CarId, from: Minute) -> Option<Minute> {
    let schedule = fleet.schedule(car);
    let others = schedule.bookings.iter().chain(&schedule.former).filter(|other| other.number != booking.number);
    let picked_up = others.filter(|other| other.picked_up_at.is_some() || other.status == Status::Active);
    let starts =
        picked_up.flat_map(|other| other.spells(car).map(|spell| spell.period.start.max(left_at(fleet, other))));
    starts.filter(|&start| start >= from).min()
}

/// Makes ready for cars that have counted as back since a moment to be out again, with `booking` as it will then be.
pub(crate) fn put_on_the_road(
    draft: &mut Draft,
    booking: &Booking,
    cars: &[CarId],
    back: Minute,
    force: bool,
) -> Result<()> {
    let ahead = draft.still_ahead(booking.needs);
    for &car in cars {
        let schedule = draft.schedule(car);
        let mut out = schedule.bookings.iter().filter(|other| other.status == Status::Active);
        if let Some(other) = out.find(|other| other.number != booking.number) {
            return Err(Decided::car_is_out(draft, car, other, ahead));
        }
        // One that left and came back in that very minute may as well have been before.
        if handed_on_at(draft, booking, car, back + 1).is_some() {
            let car = quoted(&draft.catalog.vehicle(car).id);
            return Err(Error::WrongStatus(format!("{car} has been out with another booking since. Book it anew.")));
        }
        // The clock sends a car that counts as back on its way, whether or not anybody drove it.
        let under_way = schedule.transfer_under_way(draft.now()).map(|transfer| transfer.number);
        if !force && (under_way.is_some() || draft.is_off_the_road(car, ahead)) {
            return Err(Decided::car_is_unavailable(draft, car, ahead, Vec::new()));
        }
        under_way.into_iter().for_each(|transfer| draft.put_transfer(transfer, None));
        draft.move_car(car, booking.swapped_in(car).map_or(booking.pickup_branch, |(_, branch)| branch));
    }
    Ok(())
}

/// Refuses to correct a booking that has left memory, with the history that the correction would be held against.
pub(super) fn expect_correctable(fleet: &Fleet, booking: &Booking, at: Option<&Time>) -> Result<()> {
    Action::Correct.is_allowed_for(booking)?;
    if at.is_none() {
        return Err(Error::invalid("/at", "is required with correct"));
    }
    if booking.needs.end + KEEP_COMPLETED_MINUTES > fleet.now()
        || life::undoable_step(booking, fleet.head.clock).is_some()
    {
        return Ok(());
    }
    Err(Error::WrongStatus(format!("The booking ended over {} days ago, so its times are final.", limits::UNDO_DAYS)))
}
