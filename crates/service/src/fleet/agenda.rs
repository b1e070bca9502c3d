//! A fleet's bookings by time: which start next, which the clock changes next, and which can be forgotten.

use std::ops::Bound::{Excluded, Included};
use std::sync::Arc;

use fleetfit_store::{Booking, Head, minute_of, timestamp_of};
use fleetfit_units::{BookingId, CarId, Minute, Period};
use fleetfit_wire::{Status, limits};
use imbl::OrdSet;
use jiff::Timestamp;

use super::Fleet;
use crate::catalog::Catalog;
use crate::life::{self, Action};

/// A completed booking bears on decisions until its cars are turned around, and the turnaround may yet be raised.
pub const KEEP_COMPLETED_MINUTES: i32 = limits::TURNAROUND_MINUTES as i32;

#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    /// These three hold the live bookings.
    starts: OrdSet<(Minute, BookingId)>,
    ends: OrdSet<(Minute, BookingId)>,
    /// In milliseconds. It leaves out the overdue, which are due every few minutes.
    due: OrdSet<(i64, BookingId)>,
    overdue: OrdSet<BookingId>,
    /// By when their cars came back.
    completed: OrdSet<(Minute, BookingId)>,
}

/// What the clock does next to a live booking of this fleet, and when.
fn due(booking: &Booking, catalog: &Catalog) -> Option<(Timestamp, Action)> {
    let no_show = life::no_show_at(booking, &catalog.settings, &catalog.zone);
    no_show.map(|due| (due, Action::NoShow)).or_else(|| life::due(booking))
}

impl Agenda {
    pub fn add(&mut self, booking: &Booking, catalog: &Catalog) {
        let Some((due, _)) = due(booking, catalog) else {
            self.completed.insert((booking.needs.end, booking.number));
            return;
        };
        self.starts.insert((booking.period.start, booking.number));
        self.ends.insert((booking.period.end, booking.number));
        if booking.is_overdue() {
            self.overdue.insert(booking.number);
        } else {
            self.due.insert((due.as_millisecond(), booking.number));
        }
    }

    pub fn remove(&mut self, booking: &Booking, catalog: &Catalog) {
        let Some((due, _)) = due(booking, catalog) else {
            self.completed.remove(&(booking.needs.end, booking.number));
            return;
        };
        self.starts.remove(&(booking.period.start, booking.number));
        self.ends.remove(&(booking.period.end, booking.number));
        self.overdue.remove(&booking.number);
        self.due.remove(&(due.as_millisecond(), booking.number));
    }
}

impl Fleet {
    /// The clock never goes back.
    pub fn advance_clock(&mut self, to: Timestamp) {
        self.set_head(Head { clock: self.head.clock.max(to), ..self.head });
    }

    /// Takes out of the plan the bookings that the new time fixes, or, when a change is undone, no longer fixes.
    pub fn set_head(&mut self, head: Head) {
        let (before, after, freeze) = (self.now(), minute_of(head.clock), self.catalog.settings.freeze_minutes);
        self.head = head;
        self.plan.set_now(after);
        if after > before {
            self.unplan_starting(before + freeze, after + freeze);
        } else if after < before {
            self.unplan_starting(Minute::DAWN, before + freeze);
            // What the plan was told of a car, such as where it is, may not have been true yet.
            self.stale_cars.extend(self.catalog.vehicles().all().iter().map(|vehicle| vehicle.number));
        }
    }

    /// Takes the bookings under way out of the plan, to be put back from now on only. Before force moves one, its past
    /// must be gone, or it would not fit on a car that has just come free.
    pub fn unplan_started(&mut self) {
        self.unplan_starting(Minute::DAWN, self.now());
    }

    fn unplan_starting(&mut self, after: Minute, up_to: Minute) {
        let last = BookingId(u64::MAX);
        for &(_, number) in self.agenda.starts.range((Excluded((after, last)), Included((up_to, last)))) {
            if self.plan.remove(number).is_some() {
                self.unplanned.insert(number);
            }
        }
    }

    /// Whether only force may change its cars.
    pub fn is_fixed(&self, booking: &Booking) -> bool {
        booking.pinned || booking.status == Status::Active || self.is_within_freeze(booking.period.start)
    }

