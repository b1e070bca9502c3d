//! A fleet's settings and names: all that is needed to read an input or to show a record.

mod branches;
mod show;

use std::collections::HashMap;
use std::ops::Range;

use fleetfit_store::{Booking, Settings, Vehicle};
use fleetfit_units::{BranchId, CarId, Minute, ModelId, Models, Period};

pub use self::branches::{Branches, show_branch};
pub use self::show::show_fleet;
use crate::text::{fold, quoted};
use crate::zone::{Zone, day_number};
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub struct Catalog {
    pub id: String,
    pub settings: Settings,
    pub zone: Zone,
    pub branches: Branches,
    models: Vec<String>,
    vehicles: Vec<Vehicle>,
    models_by_name: HashMap<String, ModelId>,
    cars_by_id: HashMap<String, CarId>,
}

impl Catalog {
    pub fn new(id: String, settings: Settings, zone: Zone) -> Self {
        let (branches, models, vehicles, models_by_name, cars_by_id) = Default::default();
        Self { id, settings, zone, branches, models, vehicles, models_by_name, cars_by_id }
    }

    pub fn turnaround(&self) -> i32 {
        self.settings.turnaround_minutes
    }

    /// The period of a rental between two branches, lengthened if it is shorter than the drive.
    pub fn with_the_drive(&self, period: Period, from: BranchId, to: BranchId) -> Period {
        let minutes = self.branches.way(from, to).map_or(0, |way| way.minutes);
        Period::new(period.start, period.end.max(period.start + minutes))
    }

    pub fn models(&self) -> impl ExactSizeIterator<Item = ModelId> + use<> {
        (0..self.models.len() as u32).map(ModelId)
    }

    pub fn model_name(&self, model: ModelId) -> &str {
        &self.models[model.index()]
    }

    pub fn model_named(&self, name: &str) -> Option<ModelId> {
        self.models_by_name.get(&fold(name)).copied()
    }

    pub fn known_model(&self, pointer: &str, name: &str) -> Result<ModelId> {
        let unknown =
            || Error::invalid(pointer, format!("unknown model {}: the fleet has no vehicle of it", quoted(name)));
        self.model_named(name).ok_or_else(unknown)
    }

    pub fn vehicles(&self) -> &[Vehicle] {
        &self.vehicles
    }

    pub fn vehicle(&self, car: CarId) -> &Vehicle {
        &self.vehicles[car.index()]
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
        self.cars_by_id.get(&fold(id)).copied()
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

    pub fn push_model(&mut self, name: String) -> ModelId {
        let model = ModelId(self.models.len() as u32);
        self.models_by_name.insert(fold(&name), model);
        self.models.push(name);
        model
    }

    pub fn pop_model(&mut self) {
        if let Some(name) = self.models.pop() {
            self.models_by_name.remove(&fold(&name));
        }
    }

    /// Replaces a vehicle, or adds the next.
    pub fn set_vehicle(&mut self, vehicle: Vehicle) -> Option<Vehicle> {
        if let Some(known) = self.vehicles.get_mut(vehicle.number.index()) {
            return Some(std::mem::replace(known, vehicle));
        }
        self.cars_by_id.insert(fold(&vehicle.id), vehicle.number);
        self.vehicles.push(vehicle);
        None
    }

    pub fn pop_vehicle(&mut self) {
        if let Some(vehicle) = self.vehicles.pop() {
            self.cars_by_id.remove(&fold(&vehicle.id));
        }
    }

    /// Whether a booking read from the database names only what this catalog has: another process may be ahead.
    pub fn covers(&self, booking: &Booking) -> bool {
        booking.models.iter().all(|model| model.index() < self.models.len())
            && booking.cars.iter().all(|car| car.index() < self.vehicles.len())
    }
}
