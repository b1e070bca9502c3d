//! Finding cars for the bookings that a change has left without.

use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::{self as engine, Budget, Forced, Lessons, Plan, Precedence, Step, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{self as wire, Status};
use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::explain::explain;
use super::{Cause, Draft};
use crate::solvers::blocking;
use crate::{Caller, Error, Refusal, Result};

/// The engine knows an added booking by its place, counted from here. Its number would be another by the time that a
/// solver's advice comes back, if others have booked meanwhile.
pub(super) const FIRST_ADDED: u64 = 1 << 61;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Force {
    No,
    /// Other bookings give way if they must.
    Yes,
}

impl From<bool> for Force {
    fn from(force: bool) -> Self {
        if force { Self::Yes } else { Self::No }
    }
}

/// How one decision treats a booking.
#[derive(Clone, Copy, Debug)]
pub struct Grip {
    /// Whether it must keep the cars that its record names.
    pub keeps_cars: bool,
    /// Whether it is the one for which others are displaced.
    pub prevails: bool,
}

/// Why an operation did not finish.
#[derive(Debug)]
pub enum Halt {
    Failed(Error),
    /// It needs a solver, and will be run again with the answer.
    Hard(Box<Question>),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// A decision that the cheap steps did not settle, on a snapshot of the plan.
#[derive(Debug)]
pub struct Question {
    plan: Plan,
    lessons: Lessons,
    wanted: Vec<(BookingId, engine::Booking)>,
    force: Force,
    cars_and_models: (usize, usize),
}

#[derive(Debug)]
pub struct Advice {
    answer: Forced,
    /// How many the snapshot had. With others, the numbers in a reason could mean other cars.
    cars_and_models: (usize, usize),
}

impl Advice {
    /// A plan found elsewhere: cars for added bookings, each by its place, and for stored ones.
    pub fn plan(draft: &Draft, added: impl Iterator<Item = (usize, Cars)>, moved: &[(BookingId, Cars)]) -> Self {
        let added = added.map(|(place, cars)| (BookingId(FIRST_ADDED + place as u64), cars));
        let plan = Verdict::Feasible(added.chain(moved.iter().cloned()).collect());
        let cars_and_models = (draft.catalog.vehicles().len(), draft.catalog.models().len());
        Self { answer: unforced(engine::Decision::new(plan, Step::Repair)), cars_and_models }
    }
}

impl Question {
    pub fn answer(self, budget: &Budget) -> Advice {
        let answer = search(&self.plan, &self.lessons, &self.wanted, self.force, budget);
        Advice { answer, cars_and_models: self.cars_and_models }
    }
}

fn search(plan: &Plan, lessons: &Lessons, wanted: &engine::Wanted, force: Force, budget: &Budget) -> Forced {
    match force {
        Force::No => unforced(engine::decide(plan, lessons, wanted, budget)),
        Force::Yes => engine::force(plan, wanted, None, budget),
    }
}

fn unforced(decision: engine::Decision) -> Forced {
    Forced { decision, displaced: Vec::new(), unfixed: Vec::new() }
}

/// A decision, for the metrics.
#[derive(Clone, Copy, Debug)]
pub struct Tally {
    pub verdict: wire::Verdict,
    pub step: Step,
    pub moved: u32,
}

/// What was decided. If it is feasible, the draft now has the plan, and the checker has seen it.
#[derive(Debug)]
pub struct Ruling {
    pub decision: wire::Decision,
    pub displaced: Vec<Arc<Booking>>,
    pub proof: Option<engine::Reason>,
}

impl Ruling {
    pub fn refusal(proof: engine::Reason) -> Self {
        Self::new(Tally { verdict: wire::Verdict::Infeasible, step: Step::Counting, moved: 0 }, Some(proof))
    }

    pub(super) fn new(tally: Tally, proof: Option<engine::Reason>) -> Self {
        let decided_by = tally.step.name().into();
        let decision = wire::Decision { verdict: tally.verdict, decided_by, moved: tally.moved, supply: None };
        Self { decision, displaced: Vec::new(), proof }
    }

    pub fn is_feasible(&self) -> bool {
        self.decision.verdict == wire::Verdict::Feasible
    }

    pub fn reason(&self, draft: &Draft, reader: &Caller) -> Option<wire::Reason> {
        self.proof.as_ref().map(|proof| explain(draft, proof, reader))
    }

    /// An error unless it is feasible.
    pub fn accepted(self, draft: &Draft) -> Result<Self> {
        if self.is_feasible() { Ok(self) } else { Err(self.into_error(draft)) }
    }

    pub fn into_error(self, draft: &Draft) -> Error {
        match self.reason(draft, &draft.terms.caller) {
            Some(reason) => Error::Infeasible(Box::new(Refusal { decision: self.decision, reason, booking: None })),
            None => Error::Undecided(Box::new(self.decision)),
        }
    }

    pub fn changed<T>(self, resource: T) -> wire::Changed<T> {
        let displaced = self.displaced.iter().map(|booking| booking.id.to_string()).collect();
        wire::Changed { resource, decision: self.decision, displaced }
    }
}

impl Draft<'_> {
    /// Decides by the cheap steps, or else halts, so that a solver can try while the fleet serves others.
    /// An operation may call it once.
    pub fn decide(&mut self, force: Force) -> Result<Ruling, Halt> {
        self.decide_advised(force, None)
    }

    /// The same, with `advice` to start from until a solver has given some.
    pub fn decide_advised(&mut self, force: Force, advice: Option<&Advice>) -> Result<Ruling, Halt> {
        let (wanted, seed) = (self.wanted(force), self.seed());
        let cars_and_models = (self.catalog.vehicles().len(), self.catalog.models().len());
        let advice = self.terms.advice.as_deref().or(advice).filter(|advice| advice.cars_and_models == cars_and_models);
        let earlier = advice.map(|advice| &advice.answer);
        let has_time = Instant::now() < self.terms.deadline;
        let spent = Budget::until(Instant::now(), seed);
        let (plan, lessons) = (&self.fleet.plan, &mut self.fleet.lessons);

        let answer = match (earlier, force) {
            // That "no" was true during the request, whatever has happened since.
            (Some(earlier), _) if matches!(earlier.decision.verdict, Verdict::Infeasible(_)) => {
                lessons.learn(&earlier.decision);
                Some(earlier.clone())
            }
            (_, Force::No) => {
                let decision =
                    engine::decide_quickly(plan, lessons, &wanted, earlier.map(|earlier| &earlier.decision), seed);
                let solver_gave_up = earlier.is_some_and(|earlier| earlier.decision.verdict == Verdict::Undecided);
                (decision.verdict != Verdict::Undecided || solver_gave_up || !has_time).then(|| unforced(decision))
            }
            (None, Force::Yes) if has_time => {
                let decision = engine::decide_quickly(plan, lessons, &wanted, None, seed);
                matches!(decision.verdict, Verdict::Feasible(_)).then(|| unforced(decision))
            }
            (_, Force::Yes) => Some(blocking(|| engine::force(plan, &wanted, earlier, &spent))),
        };
        let Some(answer) = answer else {
            return Err(Halt::Hard(Box::new(Question {
                plan: plan.clone(),
                lessons: lessons.clone(),
                wanted,
                force,
                cars_and_models,
            })));
        };
        let (ruling, tally) = self.rule(answer, force)?;
        self.tally = Some(tally);
        if ruling.is_feasible() {
            self.conclude(&ruling.displaced)?;
        }
        Ok(ruling)
    }

    /// Decides here and now, though the fleet waits.
    pub fn decide_within(&mut self, force: Force, budget: &Budget) -> Result<Ruling> {
        let wanted = self.wanted(force);
        let (plan, lessons) = (&self.fleet.plan, &self.fleet.lessons);
        let quick = engine::decide_quickly(plan, lessons, &wanted, None, budget.seed);
        let answer = match (&quick.verdict, force) {
            (Verdict::Feasible(_), _) | (Verdict::Infeasible(_), Force::No) => unforced(quick),
            (Verdict::Undecided, Force::No) if budget.left() == Some(Duration::ZERO) => unforced(quick),
            _ => blocking(|| search(plan, lessons, &wanted, force, budget)),
        };
        Ok(self.rule(answer, force)?.0)
    }

    fn wanted(&mut self, force: Force) -> Vec<(BookingId, engine::Booking)> {
        if force == Force::Yes {
            // Those that sat in the plan sit down first, so that it is the change that is wanted, and not they.
            let waiting: FxHashSet<_> = self.unseated().collect();
            self.fleet.unseat_started();
            self.fleet.reseat(|number| !waiting.contains(&number));
        }
        let added = &self.added;
        self.fleet.reseat(|number| added.binary_search(&number).is_err());
        let seat = |booking: &Arc<Booking>| {
            let (mut seat, place) = (self.seat(booking), self.added.binary_search(&booking.number).ok());
            // An added booking has no cars yet, so the freeze holds it to none.
            let as_added = place.map(|_| Grip { keeps_cars: booking.pinned, prevails: false });
            if let Some(grip) = self.grips.get(&booking.number).copied().or(as_added) {
                seat.fixed = if grip.keeps_cars { seat.cars.len() as u32 } else { 0 };
                if grip.prevails {
                    seat.precedence = Precedence::ABSOLUTE;
                }
            }
            (place.map_or(booking.number, |place| BookingId(FIRST_ADDED + place as u64)), seat)
        };
        self.unseated().filter_map(|number| self.booking(number)).map(seat).collect()
    }

    fn record_of(&self, id: BookingId) -> Result<Booking> {
        let number = match id.0.checked_sub(FIRST_ADDED) {
            Some(place) => self.added.get(place as usize).copied(),
            None => Some(id),
        };
        let booking = number.and_then(|number| self.booking(number));
        booking
            .map(|booking| Booking::clone(booking))
            .ok_or_else(|| Error::Internal(format!("the engine named {id:?}")))
    }

    fn rule(&mut self, answer: Forced, force: Force) -> Result<(Ruling, Tally)> {
        let mut tally = Tally { verdict: wire::Verdict::Undecided, step: answer.decision.step, moved: 0 };
        let assignment = match answer.decision.verdict {
            Verdict::Feasible(assignment) => assignment,
            Verdict::Undecided => return Ok((Ruling::new(tally, None), tally)),
            Verdict::Infeasible(proof) => {
                tally.verdict = wire::Verdict::Infeasible;
                return Ok((Ruling::new(tally, Some(proof)), tally));
            }
        };
        self.forced = force == Force::Yes;
        // Force may move a fixed booking out of the way of one that was displaced earlier.
        self.freed |= self.forced;
        tally = Tally { verdict: wire::Verdict::Feasible, moved: self.assign(assignment)?, ..tally };
        let mut ruling = Ruling::new(tally, None);
        for id in answer.displaced {
            let booking = Booking { status: Status::Displaced, ..self.record_of(id)? };
            ruling.displaced.push(self.put_booking(booking, Cause::Displaced));
        }
        self.seal()?;
        Ok((ruling, tally))
    }

    /// Gives bookings these cars, and says how many car assignments changed among those that were not being edited.
    pub fn assign(&mut self, assignment: Vec<(BookingId, Cars)>) -> Result<u32> {
        let edited = self.journal.edits[self.sealed..].iter().filter_map(|edit| match edit {
            Edit::Booking { after, .. } => Some(after.number),
            _ => None,
        });
        let (edited, mut moved) = (edited.collect::<FxHashSet<_>>(), 0);
        for (id, cars) in assignment {
            let booking = self.record_of(id)?;
            let new_cars = cars.iter().filter(|car| !booking.cars.contains(car)).count() as u32;
            if new_cars > 0 || cars.len() != booking.cars.len() {
                moved += if edited.contains(&booking.number) { 0 } else { new_cars };
                // Its new cars were with others until now.
                let needs = self.still_ahead(booking.needs);
                self.put_booking(Booking { cars, needs, ..booking }, Cause::Moved);
            }
        }
        Ok(moved)
    }
}
