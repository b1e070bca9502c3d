//! What the passing of time does to a fleet's bookings, and when.

use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Included};
use std::sync::Arc;

use fleetfit_store::{Booking, minute_of, timestamp_of};
use fleetfit_units::{BookingId, Minute, Period};
use fleetfit_wire::{Status, limits};
use jiff::Timestamp;

use super::Fleet;

/// A completed booking bears on decisions until its cars are turned around, and the turnaround may yet be raised.
pub const KEEP_COMPLETED_MINUTES: i32 = limits::TURNAROUND_MINUTES as i32;

/// An overdue booking's cars count as out for at least this much longer.
const LATE_MINUTES: i32 = 15;
/// And for up to this much more, so that its record need not be written every minute.
const LATE_STEP_MINUTES: i32 = 5;

/// Until when the cars of a booking that is overdue now count as out.
pub fn late_until(now: Minute) -> Minute {
    Minute(((now.0 + LATE_MINUTES).div_euclid(LATE_STEP_MINUTES) + 1) * LATE_STEP_MINUTES)
}

/// When time next changes the booking, in milliseconds.
fn due(booking: &Booking) -> i64 {
    let at = |minute| timestamp_of(minute).as_millisecond();
    match booking.status {
        Status::Completed => at(booking.needs.end + KEEP_COMPLETED_MINUTES),
        _ if booking.is_overdue() => at(booking.needs.end - LATE_MINUTES),
        _ => at(booking.period.end).min(booking.expires_at.map_or(i64::MAX, |expiry| expiry.as_millisecond())),
    }
}

pub(super) fn is_worth_keeping(booking: &Booking, now: Timestamp) -> bool {
    booking.status.is_live() || (booking.status == Status::Completed && due(booking) > now.as_millisecond())
}

#[derive(Clone, Debug, Default)]
pub(super) struct Agenda {
    due: BTreeSet<(i64, BookingId)>,
    /// Of live bookings only.
    starts: BTreeSet<(Minute, BookingId)>,
    ends: BTreeSet<(Minute, BookingId)>,
    displaced: BTreeSet<BookingId>,
}

impl Agenda {
    pub fn add(&mut self, booking: &Booking) {
        self.due.insert((due(booking), booking.number));
        if booking.status.is_live() {
            self.starts.insert((booking.period.start, booking.number));
            self.ends.insert((booking.period.end, booking.number));
        }
        if booking.status == Status::Displaced {
            self.displaced.insert(booking.number);
        }
    }

    pub fn remove(&mut self, booking: &Booking) {
        self.due.remove(&(due(booking), booking.number));
        self.starts.remove(&(booking.period.start, booking.number));
        self.ends.remove(&(booking.period.end, booking.number));
        self.displaced.remove(&booking.number);
    }
}

impl Fleet {
    /// The clock never goes back. Bookings whose start comes within the freeze are unseated, to be seated as fixed.
    pub fn advance_clock(&mut self, to: Timestamp) {
        let (before, freeze) = (self.now(), self.catalog.settings.freeze_minutes);
        self.head.clock = self.head.clock.max(to);
        if minute_of(to) > before {
            self.unseat_starting(before + freeze, minute_of(to) + freeze);
        }
    }

    /// Unseats the bookings under way, to be seated from now on only. Before force moves one, its past must be out of
    /// the plan, or it would not fit on a car that has just come free.
    pub fn unseat_started(&mut self) {
        self.unseat_starting(Minute::DAWN, self.now());
    }

    fn unseat_starting(&mut self, after: Minute, up_to: Minute) {
        let last = BookingId(u64::MAX);
        for &(_, number) in self.agenda.starts.range((Excluded((after, last)), Included((up_to, last)))) {
            if self.plan.remove(number).is_some() {
                self.unseated.insert(number);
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

    /// A booking that time has changed. It stays due until it is set again.
    pub fn next_due(&self) -> Option<Arc<Booking>> {
        let &(due, number) = self.agenda.due.first()?;
        self.booking(number).filter(|_| due <= self.head.clock.as_millisecond()).cloned()
    }

    /// Oldest first.
    pub fn displaced(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.agenda.displaced.iter().filter_map(|&number| self.booking(number))
    }

    pub fn live_count(&self) -> usize {
        self.agenda.starts.len()
    }

    /// From the first start to the last end of the live bookings.
    pub fn horizon(&self) -> Option<Period> {
        Some(Period::new(self.agenda.starts.first()?.0, self.agenda.ends.last()?.0))
    }
}
