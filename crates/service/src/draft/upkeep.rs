//! What a fleet does unasked: following the clock, and giving displaced bookings their cars back.

use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::{Cars, Period};
use fleetfit_wire::Status;
use jiff::Timestamp;

use super::{Cause, Draft, Force, Grip};
use crate::fleet::late_until;
use crate::{Error, Result};

impl Draft<'_> {
    /// Brings the fleet up to `now`. It comes before every batch of operations, so nothing waits on a timer.
    pub fn follow_clock(&mut self, now: Timestamp) -> Result<()> {
        let before = self.now();
        self.fleet.advance_clock(now);
        let now = self.now();
        // A displaced booking under way needs less with each minute, and may come to fit.
        self.freed |= now > before && self.displaced().any(|booking| booking.period.start < now);

        while let Some(due) = self.next_due() {
            let booking = Booking::clone(&due);
            match booking.status {
                Status::Held | Status::Displaced => {
                    self.put_booking(Booking { status: Status::Expired, cars: Cars::new(), ..booking }, Cause::Expired);
                }
                Status::Confirmed => {
                    self.put_booking(Booking { status: Status::Completed, ..booking }, Cause::Completed);
                }
                Status::Active => {
                    let needs = Period::new(booking.needs.start, late_until(now));
                    self.put_booking(Booking { needs, ..booking }, Cause::Overdue);
                }
                Status::Completed | Status::Cancelled | Status::Expired => {
                    self.fleet.set_booking(booking.number, None);
                }
            }
        }

        self.fleet.reseat(|_| true);
        if self.unseated().len() > 0 {
            // Lateness counts as force.
            let budget = self.budget(self.terms.upkeep_budget);
            let ruling = self.decide_within(Force::Yes, &budget)?;
            if !ruling.is_feasible() {
                return Err(Error::Internal(format!("cars that are out cannot be placed: {:?}", ruling.proof)));
            }
            self.conclude(&ruling.displaced)?;
        }
        Ok(())
    }

    /// Seals what has been done and, if it freed cars, decides the displaced again, oldest first.
    pub(super) fn conclude(&mut self, just_displaced: &[Arc<Booking>]) -> Result<()> {
        self.seal()?;
        if !std::mem::take(&mut self.freed) || self.trial {
            return Ok(());
        }
        let is_older = |booking: &&Arc<Booking>| !just_displaced.iter().any(|other| other.number == booking.number);
        let waiting: Vec<_> = self.displaced().filter(is_older).cloned().collect();
        let budget = self.budget(self.terms.upkeep_budget);
        for booking in waiting {
            let savepoint = self.savepoint();
            let restored = self.put_booking(self.restored(Booking::clone(&booking)), Cause::Restored);
            self.grip(restored.number, Grip { keeps_cars: false, prevails: false });
            if !self.decide_within(Force::No, &budget.share(2))?.is_feasible() {
                self.undo_to(savepoint);
            }
        }
        Ok(())
    }

    /// A displaced booking with its former status, and its former cars as the ones that it would rather have.
    pub fn restored(&self, booking: Booking) -> Booking {
        let status = if booking.expires_at.is_some() { Status::Held } else { Status::Confirmed };
        Booking { status, needs: self.still_ahead(booking.period), ..booking }
    }
}
