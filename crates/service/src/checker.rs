//! The checker, which sees every change before it is stored and every yes before it is said.
//!
//! It reads the records alone and states the rules as the manual does. It shares no code with the search, nor with the
//! translation of records into the engine's terms, so a fault in either is caught here.

use fleetfit_store::Booking;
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
    let completed = schedule.bookings.iter().filter(|booking| booking.status == Status::Completed);
    let turned_around = completed.map(|booking| booking.needs.end + turnaround).max().unwrap_or(Minute::DAWN);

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
    Ok(())
}
