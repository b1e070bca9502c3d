//! One row of a file of bookings.

use std::sync::Arc;

use fleetfit_sheets::{Column, Field, Row, lists};
use fleetfit_store::Booking;
use fleetfit_units::{BranchId, Cars, Minute, Models, Period};
use fleetfit_wire::{DocumentBooking, Status, Time};

use super::table::has_column;
use super::{branches, cells};
use crate::catalog::Catalog;
use crate::input::request;
use crate::text::quoted;

pub struct NewBooking {
    pub id: Option<Arc<str>>,
    pub values: Values,
    pub status: Option<Status>,
    cars: Cars,
    channel: Option<String>,
    expires_at: Option<Time>,
    picked_up_at: Option<Time>,
}

/// What two bookings must share to be equal.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Values {
    pub period: Period,
    pub reference: Option<Arc<str>>,
    pub models: Models,
    pub quantity: u32,
    pub pinned_to: Option<Cars>,
    /// Each is `None` if the file has no column for it.
    pub pickup_branch: Option<BranchId>,
    pub return_branch: Option<BranchId>,
    /// Cancelled or expired. The other statuses follow one another with time, so an old file may have an earlier one.
    pub is_void: bool,
}

impl NewBooking {
    pub fn read(row: &mut Row, catalog: &Catalog) -> Option<Self> {
        let period = cells::period(row, &catalog.zone);
        let models = row.require(Field::Models).text(Field::Models).and_then(|cell| {
            let names = lists::split(&cell, |name| catalog.model_named(name).is_some());
            cells::check(row, Field::Models, request::models(catalog, &names))
        });
        let cars = row.text(Field::Vehicles).and_then(|cell| {
            let ids = lists::split(&cell, |id| catalog.car_named(id).is_some());
            cells::check(row, Field::Vehicles, request::cars(catalog, &ids))
        });
        let (cars, quantity) = (cars.unwrap_or_default(), row.count(Field::Quantity));
        let too_many_cars = quantity.is_some_and(|quantity| cars.len() > quantity as usize);
        let at_fault = if too_many_cars { Field::Vehicles } else { Field::Quantity };
        let quantity = cells::check(row, at_fault, request::quantity(quantity, cars.len()));
        let reference = cells::text(row, Field::Reference).map(Arc::from);
        let pinned_to = row.flag(Field::Pinned).unwrap_or(false).then(|| cars.clone());
        let status = row.text(Field::Status).and_then(|text| row.accept(Field::Status, status(&text)));
        let [id, channel] = [Field::Id, Field::Channel].map(|field| cells::name(row, field));
        let [expires_at, picked_up_at] =
            [Field::ExpiresAt, Field::PickedUpAt].map(|field| cells::time(row, field, &catalog.zone));
        let pickup = branches::read(row, Field::PickupBranch, &catalog.branches);
        let pickup = pickup.unwrap_or_else(|| catalog.branches.default_branch());
        let back = branches::read(row, Field::ReturnBranch, &catalog.branches).unwrap_or(pickup);

        let pickup_branch = row.has_column(Field::PickupBranch).then_some(pickup);
        let return_branch = row.has_column(Field::ReturnBranch).then_some(back);
        let is_void = status.is_some_and(is_void);
        let pinned_to = pinned_to.map(|cars| if is_void { Cars::new() } else { cars });
        let values = Values {
            period: period?,
            reference,
            models: models?,
            quantity: quantity?,
            pinned_to,
            pickup_branch,
            return_branch,
            is_void,
        };
        Some(Self { id: id.map(Arc::from), values, status, cars, channel, expires_at, picked_up_at })
    }

    /// Whether time alone can make it void.
    pub fn can_lapse(&self) -> bool {
        matches!(self.status, Some(Status::Held | Status::Displaced))
    }

    pub fn is_finished(&self, now: Minute) -> bool {
        self.status.is_some_and(|status| !status.is_live()) || self.values.period.end <= now
    }

    pub fn in_document(&self, catalog: &Catalog) -> DocumentBooking {
        let booking = DocumentBooking {
            id: self.id.as_deref().map(Into::into),
            status: self.status,
            models: Some(catalog.show_models(&self.values.models)),
            quantity: Some(self.values.quantity),
            vehicles: Some(catalog.show_cars(&self.cars)),
            pinned: Some(self.values.pinned_to.is_some()),
            pickup_branch: self.values.pickup_branch.and_then(|branch| catalog.branches.show(branch)),
            return_branch: self.values.return_branch.and_then(|branch| catalog.branches.show(branch)),
            reference: self.values.reference.as_deref().map(Into::into),
            channel: self.channel.clone(),
            expires_at: self.expires_at.clone(),
            picked_up_at: self.picked_up_at.clone(),
            ..DocumentBooking::default()
        };
        booking.during(catalog.zone.show(self.values.period))
    }
}

impl Values {
    /// A stored booking as a file with these columns would have it.
    pub fn of(booking: &Booking, columns: &[Column]) -> Self {
        Self {
            period: booking.period,
            reference: booking.reference.as_deref().filter(|reference| !reference.is_empty()).map(Arc::from),
            models: booking.models.clone(),
            quantity: booking.quantity,
            pinned_to: (booking.pinned && has_column(columns, Field::Pinned)).then(|| booking.cars.clone()),
            pickup_branch: has_column(columns, Field::PickupBranch).then_some(booking.pickup_branch),
            return_branch: has_column(columns, Field::ReturnBranch).then_some(booking.return_branch),
            is_void: is_void(booking.status),
        }
    }
}

fn is_void(status: Status) -> bool {
    matches!(status, Status::Cancelled | Status::Expired)
}

fn status(text: &str) -> Result<Status, String> {
    let word = text.to_lowercase().replace([' ', '-', '_'], "");
    Status::named(&word).map(Ok).unwrap_or_else(|| match word.as_str() {
        "booked" | "reserved" => Ok(Status::Confirmed),
        "pickedup" | "onhire" | "onrent" => Ok(Status::Active),
        "returned" | "closed" | "complete" => Ok(Status::Completed),
        "canceled" | "noshow" => Ok(Status::Cancelled),
        _ => Err(format!("{} is not a status. Use one of {}.", quoted(text), Status::ALL.map(Status::name).join(", "))),
    })
}
