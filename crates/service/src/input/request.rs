//! Requests for cars.

use fleetfit_units::{BranchId, CarId, Cars, Minute, Models, Period};
use fleetfit_wire::{GivenRequest, Role, limits};
use jiff::SignedDuration;
use rustc_hash::FxHashSet;

use crate::catalog::Catalog;
use crate::input::{Faults, each, period, within};
use crate::text::quoted;
use crate::{Caller, Error, Result};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Request {
    pub period: Period,
    pub models: Models,
    pub quantity: u32,
    /// The cars that it names: at most `quantity`.
    pub cars: Cars,
    pub pinned: bool,
    pub pickup_branch: BranchId,
    pub return_branch: BranchId,
}

impl Request {
    /// A request that could be booked now.
    pub fn read(catalog: &Catalog, given: GivenRequest, now: Minute) -> Result<Self> {
        let request = Self::read_with(catalog, given, period::read_bookable(&catalog.zone, given.period, now))?;
        cars_are_of_models(catalog, &request.cars, &request.models)?;
        expect_way(catalog, request.pickup_branch, request.return_branch)?;
        Ok(request)
    }

    /// Leaves it to the caller to read the period, and to judge what history may have: a named car that is not of a
    /// listed model, and branches that no routes join.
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
        let branches = faults.note(branches(catalog, given.pickup_branch, given.return_branch))?;
        let (Some(period), Some(cars), Some(models), Some(quantity), Some((pickup_branch, return_branch))) =
            (period, cars, models, quantity, branches)
        else {
            return Err(faults.take());
        };
        Ok(Self { period, models, quantity, cars, pinned: given.pinned.unwrap_or(false), pickup_branch, return_branch })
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

/// Those that a search is about.
pub fn models_or_all(catalog: &Catalog, names: &[String]) -> Result<Models> {
    if names.is_empty() { Ok(catalog.models().collect()) } else { models(catalog, names) }
}

pub fn cars(catalog: &Catalog, ids: &[String]) -> Result<Cars> {
    cars_at("/vehicles", catalog, ids)
}

pub fn cars_at(pointer: &str, catalog: &Catalog, ids: &[String]) -> Result<Cars> {
    if ids.len() > limits::CARS_PER_REQUEST as usize {
        return Err(Error::invalid(pointer, format!("must name at most {} vehicles", limits::CARS_PER_REQUEST)));
    }
    let mut seen = FxHashSet::default();
    let cars = each(pointer, ids, |id| match catalog.known_car("", id)? {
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

/// Where a new request is picked up and returned.
pub fn branches(catalog: &Catalog, pickup: Option<&str>, back: Option<&str>) -> Result<(BranchId, BranchId)> {
    let branches = &catalog.branches;
    let pickup = branches.known_if_given("/pickup_branch", pickup)?.unwrap_or_else(|| branches.default_branch());
    let back = branches.known_if_given("/return_branch", back)?.unwrap_or(pickup);
    Ok((pickup, back))
}

pub fn expect_way(catalog: &Catalog, pickup: BranchId, back: BranchId) -> Result<()> {
    catalog.branches.joined("/return_branch", pickup, back).map(drop)
}

/// How much a request may add to the cost of transfers.
pub fn cost_limit(catalog: &Catalog, given: Option<u64>, caller: &Caller) -> Result<Option<u64>> {
    let given = given.map(|limit| within("/max_transfer_cost", limit, 0..=limits::TRANSFER_COST)).transpose()?;
    match (given, catalog.settings.max_transfer_cost) {
        (Some(given), Some(usual)) if given > usual && caller.role < Role::Manager => Err(Error::Forbidden(format!(
            "A {} key may lower max_transfer_cost, but not raise it above the fleet's {usual}.",
            caller.role.name()
        ))),
        (given, usual) => Ok(given.or(usual)),
    }
}

/// How long a hold lasts.
pub fn hold(seconds: Option<u32>) -> Result<Option<SignedDuration>> {
    let seconds = seconds.map(|seconds| within("/hold_seconds", seconds, 1..=limits::HOLD_SECONDS)).transpose()?;
    Ok(seconds.map(|seconds| SignedDuration::from_secs(seconds.into())))
}
