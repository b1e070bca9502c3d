//! One operation's change to a fleet, made in memory, with all that is needed to store it or to take it back.
//!
//! An operation sets records as it would like them, then calls [`Draft::decide`], which finds cars for whatever that
//! left without. If the operation fails, or needs a solver, its edits are undone; so it must be fit to run again.

mod causes;
mod clock;
mod decide;
mod decided;
mod edit;
mod events;
mod explain;
mod import;
mod journal;
mod occupancy;
mod pools;
mod replacement;
mod restore;
mod rules;
mod solution;
mod step;
mod transfers;

use std::ops::Deref;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_store::{Block, BlockId, Booking, Branch, Model, Vehicle};
use fleetfit_units::{BookingId, CarId, Minute, ModelId};
use fleetfit_wire::{self as wire, Status, limits};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::decided::Decided;
use self::edit::Edit;
pub use self::events::blank_event;
pub use self::import::booking_exists;
pub use self::journal::{Journal, Savepoint};
pub use self::rules::{NewRules, Rules};
pub use self::solution::{Force, Solution, Unfinished};
use crate::fleet::Fleet;
use crate::input::expect_room;
use crate::input::request::Request;
use crate::life::Action;
use crate::{Caller, Result};

/// One run of an operation: for whom, until when, and with what help.
#[derive(Clone, Debug)]
pub struct Attempt {
    pub caller: Arc<Caller>,
    pub deadline: Instant,
    /// What a solver found after the last attempt.
    pub solution: Option<Arc<Solution>>,
}

impl Attempt {
    pub fn first(caller: Arc<Caller>, budget: Duration) -> Self {
        Self { caller, deadline: Instant::now() + budget, solution: None }
    }
}

/// What became of an operation.
pub struct Outcome<T> {
    pub result: Result<T, Unfinished>,
    /// If it came to one, for the metrics.
    pub decision: Option<wire::Decision>,
    /// Whether it freed cars and had no time to decide every displaced booking that they might help.
    pub put_off_displaced: bool,
}

impl<T> From<Result<T>> for Outcome<T> {
    fn from(result: Result<T>) -> Self {
        Self { result: result.map_err(Unfinished::Failed), decision: None, put_off_displaced: false }
    }
}

pub struct Draft<'a> {
    fleet: &'a mut Fleet,
    journal: &'a mut Journal,
    rng: &'a mut StdRng,
    pub attempt: &'a Attempt,
    start: Savepoint,
    step: Step,
    /// It is on a snapshot and will not be stored, so it needs no events.
    is_trial: bool,
    /// Its events are the work of time or of the service, and not of the attempt's caller.
    is_unasked: bool,
    /// The stored booking that the operation is about. A reason does not give it as its own obstacle.
    pub subject: Option<BookingId>,
    decision: Option<wire::Decision>,
    put_off_displaced: bool,
}

/// The edits since the checker last looked, which one decision must make good.
#[derive(Default)]
struct Step {
    first_edit: usize,
    /// The bookings that were added, in order.
    added: Vec<BookingId>,
    /// Imported history whose turnaround has yet to start.
    history: Vec<Booking>,
    /// Whether a booking must keep the cars that its record names, where that is not what the record implies.
    keeps_cars: FxHashMap<BookingId, bool>,
    /// Cars to check besides those that the edits name.
    cars_to_check: Vec<CarId>,
    is_forced: bool,
    /// What the transfers cost before the edits.
    cost_before: u64,
    /// How much the edits may add to that.
    cost_limit: Option<u64>,
    /// With a limit on an edit: what the engine's plan, which knows only the planned ones, made of them before the edits.
    planned_cost_before: Option<i64>,
    /// Imported blocks that may be out of their car's reach.
    may_be_stranded: FxHashSet<u64>,
    /// For each car that an import says has moved, when it last did.
    moved_at: FxHashMap<CarId, Minute>,
}

impl Deref for Draft<'_> {
    type Target = Fleet;

    fn deref(&self) -> &Fleet {
        self.fleet
    }
}

impl<'a> Draft<'a> {
    pub fn new(fleet: &'a mut Fleet, journal: &'a mut Journal, rng: &'a mut StdRng, attempt: &'a Attempt) -> Self {
        let start = journal.savepoint(fleet);
        let step = Step { first_edit: start.edits, cost_before: fleet.transfer_cost(), ..Step::default() };
        let (is_trial, is_unasked, subject, decision, put_off_displaced) = Default::default();
        Self { fleet, journal, rng, attempt, start, step, is_trial, is_unasked, subject, decision, put_off_displaced }
    }

