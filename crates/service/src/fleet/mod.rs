//! A fleet as a process keeps it in memory: its records, their indexes, and the engine's plan that mirrors them.
//!
//! Records are set one at a time, and may pass through states that no plan could hold. Setting one only takes what it
//! touches out of the engine's plan; [`Fleet::reseat`] puts back all that still fits, and what is left needs a decision.
//! Making a change, undoing it and catching up with another process all work this way.

mod agenda;
mod catalog;
mod seats;
mod supply;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use fleetfit_engine::{Lessons, Plan, Supply};
use fleetfit_store::{Block, BlockId, Booking, FleetKey, Head, Records, Settings, Vehicle, minute_of};
use fleetfit_units::{BookingId, CarId, Minute, ModelId};
use fleetfit_wire::Status;
use rustc_hash::FxHashMap;

use self::agenda::Agenda;
pub use self::agenda::{KEEP_COMPLETED_MINUTES, late_until};
pub use self::catalog::{Catalog, show_fleet};
pub use self::seats::merged;
use crate::zone::Zone;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub struct Fleet {
    pub key: FleetKey,
    pub head: Head,
    /// Shared with readers, who show records after they have left the writer.
    pub catalog: Arc<Catalog>,
    pub plan: Plan,
    pub lessons: Lessons,
    /// The live ones, and those completed lately.
    bookings: FxHashMap<BookingId, Arc<Booking>>,
    bookings_by_id: HashMap<Arc<str>, BookingId>,
    blocks: BTreeMap<BlockId, Arc<Block>>,
    blocks_by_id: HashMap<Arc<str>, BlockId>,
    tracks: Vec<Track>,
    agenda: Agenda,
    supply: Supply,
    /// Bookings that should have cars, and are not in the plan.
    unseated: BTreeSet<BookingId>,
    /// Cars whose outages the plan has yet to be told.
    stale_cars: BTreeSet<CarId>,
}

/// All that happens to one car.
#[derive(Clone, Debug, Default)]
pub struct Track {
    /// In the order in which they need the car. Live ones and lately completed ones.
    pub bookings: Vec<Arc<Booking>>,
    pub blocks: Vec<Arc<Block>>,
    /// What [`Supply`] has been told of this car.
    runs_in_service: Vec<(ModelId, Range<i32>)>,
}

impl Track {
    /// The booking whose driver has the car.
    pub fn out_with(&self) -> Option<&Arc<Booking>> {
        self.bookings.iter().find(|booking| booking.status == Status::Active)
    }

    fn place_of(&self, booking: &Booking) -> usize {
        self.bookings.partition_point(|other| (other.needs.start, other.number) < (booking.needs.start, booking.number))
    }
}

impl Fleet {
    pub fn new(id: String, records: Records) -> Result<Self> {
        let catalog = Catalog::new(id, records.settings.clone(), zone_of(&records.settings)?);
        let mut fleet = Self {
            key: records.fleet,
            head: records.head,
            catalog: Arc::new(catalog),
            plan: Plan::default(),
            lessons: Lessons::default(),
            bookings: FxHashMap::with_capacity_and_hasher(records.bookings.len(), Default::default()),
            bookings_by_id: HashMap::with_capacity(records.bookings.len()),
            blocks: BTreeMap::new(),
            blocks_by_id: HashMap::new(),
            tracks: Vec::new(),
            agenda: Agenda::default(),
            supply: Supply::default(),
            unseated: BTreeSet::new(),
            stale_cars: BTreeSet::new(),
        };
        fleet.catch_up(records)?;
        Ok(fleet)
    }

    /// Takes in what was read from the database.
    pub fn catch_up(&mut self, records: Records) -> Result<()> {
        self.advance_clock(records.head.clock);
        self.head = Head { clock: self.head.clock, ..records.head };
        if records.settings != self.catalog.settings {
            let zone = zone_of(&records.settings)?;
            self.set_settings(records.settings, zone);
        }
        for model in records.models.into_iter().skip(self.catalog.models().len()) {
            self.push_model(model.name);
        }
        for vehicle in records.vehicles {
            self.set_vehicle(vehicle);
        }
        for number in records.changed_blocks {
            self.set_block(number, None);
        }
        for block in records.blocks {
            self.set_block(block.number, Some(block));
        }
        for booking in records.bookings {
            self.set_booking(booking.number, Some(booking));
        }
        self.reseat(|_| true);
        Ok(())
    }

    pub fn now(&self) -> Minute {
        minute_of(self.head.clock)
    }

    /// False for a document that is only being decided.
    pub fn has_clock(&self) -> bool {
        self.now() > Minute::DAWN
    }

    pub fn booking(&self, number: BookingId) -> Option<&Arc<Booking>> {
        self.bookings.get(&number)
    }

    pub fn booking_with_id(&self, id: &str) -> Option<&Arc<Booking>> {
        self.booking(*self.bookings_by_id.get(id)?)
    }

    /// In no order.
    pub fn live_bookings(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.bookings.values().filter(|booking| booking.status.is_live())
    }

