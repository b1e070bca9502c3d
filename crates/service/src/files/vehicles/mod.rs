//! A file of vehicles.

mod row;

use std::collections::HashSet;

use fleetfit_sheets::{Field, Kind, Row, plain};
use fleetfit_store::Vehicle;
use fleetfit_units::{CarId, Period};
use fleetfit_wire::{FileRow, NewVehicle, VehiclePatch};
use rustc_hash::FxHashMap;

use self::row::VehicleRow;
use super::cells;
use super::findings::{Warnings, already_in};
use super::names::{Names, Unique, outline, without_zeros};
use super::record::{self, Update};
use super::table::{Applied, File, Numbered, Standing, Table};
use crate::Result;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::input::period::retires_after_arriving;
use crate::ops::edit_vehicle;
use crate::text::quoted;

const DIFFERS: &str = "A row differs from its vehicle, which stays as it is. Set `update` to change it.";
const REPEATED: &str = "A row differs from an earlier one about the same vehicle, and the earlier one counts";
const ELSEWHERE: &str =
    "A vehicle is at another branch than its row says, and stays there. Set `update` to correct that.";
const OUT: &str = "A vehicle is with a customer, so the branch in its row was not taken";
const LOST_ZEROS: &str = "An id is a vehicle's without its leading zeros, and was read as that vehicle";
const ALIKE_ID: &str = "A new vehicle's id is another's plate, or its id but for zeros, spaces or punctuation";
const ALIKE_MODEL: &str = "A new model differs from a known one only in spaces, punctuation or zeros";
const RETIRED: &str = "A vehicle's status retires it, and with no date that is from today";
const DATE_COUNTS: &str =
    "A vehicle's status is in service, but its date of retirement has passed, and the date counts";

pub struct Vehicles {
    /// The row that first named each car.
    rows: FxHashMap<CarId, u32>,
    /// By what a spreadsheet makes of their ids, the cars that the file does not name in full.
    padded: Unique<CarId>,
    /// The outlines of the ids and plates, and of the models.
    names: HashSet<String>,
    models: HashSet<String>,
}

pub enum Change {
    Add(NewVehicle),
    Edit(CarId, VehiclePatch),
}

impl Table for Vehicles {
    const KIND: Kind = Kind::Vehicles;
    type Item = VehicleRow;
    type Change = Change;
    type Stored = ();

    fn read(row: &mut Row, names: &Names) -> Option<VehicleRow> {
        let [id, model] = [Field::Id, Field::Model].map(|field| cells::name(row.require(field), field));
        let [in_service_from, retired_from] =
            [Field::InServiceFrom, Field::RetiredFrom].map(|field| cells::day(row, field));
        let in_order = retires_after_arriving(in_service_from.map(|day| day.0), retired_from.map(|day| day.0));
        cells::check(row, Field::RetiredFrom, in_order);
        let (plate, is_retired) = (cells::name(row, Field::Plate), row.status().map(|status| status == "retired"));
        if is_retired == Some(false) && retired_from.is_some_and(|day| day.0 <= names.catalog.zone.date_of(names.now)) {
            row.remark(DATE_COUNTS);
        }
        let [home, branch] = [Field::HomeBranch, Field::Branch].map(|field| names.branch_in(row, field));
        Some(VehicleRow { id: id?, model, plate, in_service_from, retired_from, is_retired, home, branch })
    }

    fn begin(fleet: &Fleet, (): &(), file: &File<VehicleRow>) -> Self {
        let (catalog, ids) = (&fleet.catalog, file.rows.iter().map(|row| &*row.item.id).collect::<HashSet<_>>());
        let unnamed = catalog.vehicles().iter().filter(|car| !ids.contains(&*car.id));
        Self {
            rows: FxHashMap::default(),
            padded: unnamed.filter_map(|car| Some((without_zeros(&car.id)?.into(), car.number))).collect(),
            names: catalog
                .vehicles()
                .iter()
                .flat_map(|car| car.plate.iter().chain([&car.id]))
                .map(|it| outline(it))
                .collect(),
            models: catalog.models().map(|model| outline(catalog.model_name(model))).collect(),
        }
    }

