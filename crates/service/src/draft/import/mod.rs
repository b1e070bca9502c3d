//! Adding what a document gives: branches, vehicles, maintenance, transfers and bookings. Errors point into the item.

mod bookings;
mod trail;

use std::sync::Arc;

use fleetfit_store::{Block, BlockId, Booking, Branch, Transfer, Vehicle};
use fleetfit_units::{BranchId, CarId, Minute, Period, Way};
use fleetfit_wire::{Document, DocumentMaintenance, DocumentTransfer, NewBranch, NewVehicle, Status, limits};
use rustc_hash::FxHashSet;

pub use self::bookings::booking_exists;
use super::{Draft, Rules};
use crate::input::{Faults, each, expect_room, metadata, period, routes, within};
use crate::text::{fold, free_text, name, quoted};
use crate::{Error, Result};

impl Draft<'_> {
    /// Adds all but the settings, and returns the bookings in order.
    pub fn add_document(&mut self, document: &Document) -> Result<Vec<Arc<Booking>>> {
        // Each item is checked as it is added too, but that would find too many only after all of the work.
        let before_last = document.vehicles.len().saturating_sub(1);
        expect_room("/vehicles", before_last, limits::VEHICLES_PER_FLEET, "vehicles")?;
        expect_room("/branches", document.branches.len().saturating_sub(1), limits::BRANCHES_PER_FLEET, "branches")?;
        let mut faults = Faults::default();
        faults.note(each_once("/branches", &document.branches, |branch| Some(fold(&branch.id))))?;
        faults.note(each_once("/transfers", &document.transfers, |transfer| Some(transfer.id.as_deref()?.trim())))?;
        faults.note(each_once("/vehicles", &document.vehicles, |vehicle| Some(fold(&vehicle.id))))?;
        faults.note(each_once("/maintenance", &document.maintenance, |block| Some(block.id.as_deref()?.trim())))?;
        faults.note(each_once("/bookings", &document.bookings, |booking| Some(booking.id.as_deref()?.trim())))?;
        faults.note(each_once("/turnarounds", &document.turnarounds, |booking| Some(booking.id.as_deref()?.trim())))?;
        faults.note(each_once("/undoable", &document.undoable, |booking| Some(booking.id.as_deref()?.trim())))?;
        faults.finish()?;
        // A branch or a vehicle that was left out would make errors of all that names it.
        each("/branches", &document.branches, |branch| self.add_branch(branch))?;
        if !document.routes.is_empty() {
            let branches = &self.catalog.branches;
            self.put_rules(Rules::Routes(routes::read(branches, branches.routes(), &document.routes)?.into()))?;
        }
        each("/vehicles", &document.vehicles, |vehicle| self.add_vehicle(vehicle))?;
        each("/former_models", &document.former_models, |model| self.model(name("", model)?))?;

        let mut faults = Faults::default();
        faults.note(each("/maintenance", &document.maintenance, |block| self.add_block(block)))?;
        faults.note(each("/transfers", &document.transfers, |transfer| self.import_transfer(transfer)))?;
        let bookings = faults.note(each("/bookings", &document.bookings, |booking| self.import_booking(booking)))?;
        faults.note(each("/turnarounds", &document.turnarounds, |booking| match booking.status {
            Some(Status::Completed) => self.import_booking(booking),
            _ => Err(Error::invalid("/status", "must be completed")),
        }))?;
        // With no clock, nothing is over and nothing can be undone.
        let undoable = if self.has_clock() { &document.undoable[..] } else { &[] };
        faults.note(each("/undoable", undoable, |booking| match booking.status {
            Some(Status::Completed | Status::Cancelled) => self.import_booking(booking),
            _ => Err(Error::invalid("/status", "must be completed or cancelled")),
        }))?;
        faults.finish().map(|()| bookings.unwrap_or_default())
    }

    pub fn add_branch(&mut self, new: &NewBranch) -> Result<Branch> {
        let (id, branches) = (name("/id", &new.id)?, &self.catalog.branches);
        let name = name("/name", new.name.as_deref().unwrap_or(id))?;
        if branches.named(id).is_some() {
            return Err(Error::AlreadyExists(format!("The fleet already has a branch {}.", quoted(id))));
        }
        let number = branches.next_number();
        expect_room("", branches.len(), limits::BRANCHES_PER_FLEET, "branches")?;
        expect_room("", number.index(), limits::BRANCHES_EVER_PER_FLEET, "branches, counting those that were deleted")?;
        let branch = Branch { number, id: id.into(), name: name.into(), deleted: false, revision: 1 };
        self.put_branch(branch.clone());
        Ok(branch)
    }

    pub fn add_vehicle(&mut self, new: &NewVehicle) -> Result<CarId> {
        let mut faults = Faults::default();
        let (id, model) = (faults.note(name("/id", &new.id))?, faults.note(name("/model", &new.model))?);
        let plate = faults.note(new.plate.as_deref().map(|plate| name("/plate", plate)).transpose())?;
        let metadata = faults.note(metadata::read(new.metadata.as_ref()))?;
        let ready_at = faults.note(self.past_time("/ready_at", &new.ready_at))?;
        let (Some(id), Some(model), Some(plate), Some(metadata), Some(ready_at)) =
            (id, model, plate, metadata, ready_at)
        else {
            return Err(faults.take());
        };
        if self.catalog.car_named(id).is_some() {
            return Err(Error::AlreadyExists(format!("The fleet already has a vehicle {}.", quoted(id))));
        }
        expect_room("", self.catalog.vehicles().len(), limits::VEHICLES_PER_FLEET, "vehicles")?;
        let (in_service_from, retired_from) = (new.in_service_from.map(|day| day.0), new.retired_from.map(|day| day.0));
        period::retires_after_arriving(in_service_from, retired_from)?;
        let branches = &self.catalog.branches;
        let branch = branches.known_if_given("/branch", new.branch.as_deref())?;
        let home = branches.known_if_given("/home_branch", new.home_branch.as_deref())?.or(branch);
        let home = home.unwrap_or_else(|| branches.default_branch());
        let (number, model) = (CarId(self.catalog.vehicles().all().len() as u32), self.model(model)?);
        self.put_vehicle(Vehicle {
            number,
            id: id.into(),
            model,
            plate: plate.map(Into::into),
            metadata,
            in_service_from,
            retired_from,
            home,
            branch: branch.unwrap_or(home),
            ready_at,
            deleted: false,
            revision: 1,
        });
        Ok(number)
    }

    pub fn add_block(&mut self, new: &DocumentMaintenance) -> Result<Block> {
        let mut faults = Faults::default();
        let car = faults.note(self.catalog.known_car("/vehicle", &new.vehicle))?;
        let period = faults.note(self.any_period(new.period()))?;
        let note = faults.note(free_text("/note", new.note.as_deref()))?;
        let id = faults.note(new.id.as_deref().map(|id| name("/id", id)).transpose())?;
        let branch = faults.note(self.catalog.branches.known_if_given("/branch", new.branch.as_deref()))?;
        let (Some(car), Some(period), Some(note), Some(id), Some(branch)) = (car, period, note, id, branch) else {
            return Err(faults.take());
        };
        if let Some(id) = id.filter(|id| self.block_with_id(id).is_some()) {
            return Err(Error::AlreadyExists(format!("The fleet already has maintenance {}.", quoted(id))));
        }
        expect_room("", self.block_count(), limits::MAINTENANCE_PER_FLEET, "blocks of maintenance")?;
        let id = id.map_or_else(|| self.new_id(), Arc::from);
        let branch = branch.unwrap_or(self.catalog.vehicle(car).home);
        let series = new.series_id.as_deref().map(|id| name("/series_id", id)).transpose()?.map(Arc::from);
        let block = Block { number: BlockId(self.next_number()), id, car, period, branch, note, series, revision: 1 };
        self.step.may_be_stranded.extend(new.force.then_some(block.number.0));
        self.put_block(block.number, Some(block.clone()));
        Ok(block)
    }

    /// One whose time has passed is kept as done, and leaves its car at its destination.
    fn import_transfer(&mut self, given: &DocumentTransfer) -> Result<()> {
        let (catalog, branches) = (&self.catalog, &self.catalog.branches);
        let (car, to) = (catalog.known_car("/vehicle", &given.vehicle)?, branches.known("/to", &given.to)?);
        let departs = period::any_departure(&catalog.zone, &given.departs_at, self.now())?;
        let from = branches.known_if_given("/from", given.from.as_deref())?;
        let from = from.unwrap_or_else(|| self.stop_before(car, departs).to);
        if from == to {
            return Err(Error::invalid("/to", "is the branch that the transfer leaves from"));
        }
        let by_routes = || branches.joined("/to", from, to);
        let longest = limits::ROUTE_MINUTES * limits::BRANCHES_PER_FLEET as u32;
        let way = Way {
            minutes: given.minutes.map_or_else(
                || Ok(by_routes()?.minutes),
                |it| within("/minutes", it, 1..=longest).map(|it| it as i32),
            )?,
            cost: given
                .cost
                .map_or_else(|| Ok(by_routes()?.cost), |it| within("/cost", it, 0..=limits::TRANSFER_COST))?,
        };
        let left = within(
            "/turnaround_left_minutes",
            given.turnaround_left_minutes.unwrap_or(0),
            0..=limits::TURNAROUND_MINUTES,
        )?;
        let id = given.id.as_deref().map(|id| name("/id", id)).transpose()?;
        if let Some(id) = id.filter(|id| self.transfer_with_id(id).is_some()) {
            return Err(Error::AlreadyExists(format!("The fleet already has a transfer {}.", quoted(id))));
        }
        expect_room("", self.transfers().len(), limits::TRANSFERS_PER_FLEET, "transfers")?;

        let new = self.new_transfer(car, [from, to], way, departs);
        let (id, done) = (id.map_or(new.id.clone(), Arc::from), new.period.end <= self.now());
        if departs <= self.now() && !done {
            self.expect_free_to_leave(car, new.period)?;
        }
        if departs <= self.now() {
            self.car_was_at(car, if done { (new.period.end, to) } else { (departs, from) });
        }
        self.put_transfer(new.number, Some(Transfer { id, done, turnaround_left: left as i32, ..new }));
        Ok(())
    }

    /// Moves the car, unless the same import has it somewhere later.
    fn car_was_at(&mut self, car: CarId, (moment, branch): (Minute, BranchId)) {
        if self.step.moved_at.get(&car).is_none_or(|&latest| latest <= moment) {
            self.step.moved_at.insert(car, moment);
            self.move_car(car, branch);
        }
    }

    /// Past ones too.
    fn any_period(&self, given: fleetfit_wire::GivenPeriod) -> Result<Period> {
        let period = period::read(&self.catalog.zone, given)?;
        period::starts_within_calendar(given, period)?;
        if self.has_clock() {
            period::ends_within_horizon(&self.catalog.zone, given, period, self.now())?;
        }
        Ok(period)
    }
}

fn each_once<'a, T, K: Eq + std::hash::Hash>(
    pointer: &str,
    items: &'a [T],
    id: impl Fn(&'a T) -> Option<K>,
) -> Result<()> {
    let mut seen = FxHashSet::default();
    let repeated: Vec<bool> = items.iter().map(|item| id(item).is_some_and(|id| !seen.insert(id))).collect();
    let twice = || Error::invalid("/id", "an earlier item of the list has the same id");
    each(pointer, &repeated, |&repeated| if repeated { Err(twice()) } else { Ok(()) }).map(drop)
}