    pub fn block(&self, number: BlockId) -> Option<&Arc<Block>> {
        self.blocks.get(&number)
    }

    pub fn block_with_id(&self, id: &str) -> Option<&Arc<Block>> {
        self.block(*self.blocks_by_id.get(id)?)
    }

    /// Oldest first.
    pub fn blocks_from(&self, first: BlockId) -> impl Iterator<Item = &Arc<Block>> {
        self.blocks.range(first..).map(|(_, block)| block)
    }

    pub fn block_count(&self) -> usize {
        self.blocks.len()
    }

    pub fn track(&self, car: CarId) -> &Track {
        &self.tracks[car.index()]
    }

    /// Roughly how much memory the fleet takes.
    pub fn bytes(&self) -> usize {
        16_384 + self.bookings.len() * 800 + self.blocks.len() * 400 + self.tracks.len() * 1_000
    }

    pub fn set_settings(&mut self, settings: Settings, zone: Zone) -> (Settings, Zone) {
        let rules =
            |settings: &Settings| (settings.time_zone.clone(), settings.turnaround_minutes, settings.freeze_minutes);
        if rules(&settings) != rules(&self.catalog.settings) {
            self.unseat_all();
        }
        let catalog = Arc::make_mut(&mut self.catalog);
        (std::mem::replace(&mut catalog.settings, settings), std::mem::replace(&mut catalog.zone, zone))
    }

    pub fn push_model(&mut self, name: String) -> ModelId {
        Arc::make_mut(&mut self.catalog).push_model(name)
    }

    pub fn pop_model(&mut self) {
        Arc::make_mut(&mut self.catalog).pop_model();
    }

    /// Replaces a vehicle, or adds the next.
    pub fn set_vehicle(&mut self, vehicle: Vehicle) -> Option<Vehicle> {
        self.stale_cars.insert(vehicle.number);
        let before = Arc::make_mut(&mut self.catalog).set_vehicle(vehicle);
        self.tracks.resize_with(self.catalog.vehicles().len(), Track::default);
        before
    }

    /// Takes back the last vehicle added, which must have no bookings.
    pub fn pop_vehicle(&mut self) {
        Arc::make_mut(&mut self.catalog).pop_vehicle();
        for (model, run) in self.tracks.pop().map(|track| track.runs_in_service).unwrap_or_default() {
            self.supply.remove(model, &run);
        }
        self.stale_cars.remove(&CarId(self.tracks.len() as u32));
        self.plan.truncate_cars(self.tracks.len());
    }

    pub fn set_block(&mut self, number: BlockId, block: Option<Arc<Block>>) -> Option<Arc<Block>> {
        let before = self.blocks.remove(&number);
        if let Some(before) = &before {
            self.blocks_by_id.remove(&before.id);
            self.tracks[before.car.index()].blocks.retain(|other| other.number != number);
            self.stale_cars.insert(before.car);
        }
        if let Some(block) = block {
            self.blocks_by_id.insert(block.id.clone(), number);
            self.tracks[block.car.index()].blocks.push(block.clone());
            self.stale_cars.insert(block.car);
            self.blocks.insert(number, block);
        }
        before
    }

    /// A booking that no longer bears on any decision is not kept.
    pub fn set_booking(&mut self, number: BookingId, booking: Option<Arc<Booking>>) -> Option<Arc<Booking>> {
        let before = self.bookings.remove(&number);
        if let Some(before) = &before {
            self.unindex(before);
        }
        if let Some(booking) = booking.filter(|booking| agenda::is_worth_keeping(booking, self.head.clock)) {
            self.index(&booking);
            self.bookings.insert(number, booking);
        }
        before
    }

    fn index(&mut self, booking: &Arc<Booking>) {
        self.bookings_by_id.insert(booking.id.clone(), booking.number);
        self.agenda.add(booking);
        for &car in booking.own_cars() {
            let track = &mut self.tracks[car.index()];
            track.bookings.insert(track.place_of(booking), booking.clone());
        }
        self.note_outages_of(booking);
        if booking.status.holds_cars() {
            self.unseated.insert(booking.number);
        }
    }

    fn unindex(&mut self, booking: &Booking) {
        self.bookings_by_id.remove(&booking.id);
        self.agenda.remove(booking);
        for &car in booking.own_cars() {
            let track = &mut self.tracks[car.index()];
            track.bookings.remove(track.place_of(booking));
        }
        self.note_outages_of(booking);
        if !self.unseated.remove(&booking.number) {
            self.plan.remove(booking.number);
        }
    }

    /// A car that is out is exempt from its outages, and one that has come back is being turned around.
    fn note_outages_of(&mut self, booking: &Booking) {
        let turning_around =
            booking.status == Status::Completed && booking.needs.end + self.catalog.turnaround() > self.now();
        if booking.status == Status::Active || turning_around {
            self.stale_cars.extend(booking.cars.iter().copied());
        }
    }
}

fn zone_of(settings: &Settings) -> Result<Zone> {
    let unknown = || Error::Internal(format!("the stored time zone {:?} is unknown", settings.time_zone));
    Zone::named(&settings.time_zone).ok_or_else(unknown)
}
