//! Finding the rows that fit, earlier ones first. It is done on a copy of the fleet, which meanwhile serves others.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::{Assignment, Budget};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{Status, limits};
use rand::SeedableRng;
use rand::rngs::StdRng;
use rustc_hash::FxHashMap;

use super::findings::Fault;
use super::import::{Admission, Import};
use super::table::{Numbered, Table};
use crate::dispatch::Effort;
use crate::draft::{Advice, Cause, Draft, Force, Halt, Journal, Ruling, Terms};
use crate::solvers::Lane;
use crate::writer::Weight;
use crate::{Call, Error, Result, Service};

/// The searches for single rows may take this many times the budget for the whole file, and at most [`LONGEST`].
const BUDGETS: u32 = 5;
const LONGEST: Duration = Duration::from_millis(limits::BUDGET_MS as u64);
/// One row may take this share of what is left of that.
const SHARES: u32 = 8;

#[derive(Default)]
pub struct Sifted {
    pub left_out: BTreeMap<u32, Fault>,
    /// The plan that was found: the cars of each row's booking, and of the stored bookings that moved.
    cars: FxHashMap<u32, Cars>,
    moved: Assignment,
}

impl Sifted {
    /// The plan, for a draft to which these rows were added. Finding it again could take longer than the budget.
    pub fn advice(&self, draft: &Draft, rows: impl Iterator<Item = u32>) -> Option<Advice> {
        let added = rows.enumerate().filter_map(|(place, row)| Some((place, self.cars.get(&row)?.clone())));
        (!self.cars.is_empty() || !self.moved.is_empty()).then(|| Advice::plan(draft, added, &self.moved))
    }
}

impl Service {
    /// `None` if the time ran out.
    pub(super) async fn sift<T: Table>(
        &self,
        call: &Call,
        effort: Effort,
        import: Arc<Import<T>>,
        stored: Arc<T::Stored>,
    ) -> Result<Option<Sifted>> {
        let mut fleet = self.read(call, Weight::Heavy, |fleet| Ok(fleet.clone())).await?;
        let searching = effort.budget.saturating_mul(BUDGETS).min(LONGEST);
        let terms = Terms::new(call.caller.clone(), searching, self.context.decision_budget);
        // When the searches' time is up, the cheap steps still settle most rows.
        let sifted = self.solve(Lane::Long, terms.deadline + LONGEST, move |whole| {
            let (mut journal, mut rng) = (Journal::default(), StdRng::seed_from_u64(whole.seed));
            let draft = Draft::new(&mut fleet, &mut journal, &mut rng, &terms);
            draft.run(|draft| Ok(Sieve { import: &import, whole, frozen: Vec::new() }.sift(draft, &stored)?)).0
        });
        match sifted.await? {
            Some(Ok(sifted)) => Ok(Some(sifted)),
            Some(Err(Halt::Failed(error))) => Err(error),
            Some(Err(Halt::Hard(_))) | None => Ok(None),
        }
    }
}

struct Sieve<'a, T: Table> {
    import: &'a Import<T>,
    whole: &'a Budget,
    /// Rows taken whose cars the fleet now holds to, though the file left them open; each with the cars that it must keep.
    frozen: Vec<(BookingId, Cars)>,
}

impl<T: Table> Sieve<'_, T> {
    fn sift(mut self, draft: &mut Draft, stored: &T::Stored) -> Result<Sifted> {
        draft.only_try();
        let (import, before) = (self.import, draft.live_bookings().cloned().collect::<Vec<_>>());
        let pass = import.pass(draft, stored, |draft, row| self.admit(draft, row))?;

        let cars_of =
            |number| draft.booking(number).filter(|booking| booking.status.holds_cars()).map(|booking| &booking.cars);
        let cars =
            pass.added.iter().filter_map(|&(index, number)| Some((import.rows[index].row, cars_of(number?)?.clone())));
        let moved = before.iter().filter_map(|was| {
            cars_of(was.number).filter(|cars| **cars != was.cars).map(|cars| (was.number, cars.clone()))
        });
        Ok(Sifted { cars: cars.collect(), moved: moved.collect(), left_out: pass.faults })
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
        let mut ruling = decide(draft)?;
        if self.could_thawing_help(draft, &ruling) {
            self.thaw(draft)?;
            ruling = decide(draft)?;
        }
        if ruling.is_feasible() {
            self.frozen.extend(open);
            return Ok(Ok(number));
        }
        let reason = ruling.reason(draft, &draft.terms.caller);
        draft.undo_to(savepoint);
        Ok(Err(reason.map_or(Fault::Undecided, |reason| Fault::Infeasible(reason.detail))))
    }

    fn could_thawing_help(&self, draft: &Draft, ruling: &Ruling) -> bool {
        let mut frozen = self.frozen.iter().filter_map(|(number, _)| draft.booking(*number));
        ruling
            .proof
            .as_ref()
            .is_some_and(|proof| frozen.any(|booking| draft.padded(booking.needs).overlaps(proof.period)))
    }

    fn thaw(&self, draft: &mut Draft) -> Result<()> {
        for (number, cars) in &self.frozen {
            let booking = draft.booking(*number).ok_or_else(|| Error::Internal("a sifted booking is gone".into()))?;
            let thawed = Booking { cars: cars.clone(), ..Booking::clone(booking) };
            draft.put_booking(thawed, Cause::Amended);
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

fn decide(draft: &mut Draft) -> Result<Ruling> {
    let budget = draft.budget(draft.terms.deadline.saturating_duration_since(Instant::now()) / SHARES);
    draft.decide_within(Force::No, &budget)
}
