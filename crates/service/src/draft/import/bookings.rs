//! Adding a booking that was made elsewhere, and may be under way or over.

use std::sync::Arc;

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::{CarId, Cars, Minute, Period};
use fleetfit_wire::{DocumentBooking, Status, Time};
use jiff::Timestamp;

use crate::clock::{CLOCK_SKEW, to_millisecond};
use crate::draft::Draft;
use crate::input::metadata;
use crate::input::request::{Request, cars_are_of_models, expect_way};
use crate::life::{self, Action};
use crate::text::{free_text, name, quoted};
use crate::{Error, Result};

impl Draft<'_> {
    /// One that is over is kept as history, and one under way keeps the cars that it names.
    /// The caller has seen that no finished booking has its id: those are not all in memory.
    pub fn import_booking(&mut self, given: &DocumentBooking) -> Result<Arc<Booking>> {
        let request = Request::read_with(&self.catalog, given.request(), self.any_period(given.period()))?;
        let mut booking = self.new_booking(request);
        if let Some(id) = &given.id {
            booking.id = self.unused_booking_id(id)?;
        }
        booking.reference = free_text("/reference", given.reference.as_deref())?;
        booking.channel = given.channel.as_deref().map(|channel| name("/channel", channel)).transpose()?.map(Arc::from);
        booking.created_at = self.time("/created_at", &given.created_at)?.unwrap_or(booking.created_at);
        booking.picked_up_at = self.time("/picked_up_at", &given.picked_up_at)?;
        booking.metadata = metadata::read(given.metadata.as_ref())?;
        booking.status = given.status.unwrap_or(Status::Confirmed);
        if booking.status == Status::Completed {
            booking.returned_at = self.past_time("/returned_at", &given.returned_at)?;
        }
        if matches!(booking.status, Status::Held | Status::Displaced | Status::Expired) {
            booking.expires_at = self.time("/expires_at", &given.expires_at)?;
        }
        self.import_trail(&mut booking, given)?;
        if self.has_clock() {
            booking = self.bring_up_to_now(booking)?;
        }
        if booking.status.is_live() {
            expect_way(&self.catalog, booking.pickup_branch, booking.return_branch)?;
        }

        let keeps_cars = booking.pinned || booking.status == Status::Active || booking.period.start <= self.now();
        match booking.status {
            Status::Active if booking.cars.len() < booking.quantity as usize => {
                return Err(Error::invalid("/vehicles", "a booking that is picked up must name all of its cars"));
            }
            Status::Held | Status::Confirmed if keeps_cars => {
                cars_are_of_models(&self.catalog, &booking.cars, &booking.models)?
            }
            Status::Cancelled | Status::Expired => booking.cars = Cars::new(),
            _ => {}
        }
        // Plain history says nothing of where a car is now. What was still to come when it was written does.
        let last_seen = match booking.status {
            Status::Completed if given.status == Some(Status::Confirmed) => {
                Some((booking.period.end, booking.return_branch))
            }
            status if status.holds_cars() && booking.period.start <= self.now() => {
                Some((self.now(), booking.pickup_branch))
            }
            _ => None,
        };
        if let Some(last_seen) = last_seen {
            for &car in &booking.cars {
                self.car_was_at(car, booking.swapped_in(car).map_or(last_seen, |(_, branch)| (last_seen.0, branch)));
            }
        }
        let is_under_way = booking.status.holds_cars() && booking.cars.len() == booking.quantity as usize;
        if is_under_way && booking.pickup_branch != booking.return_branch {
            // Its drive began when it did, and not now.
            booking.needs.start = booking.period.start;
        }
        if self.has_clock() && self.is_in_turnaround(&booking) {
            self.step.history.push(booking.clone());
            booking.needs = back_by(booking.needs, self.now() - self.catalog.turnaround());
        }
        self.set_keeps_cars(booking.number, keeps_cars);
        let booking = self.add_booking(booking)?;
        if self.has_clock() && booking.status.holds_cars() {
            let soon = life::when_late_beyond(booking.needs.start - self.catalog.turnaround()) <= self.now();
            for &car in booking.cars.iter().filter(|_| soon) {
                self.give_way_to_late_driver(car)?;
            }
        }
        Ok(booking)
    }

    /// History may overlap anything, so its turnaround starts only once the live bookings have their cars, and is cut
    /// short where one of them needs the car.
    pub(in crate::draft) fn start_turnarounds_of_history(&mut self) {
        // A trial may go on to decide more rows, which this must not keep out.
        if self.is_trial {
            return;
        }
        for booking in std::mem::take(&mut self.step.history) {
            let live = |&car: &CarId| self.schedule(car).bookings.iter().find(|other| other.status.holds_cars());
            let needed = booking.cars.iter().filter_map(live).map(|next| next.needs.start.max(self.now())).min();
            let needs =
                needed.map_or(booking.needs, |needed| back_by(booking.needs, needed - self.catalog.turnaround()));
            self.put_booking(Action::Book, Booking { needs, ..booking });
        }
    }

    /// A booking that was out when it was exported may be overdue by now. As lateness would have done, it displaces
    /// those that came with it and wait for its car; they get another afterwards if one is free.
    fn give_way_to_late_driver(&mut self, car: CarId) -> Result<()> {
        let (schedule, is_imported) =
            (self.schedule(car), |booking: &Booking| booking.number.0 > self.start.head.last_number);
        let Some(late) = schedule.out_with().filter(|out| out.is_overdue() && is_imported(out)) else { return Ok(()) };
        let waits = |booking: &&Arc<Booking>| {
            is_imported(booking) && self.padded(booking.needs).overlaps(self.padded(late.needs))
        };
        for booking in schedule.waiting().filter(waits).cloned().collect::<Vec<_>>() {
            self.put_booking(Action::Book, before_arrival(Action::Displace, Booking::clone(&booking), self.now())?);
        }
        Ok(())
    }

    /// Refuses times that the booking could not have had, and does what the clock would have done by now.
    fn bring_up_to_now(&self, mut booking: Booking) -> Result<Booking> {
        let (now, clock) = (self.now(), self.head.clock);
        if matches!(booking.status, Status::Active | Status::Completed) && booking.period.start > now {
            let detail = format!("cannot be {}: the booking has not started", booking.status.name());
            return Err(Error::invalid("/status", detail));
        }
        if booking.status == Status::Active {
            // It could not be returned until then.
            if booking.picked_up_at.is_some_and(|at| at > clock + CLOCK_SKEW) {
                let now = self.catalog.zone.show_time(clock).0;
                return Err(Error::invalid("/picked_up_at", format!("is in the future: it is now {now}")));
            }
            booking.picked_up_at = booking.picked_up_at.map(|at| at.min(clock));
        }
        if let Some((_, action)) = life::due(&booking).filter(|&(due, _)| due <= clock) {
            booking = before_arrival(action, booking, now)?;
        }
        let no_show = life::no_show_at(&booking, &self.catalog.settings, &self.catalog.zone);
        match booking.status {
            Status::Held if booking.expires_at.is_none() => {
                return Err(Error::invalid("/expires_at", "is required for a booking that is held"));
            }
            Status::Active => booking.needs.start = now,
            Status::Completed => booking.needs = back_by(booking.period, booking.returned_at.map_or(now, minute_of)),
            // It may be under way with no pickup on record. The desk gets the usual time to record one.
            Status::Confirmed if no_show.is_some_and(|due| due <= clock) => {
                booking.edit_trail(|trail| trail.expected_from = Some(clock));
            }
            _ => {}
        }
        Ok(booking)
    }

    fn unused_booking_id(&self, given: &str) -> Result<Arc<str>> {
        match name("/id", given)? {
            "batch" => Err(Error::invalid("/id", "must not be \"batch\", which is the name of a route")),
            id if self.booking_with_id(id).is_some() => Err(booking_exists(id)),
            id => Ok(id.into()),
        }
    }

    /// One that is only a little ahead of the clock counts as now.
    pub(super) fn past_time(&self, pointer: &str, given: &Option<Time>) -> Result<Option<Timestamp>> {
        let (time, clock) = (self.time(pointer, given)?, self.head.clock);
        if !self.has_clock() {
            return Ok(time);
        }
        if time.is_some_and(|time| time > clock + CLOCK_SKEW) {
            let now = self.catalog.zone.show_time(clock).0;
            return Err(Error::invalid(pointer, format!("is in the future: it is now {now}")));
        }
        Ok(time.map(|time| time.min(clock)))
    }

    pub(super) fn time(&self, pointer: &str, given: &Option<Time>) -> Result<Option<Timestamp>> {
        let Some(given) = given else { return Ok(None) };
        let time = self.catalog.zone.parse(given).map_err(|fault| Error::invalid(pointer, fault))?;
        Ok(Some(to_millisecond(time)))
    }
}

/// What happened to a booking before it was imported is no edit of the stored one.
fn before_arrival(action: Action, booking: Booking, now: Minute) -> Result<Booking> {
    Ok(Booking { revision: booking.revision, ..action.apply(booking, now)? })
}

/// The period, cut short if it ends after this moment.
fn back_by(period: Period, latest: Minute) -> Period {
    Period::new(period.start.min(latest), period.end.min(latest))
}

pub fn booking_exists(id: &str) -> Error {
    Error::AlreadyExists(format!("The fleet already has a booking {}.", quoted(id)))
}
