//! Finding the rows that fit, earlier ones first. It is done on a snapshot of the fleet, which meanwhile serves others.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use fleetfit_engine::{Assignment, Budget};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{Status, limits};
use rustc_hash::FxHashMap;

use super::findings::Fault;
use super::import::{Admission, Import};
use super::table::{Numbered, Table};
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
    pub left_out: BTreeMap<u32, Fault>,
    /// The plan that was found: the cars of each row's booking, and of the stored bookings that moved.
    cars: FxHashMap<u32, Cars>,
    moved: Assignment,
}

impl FittingRows {
    /// The plan, for a draft to which these rows were added. Finding it again could take longer than the budget.
    pub fn solution(&self, draft: &Draft, rows: impl Iterator<Item = u32>) -> Option<Solution> {
        let added = rows.enumerate().filter_map(|(place, row)| Some((place, self.cars.get(&row)?.clone())));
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
        let pass = import.pass(draft, stored, |draft, row| self.admit(draft, row))?;

        let cars_of =
            |number| draft.booking(number).filter(|booking| booking.status.holds_cars()).map(|booking| &booking.cars);
        let cars =
            pass.added.iter().filter_map(|&(index, number)| Some((import.rows[index].row, cars_of(number?)?.clone())));
        let moved = before.iter().filter_map(|was| {
            cars_of(was.number).filter(|cars| **cars != was.cars).map(|cars| (was.number, cars.clone()))
        });
        Ok(FittingRows { cars: cars.collect(), moved: moved.collect(), left_out: pass.faults })
    }

    fn admit(&mut self, draft: &mut Draft, row: &Numbered<T::Item>) -> Result<Admission> {
        if self.whole.is_spent() {
            return Ok(Err(Fault::Undecided));
        }
        let savepoint = draft.savepoint();
        let number = match self.import.add(draft, row, drop)? {
            Ok(number) => number,
            Err(fault) => return Ok(Err(fault)),
        };
        let open = number.and_then(|number| left_open(draft, draft.booking(number)?));
        let mut decided = decide(draft)?;
        if self.could_reopening_help(draft, &decided) {
            self.reopen(draft)?;
            decided = decide(draft)?;
        }
        if decided.is_feasible() {
            self.left_open.extend(open);
            return Ok(Ok(number));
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