    /// Runs an operation: its edits are checked and kept if it succeeds, and undone if not.
    pub fn run<T>(mut self, operation: impl FnOnce(&mut Self) -> Result<T, Unfinished>) -> Outcome<T> {
        let result = operation(&mut self).and_then(|value| Ok(self.conclude().map(|()| value)?));
        if result.is_err() {
            self.undo_to(self.start);
        }
        Outcome { result, decision: self.decision, put_off_displaced: self.put_off_displaced }
    }

    /// Runs an operation on a snapshot.
    pub fn trial<T>(
        snapshot: Fleet,
        attempt: &Attempt,
        operation: impl FnOnce(&mut Draft) -> Result<T, Unfinished>,
    ) -> Outcome<T> {
        Draft::alone(snapshot, attempt, |draft| {
            let result = operation(draft);
            Outcome { result, decision: draft.decision.take(), put_off_displaced: false }
        })
    }

    /// Runs an operation on a snapshot just as the writer would, which also gives the displaced the cars that it frees.
    pub fn rehearse<T>(
        mut snapshot: Fleet,
        attempt: &Attempt,
        search_budget: Duration,
        operation: impl FnOnce(&mut Draft) -> Result<T, Unfinished>,
    ) -> Outcome<T> {
        let (mut journal, mut rng) = (Journal::new(search_budget), StdRng::seed_from_u64(snapshot.head.last_number));
        Draft::new(&mut snapshot, &mut journal, &mut rng, attempt).run(operation)
    }

    /// Lends a draft that will not be stored. Its decisions are checked as ever, but it may end with bookings that have
    /// no cars.
    pub fn alone<T>(mut fleet: Fleet, attempt: &Attempt, work: impl FnOnce(&mut Draft) -> T) -> T {
        let (mut journal, mut rng) = (Journal::new(Duration::ZERO), StdRng::seed_from_u64(fleet.head.last_number));
        work(&mut Draft { is_trial: true, ..Draft::new(&mut fleet, &mut journal, &mut rng, attempt) })
    }

    pub fn savepoint(&self) -> Savepoint {
        self.journal.savepoint(self.fleet)
    }

    /// It rises with each edit.
    pub fn edit_count(&self) -> usize {
        self.journal.edits.len()
    }

    pub fn undo_to(&mut self, savepoint: Savepoint) {
        self.journal.undo_to(savepoint, self.fleet);
        let (step, last_number) = (&mut self.step, savepoint.head.last_number);
        step.first_edit = step.first_edit.min(savepoint.edits);
        step.added.truncate(step.added.partition_point(|number| number.0 <= last_number));
        step.history.truncate(step.history.partition_point(|booking| booking.number.0 <= last_number));
        step.keeps_cars = FxHashMap::default();
    }

    /// For a search on the writer. It follows from the fleet's state, so that no read changes which plan is found.
    pub fn seed(&self) -> u64 {
        self.head.last_number.rotate_left(32) ^ self.now().0 as u64
    }

    /// A UUID of version 7: these rise with time, which keeps their index compact.
    pub fn new_id(&mut self) -> Arc<str> {
        let milliseconds = self.head.clock.as_millisecond().max(0) as u64;
        let id = uuid::Builder::from_unix_timestamp_millis(milliseconds, &self.rng.random()).into_uuid();
        Arc::from(&*id.hyphenated().encode_lower(&mut uuid::Uuid::encode_buffer()))
    }

    fn next_number(&mut self) -> u64 {
        self.fleet.head.last_number += 1;
        self.fleet.head.last_number
    }

    /// The model of this name, which is added if it is new.
    pub fn model(&mut self, name: &str) -> Result<ModelId> {
        if let Some(model) = self.catalog.model_named(name) {
            return Ok(model);
        }
        // One that was deleted comes back under its number, by which finished bookings know it.
        let count = self.catalog.all_models().len();
        let number = match self.catalog.model_ever_named(name) {
            Some(deleted) => deleted,
            None => expect_room("/model", count, limits::MODELS_PER_FLEET, "models").map(|()| ModelId(count as u32))?,
        };
        self.put_model(Model { number, name: name.into(), deleted: false });
        Ok(number)
    }

