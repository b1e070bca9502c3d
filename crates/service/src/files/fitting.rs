//! Finding the rows that fit, earlier ones first. It is done on a snapshot of the fleet, which meanwhile serves others.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::Duration;

use fleetfit_engine::{Assignment, Budget};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{Status, limits};
use rustc_hash::FxHashMap;

use super::findings::Fault;
use super::import::Import;
use super::pass::{Admission, Pass, attempt};
use super::table::Table;
use crate::draft::{Attempt, Decided, Draft, Force, Solution};
use crate::life::Action;
use crate::solvers::Queue;
use crate::{Call, Error, Result, Service};

/// The searches for single rows may take this many times the budget for the whole file, and at most [`LONGEST`].
const BUDGETS: u32 = 5;
const LONGEST: Duration = Duration::from_millis(limits::BUDGET_MS as u64);
/// One row may take this share of what is left of that.
const SHARES: u32 = 8;

#[derive(Default)]
pub struct FittingRows {
    /// Rows are known by their indexes in the file.
    pub left_out: BTreeMap<usize, Fault>,
    /// The plan that was found: the cars of each row's new booking, and of the stored bookings that moved or were edited.
    cars: FxHashMap<usize, Cars>,
    moved: Assignment,
}

impl FittingRows {
    /// The plan, for a draft that a pass has been made on. Finding it again could take longer than the budget.
    pub fn solution<T: Table>(&self, draft: &Draft, pass: &Pass<T>) -> Option<Solution> {
        let added =
            pass.added().enumerate().filter_map(|(place, (index, _))| Some((place, self.cars.get(&index)?.clone())));
        (!self.cars.is_empty() || !self.moved.is_empty()).then(|| Solution::plan(draft, added, &self.moved))
    }
}

impl Service {
    /// `None` if the time ran out.
    pub(super) async fn fitting_rows<T: Table>(
        &self,
        call: &Call,
        budget: Duration,
        import: Arc<Import<T>>,
        stored: Arc<T::Stored>,
    ) -> Result<Option<FittingRows>> {
        let fleet = self.read(call, |fleet| Ok(fleet.clone())).await?;
        let attempt = Attempt::first(call.caller.clone(), budget.saturating_mul(BUDGETS).min(LONGEST));
        // When the searches' time is up, the quick steps still settle most rows.
        let found = self.solve(Queue::Long, attempt.deadline + LONGEST, move |whole| {
            let search = RowByRow { import: &import, whole, left_open: Vec::new() };
            Draft::alone(fleet, &attempt, |draft| search.run(draft, &stored))
        });
        found.await?.transpose()
    }
}

struct RowByRow<'a, T: Table> {
    import: &'a Import<T>,
    whole: &'a Budget,
    /// Rows taken whose cars the fleet now holds to, though the file left them open; each with the cars that it must keep.
    left_open: Vec<(BookingId, Cars)>,
}

impl<T: Table> RowByRow<'_, T> {
    fn run(mut self, draft: &mut Draft, stored: &T::Stored) -> Result<FittingRows> {
        let (import, before) = (self.import, draft.live_bookings().cloned().collect::<Vec<_>>());
        let pass =
            Pass::<T>::over(&import.file, draft, stored, |draft, index, change| self.admit(draft, index, change))?;

        let cars_of =
            |number| draft.booking(number).filter(|booking| booking.status.holds_cars()).map(|booking| &booking.cars);
        let cars = pass.added().filter_map(|(index, number)| Some((index, cars_of(number?)?.clone()))).collect();
        let edited = pass.applied.iter().filter(|(_, it)| it.update.is_some()).filter_map(|(_, it)| it.booking);
        let moved = before.iter().filter(|was| cars_of(was.number) != Some(&was.cars)).map(|was| was.number);
        let changed: BTreeSet<_> = edited.chain(moved).collect();
        let moved = changed.into_iter().filter_map(|number| Some((number, cars_of(number)?.clone()))).collect();
        Ok(FittingRows { cars, moved, left_out: pass.faults })
    }

    fn admit(&mut self, draft: &mut Draft, index: usize, change: &T::Change) -> Result<Admission> {
        if self.whole.is_spent() {
            return Ok(Err(Fault::Undecided));
        }
        let (savepoint, edits) = (draft.savepoint(), draft.edit_count());
        let applied = match attempt::<T>(draft, &self.import.file, index, change, drop)? {
            Ok(applied) => applied,
            Err(fault) => {
                if draft.edit_count() > edits {
                    draft.undo_to(savepoint);
                }
                return Ok(Err(fault));
            }
        };
        let added = applied.booking.filter(|_| applied.update.is_none());
        let open = added.and_then(|number| left_open(draft, draft.booking(number)?));
        let mut decided = decide(draft)?;
        if self.could_reopening_help(draft, &decided) {
            self.reopen(draft)?;
            decided = decide(draft)?;
        }
        if decided.is_feasible() {
            self.left_open.extend(open);
            return Ok(Ok(applied));
        }
        let reason = decided.reason(draft, &draft.attempt.caller);
        draft.undo_to(savepoint);
        Ok(Err(reason.map_or(Fault::Undecided, |reason| Fault::Infeasible(reason.detail))))
    }

    fn could_reopening_help(&self, draft: &Draft, decided: &Decided) -> bool {
        let mut open = self.left_open.iter().filter_map(|(number, _)| draft.booking(*number));
        decided
            .proof
            .as_ref()
            .is_some_and(|proof| open.any(|booking| draft.padded(booking.needs).overlaps(proof.period)))
    }

    fn reopen(&self, draft: &mut Draft) -> Result<()> {
        for (number, cars) in &self.left_open {
            let booking = draft.booking(*number).ok_or_else(|| Error::Internal("a row's booking is gone".into()))?;
            draft.act(Action::Amend, Booking { cars: cars.clone(), ..Booking::clone(booking) })?;
        }
        Ok(())
    }
}

/// For a booking that will be fixed to whichever cars it is given: those that it must have.
fn left_open(draft: &Draft, booking: &Booking) -> Option<(BookingId, Cars)> {
    let keeps_cars = booking.pinned || booking.period.start <= draft.now();
    let kept = if keeps_cars { booking.cars.clone() } else { Cars::new() };
    let is_open = matches!(booking.status, Status::Held | Status::Confirmed) && kept.len() < booking.quantity as usize;
    (is_open && draft.is_fixed(booking)).then_some((booking.number, kept))
}

fn decide(draft: &mut Draft) -> Result<Decided> {
    let budget = Budget::until(draft.attempt.deadline, draft.seed()).share(SHARES);
    draft.decide_within(Force::No, &budget)
}
