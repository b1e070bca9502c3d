//! Closing a step of a change: the checker sees it, and its events are written.

use fleetfit_store::{EventRow, Subject, TurndownRow};
use fleetfit_units::CarId;
use fleetfit_wire::{self as wire, Event};
use rustc_hash::FxHashSet;

use super::edit::{Edit, net};
use super::{Cause, Draft, Ruling};
use crate::checker::{Violation, check_booking, check_car, check_move};
use crate::fleet::Catalog;
use crate::{Caller, Error, Result};

pub fn blank_event(catalog: &Catalog, seq: u64, at: jiff::Timestamp) -> Event {
    let (id, fleet, model, vehicle, maintenance, booking, previous_vehicles) = Default::default();
    Event {
        id,
        seq,
        kind: String::new(),
        at: catalog.zone.show_time(at),
        fleet,
        model,
        vehicle,
        maintenance,
        booking,
        previous_vehicles,
    }
}

impl Draft<'_> {
    pub(super) fn seal(&mut self) -> Result<()> {
        let edits = net(&self.journal.edits[self.sealed..]);
        self.fleet.reseat(|_| true);
        self.check(&edits)
            .map_err(|violation| Error::Internal(format!("the checker stopped a change: {violation}")))?;
        if !self.trial {
            // A model that comes with a vehicle is told of by that vehicle's event.
            let with_vehicles: FxHashSet<_> = (edits.iter())
                .filter_map(|edit| match edit {
                    Edit::Vehicle { car, .. } => Some(Subject::Model(self.catalog.vehicle(*car).model)),
                    _ => None,
                })
                .collect();
            for edit in edits.iter().filter(|edit| !with_vehicles.contains(&edit.subject())) {
                self.fleet.head.last_event += 1;
                let body = serde_json::to_string(&self.event(edit))?;
                self.journal.events.push(EventRow { seq: self.head.last_event, subject: edit.subject(), body });
            }
        }
        self.sealed = self.journal.edits.len();
        self.added.clear();
        self.grips.clear();
        self.forced = false;
        Ok(())
    }

    fn check(&self, edits: &[Edit]) -> Result<(), Violation> {
        let mut cars: Vec<CarId> = Vec::new();
        for edit in edits {
            match edit {
                Edit::Settings { .. } => cars.extend(self.catalog.vehicles().iter().map(|vehicle| vehicle.number)),
                Edit::Model(_) => {}
                Edit::Vehicle { car, .. } => cars.push(*car),
                Edit::Block { before, after, .. } => cars.extend(before.iter().chain(after).map(|block| block.car)),
                Edit::Booking { before, after, cause } => {
                    check_booking(self, after)?;
                    if let (Some(before), Cause::Moved) = (before, cause) {
                        check_move(self, before, self.forced)?;
                    }
                    cars.extend(after.own_cars());
                }
            }
        }
        cars.sort_unstable();
        cars.dedup();
        cars.into_iter().try_for_each(|car| check_car(self, car))?;
        match self.unseated().next() {
            Some(number) => Err(format!("booking {} does not fit on its cars", number.0)),
            None => Ok(()),
        }
    }

    fn event(&self, edit: &Edit) -> Event {
        let catalog = &self.catalog;
        let mut event = blank_event(catalog, self.head.last_event, self.head.clock);
        let kind = match edit {
            Edit::Model(model) => {
                event.model = Some(catalog.model_name(*model).into());
                "model.created"
            }
            Edit::Settings { .. } => {
                event.fleet = Some(catalog.show_fleet());
                "fleet.updated"
            }
            Edit::Vehicle { car, before } => {
                event.vehicle = Some(catalog.show_vehicle(catalog.vehicle(*car)));
                if before.is_some() { "vehicle.updated" } else { "vehicle.created" }
            }
            Edit::Block { before, after, .. } => {
                event.maintenance = after.as_ref().or(before.as_ref()).map(|block| catalog.show_block(block));
                match (before, after) {
                    (None, _) => "maintenance.created",
                    (_, None) => "maintenance.deleted",
                    _ => "maintenance.updated",
                }
            }
            Edit::Booking { before, after, cause } => {
                event.booking = Some(catalog.show_booking(after));
                let previous = before.as_ref().map(|before| before.own_cars()).filter(|cars| *cars != after.own_cars());
                event.previous_vehicles = previous.map(|cars| catalog.show_cars(cars));
                cause.event()
            }
        };
        event.kind = kind.into();
        event
    }

    /// Notes the bookings that were added and refused, with the reason as a manager sees it.
    pub fn record_turndowns(&mut self, ruling: &Ruling) -> Result<()> {
        let Some(reason) = ruling.reason(self, &Caller::admin()) else { return Ok(()) };
        for booking in self.added.iter().filter_map(|&number| self.fleet.booking(number)) {
            let (catalog, at) = (&self.fleet.catalog, self.fleet.head.clock);
            let shown = wire::Turndown {
                at: catalog.zone.show_time(at),
                period: catalog.zone.show(booking.period),
                models: catalog.show_models(&booking.models),
                quantity: booking.quantity,
                reference: booking.reference.as_deref().map(Into::into),
                channel: booking.channel.as_deref().map(Into::into),
                reason: reason.clone(),
            };
            self.journal.turndowns.push(TurndownRow {
                at,
                period: booking.period,
                start_date: shown.period.start_date.0,
                days: shown.period.days,
                model: booking.models[0],
                quantity: booking.quantity,
                body: serde_json::to_string(&shown)?,
            });
        }
        Ok(())
    }
}
