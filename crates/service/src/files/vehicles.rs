//! A file of vehicles.

use fleetfit_sheets::{Column, Field, Kind, Row};
use fleetfit_units::{BookingId, BranchId, CarId};
use fleetfit_wire::{FileRow, NewVehicle};
use jiff::civil::Date;
use rustc_hash::FxHashMap;

use super::findings::Warnings;
use super::table::{Numbered, Standing, Table, has_column};
use super::{branches, cells};
use crate::Result;
use crate::catalog::Catalog;
use crate::draft::Draft;
use crate::fleet::Fleet;
use crate::input::period::retires_after_arriving;
use crate::text::quoted;

const ELSEWHERE: &str = "A vehicle is at another branch than its row says, and stays there";

pub struct Vehicles {
    columns: Vec<Column>,
    added_by_row: FxHashMap<CarId, u32>,
}

impl Table for Vehicles {
    const KIND: Kind = Kind::Vehicles;
    type Item = NewVehicle;
    type Stored = ();

    fn read(row: &mut Row, catalog: &Catalog) -> Option<NewVehicle> {
        let [id, model] = [Field::Id, Field::Model].map(|field| cells::name(row.require(field), field));
        let [in_service_from, retired_from] =
            [Field::InServiceFrom, Field::RetiredFrom].map(|field| cells::day(row, field));
        let in_order = retires_after_arriving(in_service_from.map(|day| day.0), retired_from.map(|day| day.0));
        cells::check(row, Field::RetiredFrom, in_order);
        let [home_branch, branch] = [Field::HomeBranch, Field::Branch]
            .map(|field| branches::read(row, field, &catalog.branches).map(|branch| catalog.branches.id(branch)));
        Some(NewVehicle {
            id: id?,
            model: model?,
            in_service_from,
            retired_from,
            home_branch,
            branch,
            ..Default::default()
        })
    }

    fn begin(_: &Fleet, (): &(), columns: &[Column]) -> Self {
        Self { columns: columns.to_vec(), added_by_row: FxHashMap::default() }
    }

    fn compare(&mut self, fleet: &Fleet, row: &Numbered<NewVehicle>, warnings: &mut Warnings) -> Result<Standing> {
        let (catalog, new) = (&fleet.catalog, &row.item);
        let Some(known) = catalog.car_named(&new.id).map(|car| catalog.vehicle(car)) else { return Ok(Standing::New) };
        let differs = |field, new: Option<_>, known| has_column(&self.columns, field) && new != known;
        let shown = |date: Option<Date>| date.map_or("empty".into(), |date| date.to_string());
        let is_other = |id: &Option<String>, branch: BranchId| {
            id.as_deref().is_some_and(|id| catalog.branches.named(id) != Some(branch))
        };
        let (field, value) = if catalog.model_named(&new.model) != Some(known.model) {
            (Field::Model, quoted(catalog.model_name(known.model)))
        } else if differs(Field::InServiceFrom, new.in_service_from.map(|day| day.0), known.in_service_from) {
            (Field::InServiceFrom, shown(known.in_service_from))
        } else if differs(Field::RetiredFrom, new.retired_from.map(|day| day.0), known.retired_from) {
            (Field::RetiredFrom, shown(known.retired_from))
        } else if is_other(&new.home_branch, known.home) {
            (Field::HomeBranch, quoted(&catalog.branches.id(known.home)))
        } else {
            // Cars move, so an old file is not wrong for this.
            if is_other(&new.branch, fleet.branch_of(known.number)) {
                warnings.add(ELSEWHERE, row.row, Some(known.id.as_str()));
            }
            return Ok(Standing::Unchanged);
        };
        let place = self.added_by_row.get(&known.number).map_or("the fleet".into(), |row| format!("row {row}"));
        let detail = format!("{} is already in {place}, where `{}` is {value}.", quoted(&known.id), field.name());
        Ok(Standing::Conflict(field, detail))
    }

    fn add(draft: &mut Draft, vehicle: &NewVehicle) -> Result<Option<BookingId>> {
        draft.add_vehicle(vehicle).map(|_| None)
    }

    fn keep(&mut self, fleet: &Fleet, row: &Numbered<NewVehicle>, _: &mut Warnings) {
        self.added_by_row.extend(fleet.catalog.car_named(&row.item.id).map(|car| (car, row.row)));
    }

    fn show(vehicle: &NewVehicle, catalog: &Catalog) -> FileRow {
        let model = catalog.model_named(&vehicle.model).map_or(&*vehicle.model, |model| catalog.model_name(model));
        FileRow::Vehicle(NewVehicle { model: model.into(), ..vehicle.clone() })
    }
}
