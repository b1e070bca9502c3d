//! Taking cars back: all of a booking's, some of them, or as a correction.

use std::sync::Arc;

use fleetfit_store::{Booking, FormerCar, minute_of};
use fleetfit_units::{BranchId, CarId, Cars, Minute, Period};
use fleetfit_wire::{Return, Status};
use jiff::Timestamp;

use super::road::{expect_correctable, expect_had_by, had_since, handed_on_at};
use super::{Taken, time_of, unchanged};
use crate::draft::{Draft, Unfinished};
use crate::fleet::Fleet;
use crate::input::{each, request};
use crate::life::Action;
use crate::text::quoted;
use crate::{Error, Result};

pub(super) fn take_back(draft: &mut Draft, booking: &Arc<Booking>, given: &Return) -> Result<Taken, Unfinished> {
    let at = time_of(draft, given.at.as_ref())?;
    let branch = draft.catalog.branches.known_if_given("/branch", given.branch.as_deref())?;
    if given.correct {
        expect_correctable(draft, booking, given.at.as_ref())?;
    } else if !Action::Return.is_done_for(booking) {
        Action::Return.is_allowed_for(booking)?;
    }
    let named = named_cars(draft, booking, given.vehicles.as_deref())?;
    if given.correct {
        let corrected = correct(draft, booking, &named, at, branch)?;
        return Ok((corrected, draft.decide(given.force.into())?.changed(draft, ())?.displaced));
    }
    let cars: Cars = named.into_iter().filter(|car| booking.cars.contains(car)).collect();
    if Action::Return.is_done_for(booking) || cars.is_empty() {
        return Ok(unchanged(booking));
    }

    let (back, branch) = (minute_of(at), branch.unwrap_or(booking.return_branch));
    let after = if cars.len() == booking.cars.len() {
        draft.act(Action::Return, returned(draft, Booking { return_branch: branch, ..Booking::clone(booking) }, at)?)?
    } else {
        cars.iter().try_for_each(|&car| expect_had_by(draft, booking, car, back))?;
        let rest = draft.act(Action::ReturnSome, without(draft, booking, &cars, back, branch))?;
        cars.iter().for_each(|&car| draft.car_came_back(car, back, branch));
        rest
    };
    Ok((after, draft.force_if_needed()?))
}

/// The booking once it has given some cars back. It may be left with none.
pub(super) fn without(fleet: &Fleet, booking: &Booking, cars: &[CarId], back: Minute, branch: BranchId) -> Booking {
    let mut rest = booking.clone();
    rest.cars.retain(|car| !cars.contains(car));
    rest.quantity = rest.cars.len() as u32;
    let former = |&car: &CarId| FormerCar {
        car,
        period: Period::new(had_since(fleet, booking, car), back),
        branch,
        replaced_by: None,
    };
    rest.edit_trail(|trail| trail.former.extend(cars.iter().map(former)));
    rest
}

/// All that the booking has, if none are named. They may be some that it has given back already.
fn named_cars(fleet: &Fleet, booking: &Booking, ids: Option<&[String]>) -> Result<Cars> {
    let Some(ids) = ids else { return Ok(booking.cars.clone()) };
    if ids.is_empty() {
        return Err(Error::invalid("/vehicles", "must name a car: leave it out to return them all"));
    }
    let cars = request::cars(&fleet.catalog, ids)?;
    each("/vehicles", &cars, |&car| match booking.cars_ever().any(|had| had == car) {
        true => Ok(()),
        false => Err(Error::invalid("", is_not_its_car(fleet, booking, car))),
    })?;
    Ok(cars)
}

pub(super) fn is_not_its_car(fleet: &Fleet, booking: &Booking, car: CarId) -> String {
    let (id, own) = (quoted(&fleet.catalog.vehicle(car).id), &booking.cars[..booking.cars.len().min(10)]);
    format!("{id} is not with this booking, which has {}", fleet.catalog.show_cars(own).join(", "))
}

/// The booking with all of its cars back at this time.
pub(crate) fn returned(fleet: &Fleet, booking: Booking, at: Timestamp) -> Result<Booking> {
    let back = minute_of(at);
    booking.cars.iter().try_for_each(|&car| expect_had_by(fleet, &booking, car, back))?;
    if let Some(later) = booking.trail().former.iter().find(|former| former.period.end > back) {
        let (car, then) =
            (quoted(&fleet.catalog.vehicle(later.car).id), fleet.catalog.zone.show_minute(later.period.end).0);
        return Err(Error::invalid("/at", format!("is before {car} came back, at {then}: correct that first")));
    }
    Ok(Booking {
        // A period is never empty, but the cars are free from the very minute.
        period: Period::new(booking.period.start, back.max(booking.period.start + 1)),
        needs: Period::new(booking.needs.start.min(back), back),
        returned_at: Some(at),
        ..booking
    })
}

/// Puts right when these cars came back, and where if that is given.
fn correct(
    draft: &mut Draft,
    booking: &Arc<Booking>,
    cars: &[CarId],
    at: Timestamp,
    branch: Option<BranchId>,
) -> Result<Arc<Booking>> {
    let (back, mut corrected) = (minute_of(at), Booking::clone(booking));
    let (last, earlier): (Cars, Cars) = cars.iter().copied().partition(|car| booking.cars.contains(car));
    // Each car, and when it was thought to have come back.
    let mut thought = Vec::new();
    for car in earlier {
        let Some(place) = booking.trail().former.iter().rposition(|former| former.car == car) else { continue };
        let former = booking.trail().former[place];
        if former.replaced_by.is_some() {
            let car = quoted(&draft.catalog.vehicle(car).id);
            return Err(Error::WrongStatus(format!("{car} came back in a swap, whose time cannot be corrected.")));
        }
        let limits = Period::new(former.period.start, booking.returned_at.map_or(Minute::NEVER, minute_of));
        if back < limits.start || (back > limits.end && last.is_empty()) {
            return Err(Error::invalid("/at", "must be between the booking's pickup and its return"));
        }
        let (period, branch) = (Period::new(former.period.start, back), branch.unwrap_or(former.branch));
        corrected.edit_trail(|trail| trail.former[place] = FormerCar { period, branch, ..former });
        thought.push((car, former.period.end));
    }
    if !last.is_empty() {
        if booking.status == Status::Active {
            return Err(Error::WrongStatus("The cars are still out. Return them without `correct`.".into()));
        }
        if last.len() < booking.cars.len() {
            return Err(Error::invalid("/vehicles", "came back with others: undo the return, and return them apart"));
        }
        corrected =
            returned(draft, Booking { return_branch: branch.unwrap_or(booking.return_branch), ..corrected }, at)?;
        thought.extend(last.iter().map(|&car| (car, booking.needs.end)));
    }
    if corrected == **booking {
        return Ok(booking.clone());
    }
    for (car, thought) in thought {
        let handed_on = handed_on_at(draft, booking, car, thought);
        if handed_on.is_some_and(|left| left < back) {
            let car = quoted(&draft.catalog.vehicle(car).id);
            return Err(Error::invalid("/at", format!("is after {car} went out with another booking")));
        }
        let schedule = draft.schedule(car);
        let has_left = handed_on.is_some()
            || schedule.comebacks(car).any(|(_, had)| had.end > thought)
            || schedule.transfers.iter().any(|transfer| (thought..=draft.now()).contains(&transfer.period.start));
        if let Some(branch) = branch.filter(|_| !has_left) {
            draft.move_car(car, branch);
        }
    }
    draft.act(Action::Correct, corrected)
}
