//! A fleet as a process keeps it in memory: its records, their indexes, and the engine's plan that mirrors them.
//!
//! Records are set one at a time, and may pass through states that no plan could hold. Setting one only takes what it
//! touches out of the engine's plan; [`Fleet::update_plan`] puts back all that still fits, and what is left needs a
//! decision. Making a change, undoing it and catching up with another process all work this way.
//!
//! A clone is a **snapshot**. It shares its records with the original, so it costs a pointer for each car and nothing
//! for each booking, and whatever takes long is done on one.

mod agenda;
mod compare;
mod displaced;
mod finished;
mod lessons;
mod openings;
mod outlook;
mod plan;
mod schedule;
mod supply;
mod transfers;

use std::collections::BTreeSet;
use std::sync::Arc;

use fleetfit_engine::{Plan, Supply};
use fleetfit_store::{Block, BlockId, Booking, Branch, FleetKey, Head, Model, Records, Settings, Vehicle, minute_of};
use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period, Route};
use fleetfit_wire::{self as wire, Status};
use imbl::OrdMap;
use imbl::ordmap::DiffItem;

use self::agenda::Agenda;
pub use self::agenda::KEEP_COMPLETED_MINUTES;
pub use self::displaced::{Displaced, Obstacle};
pub use self::finished::FinishedEdits;
use self::lessons::SharedLessons;
pub use self::openings::{Findings, Question, RecentOpenings};
pub use self::outlook::{Stop, Stranded};
pub use self::plan::merged;
pub use self::schedule::Schedule;
pub use self::transfers::PlannedTransfer;
use self::transfers::{Summary, Transfers};
use crate::catalog::Catalog;
use crate::zone::Zone;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub struct Fleet {
    pub key: FleetKey,
    pub head: Head,
    pub catalog: Arc<Catalog>,
    pub plan: Plan,
    pub lessons: SharedLessons,
    pub openings: RecentOpenings,
    pub displaced: Displaced,
    pub finished_edits: FinishedEdits,
    /// The live ones, and those completed lately.
    bookings: OrdMap<BookingId, Arc<Booking>>,
    bookings_by_id: OrdMap<Arc<str>, BookingId>,
    blocks: OrdMap<BlockId, Arc<Block>>,
    blocks_by_id: OrdMap<Arc<str>, BlockId>,
    transfers: Transfers,
    /// How many live bookings there are from each branch to each.
    trips: OrdMap<(BranchId, BranchId), u32>,
    schedules: Vec<Arc<Schedule>>,
    agenda: Agenda,
    supply: Arc<Supply>,
    /// Bookings that should have cars, and are not in the plan.
    unplanned: BTreeSet<BookingId>,
    /// Cars whose outages the plan has yet to be told.
    stale_cars: BTreeSet<CarId>,
    newly_stranded: Vec<Stranded>,
}

impl Fleet {
    pub fn new(id: String, records: Records) -> Result<Self> {
        let catalog = Catalog::new(id, records.settings.clone(), zone_of(&records.settings)?);
        let mut fleet = Self {
            key: records.fleet,
            head: records.head,
            catalog: Arc::new(catalog),
            plan: Plan::default(),
            lessons: SharedLessons::default(),
            openings: RecentOpenings::default(),
            displaced: Displaced::default(),
            finished_edits: FinishedEdits::new(records.head.last_event),
            bookings: OrdMap::new(),
            bookings_by_id: OrdMap::new(),
            blocks: OrdMap::new(),
            blocks_by_id: OrdMap::new(),
            transfers: Transfers::default(),
            trips: OrdMap::new(),
            schedules: Vec::new(),
            agenda: Agenda::default(),
            supply: Arc::default(),
            unplanned: BTreeSet::new(),
            stale_cars: BTreeSet::new(),
            newly_stranded: Vec::new(),
        };
        fleet.catch_up(records)?;
        Ok(fleet)
    }