    fn compare(
        &mut self,
        fleet: &Fleet,
        file: &File<VehicleRow>,
        index: usize,
        warnings: &mut Warnings,
    ) -> Result<Standing<Change>> {
        let (Numbered { row, item, .. }, catalog) = (&file.rows[index], &fleet.catalog);
        if let Some(model) = item.model.as_deref().filter(|model| catalog.model_named(model).is_none())
            && !self.models.insert(outline(model))
        {
            warnings.add(ALIKE_MODEL, *row, Some(model));
        }
        let Some(known) = self.known(fleet, file, &file.rows[index], warnings) else {
            return Ok(match item.model {
                Some(_) => Standing::Changes(Change::Add(item.as_new(fleet))),
                None => Standing::Conflict(
                    Field::Id,
                    format!("{} is a new vehicle, so `model` is needed.", quoted(&item.id)),
                ),
            });
        };
        let (mut patch, differences) = item.patch(known, fleet, file);
        let earlier = self.rows.get(&known.number).copied();
        let may_edit = file.update && earlier.is_none();
        if let Some((field, value)) = differences.iter().find(|(field, _)| !may_edit && file.is_firm(*field)) {
            return Ok(Standing::Conflict(
                *field,
                already_in(&quoted(&known.id), earlier, *field, &format!("is {value}")),
            ));
        }
        // Cars move, so an old file is not wrong for this.
        if let Some(branch) = item.branch.filter(|&branch| branch != fleet.branch_of(known.number)) {
            match (may_edit, fleet.schedule(known.number).out_with()) {
                (true, None) => patch.branch = Some(catalog.branches.id(branch)),
                (true, Some(_)) => warnings.add(OUT, *row, Some(&known.id)),
                (false, _) => warnings.add(if earlier.is_some() { REPEATED } else { ELSEWHERE }, *row, Some(&known.id)),
            }
        }
        if may_edit && (patch.branch.is_some() || !differences.is_empty()) {
            return Ok(Standing::Changes(Change::Edit(known.number, patch)));
        }
        if !differences.is_empty() {
            warnings.add(if earlier.is_some() { REPEATED } else { DIFFERS }, *row, Some(&known.id));
        }
        self.rows.entry(known.number).or_insert(*row);
        Ok(Standing::Unchanged)
    }

    fn apply(draft: &mut Draft, change: &Change) -> Result<Applied> {
        let (car, patch) = match change {
            Change::Add(new) => return draft.add_vehicle(new).map(|_| Applied::default()),
            Change::Edit(car, patch) => (*car, patch),
        };
        let was = draft.catalog.vehicle(car).clone();
        let before = record::vehicle(draft, &was);
        edit_vehicle(draft, &was, patch)?;
        let update = Update { name: was.id, before, after: Some(record::vehicle(draft, draft.catalog.vehicle(car))) };
        let is_only_a_plate =
            patch.model.is_none() && patch.branch.is_none() && patch.in_service_from.or(patch.retired_from).is_none();
        Ok(Applied {
            update: Some(update),
            booking: None,
            takes: (!is_only_a_plate).then_some((car, was.model, Period::ALWAYS)),
        })
    }

    fn keep(
        &mut self,
        fleet: &Fleet,
        Numbered { row, item, .. }: &Numbered<VehicleRow>,
        change: Change,
        warnings: &mut Warnings,
    ) {
        let (car, is_dated) = match change {
            Change::Add(new) => {
                if !self.names.insert(outline(&new.id)) && !plain(&new.id).is_empty() {
                    warnings.add(ALIKE_ID, *row, Some(&new.id));
                }
                (fleet.catalog.car_named(&new.id), new.retired_from.is_some())
            }
            Change::Edit(car, patch) => (Some(car), patch.retired_from.flatten().is_some()),
        };
        if is_dated && item.retired_from.is_none() {
            warnings.add(RETIRED, *row, Some(&item.id));
        }
        self.rows.extend(car.map(|car| (car, *row)));
    }

    fn show(&self, row: &VehicleRow, fleet: &Fleet) -> FileRow {
        let catalog = &fleet.catalog;
        let stored = || Some(catalog.vehicle(catalog.car_named(&row.id).or_else(|| self.padded.get(&row.id))?).model);
        let model = row.model.as_deref().map_or_else(stored, |name| catalog.model_named(name));
        let new = row.as_new(fleet);
        FileRow::Vehicle(NewVehicle {
            model: model.map_or(new.model.clone(), |it| catalog.model_name(it).into()),
            ..new
        })
    }
}

impl Vehicles {
    fn known<'a>(
        &self,
        fleet: &'a Fleet,
        file: &File<VehicleRow>,
        row: &Numbered<VehicleRow>,
        warnings: &mut Warnings,
    ) -> Option<&'a Vehicle> {
        let (catalog, item) = (&fleet.catalog, &row.item);
        if let Some(car) = catalog.car_named(&item.id) {
            return Some(catalog.vehicle(car));
        }
        // One that differs in more than its zeros may be another car, unless the file is meant to change cars.
        let is_same = |car: &&Vehicle| {
            file.update || item.patch(car, fleet, file).1.iter().all(|(field, _)| !file.is_firm(*field))
        };
        let padded = self.padded.get(&item.id).map(|car| catalog.vehicle(car)).filter(is_same)?;
        warnings.add(LOST_ZEROS, row.row, Some(&padded.id));
        Some(padded)
    }
}
