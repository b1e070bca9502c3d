//! Records as the cells of a row: for an export, and to show what an update changes.

use fleetfit_sheets::{Field, Kind, Moment, Value, lists};
use fleetfit_store::{Block, Booking, Branch, Vehicle, timestamp_of};
use fleetfit_units::{BranchId, Minute, Period, Route};
use fleetfit_wire::{FieldChange, RowChange};
use jiff::Timestamp;
use jiff::civil::Date;

use crate::catalog::Catalog;
use crate::fleet::Fleet;
use crate::zone::Zone;

/// One value for each of its kind's [`fields`].
pub type Cells = Vec<Value>;

/// A column is only ever added at the end, for programs that count them.
pub fn fields(kind: Kind) -> Vec<Field> {
    let later: &[Field] = match kind {
        Kind::Vehicles => &[Field::HomeBranch, Field::Branch, Field::Plate],
        Kind::Maintenance => &[Field::Branch, Field::Id],
        Kind::Bookings => &[Field::PickupBranch, Field::ReturnBranch],
        Kind::Branches | Kind::Routes => &[],
    };
    [kind.exported(), later].concat()
}

/// A record before and after a row changed it.
pub struct Update {
    /// What a person knows it by.
    pub name: String,
    pub before: Cells,
    /// `None` if it was deleted.
    pub after: Option<Cells>,
}

impl Update {
    pub fn show(&self, row: u32, kind: Kind) -> RowChange {
        let change = |field: Field, old, new| FieldChange { field: field.name().into(), old, new };
        let fields = match &self.after {
            Some(after) => {
                let pairs = fields(kind).into_iter().zip(self.before.iter().zip(after));
                pairs
                    .filter(|(_, (old, new))| old != new)
                    .map(|(field, (old, new))| change(field, old.text(), new.text()))
                    .collect()
            }
            None => vec![change(Field::Status, Some("planned".into()), Some("cancelled".into()))],
        };
        RowChange { row, name: self.name.clone(), fields }
    }
}

/// A file has no transfers, so a car on the road is listed where it is going.
pub fn vehicle(fleet: &Fleet, vehicle: &Vehicle) -> Cells {
    let catalog = &*fleet.catalog;
    let [home, at] = [vehicle.home, fleet.branch_of(vehicle.number)].map(|number| place(catalog, number));
    let [from, until] = [vehicle.in_service_from, vehicle.retired_from].map(|day| day.map_or(Value::Blank, date));
    let [id, model] = [&vehicle.id, catalog.model_name(vehicle.model)].map(|name| text(Some(name)));
    vec![id, model, from, until, home, at, text(vehicle.plate.as_deref())]
}

pub fn block(catalog: &Catalog, block: &Block) -> Cells {
    let ([start, end], car) = (edges(&catalog.zone, block.period), text(Some(&catalog.vehicle(block.car).id)));
    vec![car, start, end, text(block.note.as_deref()), place(catalog, block.branch), text(Some(&block.id))]
}

pub fn booking(catalog: &Catalog, booking: &Booking) -> Cells {
    let [start, end] = edges(&catalog.zone, booking.period);
    let exact = |time: Option<Timestamp>| time.map_or(Value::Blank, |time| Value::Text(catalog.zone.show_time(time).0));
    vec![
        text(booking.reference.as_deref()),
        start,
        end,
        text(Some(&lists::join(&catalog.show_models(&booking.models), |name| catalog.model_named(name).is_some()))),
        Value::Count(booking.quantity),
        text(Some(&lists::join(&catalog.show_cars(booking.own_cars()), |id| catalog.car_named(id).is_some()))),
        Value::Flag(booking.pinned),
        text(Some(booking.status.name())),
        text(Some(&booking.id)),
        text(booking.channel.as_deref()),
        exact(booking.expires_at),
        exact(booking.picked_up_at),
        place(catalog, booking.pickup_branch),
        place(catalog, booking.return_branch),
    ]
}

pub fn branch(branch: &Branch) -> Cells {
    vec![text(Some(&branch.id)), text(Some(&branch.name))]
}

pub fn route(catalog: &Catalog, &Route { from, to, way }: &Route) -> Cells {
    vec![place(catalog, from), place(catalog, to), Value::Count(way.minutes as u32), Value::Count(way.cost as u32)]
}

/// What is past may name a branch that has been deleted, which an import would refuse.
fn place(catalog: &Catalog, number: BranchId) -> Value {
    text(catalog.branches.get(number).filter(|branch| !branch.deleted).map(|branch| branch.id.as_str()))
}

fn text(text: Option<&str>) -> Value {
    text.filter(|text| !text.is_empty()).map_or(Value::Blank, |text| Value::Text(text.into()))
}

fn date(date: Date) -> Value {
    Value::Moment(date.into())
}

/// The first and the last day, or else two local times.
fn edges(zone: &Zone, period: Period) -> [Value; 2] {
    if zone.is_whole_days(period) {
        [period.start, period.end - 1].map(|minute| date(zone.date_of(minute)))
    } else {
        [period.start, period.end].map(|minute| Value::Moment(local_time(zone, minute)))
    }
}

/// With an offset only where the local time alone would not read back as this minute.
fn local_time(zone: &Zone, minute: Minute) -> Moment {
    let (local, exact) = (zone.local(minute), timestamp_of(minute));
    let is_plain = local.second() == 0 && zone.resolve(local) == Ok(exact);
    let offset = (!is_plain).then(|| zone.offset_shown(exact));
    let shown = offset.map_or(local, |offset| offset.to_datetime(exact));
    Moment { date: shown.date(), time: Some(shown.time()), offset }
}