    /// Takes in what was read from the database.
    pub fn catch_up(&mut self, records: Records) -> Result<()> {
        self.set_head(Head { clock: self.head.clock.max(records.head.clock), ..records.head });
        if records.settings != self.catalog.settings {
            let zone = zone_of(&records.settings)?;
            self.set_settings(records.settings, zone);
        }
        for branch in records.branches {
            self.set_branch(branch.number, Some(branch));
        }
        if let Some(routes) = records.routes {
            self.set_routes(routes);
        }
        for model in records.models {
            if self.catalog.all_models().get(model.number.index()) != Some(&model) {
                self.set_model(model.number, Some(model));
            }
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
        for number in records.changed_transfers {
            self.set_transfer(number, None);
        }
        for transfer in records.transfers {
            self.set_transfer(transfer.number, Some(transfer));
        }
        for booking in records.bookings {
            self.set_booking(booking.number, Some(booking));
        }
        self.update_plan();
        self.newly_stranded.clear();
        Ok(())
    }

    /// Does to this fleet's bookings, blocks and transfers what was done between two snapshots, and gives the cars concerned.
    pub fn repeat_changes(&mut self, earlier: &Self, later: &Self) -> Vec<CarId> {
        self.set_head(later.head);
        let mut cars = Vec::new();
        for (number, block) in changes(&earlier.blocks, &later.blocks) {
            cars.extend(block.as_ref().map(|block| block.car));
            self.set_block(number, block);
        }
        for (number, transfer) in changes(&earlier.transfers.records, &later.transfers.records) {
            cars.extend(transfer.as_ref().map(|transfer| transfer.car));
            self.set_transfer(number, transfer);
        }
        for (number, booking) in changes(&earlier.bookings, &later.bookings) {
            cars.extend(booking.iter().flat_map(|booking| booking.cars_ever()));
            self.set_booking(number, booking);
        }
        cars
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

    /// The live ones and those completed lately, oldest first.
    pub fn bookings(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.bookings.values()
    }

    /// Oldest first.
    pub fn live_bookings(&self) -> impl Iterator<Item = &Arc<Booking>> {
        self.bookings().filter(|booking| booking.status.is_live())
    }

    /// Each pickup branch and return branch that some live booking has.
    pub fn trips(&self) -> impl Iterator<Item = (BranchId, BranchId)> {
        self.trips.keys().copied()
    }

    /// Whether it is completed, and its cars are not yet ready for the next.
    pub fn is_in_turnaround(&self, booking: &Booking) -> bool {
        booking.status == Status::Completed && booking.needs.end + self.catalog.turnaround() > self.now()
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

    pub fn schedule(&self, car: CarId) -> &Schedule {
        &self.schedules[car.index()]
    }

    pub fn show_vehicle(&self, car: CarId) -> wire::Vehicle {
        self.catalog.show_vehicle(self.catalog.vehicle(car), self.branch_of(car))
    }

    /// Roughly how much memory the fleet takes.
    pub fn bytes(&self) -> usize {
        let (stops, routes) = (self.blocks.len() + self.transfers.records.len(), self.catalog.branches.len().pow(2));
        16_384 + self.bookings.len() * 800 + stops * 400 + self.schedules.len() * 1_000 + routes * 24
    }

    pub fn set_settings(&mut self, settings: Settings, zone: Zone) {
        let rules =
            |settings: &Settings| (settings.time_zone.clone(), settings.turnaround_minutes, settings.freeze_minutes);
        if rules(&settings) != rules(&self.catalog.settings) {
            self.unplan_all();
        }
        let no_shows = |it: &Settings| it.no_show_minutes.map(|wait| (wait, it.no_show_since, it.time_zone.clone()));
        let are_no_shows_changed = no_shows(&settings) != no_shows(&self.catalog.settings);
        let catalog = Arc::make_mut(&mut self.catalog);
        (catalog.settings, catalog.zone) = (settings, zone);
        if are_no_shows_changed {
            self.rewrite_agenda();
        }
    }

    pub fn set_routes(&mut self, routes: Arc<[Route]>) {
        Arc::make_mut(&mut self.catalog).branches.set_routes(routes);
        self.unplan_all();
    }

    /// Replaces a branch or adds the next, or with `None` takes back the last one added.
    pub fn set_branch(&mut self, number: BranchId, branch: Option<Branch>) -> Option<Branch> {
        Arc::make_mut(&mut self.catalog).branches.set(number, branch)
    }

    /// Replaces a model or adds the next, or with `None` takes back the last one added.
    pub fn set_model(&mut self, number: ModelId, model: Option<Model>) -> Option<Model> {
        Arc::make_mut(&mut self.catalog).set_model(number, model)
    }

    /// Replaces a vehicle, or adds the next.
    pub fn set_vehicle(&mut self, vehicle: Vehicle) -> Option<Vehicle> {
        self.stale_cars.insert(vehicle.number);
        self.displaced.note_freed(vehicle.model, Period::ALWAYS);
        // The plan has a booking that is out as wanting the models of its cars.
        if let Some(out) = self.schedules.get(vehicle.number.index()).and_then(|schedule| schedule.out_with()) {
            self.unplanned.extend(self.plan.remove(out.number).map(|_| out.number));
        }
        let before = Arc::make_mut(&mut self.catalog).set_vehicle(vehicle);
        self.schedules.resize_with(self.catalog.vehicles().all().len(), Arc::default);
        before
    }

    /// Takes back the last vehicle added, which must have no bookings.
    pub fn pop_vehicle(&mut self) {
        let Some(last) = self.catalog.vehicles().all().last().map(|vehicle| vehicle.number) else { return };
        self.set_runs_in_service(last, Vec::new());
        self.set_summary(last, Summary::default());
        self.transfers.changed_cars.remove(&last);
        Arc::make_mut(&mut self.catalog).pop_vehicle();
        self.schedules.pop();
        self.stale_cars.remove(&last);
        self.plan.truncate_cars(self.schedules.len());
    }

    pub fn set_block(&mut self, number: BlockId, block: Option<Arc<Block>>) -> Option<Arc<Block>> {
        let before = self.blocks.remove(&number);
        if let Some(before) = &before {
            self.blocks_by_id.remove(&before.id);
            self.schedule_mut(before.car).remove_block(number);
            self.stale_cars.insert(before.car);
            // With branches, a car that need not get to the workshop may be free at any time.
            self.note_freed(
                &[before.car],
                if self.catalog.branches.is_empty() { before.period } else { Period::ALWAYS },
            );
        }
        if let Some(block) = block {
            self.blocks_by_id.insert(block.id.clone(), number);
            self.schedule_mut(block.car).blocks.push(block.clone());
            self.stale_cars.insert(block.car);
            self.blocks.insert(number, block);
        }
        before
    }

    /// A booking that no longer bears on any decision is not kept.
    pub fn set_booking(&mut self, number: BookingId, booking: Option<Arc<Booking>>) -> Option<Arc<Booking>> {
        let is_given = booking.is_some();
        let booking = booking.filter(|booking| self.is_worth_keeping(booking));
        if is_given && booking.is_none() {
            self.finished_edits.count(number);
        }
        let before = match &booking {
            Some(booking) => self.bookings.insert(number, booking.clone()),
            None => self.bookings.remove(&number),
        };
        if let Some(before) = &before {
            self.unindex(before);
            self.note_freed_by(before, booking.as_deref());
        }
        if let Some(booking) = &booking {
            self.index(booking);
        }
        before
    }

    fn index(&mut self, booking: &Arc<Booking>) {
        self.bookings_by_id.insert(booking.id.clone(), booking.number);
        self.agenda.add(booking, &self.catalog);
        booking.own_cars().iter().for_each(|&car| self.schedule_mut(car).add_booking(booking));
        booking.trail().former.iter().for_each(|former| self.schedule_mut(former.car).add_former(booking));
        if booking.status.is_live() {
            *self.trips.entry((booking.pickup_branch, booking.return_branch)).or_default() += 1;
        }
        self.note_outages_of(booking);
        if booking.status.holds_cars() {
            self.unplanned.insert(booking.number);
        } else if booking.status == Status::Displaced {
            self.displaced.add(booking.number);
        }
    }

    fn unindex(&mut self, booking: &Booking) {
        self.bookings_by_id.remove(&booking.id);
        self.agenda.remove(booking, &self.catalog);
        booking.own_cars().iter().for_each(|&car| self.schedule_mut(car).remove_booking(booking));
        booking.trail().former.iter().for_each(|former| self.schedule_mut(former.car).remove_former(booking));
        let trip = (booking.pickup_branch, booking.return_branch);
        if booking.status.is_live()
            && self.trips.get_mut(&trip).is_some_and(|count| std::mem::replace(count, *count - 1) == 1)
        {
            self.trips.remove(&trip);
        }
        self.note_outages_of(booking);
        if booking.status == Status::Displaced {
            self.displaced.remove(booking.number);
        } else if !self.unplanned.remove(&booking.number) {
            self.plan.remove(booking.number);
        }
    }

    /// A car that is on the road is counted at its return branch, one that is out is exempt from its outages, and one
    /// that has come back is being turned around.
    fn note_outages_of(&mut self, booking: &Booking) {
        if self.is_on_the_road(booking) || self.is_in_turnaround(booking) {
            self.stale_cars.extend(booking.cars.iter().copied());
        }
        self.stale_cars.extend(booking.trail().former.iter().map(|former| former.car));
        if !self.catalog.branches.is_empty() {
            self.transfers.changed_cars.extend(booking.own_cars());
        }
    }

    fn schedule_mut(&mut self, car: CarId) -> &mut Schedule {
        Arc::make_mut(&mut self.schedules[car.index()])
    }
}

/// Each entry that differs, as it is in `later`. What the two maps still share is not read.
fn changes<K: Ord + Copy, V: PartialEq + Clone>(
    earlier: &OrdMap<K, V>,
    later: &OrdMap<K, V>,
) -> impl Iterator<Item = (K, Option<V>)> {
    earlier.diff(later).map(|change| match change {
        DiffItem::Add(key, value) | DiffItem::Update { new: (key, value), .. } => (*key, Some(value.clone())),
        DiffItem::Remove(key, _) => (*key, None),
    })
}

fn zone_of(settings: &Settings) -> Result<Zone> {
    let unknown = || Error::Internal(format!("the stored time zone {:?} is unknown", settings.time_zone));
    Zone::named(&settings.time_zone).ok_or_else(unknown)
}
