//! Vehicles.

use std::sync::Arc;

use fleetfit_store::{Block, Booking, Transfer, Vehicle};
use fleetfit_units::CarId;
use fleetfit_wire::{self as wire, Changed, NewVehicle, Page, VehiclePatch, VehicleQuery};

use crate::catalog::Catalog;
use crate::directory::Needle;
use crate::draft::{Decided, Draft, Force};
use crate::input::metadata;
use crate::input::paging::Paging;
use crate::input::period::retires_after_arriving;
use crate::life::Action;
use crate::text::{name, quoted};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn create_vehicle(&self, call: Call, new: NewVehicle) -> Result<Changed<wire::Vehicle>> {
        self.write(&call, move |draft| {
            let car = draft.add_vehicle(&new)?;
            Ok(draft.decide(Force::No)?.changed(draft, draft.show_vehicle(car))?)
        })
        .await
    }

    pub async fn list_vehicles(&self, call: Call, query: VehicleQuery) -> Result<Page<wire::Vehicle>> {
        self.with_snapshot(&call, |fleet| {
            let (catalog, paging) = (&fleet.catalog, Paging::read(query.limit, query.cursor.as_deref())?);
            let model = query.model.map(|name| catalog.known_model("/model", &name)).transpose()?;
            let branch = catalog.branches.known_if_given("/branch", query.branch.as_deref())?;
            let needle = Needle::read(catalog, query.search.as_deref())?;
            let vehicles = catalog.vehicles().iter().filter(|vehicle| {
                u64::from(vehicle.number.0) >= paging.first()
                    && needle.as_ref().is_none_or(|needle| needle.finds_vehicle(vehicle))
                    && model.is_none_or(|model| vehicle.model == model)
                    && branch.is_none_or(|at| fleet.branch_of(vehicle.number) == at)
            });
            Ok(paging.page(vehicles.map(|vehicle| (vehicle.number.0, fleet.show_vehicle(vehicle.number)))))
        })
        .await
    }

    pub async fn get_vehicle(&self, call: Call, id: String) -> Result<wire::Vehicle> {
        self.read(&call, move |fleet| Ok(fleet.show_vehicle(find(&fleet.catalog, &id)?))).await
    }

    pub async fn update_vehicle(&self, call: Call, id: String, patch: VehiclePatch) -> Result<Changed<wire::Vehicle>> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let before = draft.catalog.vehicle(find(&draft.catalog, &id)?).clone();
            conditions.expect_revision(before.revision)?;
            let force = edit_vehicle(draft, &before, &patch)?;
            let is_renamed = draft.catalog.vehicle(before.number).id != before.id;
            let decided = draft.decide(force.into())?.accepted(draft)?;
            if is_renamed {
                tell_of_new_id(draft, before.number)?;
            }
            Ok(decided.changed(draft, draft.show_vehicle(before.number))?)
        })
        .await
    }

    /// Ends the car's present turnaround, also where part of it was to be done after a transfer.
    pub async fn make_vehicle_ready(&self, call: Call, id: String) -> Result<wire::Vehicle> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let (car, now) = (find(&draft.catalog, &id)?, draft.now());
            let (vehicle, schedule) = (draft.catalog.vehicle(car).clone(), draft.schedule(car));
            conditions.expect_revision(vehicle.revision)?;
            if schedule.out_with().is_some() {
                return Err(
                    Error::WrongStatus("The car is out with a customer. Record its return first.".into()).into()
                );
            }
            let next_rental = schedule.waiting().next().map(|next| next.needs.start);
            let carries_it_over = |transfer: &&Arc<Transfer>| {
                let left = draft.turnaround_after(transfer);
                left > 0
                    && transfer.period.end + left > now
                    && next_rental.is_none_or(|next| transfer.period.start < next)
            };
            let transfers: Vec<_> = schedule.transfers.iter().filter(carries_it_over).cloned().collect();
            if draft.turnarounds(car).next().is_some() || !transfers.is_empty() {
                draft.put_vehicle(Vehicle { ready_at: Some(draft.head.clock), ..vehicle });
            }
            for transfer in transfers.iter().filter(|transfer| !transfer.done) {
                draft.put_transfer(transfer.number, Some(Transfer { turnaround_left: 0, ..Transfer::clone(transfer) }));
            }
            draft.decide(Force::No)?.accepted(draft)?;
            Ok(draft.show_vehicle(car))
        })
        .await
    }
}