    pub fn put_model(&mut self, model: Model) {
        let number = model.number;
        let before = self.fleet.set_model(number, Some(model));
        self.journal.edits.push(Edit::Model { number, before });
    }

    pub fn put_branch(&mut self, branch: Branch) {
        let number = branch.number;
        let before = self.fleet.set_branch(number, Some(branch));
        self.journal.edits.push(Edit::Branch { number, before });
    }

    pub fn put_vehicle(&mut self, vehicle: Vehicle) {
        let car = vehicle.number;
        let before = self.fleet.set_vehicle(vehicle);
        self.journal.edits.push(Edit::Vehicle { car, before });
    }

    /// `None` deletes it.
    pub fn put_block(&mut self, number: BlockId, block: Option<Block>) {
        let after = block.map(Arc::new);
        let before = self.fleet.set_block(number, after.clone());
        self.journal.edits.push(Edit::Block { number, before, after });
    }

    /// A confirmed booking of the caller's channel, for [`Self::add_booking`].
    pub fn new_booking(&mut self, request: Request) -> Booking {
        Booking {
            number: BookingId(self.next_number()),
            id: self.new_id(),
            status: Status::Confirmed,
            period: request.period,
            needs: self.still_ahead(request.period),
            models: request.models,
            quantity: request.quantity,
            cars: request.cars,
            pinned: request.pinned,
            pickup_branch: request.pickup_branch,
            return_branch: request.return_branch,
            reference: None,
            channel: self.attempt.caller.channel.clone(),
            expires_at: None,
            created_at: self.head.clock,
            picked_up_at: None,
            returned_at: None,
            metadata: None,
            trail: None,
            revision: 1,
        }
    }

    /// A reason cites it by its place among those added since the last decision.
    pub fn add_booking(&mut self, booking: Booking) -> Result<Arc<Booking>> {
        expect_room("", self.live_count(), limits::LIVE_BOOKINGS_PER_FLEET, "live bookings")?;
        self.step.added.push(booking.number);
        Ok(self.put_booking(Action::Book, booking))
    }

    /// Takes a booking through an action of its life, if its status allows. It comes with whatever else is to change.
    pub fn act(&mut self, action: Action, booking: Booking) -> Result<Arc<Booking>> {
        let before = self.booking(booking.number).cloned().unwrap_or_else(|| Arc::new(booking.clone()));
        self.act_from(&before, action, booking)
    }

    /// The same, where to undo the action is to go back to `before`, which earlier edits of the operation have changed.
    pub fn act_from(&mut self, before: &Booking, action: Action, booking: Booking) -> Result<Arc<Booking>> {
        let mut after = action.apply(booking, self.now())?;
        action.leave_trail(before, &mut after, self.head.clock, &self.catalog.settings);
        let after = self.put_booking(action, after);
        if matches!(action, Action::Return | Action::Complete) {
            after.cars.iter().for_each(|&car| self.car_came_back(car, after.needs.end, after.return_branch));
        }
        Ok(after)
    }

    fn put_booking(&mut self, action: Action, booking: Booking) -> Arc<Booking> {
        let after = Arc::new(booking);
        let before = self.fleet.set_booking(after.number, Some(after.clone()));
        self.journal.edits.push(Edit::Booking { before, after: after.clone(), action });
        after
    }

    /// The booking as the decision left it.
    pub fn latest(&self, booking: &Arc<Booking>) -> Arc<Booking> {
        self.booking(booking.number).unwrap_or(booking).clone()
    }

    /// Lets the next decision add so much more to the cost of transfers. With no call, there is no limit.
    pub fn allow_cost(&mut self, limit: Option<u64>) {
        self.step.cost_limit = [self.step.cost_limit, limit].into_iter().flatten().reduce(u64::saturating_add);
    }

    /// The same for an edit, before it is made: it will take the booking out of the engine's plan, and so change its cost.
    pub fn allow_cost_of_edit(&mut self, limit: Option<u64>) {
        self.allow_cost(limit);
        self.step.planned_cost_before = limit.map(|_| self.plan.transfer_cost());
    }

    /// Says whether the next decision must leave a booking on the cars that its record names.
    pub fn set_keeps_cars(&mut self, booking: BookingId, keeps_cars: bool) {
        self.step.keeps_cars.insert(booking, keeps_cars);
    }
}
