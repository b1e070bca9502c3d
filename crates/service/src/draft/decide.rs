//! Where a booking is decided: the engine is asked for cars for all that a change has left without, and the draft takes
//! the plan that it finds.

use std::sync::Arc;
use std::time::Instant;

use fleetfit_engine::{self as engine, Assignment, Budget, Decision, Forced, Precedence, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::BookingId;
use fleetfit_wire::Status;
use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::solution::{HardCase, Wanted, id_of_added, place_of_added, search, unforced};
use super::{Decided, Draft, Force, Solution, Unfinished};
use crate::fleet::Stranded;
use crate::life::Action;
use crate::solvers::blocking;
use crate::{Error, Result};

impl Draft<'_> {
    /// Decides by the quick steps, or else stops the operation, so that a solver can try while the fleet serves others.
    /// An operation may call it once.
    pub fn decide(&mut self, force: Force) -> Result<Decided, Unfinished> {
        self.decide_from(force, None)
    }

    /// The same, with a plan to start from until a solver has found one.
    pub fn decide_from(&mut self, force: Force, start: Option<&Solution>) -> Result<Decided, Unfinished> {
        let wanted = self.wanted(force)?;
        let decided = match self.refuse_stranded(|_| force != Force::Yes) {
            Some(refusal) => refusal,
            None => {
                let answer = self.ask_quickly(wanted, force, self.attempt.solution.as_deref().or(start))?;
                self.accept(answer, force)?
            }
        };
        self.decision = Some(decided.decision.clone());
        if decided.is_feasible() {
            self.conclude()?;
        }
        Ok(decided)
    }

    /// Decides here and now, by all the steps that the budget allows.
    pub fn decide_within(&mut self, force: Force, budget: &Budget) -> Result<Decided> {
        let wanted = self.wanted(force)?;
        if let Some(refusal) = self.refuse_stranded(|_| force != Force::Yes) {
            return Ok(refusal);
        }
        let answer = self.ask_within(&wanted, force, budget);
        self.lessons.learn(&answer.decision);
        self.accept(answer, force)
    }

    /// For a change that always takes effect. Where it leaves later bookings without their cars, it counts as force.
    pub fn force_if_needed(&mut self) -> Result<Vec<String>, Unfinished> {
        self.fleet.update_plan();
        if self.unplanned().len() == 0 {
            return Ok(Vec::new());
        }
        Ok(self.decide(Force::Yes)?.changed(self, ())?.displaced)
    }

    /// A refusal, if the edits have put a block or a transfer that matters out of its car's reach. No plan can mend that.
    pub fn refuse_stranded(&mut self, matters: impl Fn(&Stranded) -> bool) -> Option<Decided> {
        self.fleet.update_plan_with(|_| false);
        let mut stranded = self.fleet.take_newly_stranded().into_iter();
        stranded
            .find(|it| matters(it) && !self.step.may_be_stranded.contains(&it.number))
            .map(|it| Decided::out_of_reach(self, it))
    }

    /// All that should have cars and does not fit on those that it names.
    pub(super) fn wanted(&mut self, force: Force) -> Result<Wanted> {
        if force != Force::No {
            // Those that were in the plan go back first, so that it is the change that is wanted, and not they.
            let changed: FxHashSet<_> = self.unplanned().collect();
            self.fleet.unplan_started();
            self.fleet.update_plan_with(|number| !changed.contains(&number));
        }
        loop {
            let added = &self.step.added;
            self.fleet.update_plan_with(|number| added.binary_search(&number).is_err());
            let Some(booking) = self.may_change_cars_on_the_road(force) else { break };
            // It never left, then. With other cars its drive starts now, and its present ones are still at its pickup branch.
            self.act(Action::Move, booking)?;
        }

        let added = &self.step.added;
        let request = |booking: &Arc<Booking>| {
            let (mut request, place) = (self.for_engine(booking), added.binary_search(&booking.number).ok());
            // An added booking has no cars yet, so the freeze holds it to none.
            let keeps_cars = self.step.keeps_cars.get(&booking.number).copied().or(place.map(|_| booking.pinned));
            if let Some(keeps_cars) = keeps_cars {
                request.fixed = if keeps_cars { request.cars.len() as u32 } else { 0 };
            }
            if force == Force::For(booking.number) {
                request.precedence = Precedence::ABSOLUTE;
            }
            (place.map_or(booking.number, id_of_added), request)
        };
        Ok(self.unplanned().filter_map(|number| self.booking(number)).map(request).collect())
    }

    /// A wanted one-way booking that is taken to have left, though no pickup was recorded, and need not keep its cars.
    fn may_change_cars_on_the_road(&self, force: Force) -> Option<Booking> {
        let may_change = |booking: &Booking| {
            let gives_way = force != Force::No && force != Force::For(booking.number);
            gives_way || self.step.keeps_cars.get(&booking.number) == Some(&false)
        };
        let wanted = self.unplanned().filter_map(|number| self.booking(number));
        let mut on_the_road = wanted.filter(|booking| booking.status != Status::Active && self.is_on_the_road(booking));
        on_the_road.find(|booking| may_change(booking)).map(|booking| Booking::clone(booking))
    }

    /// The answer of the quick steps, which fit a solver's plan to the fleet as it is now.
    pub(super) fn ask_quickly(
        &mut self,
        wanted: Wanted,
        force: Force,
        solution: Option<&Solution>,
    ) -> Result<Forced, Unfinished> {
        let earlier = solution.filter(|solution| solution.is_about(self)).map(|solution| &solution.answer);
        let (seed, has_time) = (self.seed(), Instant::now() < self.attempt.deadline);
        let (lessons, cost_limit) = (self.lessons.current(), self.cost_limit());
        let quickly = |earlier| engine::decide_quickly(&self.plan, &lessons, &wanted, earlier, seed);
        earlier.inspect(|earlier| self.lessons.learn(&earlier.decision));
        let answer = match (earlier, force) {
            // That "no" was true during the request, whatever has happened since.
            (Some(earlier), _) if matches!(earlier.decision.verdict, Verdict::Infeasible(_)) => Some(earlier.clone()),
            (_, Force::No) => {
                let decision = quickly(earlier.map(|earlier| &earlier.decision));
                let falls_short = |decision: &Decision| {
                    decision.verdict == Verdict::Undecided
                        || (decision.is_feasible() && !decision.is_within(cost_limit))
                };
                let solver_gave_up = earlier.is_some_and(|earlier| falls_short(&earlier.decision));
                (!falls_short(&decision) || solver_gave_up || !has_time).then(|| unforced(decision))
            }
            (None, _) if has_time => {
                let decision = quickly(None);
                decision.is_feasible().then(|| unforced(decision))
            }
            _ => Some(blocking(|| engine::force(&self.plan, &wanted, earlier, &Budget::until(Instant::now(), seed)))),
        };
        answer.ok_or_else(|| Unfinished::NeedsSolver(Box::new(HardCase::new(self, wanted, force, cost_limit))))
    }

    /// How much the wanted bookings may add to the engine's plan as the edits have left it.
    fn cost_limit(&self) -> Option<i64> {
        let saved = self.step.planned_cost_before.map_or(0, |before| before - self.plan.transfer_cost());
        Some(saved.saturating_add_unsigned(self.step.cost_limit?))
    }

    pub(super) fn ask_within(&self, wanted: &Wanted, force: Force, budget: &Budget) -> Forced {
        let lessons = self.lessons.current();
        let quick = engine::decide_quickly(&self.plan, &lessons, wanted, None, budget.seed);
        match (&quick.verdict, force) {
            (Verdict::Feasible(_), _) | (Verdict::Infeasible(_), Force::No) => unforced(quick),
            (Verdict::Undecided, Force::No) if budget.is_spent() => unforced(quick),
            _ => blocking(|| search(&self.plan, &lessons, wanted, force, None, budget)),
        }
    }

    /// If the answer is yes, edits the records to match its plan, and has them checked.
    pub(super) fn accept(&mut self, answer: Forced, force: Force) -> Result<Decided> {
        let mut decided = Decided::of(&answer.decision);
        let Verdict::Feasible(assignment) = answer.decision.verdict else { return Ok(decided) };
        decided.decision.moved = self.assign(assignment)?;
        for id in answer.displaced {
            decided.displaced.push(self.act(Action::Displace, self.record_of(id)?)?.number);
        }
        self.step.is_forced = force != Force::No;
        self.start_turnarounds_of_history();
        let (cost_before, cost_limit) = (self.step.cost_before, self.step.cost_limit);
        self.finish_step()?;
        if !self.catalog.branches.is_empty() {
            decided.set_transfer_cost(self.transfer_cost().wrapping_sub(cost_before) as i64, cost_limit);
        }
        Ok(decided)
    }

    /// As [`Self::assign`], or `None` with nothing changed if the plan would not hold.
    pub fn assign_if_it_fits(&mut self, assignment: Assignment) -> Result<Option<u32>> {
        let savepoint = self.savepoint();
        let moved = self.assign(assignment)?;
        self.fleet.update_plan();
        if self.unplanned().len() > 0 {
            self.undo_to(savepoint);
            return Ok(None);
        }
        Ok(Some(moved))
    }

    /// Gives bookings these cars, and says how many car assignments changed among those that were not being edited.
    fn assign(&mut self, assignment: Assignment) -> Result<u32> {
        let edited = self.journal.edits[self.step.first_edit..].iter().filter_map(|edit| match edit {
            Edit::Booking { after, .. } => Some(after.number),
            _ => None,
        });
        let (edited, mut moved) = (edited.collect::<FxHashSet<_>>(), 0);
        for (id, cars) in assignment {
            let booking = self.record_of(id)?;
            let had: FxHashSet<_> = booking.cars.iter().copied().collect();
            let new_cars = cars.iter().filter(|car| !had.contains(car)).count() as u32;
            if new_cars > 0 || cars.len() != had.len() {
                moved += if edited.contains(&booking.number) { 0 } else { new_cars };
                self.act(Action::Move, Booking { cars, ..booking })?;
            }
        }
        Ok(moved)
    }

    /// The booking that the engine knows by this id.
    pub(super) fn known_as(&self, id: BookingId) -> Option<&Arc<Booking>> {
        self.booking(place_of_added(id).map_or(Some(id), |place| self.step.added.get(place).copied())?)
    }

    fn record_of(&self, id: BookingId) -> Result<Booking> {
        let booking = self.known_as(id).ok_or_else(|| Error::Internal(format!("the engine named {id:?}")))?;
        Ok(Booking::clone(booking))
    }
}
