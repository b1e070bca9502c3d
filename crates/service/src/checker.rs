//! The checker, which sees every change before it is stored and every yes before it is said.
//!
//! It reads the records alone and states the rules as the manual does. It shares no code with the search, nor with the
//! translation of records into the engine's terms, so a fault in either is caught here.

use fleetfit_store::{Block, Booking, Transfer};
use fleetfit_units::{CarId, Minute};
use fleetfit_wire::Status;

use crate::fleet::Fleet;

/// Which rule is broken. Always a fault in fleetfit, never in a request.
pub type Violation = String;

/// A booking has as many cars as it asked for, for as long as it asked.
pub fn check_booking(fleet: &Fleet, booking: &Booking) -> Result<(), Violation> {
    if !booking.status.holds_cars() {
        return Ok(());
    }
    let mut cars = booking.cars.clone();
    cars.sort_unstable();
    cars.dedup();
    if cars.len() != booking.cars.len() || cars.len() != booking.quantity as usize {
        return Err(format!("booking {} wants {} cars and has {:?}", booking.number.0, booking.quantity, booking.cars));
    }
    if booking.needs.start > booking.period.start.max(fleet.now()) || booking.needs.end < booking.period.end {
        return Err(format!("booking {} has its cars for only part of its period", booking.number.0));
    }
    Ok(())
}

/// A booking that the service moved of its own accord was free to move.
pub fn check_move(fleet: &Fleet, before: &Booking, forced: bool) -> Result<(), Violation> {
    let frozen = before.period.start <= fleet.now() + fleet.catalog.settings.freeze_minutes;
    if before.status == Status::Active || (!forced && (before.pinned || frozen)) {
        return Err(format!("booking {} was moved, though its cars are fixed", before.number.0));
    }
    Ok(())
}

/// The car that a swap has just handed over was free to go, which [`check_car`] does not ask of a car that is out.
pub fn check_swap(fleet: &Fleet, booking: &Booking) -> Result<(), Violation> {
    let Some(car) = booking.trail().former.last().and_then(|former| former.replaced_by) else {
        return Err(format!("booking {} got no car in its swap", booking.number.0));
    };
    let (vehicle, schedule, now) = (fleet.catalog.vehicle(car), fleet.schedule(car), fleet.now());
    let (owned, turnaround) = (fleet.catalog.time_owned(vehicle), fleet.catalog.settings.turnaround_minutes);
    let is_in_the_way = |block: &Block| {
        block.period.start < booking.needs.end && now < block.period.end.max(block.period.start + turnaround)
    };
    let is_free = turned_around(fleet, car) <= now
        && owned.start <= now
        && booking.needs.end <= owned.end
        && !schedule.blocks.iter().any(|block| is_in_the_way(block))
        && schedule.transfers.iter().all(|transfer| transfer.done || transfer.period.start > now)
        && booking.swapped_in(car).is_some_and(|(_, branch)| branch == vehicle.branch);
    if is_free { Ok(()) } else { Err(format!("booking {} got car {}, which was not free", booking.number.0, car.0)) }
}

/// When the car is ready after the last booking that gave it back.
fn turned_around(fleet: &Fleet, car: CarId) -> Minute {
    let (vehicle, schedule) = (fleet.catalog.vehicle(car), fleet.schedule(car));
    let completed = schedule.bookings.iter().filter(|it| it.status == Status::Completed).map(|it| it.needs.end);
    let former = schedule.former.iter().flat_map(|booking| &booking.trail().former);
    let back = completed.chain(former.filter(|it| it.car == car).map(|it| it.period.end)).max();
    back.filter(|&back| !vehicle.is_ready_after(back))
        .map_or(Minute::DAWN, |back| back + fleet.catalog.settings.turnaround_minutes)
}

