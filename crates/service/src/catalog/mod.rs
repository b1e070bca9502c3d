//! A fleet's settings and names: all that is needed to read an input or to show a record.

mod branches;
mod show;
mod vehicles;

use std::collections::HashMap;
use std::ops::Range;

use fleetfit_store::{Booking, Model, Settings, Vehicle};
use fleetfit_units::{BranchId, CarId, Minute, ModelId, Models, Period};

pub use self::branches::{Branches, show_branch};
pub use self::show::show_fleet;
pub use self::vehicles::Vehicles;
use crate::text::{fold, quoted};
use crate::zone::{Zone, day_number};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub struct Catalog {
    pub id: String,
    pub settings: Settings,
    pub zone: Zone,
    pub branches: Branches,
    /// By number, the deleted ones too.
    models: Vec<Model>,
    models_by_name: HashMap<String, ModelId>,
    vehicles: Vehicles,
}

impl Catalog {
    pub fn new(id: String, settings: Settings, zone: Zone) -> Self {
        let (branches, models, models_by_name, vehicles) = Default::default();
        Self { id, settings, zone, branches, models, models_by_name, vehicles }
    }

    pub fn turnaround(&self) -> i32 {
        self.settings.turnaround_minutes
    }

    /// The period of a rental between two branches, lengthened if it is shorter than the drive.
    pub fn with_the_drive(&self, period: Period, from: BranchId, to: BranchId) -> Period {
        let minutes = self.branches.way(from, to).map_or(0, |way| way.minutes);
        Period::new(period.start, period.end.max(period.start + minutes))
    }

    pub fn models(&self) -> impl Iterator<Item = ModelId> {
        self.models.iter().filter(|model| !model.deleted).map(|model| model.number)
    }

    /// By number, the deleted ones too.
    pub fn all_models(&self) -> &[Model] {
        &self.models
    }

    pub fn model_name(&self, model: ModelId) -> &str {
        &self.models[model.index()].name
    }

    pub fn model_named(&self, name: &str) -> Option<ModelId> {
        self.model_ever_named(name).filter(|model| !self.models[model.index()].deleted)
    }

    /// A deleted one too.
    pub fn model_ever_named(&self, name: &str) -> Option<ModelId> {
        self.models_by_name.get(&fold(name)).copied()
    }

    pub fn known_model(&self, pointer: &str, name: &str) -> Result<ModelId> {
        let unknown =
            || Error::invalid(pointer, format!("unknown model {}: the fleet has no vehicle of it", quoted(name)));
        self.model_named(name).ok_or_else(unknown)
    }

    pub fn vehicles(&self) -> &Vehicles {
        &self.vehicles
    }

    pub fn vehicle(&self, car: CarId) -> &Vehicle {
        &self.vehicles.all()[car.index()]
    }

    /// The numbers of the days on which the fleet has the car.
    pub fn days_owned(&self, car: CarId) -> Range<i32> {
        let vehicle = self.vehicle(car);
        vehicle.in_service_from.map_or(i32::MIN, day_number)..vehicle.retired_from.map_or(i32::MAX, day_number)
    }

    pub fn time_owned(&self, vehicle: &Vehicle) -> Period {
        let midnight = |day| self.zone.start_of(day);
        Period::new(
            vehicle.in_service_from.map_or(Minute::DAWN, midnight),
            vehicle.retired_from.map_or(Minute::NEVER, midnight),
        )
    }

    pub fn car_named(&self, id: &str) -> Option<CarId> {
        self.vehicles.named(id)
    }

    pub fn known_car(&self, pointer: &str, id: &str) -> Result<CarId> {
        self.car_named(id).ok_or_else(|| Error::invalid(pointer, format!("unknown vehicle {}", quoted(id))))
    }

    /// Each once, in the order of the cars.
    pub fn models_of(&self, cars: &[CarId]) -> Models {
        let mut models = Models::new();
        for model in cars.iter().map(|&car| self.vehicle(car).model) {
            if !models.contains(&model) {
                models.push(model);
            }
        }
        models
    }

    /// Replaces a model or adds the next, or with `None` takes back the last one added. Its name always matches the old.
    pub fn set_model(&mut self, number: ModelId, model: Option<Model>) -> Option<Model> {
        let before = self.models.get(number.index()).cloned();
        match (model, &before) {
            (Some(model), Some(_)) => self.models[number.index()] = model,
            (Some(model), None) => {
                self.models_by_name.insert(fold(&model.name), number);
                self.models.push(model);
            }
            (None, _) => {
                self.models.truncate(number.index());
                if let Some(before) = &before {
                    self.models_by_name.remove(&fold(&before.name));
                }
            }
        }
        before
    }

    /// Replaces a vehicle, or adds the next.
    pub fn set_vehicle(&mut self, vehicle: Vehicle) -> Option<Vehicle> {
        self.vehicles.set(vehicle)
    }

    pub fn pop_vehicle(&mut self) {
        self.vehicles.pop();
    }

    /// Whether a booking read from the database names only what this catalog has: another process may be ahead.
    pub fn covers(&self, booking: &Booking) -> bool {
        booking.models.iter().all(|model| model.index() < self.models.len())
            && booking
                .cars
                .iter()
                .copied()
                .chain(booking.cars_ever())
                .all(|car| car.index() < self.vehicles.all().len())
    }
}
