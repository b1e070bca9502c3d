//! A fleet's vehicles, maintenance or live bookings, as a file that imports again.

use fleetfit_sheets::{Field, Format, Kind, Moment, Unwritable, Value, lists, write};
use fleetfit_store::{Block, BlockId, Booking, Vehicle, timestamp_of};
use fleetfit_units::{BranchId, Minute, Period};
use fleetfit_wire::{FileFormat, FileKind};
use jiff::Timestamp;
use jiff::civil::Date;

use super::sheet_kind;
use crate::catalog::Catalog;
use crate::fleet::Fleet;
use crate::zone::Zone;
use crate::{Call, Error, Result, Service};

const VEHICLE: [Field; 6] =
    [Field::Id, Field::Model, Field::InServiceFrom, Field::RetiredFrom, Field::HomeBranch, Field::Branch];
const BLOCK: [Field; 5] = [Field::Vehicle, Field::Start, Field::End, Field::Note, Field::Branch];
const BOOKING: [Field; 14] = {
    use Field::*;
    [
        Reference,
        Start,
        End,
        Models,
        Quantity,
        Vehicles,
        Pinned,
        Status,
        Id,
        Channel,
        ExpiresAt,
        PickedUpAt,
        PickupBranch,
        ReturnBranch,
    ]
};

impl Service {
    pub async fn export_file(&self, call: Call, kind: FileKind, format: FileFormat) -> Result<Vec<u8>> {
        let format = match format {
            FileFormat::Csv => Format::Csv,
            FileFormat::Tsv => Format::Tsv,
            FileFormat::Xlsx => Format::Xlsx,
        };
        let file = self.with_snapshot(&call, |fleet| {
            let (sheet, catalog) = (sheet_kind(kind), &*fleet.catalog);
            Ok(match kind {
                FileKind::Vehicles => {
                    table(catalog, sheet, format, VEHICLE, catalog.vehicles().iter().map(|it| vehicle(&fleet, it)))
                }
                FileKind::Maintenance => {
                    table(catalog, sheet, format, BLOCK, fleet.blocks_from(BlockId(0)).map(|it| block(catalog, it)))
                }
                FileKind::Bookings => {
                    let bookings = fleet.bookings().filter(|it| it.status.is_live() || fleet.is_in_turnaround(it));
                    table(catalog, sheet, format, BOOKING, bookings.map(|it| booking(catalog, it)))
                }
            })
        });
        file.await?.map_err(|error| match error {
            Unwritable::TooManyRows | Unwritable::CellTooLong { .. } => Error::invalid("/format", error.to_string()),
            Unwritable::Workbook(_) | Unwritable::Text(_) => Error::Internal(error.to_string()),
        })
    }
}

/// The columns of branches come last, and a fleet with no branches has none of them.
fn table<const N: usize>(
    catalog: &Catalog,
    kind: Kind,
    format: Format,
    fields: [Field; N],
    rows: impl Iterator<Item = [Value; N]>,
) -> Result<Vec<u8>, Unwritable> {
    let width = fields.iter().position(|field| field.holds_branches() && catalog.branches.is_empty()).unwrap_or(N);
    write(kind, format, &fields[..width], rows.map(|row| row.into_iter().take(width)))
}

/// A file has no transfers, so a car on the road is listed where it is going.
fn vehicle(fleet: &Fleet, vehicle: &Vehicle) -> [Value; 6] {
    let catalog = &*fleet.catalog;
    let [home, at] = [vehicle.home, fleet.branch_of(vehicle.number)].map(|number| branch(catalog, number));
    let date = |date: Option<Date>| date.map_or(Value::Blank, |date| Value::Moment(date.into()));
    let (id, model) = (vehicle.id.clone(), catalog.model_name(vehicle.model).into());
    [Value::Text(id), Value::Text(model), date(vehicle.in_service_from), date(vehicle.retired_from), home, at]
}

fn block(catalog: &Catalog, block: &Block) -> [Value; 5] {
    let [start, end] = edges(&catalog.zone, block.period);
    [
        Value::Text(catalog.vehicle(block.car).id.clone()),
        start,
        end,
        text(block.note.as_deref()),
        branch(catalog, block.branch),
    ]
}

fn booking(catalog: &Catalog, booking: &Booking) -> [Value; 14] {
    let [start, end] = edges(&catalog.zone, booking.period);
    let exact = |time: Option<Timestamp>| time.map_or(Value::Blank, |time| Value::Text(catalog.zone.show_time(time).0));
    [
        text(booking.reference.as_deref()),
        start,
        end,
        Value::Text(lists::join(&catalog.show_models(&booking.models), |name| catalog.model_named(name).is_some())),
        Value::Count(booking.quantity),
        Value::Text(lists::join(&catalog.show_cars(booking.own_cars()), |id| catalog.car_named(id).is_some())),
        Value::Flag(booking.pinned),
        text(Some(booking.status.name())),
        text(Some(&booking.id)),
        text(booking.channel.as_deref()),
        exact(booking.expires_at),
        exact(booking.picked_up_at),
        branch(catalog, booking.pickup_branch),
        branch(catalog, booking.return_branch),
    ]
}

/// What is past may name a branch that has been deleted, which an import would refuse.
fn branch(catalog: &Catalog, number: BranchId) -> Value {
    text(catalog.branches.get(number).filter(|branch| !branch.deleted).map(|branch| branch.id.as_str()))
}

fn text(text: Option<&str>) -> Value {
    text.map_or(Value::Blank, |text| Value::Text(text.into()))
}

/// The first and the last day, or else two local times.
fn edges(zone: &Zone, period: Period) -> [Value; 2] {
    if zone.is_whole_days(period) {
        [period.start, period.end - 1].map(|minute| Value::Moment(zone.date_of(minute).into()))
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
