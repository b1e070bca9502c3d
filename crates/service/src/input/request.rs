//! Requests for cars.

use fleetfit_units::{CarId, Cars, Minute, Models, Period};
use fleetfit_wire::{GivenRequest, limits};
use rustc_hash::FxHashSet;

use crate::catalog::Catalog;
use crate::input::{Faults, each, period, within};
use crate::text::quoted;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub period: Period,
    pub models: Models,
    pub quantity: u32,
    /// The cars that it names: at most `quantity`.
    pub cars: Cars,
    pub pinned: bool,
}

impl Request {
    /// A request that could be booked now.
    pub fn read(catalog: &Catalog, given: GivenRequest, now: Minute) -> Result<Self> {
        let request = Self::read_with(catalog, given, period::read_bookable(&catalog.zone, given.period, now))?;
        cars_are_of_models(catalog, &request.cars, &request.models)?;
        Ok(request)
    }

    /// Leaves it to the caller to read the period, and to judge a named car that is not of a listed model.
    pub fn read_with(catalog: &Catalog, given: GivenRequest, period: Result<Period>) -> Result<Self> {
        let mut faults = Faults::default();
        let period = faults.note(period)?;
        let cars = faults.note(cars(catalog, given.vehicles.unwrap_or_default()))?;
        let models = faults.note(match (given.models, &cars) {
            (Some(names), _) => models(catalog, names),
            (None, Some(cars)) if cars.is_empty() => Err(Error::invalid("/models", "give models, or name vehicles")),
            (None, cars) => Ok(catalog.models_of(cars.as_deref().unwrap_or_default())),
        })?;
        let quantity = faults.note(quantity(given.quantity, cars.as_ref().map_or(0, Cars::len)))?;
        let (Some(period), Some(cars), Some(models), Some(quantity)) = (period, cars, models, quantity) else {
            return Err(faults.take());
        };
        Ok(Self { period, models, quantity, cars, pinned: given.pinned.unwrap_or(false) })
    }
}

/// A model listed twice keeps its first place.
pub fn models(catalog: &Catalog, names: &[String]) -> Result<Models> {
    if !(1..=limits::MODELS_PER_REQUEST).contains(&names.len()) {
        return Err(Error::invalid("/models", format!("must list from 1 to {} models", limits::MODELS_PER_REQUEST)));
    }
    let mut seen = FxHashSet::default();
    let models = each("/models", names, |name| catalog.known_model("", name))?;
    Ok(models.into_iter().filter(|&model| seen.insert(model)).collect())
}

pub fn cars(catalog: &Catalog, ids: &[String]) -> Result<Cars> {
    if ids.len() > limits::CARS_PER_REQUEST as usize {
        return Err(Error::invalid("/vehicles", format!("must name at most {} vehicles", limits::CARS_PER_REQUEST)));
    }
    let mut seen = FxHashSet::default();
    let cars = each("/vehicles", ids, |id| match catalog.known_car("", id)? {
        car if seen.insert(car) => Ok(car),
        _ => Err(Error::invalid("", format!("{} is named twice", quoted(id)))),
    })?;
    Ok(cars.into())
}

pub fn quantity(given: Option<u32>, named: usize) -> Result<u32> {
    let quantity = within("/quantity", given.unwrap_or(named.max(1) as u32), 1..=limits::CARS_PER_REQUEST)?;
    if named > quantity as usize {
        return Err(Error::invalid("/vehicles", format!("names {named} vehicles, but the quantity is {quantity}")));
    }
    Ok(quantity)
}

pub fn cars_are_of_models(catalog: &Catalog, cars: &[CarId], models: &Models) -> Result<()> {
    let checked = each("/vehicles", cars, |&car| match catalog.vehicle(car) {
        vehicle if models.contains(&vehicle.model) => Ok(()),
        vehicle => {
            let (id, model) = (quoted(&vehicle.id), quoted(catalog.model_name(vehicle.model)));
            Err(Error::invalid("", format!("{id} is of model {model}, which is not among the models")))
        }
    });
    checked.map(drop)
}
