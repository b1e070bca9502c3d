//! Deciding a car for a booking that is already out.
//!
//! A car that is out is exempt from its outages, and is counted at its return branch. So the engine is not asked about
//! the booking itself, but about a request for one car from the meeting place, which is never stored.

use fleetfit_engine::{self as engine, Precedence, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::CarId;

use super::solution::id_of_added;
use super::{Decided, Draft, Force, Unfinished};
use crate::Error;
use crate::life::Action;

impl Draft<'_> {
    /// As [`Self::decide`], together with a car for `request`. While that is decided the booking is `meanwhile`, which
    /// has given a car back. If the answer is yes, it becomes what `swapped` makes of the car that was found.
    pub fn decide_replacement(
        &mut self,
        meanwhile: Booking,
        mut request: engine::Booking,
        force: bool,
        swapped: impl FnOnce(CarId) -> Booking,
    ) -> Result<Decided, Unfinished> {
        let (number, stand_in) = (meanwhile.number, id_of_added(self.step.added.len()));
        let before =
            self.booking(number).cloned().ok_or_else(|| Error::Internal("a swapped booking is gone".into()))?;
        self.put_booking(Action::Swap, meanwhile);
        if force {
            request.precedence = Precedence::ABSOLUTE;
        }
        let mut wanted = self.wanted(Force::from(force))?;
        wanted.push((stand_in, request));

        let decided = match self.refuse_stranded(|_| !force) {
            Some(refusal) => refusal,
            None => {
                let mut answer = self.ask_quickly(wanted, force.into(), self.attempt.solution.as_deref())?;
                if let Verdict::Feasible(assignment) = &mut answer.decision.verdict {
                    let found = assignment.iter().find(|(id, _)| *id == stand_in).and_then(|(_, cars)| cars.first());
                    let car = *found.ok_or_else(|| Error::Internal("the engine gave a swap no car".into()))?;
                    assignment.retain(|(id, _)| ![stand_in, number].contains(id));
                    self.act_from(&before, Action::Swap, swapped(car))?;
                }
                self.accept(answer, force.into())?
            }
        };
        self.decision = Some(decided.decision.clone());
        if decided.is_feasible() {
            self.conclude()?;
        }
        Ok(decided)
    }
}
