//! One row of a file of bookings.

use std::sync::Arc;

use fleetfit_sheets::{Field, Row, is_nothing, lists};
use fleetfit_store::Booking;
use fleetfit_units::{BranchId, Cars, Minute, Models, Period};
use fleetfit_wire::{DocumentBooking, Status};
use jiff::Timestamp;

use crate::catalog::Catalog;
use crate::files::cells;
use crate::files::names::Names;
use crate::files::table::File;
use crate::files::when::When;
use crate::input::request;
use crate::text::{fold, name};

const FORMER_CAR: &str = "A finished booking names a car that the fleet does not have, and is stored without it";
const FORMER_MODEL: &str =
    "A finished booking is of a model that the fleet does not have, and which it gains with no cars";
/// The model of a finished booking that names none, and no car that the fleet has.
const NO_MODEL: &str = "unknown";

/// What is `None` or empty was blank, or has no column.
pub struct BookingRow {
    pub id: Option<Arc<str>>,
    pub reference: Option<Arc<str>>,
    pub when: When,
    pub status: Option<Status>,
    pub models: Option<Models>,
    /// In place of `models`, for a finished booking, if the fleet lacks one of them.
    pub former_models: Vec<String>,
    pub quantity: Option<u32>,
    pub cars: Cars,
    /// How many more it names, which the fleet no longer has.
    former_cars: usize,
    pub pinned: bool,
    pub pickup_branch: Option<BranchId>,
    pub return_branch: Option<BranchId>,
    pub channel: Option<String>,
    pub expires_at: Option<Timestamp>,
    pub picked_up_at: Option<Timestamp>,
}

/// What two bookings must share to be equal, besides the cars that they are pinned to.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Values {
    pub period: Period,
    pub reference: Option<Arc<str>>,
    /// By name, if the fleet lacks one.
    models: Result<Models, Vec<String>>,
    quantity: u32,
    pinned: bool,
    /// Each is `None` if the file has no column for it.
    branches: [Option<BranchId>; 2],
    /// Cancelled or expired. The other statuses follow one another with time, so an old file may have an earlier one.
    pub is_void: bool,
}

impl BookingRow {
    pub fn read(row: &mut Row, names: &Names) -> Option<Self> {
        let (catalog, when) = (names.catalog, When::read(row, &names.catalog.zone));
        let models = row.text(Field::Models).filter(|cell| !is_nothing(cell) || catalog.model_named(cell).is_some());
        let cars = row.text(Field::Vehicles).filter(|cell| !is_nothing(cell) || catalog.car_named(cell).is_some());
        let status = row.status().and_then(Status::named);
        let is_finished = is_finished(status, when.and_then(When::whole), names.now);

        let models =
            models.map_or_else(Vec::new, |cell| lists::split(&cell, |name| catalog.model_named(name).is_some()));
        let ids = cars.map_or_else(Vec::new, |cell| lists::split(&cell, |id| catalog.car_named(id).is_some()));
        let known_as = |id: &String| match names.car_in(row, id) {
            Some(car) => Some(catalog.vehicle(car).id.clone()),
            None => (!is_finished).then(|| id.clone()),
        };
        let known: Vec<_> = ids.iter().filter_map(known_as).collect();
        // A tentative column of models gives way to cars that are known.
        let may_be_former = is_finished && (known.is_empty() || !row.is_tentative(Field::Models));
        let former_models = match models.iter().any(|model| catalog.model_named(model).is_none()) {
            true if may_be_former && models.iter().all(|model| name("", model).is_ok()) => models.clone(),
            false if models.is_empty() && known.is_empty() && !ids.is_empty() => vec![NO_MODEL.into()],
            _ => Vec::new(),
        };
        let is_listed = !models.is_empty() && former_models.is_empty();
        let listed = is_listed.then(|| cells::check(row, Field::Models, request::models(catalog, &models))).flatten();
        let cars = cells::check(row, Field::Vehicles, request::cars(catalog, &known)).unwrap_or_default();
        if models.is_empty() && ids.is_empty() && (row.has_column(Field::Models) || !row.may_update()) {
            let field = if row.has_column(Field::Models) { Field::Models } else { Field::Vehicles };
            row.reject(field, "The cell is empty, and `models` or `vehicles` is needed.");
        }
        for (concern, applies) in
            [(FORMER_CAR, known.len() < ids.len()), (FORMER_MODEL, !former_models.is_empty() && !models.is_empty())]
        {
            applies.then(|| row.remark(concern));
        }
        let quantity = row.count(Field::Quantity);
        let at_fault = if quantity.is_some_and(|quantity| ids.len() > quantity as usize) {
            Field::Vehicles
        } else {
            Field::Quantity
        };
        cells::check(row, at_fault, request::quantity(quantity, ids.len()));

        let (reference, pinned) =
            (cells::text(row, Field::Reference).map(Arc::from), row.flag(Field::Pinned).unwrap_or(false));
        let [id, channel] = [Field::Id, Field::Channel].map(|field| cells::name(row, field));
        let [expires_at, picked_up_at] =
            [Field::ExpiresAt, Field::PickedUpAt].map(|field| cells::time(row, field, &catalog.zone));
        let [pickup_branch, return_branch] =
            [Field::PickupBranch, Field::ReturnBranch].map(|field| names.branch_in(row, field));
        let read = Self {
            id: id.map(Arc::from),
            reference,
            when: when?,
            status,
            models: listed,
            former_models,
            quantity,
            cars,
            former_cars: ids.len() - known.len(),
            pinned,
            pickup_branch,
            return_branch,
            channel,
            expires_at,
            picked_up_at,
        };
        read.doubt_tentative_cells(row, names);
        Some(read)
    }

