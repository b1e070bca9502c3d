//! Vehicles.

use fleetfit_store::Vehicle;
use fleetfit_units::CarId;
use fleetfit_wire::{self as wire, Changed, NewVehicle, Page, VehiclePatch, VehicleQuery};

use crate::catalog::Catalog;
use crate::draft::{Decided, Draft, Force};
use crate::input::paging::Paging;
use crate::input::period::retires_after_arriving;
use crate::text::{name, quoted};
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn create_vehicle(&self, call: Call, new: NewVehicle) -> Result<Changed<wire::Vehicle>> {
        self.write(&call, move |draft| {
            let car = draft.add_vehicle(&new)?;
            Ok(draft.decide(Force::No)?.changed(draft, show(&draft.catalog, car))?)
        })
        .await
    }

    pub async fn list_vehicles(&self, call: Call, query: VehicleQuery) -> Result<Page<wire::Vehicle>> {
        let catalog = self.catalog(&call).await?;
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let model = query.model.map(|name| catalog.known_model("/model", &name)).transpose()?;
        let vehicles = catalog.vehicles().iter().skip(paging.first() as usize);
        let vehicles = vehicles.filter(|vehicle| model.is_none_or(|model| vehicle.model == model));
        Ok(paging.page(vehicles.map(|vehicle| (vehicle.number.0, catalog.show_vehicle(vehicle)))))
    }

    pub async fn get_vehicle(&self, call: Call, id: String) -> Result<wire::Vehicle> {
        self.read(&call, move |fleet| Ok(show(&fleet.catalog, find(&fleet.catalog, &id)?))).await
    }

    pub async fn update_vehicle(&self, call: Call, id: String, patch: VehiclePatch) -> Result<Changed<wire::Vehicle>> {
        let conditions = call.clone();
        self.write(&call, move |draft| {
            let before = draft.catalog.vehicle(find(&draft.catalog, &id)?).clone();
            conditions.expect_revision(before.revision)?;
            let model = patch.model.as_deref().map(|model| draft.model(name("/model", model)?)).transpose()?;
            let after = Vehicle {
                model: model.unwrap_or(before.model),
                in_service_from: patch.in_service_from.map_or(before.in_service_from, |day| day.map(|day| day.0)),
                retired_from: patch.retired_from.map_or(before.retired_from, |day| day.map(|day| day.0)),
                ..before.clone()
            };
            retires_after_arriving(after.in_service_from, after.retired_from)?;
            if !patch.force {
                spare_the_driver(draft, &before, &after)?;
            }
            if after != before {
                draft.put_vehicle(Vehicle { revision: before.revision + 1, ..after });
            }
            Ok(draft.decide(patch.force.into())?.changed(draft, show(&draft.catalog, before.number))?)
        })
        .await
    }
}

fn find(catalog: &Catalog, id: &str) -> Result<CarId> {
    catalog.car_named(id).ok_or_else(|| Error::NotFound(format!("There is no vehicle {}.", quoted(id))))
}

fn show(catalog: &Catalog, car: CarId) -> wire::Vehicle {
    catalog.show_vehicle(catalog.vehicle(car))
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
