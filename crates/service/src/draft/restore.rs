//! Giving displaced bookings cars again, oldest first.
//!
//! The change that frees the cars does so itself, ahead of any new request, for as long as the writer can spare.
//! Whatever is then left undecided is put off, and decided one at a time like any other request.

use std::time::Instant;

use fleetfit_engine::{self as engine, Budget, Forced, Reason, ReasonKind, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::BookingId;

use super::solution::Wanted;
use super::{Draft, Force, Unfinished};
use crate::fleet::Obstacle;
use crate::life::Action;
use crate::solvers::blocking;
use crate::{Error, Result};

/// One hard booking may take this share of the writer's time, and leaves the rest for those after it.
const SHARES: u32 = 2;

/// A moment at which some models have only so many cars to spare. It refuses most of a long list with no search.
struct Shortage {
    obstacle: Obstacle,
    spare: u64,
}

impl Draft<'_> {
    pub(super) fn restore_displaced(&mut self) -> Result<()> {
        if self.fleet.displaced.next_to_decide(self.now()).is_none() {
            return Ok(());
        }
        let deadline = Instant::now() + self.journal.search_time_left;
        blocking(|| self.restore_within(&Budget::until(deadline, self.seed())))?;
        self.journal.search_time_left = deadline.saturating_duration_since(Instant::now());
        Ok(())
    }

    fn restore_within(&mut self, budget: &Budget) -> Result<()> {
        let (mut shortages, mut is_first) = (Vec::<Shortage>::new(), true);
        while let Some(number) = self.fleet.displaced.next_to_decide(self.now()) {
            let (booking, wanted) = self.displaced_booking(number)?;
            if let Some(shortage) = shortages.iter().find(|shortage| shortage.refuses(&wanted[0].1)) {
                self.fleet.note_obstacle(number, shortage.obstacle.clone());
                continue;
            }
            // The oldest gets the quick steps however late it is.
            let has_time = std::mem::take(&mut is_first) || !budget.is_spent();
            let answer = has_time.then(|| self.ask_within(&wanted, Force::No, &budget.share(SHARES)));
            match answer.filter(|answer| answer.decision.verdict != Verdict::Undecided) {
                Some(answer) => {
                    shortages.extend(Shortage::behind(&answer.decision.verdict, &booking));
                    self.restore_if_feasible(booking, answer)?;
                }
                None => {
                    self.fleet.put_off(&booking);
                    self.put_off_displaced = true;
                }
            }
        }
        Ok(())
    }

    /// Decides a booking that was put off, unless that has been done meanwhile.
    pub fn restore_put_off(&mut self, number: BookingId) -> Result<(), Unfinished> {
        self.is_unasked = true;
        if self.displaced.next_put_off() != Some(number) {
            return Ok(());
        }
        let (booking, wanted) = self.displaced_booking(number)?;
        // A refusal will stand until more cars come free, so it must be true now, and not only a moment ago.
        let is_outdated = |solution: &&super::Solution| {
            matches!(solution.answer.decision.verdict, Verdict::Infeasible(_)) && solution.predates_freed_cars(self)
        };
        let solution = self.attempt.solution.as_deref().filter(|solution| !is_outdated(solution));
        let answer = self.ask_quickly(wanted, Force::No, solution)?;
        Ok(self.restore_if_feasible(booking, answer)?)
    }

    /// The booking, and its request: any cars, and its former ones if they are free.
    fn displaced_booking(&self, number: BookingId) -> Result<(Booking, Wanted)> {
        let booking = self.booking(number).ok_or_else(|| Error::Internal("a displaced booking is gone".into()))?;
        let restored = Action::Restore.apply(Booking::clone(booking), self.now())?;
        Ok((Booking::clone(booking), vec![(number, engine::Booking { fixed: 0, ..self.for_engine(&restored) })]))
    }

    fn restore_if_feasible(&mut self, booking: Booking, answer: Forced) -> Result<()> {
        match &answer.decision.verdict {
            Verdict::Feasible(_) => {
                self.act(Action::Restore, booking)?;
                self.accept(answer, Force::No)?;
            }
            Verdict::Infeasible(proof) => self.fleet.note_obstacle(booking.number, obstacle(proof)),
            Verdict::Undecided => self.fleet.note_obstacle(booking.number, Obstacle::guess(&booking)),
        }
        Ok(())
    }
}

fn obstacle(proof: &Reason) -> Obstacle {
    Obstacle { period: proof.period, models: proof.models.as_slice().into() }
}

impl Shortage {
    fn behind(verdict: &Verdict, refused: &Booking) -> Option<Self> {
        let Verdict::Infeasible(proof @ Reason { kind: ReasonKind::Shortage { needed, available }, .. }) = verdict
        else {
            return None;
        };
        let spare = (available + u64::from(refused.quantity)).checked_sub(*needed)?;
        Some(Self { obstacle: obstacle(proof), spare })
    }

    fn refuses(&self, request: &engine::Booking) -> bool {
        request.period.contains(self.obstacle.period.start)
            && u64::from(request.quantity) > self.spare
            && request.models.iter().all(|model| self.obstacle.models.contains(model))
    }
}
