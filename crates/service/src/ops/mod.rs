//! The operations, by resource.

mod alternatives;
mod amend;
mod availability;
mod book;
mod calendar;
mod documents;
mod events;
mod feasibility;
mod fleets;
mod lifecycle;
mod lookup;
mod maintenance;
mod plan;
mod replan;
mod turndowns;
mod vehicles;

pub use feasibility::check_document;
pub(crate) use maintenance::spare_the_driver;

use fleetfit_engine::{Reason, ReasonKind};
use fleetfit_store::Booking;
use fleetfit_units::{CarId, Period};

use crate::Result;
use crate::draft::{Draft, Ruling};

/// Refuses a change that wants a car while it is out with a booking. The engine cannot: a car that is out is exempt from
/// its outages, so that a forced block or a late return leaves it with its driver.
pub(crate) fn refuse_car_that_is_out<T>(draft: &Draft, car: CarId, out_with: &Booking, during: Period) -> Result<T> {
    let ruling = Ruling::refusal(Reason {
        kind: ReasonKind::VehicleUnavailable { cars: vec![car] },
        period: during,
        models: vec![draft.catalog.vehicle(car).model],
        bookings: vec![out_with.number],
    });
    Err(ruling.into_error(draft))
}
