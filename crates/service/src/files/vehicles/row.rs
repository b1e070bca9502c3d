//! One row of a file of vehicles.

use fleetfit_sheets::Field;
use fleetfit_store::Vehicle;
use fleetfit_units::BranchId;
use fleetfit_wire::{Day, NewVehicle, VehiclePatch};
use jiff::civil::Date;

use crate::files::names::lost_its_zeros;
use crate::files::table::File;
use crate::fleet::Fleet;
use crate::text::{fold, quoted};

pub struct VehicleRow {
    pub id: String,
    pub model: Option<String>,
    pub plate: Option<String>,
    pub in_service_from: Option<Day>,
    pub retired_from: Option<Day>,
    pub is_retired: Option<bool>,
    pub home: Option<BranchId>,
    pub branch: Option<BranchId>,
}

impl VehicleRow {
    pub fn as_new(&self, fleet: &Fleet) -> NewVehicle {
        let [home_branch, branch] =
            [self.home, self.branch].map(|it| it.map(|branch| fleet.catalog.branches.id(branch)));
        let (id, model, plate) = (self.id.clone(), self.model.clone().unwrap_or_default(), self.plate.clone());
        let retired_from = self.retired_from.or((self.is_retired == Some(true))
            .then(|| soonest(fleet, self.in_service_from.map(|day| day.0)))
            .map(Day));
        NewVehicle {
            id,
            model,
            plate,
            in_service_from: self.in_service_from,
            retired_from,
            home_branch,
            branch,
            ..Default::default()
        }
    }

    /// The edit that would make a vehicle what the row says, but for where it is; and each field of it, with its old value.
    pub fn patch(&self, known: &Vehicle, fleet: &Fleet, file: &File<Self>) -> (VehiclePatch, Vec<(Field, String)>) {
        let (catalog, mut patch, mut differences) = (&fleet.catalog, VehiclePatch::default(), Vec::new());
        let shown = |date: Option<Date>| date.map_or("empty".into(), |date| date.to_string());
        let model = catalog.model_name(known.model);
        if self.model.as_deref().is_some_and(|name| fold(name) != fold(model) && !lost_its_zeros(name, model)) {
            patch.model.clone_from(&self.model);
            differences.push((Field::Model, quoted(model)));
        }
        let is_same_plate = self.plate == known.plate
            || self.plate.as_deref().zip(known.plate.as_deref()).is_some_and(|(new, old)| lost_its_zeros(new, old));
        if file.has(Field::Plate) && !is_same_plate {
            patch.plate = Some(self.plate.clone());
            differences.push((Field::Plate, known.plate.as_deref().map_or("empty".into(), quoted)));
        }
        let from =
            if file.has(Field::InServiceFrom) { self.in_service_from.map(|day| day.0) } else { known.in_service_from };
        if from != known.in_service_from {
            patch.in_service_from = Some(from.map(Day));
            differences.push((Field::InServiceFrom, shown(known.in_service_from)));
        }
        let since = known.retired_from.filter(|&day| day <= soonest(fleet, from));
        let (field, retired_from) = match (self.retired_from, self.is_retired) {
            (Some(day), _) => (Field::RetiredFrom, Some(day.0)),
            (None, Some(true)) => (Field::Status, since.or(Some(soonest(fleet, from)))),
            _ if file.has(Field::RetiredFrom) => (Field::RetiredFrom, None),
            (None, Some(false)) if since.is_some() => (Field::Status, None),
            _ => (Field::RetiredFrom, known.retired_from),
        };
        if retired_from != known.retired_from {
            patch.retired_from = Some(retired_from.map(Day));
            let status = if since.is_some() { "retired" } else { "in_service" };
            differences.push((field, if field == Field::Status { status.into() } else { shown(known.retired_from) }));
        }
        let cleared = (file.update && file.has(Field::HomeBranch))
            .then(|| self.branch.unwrap_or(catalog.branches.default_branch()));
        if let Some(home) = self.home.or(cleared).filter(|&home| home != known.home) {
            patch.home_branch = Some(catalog.branches.id(home));
            differences.push((Field::HomeBranch, quoted(&catalog.branches.id(known.home))));
        }
        (patch, differences)
    }
}

/// The first day from which a car can be retired.
fn soonest(fleet: &Fleet, in_service_from: Option<Date>) -> Date {
    let today = fleet.catalog.zone.date_of(fleet.now());
    in_service_from.map_or(today, |first| first.max(today))
}