    /// Rejects now what adding the booking would refuse, so that the row can still be read without that column.
    fn doubt_tentative_cells(&self, row: &mut Row, names: &Names) {
        let (catalog, Some(period)) = (names.catalog, self.when.whole()) else { return };
        let (is_finished, has_started) = (self.is_finished(names.now), period.start <= names.now);
        let fault = match self.status {
            Some(Status::Active | Status::Completed) if !has_started => Some("The booking has not started."),
            Some(Status::Active) if self.cars.len() < self.quantity() as usize => {
                Some("A booking that is picked up must name all of its cars.")
            }
            Some(Status::Held) if self.expires_at.is_none() && period.end > names.now => {
                Some("A hold needs `expires_at`.")
            }
            _ => None,
        };
        if let Some(fault) = fault.filter(|_| row.is_tentative(Field::Status)) {
            row.reject(Field::Status, fault);
        }
        let tentative = |row: &Row, fields: [Field; 2]| {
            fields.into_iter().find(|&field| row.is_tentative(field)).filter(|_| !is_finished)
        };
        if let Some((field, models)) = tentative(row, [Field::Models, Field::Vehicles]).zip(self.models.as_ref())
            && (self.pinned || has_started)
            && self.status != Some(Status::Active)
        {
            cells::check(row, field, request::cars_are_of_models(catalog, &self.cars, models));
        }
        if let Some(field) = tentative(row, [Field::ReturnBranch, Field::PickupBranch]) {
            let [pickup, back] = self.branches(catalog);
            cells::check(row, field, request::expect_way(catalog, pickup, back));
        }
    }

    /// Whether time alone can make it void.
    pub fn can_lapse(&self) -> bool {
        matches!(self.status, Some(Status::Held | Status::Displaced))
    }

    pub fn is_void(&self) -> bool {
        self.status.is_some_and(is_void)
    }

    pub fn is_finished(&self, now: Minute) -> bool {
        is_finished(self.status, self.when.whole(), now)
    }

    /// If blank, as many as it names cars, or 1.
    pub fn quantity(&self) -> u32 {
        self.quantity.unwrap_or((self.cars.len() + self.former_cars).max(1) as u32)
    }

    /// Where a new booking would be picked up and returned.
    pub fn branches(&self, catalog: &Catalog) -> [BranchId; 2] {
        let pickup = self.pickup_branch.unwrap_or_else(|| catalog.branches.default_branch());
        [pickup, self.return_branch.unwrap_or(pickup)]
    }

