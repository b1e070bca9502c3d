//! Reading what a document says of a booking's former cars, and of the steps that can be undone.

use fleetfit_store::{Booking, FormerCar, TakenStep, Trail, minute_of};
use fleetfit_units::Period;
use fleetfit_wire::{DocumentBooking, DocumentStep, FormerVehicle, GivenPeriod, Status, Step, Time};
use jiff::Timestamp;

use crate::draft::Draft;
use crate::input::{each, request};
use crate::text::free_text;
use crate::{Error, Result};

impl Draft<'_> {
    pub(super) fn import_trail(&self, booking: &mut Booking, given: &DocumentBooking) -> Result<()> {
        if !given.former_vehicles.is_empty() && !matches!(booking.status, Status::Active | Status::Completed) {
            return Err(Error::invalid("/former_vehicles", "only a booking that has been picked up can have any"));
        }
        if given.cancel_reason.is_some() && booking.status != Status::Cancelled {
            return Err(Error::invalid("/cancel_reason", "only a cancelled booking can have one"));
        }
        let read = Trail {
            former: each("/former_vehicles", &given.former_vehicles, |former| self.former_car(booking, former))?,
            steps: each("/steps", &given.steps, |step| self.taken_step(booking, step))?,
            undone: given.undone,
            cancel_reason: free_text("/cancel_reason", given.cancel_reason.as_deref())?,
            expected_from: self.past_time("/expected_from", &given.expected_from)?,
        };
        booking.edit_trail(|trail| *trail = read);
        Ok(())
    }

    fn former_car(&self, booking: &Booking, given: &FormerVehicle) -> Result<FormerCar> {
        let catalog = &self.catalog;
        let (start, end) = (self.moment("/starts_at", &given.starts_at)?, self.moment("/ends_at", &given.ends_at)?);
        if end < start {
            return Err(Error::invalid("/ends_at", "must not be before starts_at"));
        }
        Ok(FormerCar {
            car: catalog.known_car("/vehicle", &given.vehicle)?,
            period: Period::new(minute_of(start), minute_of(end)),
            branch: catalog
                .branches
                .known_if_given("/branch", given.branch.as_deref())?
                .unwrap_or(booking.pickup_branch),
            replaced_by: given.replaced_by.as_deref().map(|id| catalog.known_car("/replaced_by", id)).transpose()?,
        })
    }

    fn taken_step(&self, booking: &Booking, given: &DocumentStep) -> Result<TakenStep> {
        let could_be = match given.step {
            Step::Pickup | Step::Return => matches!(booking.status, Status::Active | Status::Completed),
            Step::Cancel => booking.status == Status::Cancelled,
        };
        if !could_be {
            return Err(Error::invalid(
                "/step",
                format!("cannot have led to a booking that is {}", booking.status.name()),
            ));
        }
        let (starts_at, ends_at) = (Some(&given.starts_at), Some(&given.ends_at));
        let return_branch = self.catalog.branches.known_if_given("/return_branch", given.return_branch.as_deref())?;
        Ok(TakenStep {
            step: given.step,
            recorded_at: self.moment("/recorded_at", &given.recorded_at)?,
            status: given.status,
            period: self.any_period(GivenPeriod { starts_at, ends_at, ..GivenPeriod::default() })?,
            cars: request::cars(&self.catalog, &given.vehicles)?,
            return_branch: return_branch.unwrap_or(booking.return_branch),
            expires_at: self.time("/expires_at", &given.expires_at)?,
        })
    }

    fn moment(&self, pointer: &str, given: &Time) -> Result<Timestamp> {
        Ok(self.past_time(pointer, &Some(given.clone()))?.unwrap_or(self.head.clock))
    }
}