/// From now on, the car is in one place at a time, and is what its bookings asked for.
pub fn check_car(fleet: &Fleet, car: CarId) -> Result<(), Violation> {
    let (vehicle, schedule, zone) = (fleet.catalog.vehicle(car), fleet.schedule(car), &fleet.catalog.zone);
    let (now, turnaround) = (fleet.now(), fleet.catalog.settings.turnaround_minutes);
    let arrives = vehicle.in_service_from.map_or(Minute::DAWN, |day| zone.start_of(day));
    let leaves = vehicle.retired_from.map_or(Minute::NEVER, |day| zone.start_of(day));
    let stops = schedule.blocks.iter().map(|block| block.period);
    let mut stops: Vec<_> = stops.map(|stop| (stop.start, stop.end.max(stop.start + turnaround))).collect();
    stops.retain(|&(_, end)| end > now);
    stops.sort_unstable();
    // Each end becomes the latest so far, so the last stop to start before a moment speaks for all that do.
    (1..stops.len()).for_each(|index| stops[index].1 = stops[index].1.max(stops[index - 1].1));
    let in_workshop_until = |before| stops[..stops.partition_point(|stop| stop.0 < before)].last().map(|stop| stop.1);
    let turned_around = turned_around(fleet, car);

    let mut free_from = Minute::DAWN;
    for booking in schedule.bookings.iter().filter(|booking| booking.status.holds_cars()) {
        let (from, until) = (booking.needs.start.max(now), booking.needs.end);
        let broken = if from < free_from {
            Some("is still with the booking before")
        } else if booking.status == Status::Active {
            // A car that is out stays with its driver, whatever else is planned for it.
            None
        } else if from < turned_around {
            Some("is still being turned around")
        } else if !booking.models.contains(&vehicle.model) {
            Some("is of another model")
        } else if from < arrives || until > leaves {
            Some("is not in the fleet")
        } else if in_workshop_until(until).is_some_and(|end| from < end) {
            Some("is in maintenance")
        } else {
            None
        };
        if let Some(broken) = broken {
            return Err(format!("booking {} has car {}, which {broken}", booking.number.0, car.0));
        }
        free_from = until + turnaround;
    }
    if fleet.catalog.branches.is_empty() { Ok(()) } else { check_journeys(fleet, car) }
}

enum Errand<'a> {
    Booking(&'a Booking),
    Block(&'a Block),
    Transfer(&'a Transfer),
}

/// The car can get from each thing that it has to do to the next, but for those that are known to be out of its reach.
fn check_journeys(fleet: &Fleet, car: CarId) -> Result<(), Violation> {
    let (vehicle, schedule, now) = (fleet.catalog.vehicle(car), fleet.schedule(car), fleet.now());
    let (turnaround, owned) = (fleet.catalog.settings.turnaround_minutes, fleet.catalog.time_owned(vehicle));
    let drive = |from, to| {
        let way = fleet.catalog.branches.way(from, to);
        way.map(|way| way.minutes).ok_or_else(|| format!("car {} has no way from {from:?} to {to:?}", car.0))
    };
    let blocked_until = |block: &Block| block.period.end.max(block.period.start + turnaround);

    let bookings = schedule.bookings.iter().filter(|it| it.status.holds_cars());
    let blocks = schedule.blocks.iter().filter(|it| {
        blocked_until(it) > now.max(owned.start) && it.period.start < owned.end && !fleet.is_stranded(car, it.number.0)
    });
    let transfers = schedule.transfers.iter().filter(|it| !it.done && !fleet.is_stranded(car, it.number.0));
    let mut errands: Vec<_> = (bookings.map(|it| (it.needs.start, Errand::Booking(it))))
        .chain(transfers.map(|it| (it.period.start, Errand::Transfer(it))))
        .chain(blocks.map(|it| (it.period.start.max(now), Errand::Block(it))))
        .collect();
    errands.sort_by_key(|(start, _)| *start);

    // Where the car is, from when it may be driven on, and from when it may be rented but for the drive.
    let (mut at, mut free) = (vehicle.branch, now.max(owned.start));
    let arrived = schedule.transfers.iter().filter(|it| it.done && !vehicle.is_ready_after(it.period.end));
    let arrived = arrived.map(|it| it.period.end + it.turnaround_left.min(turnaround));
    let mut ready = arrived.fold(free.max(turned_around(fleet, car)), Minute::max);
    for (start, errand) in errands {
        let (is_in_time, to, end, owed) = match errand {
            Errand::Booking(booking) => {
                let end = booking.needs.end.max(start + drive(booking.pickup_branch, booking.return_branch)?);
                let is_in_time =
                    booking.status == Status::Active || ready + drive(at, booking.pickup_branch)? <= start.max(now);
                (is_in_time, booking.return_branch, end, turnaround)
            }
            Errand::Block(block) => {
                (at == block.branch || free + drive(at, block.branch)? <= start, block.branch, blocked_until(block), 0)
            }
            Errand::Transfer(transfer) => {
                let is_in_time = start <= now || free + drive(at, transfer.from)? <= start;
                (is_in_time, transfer.to, transfer.period.end, transfer.turnaround_left.min(turnaround))
            }
        };
        if !is_in_time {
            return Err(format!("car {} cannot be where it is wanted at {start:?}", car.0));
        }
        (at, free, ready) = (to, free.max(end), ready.max(end + owed));
    }
    Ok(())
}
