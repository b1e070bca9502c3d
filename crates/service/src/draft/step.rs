//! Finishing a step of a change: the checker sees its edits, and their events are written.

use super::edit::{Edit, net};
use super::{Draft, Step};
use crate::checker::{Violation, check_booking, check_car, check_move, check_swap};
use crate::life::Action;
use crate::{Error, Result};

impl Draft<'_> {
    /// Finishes the step, and gives whatever cars it freed to the displaced.
    pub(super) fn conclude(&mut self) -> Result<()> {
        self.finish_step()?;
        if self.call_off_stranded_transfers() {
            self.finish_step()?;
        }
        if self.is_trial { Ok(()) } else { self.restore_displaced() }
    }

    pub(super) fn finish_step(&mut self) -> Result<()> {
        let step = std::mem::replace(&mut self.step, Step { first_edit: self.journal.edits.len(), ..Step::default() });
        let edits = net(&self.journal.edits[step.first_edit..]);
        self.fleet.update_plan();
        self.fleet.take_newly_stranded();
        self.step.cost_before = self.transfer_cost();
        self.check(&edits, step)
            .map_err(|violation| Error::Internal(format!("the checker stopped a change: {violation}")))?;
        if self.is_trial { Ok(()) } else { self.write_events(&edits) }
    }

    fn check(&self, edits: &[Edit], step: Step) -> Result<(), Violation> {
        let mut cars = step.cars_to_check;
        for edit in edits {
            cars.extend(edit.cars());
            if let Edit::Booking { before, after, action } = edit {
                check_booking(self, after)?;
                match (before, action) {
                    (Some(before), Action::Move) => check_move(self, before, step.is_forced)?,
                    (_, Action::Swap) => check_swap(self, after)?,
                    _ => {}
                }
            }
        }
        cars.sort_unstable();
        cars.dedup();
        cars.into_iter().try_for_each(|car| check_car(self, car))?;
        match self.unplanned().next() {
            Some(number) => Err(format!("booking {} does not fit on its cars", number.0)),
            None => Ok(()),
        }
    }
}