    /// Those that it lists, or else those of its cars. `None` if it gives neither.
    pub fn models(&self, catalog: &Catalog) -> Option<Result<Models, Vec<String>>> {
        if self.former_models.is_empty() {
            return self
                .models
                .clone()
                .or_else(|| (!self.cars.is_empty()).then(|| catalog.models_of(&self.cars)))
                .map(Ok);
        }
        // An earlier row, or another import, may have added them since the row was read.
        let known: Option<Models> = self.former_models.iter().map(|name| catalog.model_named(name)).collect();
        Some(known.ok_or_else(|| self.former_models.iter().map(|name| fold(name)).collect()))
    }

    /// `None` if the row lacks what a new booking needs.
    pub fn values(&self, catalog: &Catalog, file: &File<Self>) -> Option<Values> {
        Some(Values {
            period: self.when.whole()?,
            reference: self.reference.clone(),
            models: self.models(catalog)?,
            quantity: self.quantity(),
            pinned: self.pinned,
            branches: with_columns(self.branches(catalog), file),
            is_void: self.is_void(),
        })
    }

    /// A row may name only some of the cars that it is pinned to, and a void booking has none.
    pub fn has_pins_of(&self, booking: &Booking) -> bool {
        !self.pinned
            || self.is_void()
            || is_void(booking.status)
            || self.cars.iter().all(|car| booking.cars.contains(car))
    }

    pub fn in_document(&self, catalog: &Catalog) -> DocumentBooking {
        let listed = self.models(catalog).and_then(Result::ok).map(|models| catalog.show_models(&models));
        let [pickup_branch, return_branch] = self.branches(catalog).map(|branch| catalog.branches.show(branch));
        let booking = DocumentBooking {
            id: self.id.as_deref().map(Into::into),
            status: self.status,
            models: listed.or_else(|| Some(self.former_models.clone()).filter(|names| !names.is_empty())),
            quantity: Some(self.quantity()),
            vehicles: Some(catalog.show_cars(&self.cars)),
            pinned: Some(self.pinned),
            pickup_branch,
            return_branch,
            reference: self.reference.as_deref().map(Into::into),
            channel: self.channel.clone(),
            expires_at: self.expires_at.map(|time| catalog.zone.show_time(time)),
            picked_up_at: self.picked_up_at.map(|time| catalog.zone.show_time(time)),
            ..DocumentBooking::default()
        };
        self.when.whole().into_iter().fold(booking, |booking, period| booking.during(catalog.zone.show(period)))
    }
}

impl Values {
    /// A stored booking as a file with these columns would have it.
    pub fn of(booking: &Booking, file: &File<BookingRow>) -> Self {
        Self {
            period: booking.period,
            reference: booking.reference.as_deref().filter(|reference| !reference.is_empty()).map(Arc::from),
            models: Ok(booking.models.clone()),
            quantity: booking.quantity,
            pinned: booking.pinned && file.has(Field::Pinned),
            branches: with_columns([booking.pickup_branch, booking.return_branch], file),
            is_void: is_void(booking.status),
        }
    }

    /// Once its row is added, the fleet has the models that it lacked.
    pub fn with_models_of(self, row: &BookingRow, catalog: &Catalog) -> Self {
        Self { models: row.models(catalog).unwrap_or(self.models), ..self }
    }
}

fn with_columns([pickup, back]: [BranchId; 2], file: &File<BookingRow>) -> [Option<BranchId>; 2] {
    [file.has(Field::PickupBranch).then_some(pickup), file.has(Field::ReturnBranch).then_some(back)]
}

pub fn is_void(status: Status) -> bool {
    matches!(status, Status::Cancelled | Status::Expired)
}

fn is_finished(status: Option<Status>, period: Option<Period>, now: Minute) -> bool {
    status.is_some_and(|status| !status.is_live())
        || (status != Some(Status::Active) && period.is_some_and(|it| it.end <= now))
}
