//! One operation's change to a fleet, made in memory, with all that is needed to store it or to take it back.
//!
//! An operation sets records as it would like them, then calls [`Draft::decide`], which finds cars for whatever that
//! left without. If the operation fails, or needs a solver, its edits are undone; so it must be fit to run again.

mod decide;
mod edit;
mod explain;
mod import;
mod journal;
mod pools;
mod seal;
mod upkeep;

use std::ops::Deref;
use std::sync::Arc;
use std::time::{Duration, Instant};

use fleetfit_engine::Budget;
use fleetfit_store::{Block, BlockId, Booking, Settings, Vehicle};
use fleetfit_units::{BookingId, CarId, ModelId};
use fleetfit_wire::Status;
use rand::RngExt;
use rand::rngs::StdRng;
use rustc_hash::FxHashMap;

pub use self::decide::{Advice, Force, Grip, Halt, Ruling, Tally};
pub use self::edit::Cause;
use self::edit::Edit;
pub use self::import::booking_exists;
pub use self::journal::{Journal, Savepoint};
pub use self::seal::blank_event;
use crate::fleet::Fleet;
use crate::input::request::Request;
use crate::zone::Zone;
use crate::{Caller, Result};

/// What an operation is run with.
#[derive(Clone, Debug)]
pub struct Terms {
    pub caller: Arc<Caller>,
    pub deadline: Instant,
    /// For decisions that cannot be put off, and so hold up the fleet: lateness, and restoring the displaced.
    pub upkeep_budget: Duration,
    /// What a solver said when this operation last ran.
    pub advice: Option<Arc<Advice>>,
}

pub struct Draft<'a> {
    fleet: &'a mut Fleet,
    journal: &'a mut Journal,
    rng: &'a mut StdRng,
    pub terms: &'a Terms,
    start: Savepoint,
    /// How many of the journal's edits have been checked and have their events.
    sealed: usize,
    /// Bookings added and not yet decided, in order.
    added: Vec<BookingId>,
    grips: FxHashMap<BookingId, Grip>,
    forced: bool,
    /// Whether there may now be room for a displaced booking.
    freed: bool,
    trial: bool,
    tally: Option<Tally>,
}

impl Deref for Draft<'_> {
    type Target = Fleet;

    fn deref(&self) -> &Fleet {
        self.fleet
    }
}

impl<'a> Draft<'a> {
    pub fn new(fleet: &'a mut Fleet, journal: &'a mut Journal, rng: &'a mut StdRng, terms: &'a Terms) -> Self {
        let start = journal.savepoint(fleet);
        let (added, grips, forced, freed, trial, tally) = Default::default();
        Self { sealed: start.edits, fleet, journal, rng, terms, start, added, grips, forced, freed, trial, tally }
    }

    /// Runs an operation: its edits are checked and kept if it succeeds, and undone if not.
    pub fn run<T>(mut self, operation: impl FnOnce(&mut Self) -> Result<T, Halt>) -> (Result<T, Halt>, Option<Tally>) {
        let outcome = operation(&mut self).and_then(|value| {
            // A trial may end on a refusal, with bookings that have no cars. Its decisions have each been checked.
            if !self.trial {
                self.conclude(&[])?;
            }
            Ok(value)
        });
        if outcome.is_err() || self.trial {
            self.undo_to(self.start);
        }
        (outcome, self.tally)
    }

    /// Whatever the operation goes on to do is decided and checked as ever, and then undone.
    pub fn only_try(&mut self) {
        self.trial = true;
    }

    pub fn savepoint(&self) -> Savepoint {
        self.journal.savepoint(self.fleet)
    }

    pub fn undo_to(&mut self, savepoint: Savepoint) {
        self.journal.undo_to(savepoint, self.fleet);
        self.sealed = self.sealed.min(savepoint.edits);
        self.added.retain(|number| number.0 <= savepoint.head.last_number);
        self.grips.clear();
    }

    pub fn seed(&mut self) -> u64 {
        self.rng.random()
    }

    pub fn budget(&mut self, time: Duration) -> Budget {
        Budget::until(Instant::now() + time, self.seed())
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

    pub fn put_settings(&mut self, settings: Settings, zone: Zone) {
        let (before, zone) = self.fleet.set_settings(settings, zone);
        self.record(Edit::Settings { before, zone });
    }

    /// The model of this name, which is added if it is new.
    pub fn model(&mut self, name: &str) -> Result<ModelId> {
        if let Some(model) = self.catalog.model_named(name) {
            return Ok(model);
        }
        edit::expect_room("/model", self.catalog.models().len(), fleetfit_wire::limits::MODELS_PER_FLEET, "models")?;
        let model = self.fleet.push_model(name.to_owned());
        self.record(Edit::Model(model));
        Ok(model)
    }

    pub fn put_vehicle(&mut self, vehicle: Vehicle) {
        let car = vehicle.number;
        let before = self.fleet.set_vehicle(vehicle);
        self.record(Edit::Vehicle { car, before });
    }

    pub fn next_car(&self) -> CarId {
        CarId(self.catalog.vehicles().len() as u32)
    }

    /// `None` deletes it.
    pub fn put_block(&mut self, number: BlockId, block: Option<Block>) {
        let after = block.map(Arc::new);
        let before = self.fleet.set_block(number, after.clone());
        self.record(Edit::Block { number, before, after });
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
            reference: None,
            channel: self.terms.caller.channel.clone(),
            expires_at: None,
            created_at: self.head.clock,
            picked_up_at: None,
            returned_at: None,
            revision: 1,
        }
    }

    /// A reason cites it by its place among those added since the last decision.
    pub fn add_booking(&mut self, booking: Booking) -> Result<Arc<Booking>> {
        edit::expect_room("", self.live_count(), fleetfit_wire::limits::LIVE_BOOKINGS_PER_FLEET, "live bookings")?;
        self.added.push(booking.number);
        Ok(self.put_booking(booking, Cause::Created))
    }

    pub fn put_booking(&mut self, mut booking: Booking, cause: Cause) -> Arc<Booking> {
        booking.revision += u32::from(cause.is_an_edit());
        let after = Arc::new(booking);
        let before = self.fleet.set_booking(after.number, Some(after.clone()));
        self.record(Edit::Booking { before, after: after.clone(), cause });
        after
    }

    /// The booking as the decision left it.
    pub fn latest(&self, booking: &Arc<Booking>) -> Arc<Booking> {
        self.booking(booking.number).unwrap_or(booking).clone()
    }

    /// Says how the next decision is to treat a booking, in place of what its record implies.
    pub fn grip(&mut self, booking: BookingId, grip: Grip) {
        self.grips.insert(booking, grip);
    }

    fn record(&mut self, edit: Edit) {
        self.freed |= edit.may_free_cars();
        self.journal.edits.push(edit);
    }
}