    pub fn is_within_freeze(&self, start: Minute) -> bool {
        start - self.catalog.settings.freeze_minutes <= self.now()
    }

    /// The next moment, up to `limit`, at which time alone changes something that others depend on.
    pub fn next_moment(&self, limit: Timestamp) -> Option<Timestamp> {
        let limit = limit.max(self.head.clock);
        let due = self.next_due().map(|(due, ..)| due);
        let may_fit = self.when_displaced_may_fit(minute_of(limit)).map(timestamp_of);
        let transfer = self.next_transfer_due().map(|(due, _)| timestamp_of(due));
        [due, may_fit, transfer, self.when_lateness_bites(limit)].into_iter().flatten().min().filter(|&it| it <= limit)
    }

    /// The booking that the clock changes next, the overdue aside: when, and how.
    pub fn next_due(&self) -> Option<(Timestamp, Action, &Arc<Booking>)> {
        let booking = self.booking(self.agenda.due.get_min()?.1)?;
        due(booking, &self.catalog).map(|(due, action)| (due, action, booking))
    }

    /// For settings that change when bookings are no-shows.
    pub(super) fn rewrite_agenda(&mut self) {
        let entry = |booking: &Arc<Booking>| Some((due(booking, &self.catalog)?.0.as_millisecond(), booking.number));
        self.agenda.due = self.bookings().filter(|booking| !booking.is_overdue()).filter_map(entry).collect();
    }

    pub fn overdue(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.agenda.overdue.iter().filter_map(|&number| self.booking(number))
    }

    /// When a late car, if it stays out, next makes a difference to what it has to do afterwards; if that is by `limit`.
    pub fn when_lateness_bites(&self, limit: Timestamp) -> Option<Timestamp> {
        let bites = |late: &Arc<Booking>| {
            let (due, _) = life::due(late).filter(|&(due, _)| due <= limit)?;
            let needed = late.cars.iter().filter_map(|&car| self.when_needed_back(car, late)).min()?;
            Some(timestamp_of(life::when_late_beyond(needed)).max(due))
        };
        self.overdue().filter_map(bites).min().filter(|&moment| moment <= limit)
    }

    /// By when a car must be back from this booking, to make all that it can still make.
    fn when_needed_back(&self, car: CarId, out: &Booking) -> Option<Minute> {
        let (schedule, branches) = (self.schedule(car), &self.catalog.branches);
        let leave_by = |due: Minute, at| due - branches.way(out.return_branch, at).map_or(0, |way| way.minutes);
        let next = schedule.waiting().next();
        let for_booking = next.map(|next| leave_by(next.needs.start, next.pickup_branch) - self.catalog.turnaround());
        if branches.is_empty() {
            return for_booking;
        }
        // A car that has missed the start of a block still drives to it until it would miss the end too.
        let blocks = schedule.blocks.iter().map(|block| (self.time_blocked(block), block.branch));
        let for_blocks = blocks.flat_map(|(time, at)| [leave_by(time.start, at), leave_by(time.end - 1, at)]);
        let for_transfers = schedule.transfers.iter().map(|transfer| leave_by(transfer.period.start, transfer.from));
        for_blocks.chain(for_transfers).filter(|&by| by >= out.needs.end).chain(for_booking).min()
    }

    pub(super) fn is_worth_keeping(&self, booking: &Booking) -> bool {
        booking.status.is_live()
            || (booking.status == Status::Completed && booking.needs.end + KEEP_COMPLETED_MINUTES > self.now())
    }

    /// Drops the bookings and transfers that were completed too long ago to matter. This is not an edit, and cannot be undone.
    pub fn forget_completed(&mut self) {
        while let Some(&(back, number)) = self.agenda.completed.get_min()
            && back + KEEP_COMPLETED_MINUTES <= self.now()
        {
            self.set_booking(number, None);
        }
        self.forget_done_transfers();
    }

    pub fn live_count(&self) -> usize {
        self.agenda.starts.len()
    }

    /// From the first start to the last end of the live bookings.
    pub fn horizon(&self) -> Option<Period> {
        Some(Period::new(self.agenda.starts.get_min()?.0, self.agenda.ends.get_max()?.0))
    }
}
