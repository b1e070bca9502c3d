//! What the passing of time does to a fleet.
//!
//! Before each batch of operations the fleet is taken through every moment since the last at which something was due,
//! in order. So it comes out the same whether or not anybody looked in between, and only webhooks need a timer.

use std::time::Instant;

use fleetfit_engine::Budget;
use fleetfit_store::Booking;
use jiff::Timestamp;

use super::{Draft, Force};
use crate::life::{self, Action};
use crate::solvers::blocking;
use crate::{Error, Result};

impl Draft<'_> {
    pub fn follow_clock(&mut self, now: Timestamp) -> Result<()> {
        self.is_unasked = true;
        if self.next_moment(now).is_some() {
            blocking(|| -> Result<()> {
                while let Some(moment) = self.next_moment(now) {
                    self.pass(moment)?;
                }
                Ok(())
            })?;
        }
        self.fleet.advance_clock(now);
        self.keep_late_cars_out()?;
        self.settle()
    }

    fn pass(&mut self, moment: Timestamp) -> Result<()> {
        self.fleet.advance_clock(moment);
        while let Some((_, action, booking)) = self.next_due().filter(|&(due, ..)| due <= self.head.clock) {
            // With no return recorded, a one-way rental that was booked shorter than its drive is still on the way.
            let needs = if action == Action::Complete { self.time_kept(booking) } else { booking.needs };
            self.act(action, Booking { needs, ..Booking::clone(booking) })?;
        }
        self.fleet.update_plan();
        let (now, is_too_late) = (self.now(), self.when_lateness_bites(self.head.clock).is_some());
        // If a late car changes the plan, its transfers wait for the next pass, which is at this same moment.
        if self.unplanned().len() == 0 && !is_too_late {
            self.follow_transfers();
        }
        self.fleet.displaced.drop_obstacles_before(now);
        // The late cars' records are written only when a decision needs them, or a long wait would fill the log.
        if is_too_late || self.unplanned().len() > 0 || self.fleet.displaced.next_to_decide(now).is_some() {
            self.keep_late_cars_out()?;
        }
        self.settle()
    }

    fn keep_late_cars_out(&mut self) -> Result<()> {
        let is_due = |booking: &Booking| life::due(booking).is_some_and(|(due, _)| due <= self.head.clock);
        let late: Vec<_> = self.overdue().filter(|booking| is_due(booking)).cloned().collect();
        late.iter().try_for_each(|booking| self.act(Action::RunLate, Booking::clone(booking)).map(drop))
    }

    /// Lateness counts as force. Each moment has the same time for it, however many are passed at once.
    fn settle(&mut self) -> Result<()> {
        self.fleet.update_plan();
        if self.unplanned().len() > 0 {
            let budget = Budget::until(Instant::now() + self.journal.search_budget, self.seed());
            let decided = self.decide_within(Force::Yes, &budget)?;
            if !decided.is_feasible() {
                return Err(Error::Internal(format!("cars that are out cannot be placed: {:?}", decided.proof)));
            }
        }
        self.conclude()?;
        self.journal.search_time_left = self.journal.search_budget;
        Ok(())
    }
}