/// Makes the edit, and says whether deciding it may take force.
pub(crate) fn edit_vehicle(draft: &mut Draft, before: &Vehicle, patch: &VehiclePatch) -> Result<bool> {
    let model = patch.model.as_deref().map(|model| draft.model(name("/model", model)?)).transpose()?;
    let branches = &draft.catalog.branches;
    let home = branches.known_if_given("/home_branch", patch.home_branch.as_deref())?.unwrap_or(before.home);
    let found_at = branches.known_if_given("/branch", patch.branch.as_deref())?;
    let found_at = found_at.filter(|&branch| branch != draft.branch_of(before.number));
    let is_yet_to_enter = home != before.home && draft.catalog.time_owned(before).start > draft.now();
    let plate = |plate: &Option<String>| plate.as_deref().map(|it| name("/plate", it).map(String::from)).transpose();
    let after = Vehicle {
        id: new_id(&draft.catalog, before, patch.id.as_deref())?,
        plate: patch.plate.as_ref().map_or_else(|| Ok(before.plate.clone()), plate)?,
        metadata: metadata::patch(&patch.metadata, &before.metadata)?,
        home,
        branch: found_at.unwrap_or(if is_yet_to_enter { home } else { before.branch }),
        model: model.unwrap_or(before.model),
        in_service_from: patch.in_service_from.map_or(before.in_service_from, |day| day.map(|day| day.0)),
        retired_from: patch.retired_from.map_or(before.retired_from, |day| day.map(|day| day.0)),
        ..before.clone()
    };
    retires_after_arriving(after.in_service_from, after.retired_from)?;
    let force = patch.force || found_at.is_some();
    if !force {
        spare_the_driver(draft, before, &after)?;
    }
    if found_at.is_some() {
        correct_branch(draft, before.number)?;
    }
    if after != *before || found_at.is_some() {
        draft.put_vehicle(Vehicle { revision: before.revision + 1, ..after });
    }
    Ok(force)
}

fn new_id(catalog: &Catalog, vehicle: &Vehicle, given: Option<&str>) -> Result<String> {
    let id = given.map_or(Ok(&*vehicle.id), |id| name("/id", id))?;
    match catalog.car_named(id) {
        Some(other) if other != vehicle.number => {
            Err(Error::AlreadyExists(format!("The fleet already has a vehicle {}.", quoted(id))))
        }
        _ => Ok(id.into()),
    }
}

/// Records name a car by its number, so they stay as they are. But a copy that is kept from events has them by its id.
fn tell_of_new_id(draft: &mut Draft, car: CarId) -> Result<()> {
    let schedule = draft.schedule(car).clone();
    for booking in schedule.bookings.iter().chain(&schedule.former) {
        draft.act(Action::RenameCar, Booking::clone(booking))?;
    }
    schedule.blocks.iter().for_each(|block| draft.put_block(block.number, Some(Block::clone(block))));
    schedule.transfers.iter().for_each(|it| draft.put_transfer(it.number, Some(Transfer::clone(it))));
    Ok(())
}

pub(super) fn find(catalog: &Catalog, id: &str) -> Result<CarId> {
    catalog.car_named(id).ok_or_else(|| Error::NotFound(format!("There is no vehicle {}.", quoted(id))))
}

/// Puts right where a car is. Whatever was thought to have it on the road did not.
fn correct_branch(draft: &mut Draft, car: CarId) -> Result<()> {
    if draft.schedule(car).out_with().is_some() {
        let detail =
            "The car is out with a customer. Change the booking's return_branch, or give the branch with its return.";
        return Err(Error::WrongStatus(detail.into()));
    }
    if let Some(transfer) = draft.schedule(car).transfer_under_way(draft.now()) {
        draft.put_transfer(transfer.number, None);
    }
    let taken_to_have_left = draft.schedule(car).waiting().find(|booking| draft.is_on_the_road(booking)).cloned();
    if let Some(booking) = taken_to_have_left {
        draft.act(Action::Amend, Booking { needs: draft.still_ahead(booking.needs), ..Booking::clone(&booking) })?;
    }
    Ok(())
}

/// Refuses an edit by which a car that is out would serve its booking less than it does.
fn spare_the_driver(draft: &Draft, before: &Vehicle, after: &Vehicle) -> Result<()> {
    let Some(out) = draft.schedule(before.number).out_with() else { return Ok(()) };
    let needed = draft.still_ahead(out.needs);
    let served = |vehicle: &Vehicle| match out.models.contains(&vehicle.model) {
        true => needed.clip(draft.catalog.time_owned(vehicle)).minutes().max(0),
        false => 0,
    };
    if served(after) < served(before) { Err(Decided::car_is_out(draft, before.number, out, needed)) } else { Ok(()) }
}
