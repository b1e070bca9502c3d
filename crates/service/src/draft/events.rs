//! What a change leaves in the logs: its events, and the requests that it turned down.

use std::sync::Arc;

use fleetfit_store::{Booking, EventRow, Subject, TurndownRow};
use fleetfit_wire::{self as wire, Event};
use rustc_hash::FxHashSet;

use super::edit::Edit;
use super::{Decided, Draft};
use crate::catalog::{Catalog, show_branch};
use crate::{Caller, Result};

pub fn blank_event(catalog: &Catalog, seq: u64, at: jiff::Timestamp) -> Event {
    let (id, fleet, branch, model, vehicle, transfer, maintenance, booking) = Default::default();
    let (by, previous_vehicles, previous_id) = Default::default();
    Event {
        id,
        seq,
        kind: String::new(),
        at: catalog.zone.show_time(at),
        by,
        fleet,
        branch,
        model,
        vehicle,
        transfer,
        maintenance,
        booking,
        previous_vehicles,
        previous_id,
    }
}

impl Draft<'_> {
    pub(super) fn write_events(&mut self, edits: &[Edit]) -> Result<()> {
        // A model that comes or goes with a vehicle is told of by that vehicle's event.
        let with_vehicles = edits.iter().filter_map(|edit| match edit {
            Edit::Vehicle { car, .. } => Some(Subject::Model(self.catalog.vehicle(*car).model)),
            _ => None,
        });
        let with_vehicles: FxHashSet<_> = with_vehicles.collect();
        for edit in edits.iter().filter(|edit| !with_vehicles.contains(&edit.subject())) {
            self.fleet.head.last_event += 1;
            let body = serde_json::to_string(&self.event(edit))?;
            self.journal.events.push(EventRow {
                seq: self.head.last_event,
                subject: edit.subject(),
                cars: edit.cars(),
                body,
            });
        }
        Ok(())
    }

    fn event(&self, edit: &Edit) -> Event {
        let catalog = &self.catalog;
        let mut event = blank_event(catalog, self.head.last_event, self.head.clock);
        event.by = (!self.is_unasked).then(|| self.attempt.caller.label().to_owned());
        let kind = match edit {
            Edit::Model { number, .. } => {
                let model = &catalog.all_models()[number.index()];
                event.model = Some(model.name.clone());
                if model.deleted { "model.deleted" } else { "model.created" }
            }
            Edit::Branch { number, before } => {
                let branch = catalog.branches.get(*number);
                event.branch = branch.map(show_branch);
                match (before.as_ref().filter(|before| !before.deleted), branch) {
                    (None, _) => "branch.created",
                    (_, Some(branch)) if branch.deleted => "branch.deleted",
                    _ => "branch.updated",
                }
            }
            Edit::Transfer { before, after, .. } => {
                event.transfer = after.as_ref().or(before.as_ref()).map(|transfer| catalog.show_transfer(transfer));
                match (before, after) {
                    (_, None) => "transfer.cancelled",
                    (Some(before), Some(after))
                        if (before.done, before.arrival_recorded) == (after.done, after.arrival_recorded) =>
                    {
                        "transfer.updated"
                    }
                    (_, Some(after)) if after.done => "transfer.arrived",
                    _ => "transfer.fixed",
                }
            }
            Edit::Rules { subject: Subject::Routes(_), .. } => "routes.updated",
            Edit::Rules { .. } => {
                event.fleet = Some(catalog.show_fleet());
                "fleet.updated"
            }
            Edit::Vehicle { car, before } => {
                event.vehicle = Some(self.show_vehicle(*car));
                let after = catalog.vehicle(*car);
                event.previous_id = before.as_ref().map(|before| before.id.clone()).filter(|id| *id != after.id);
                match before {
                    None => "vehicle.created",
                    Some(_) if after.deleted => "vehicle.deleted",
                    Some(before) if before.revision != after.revision => "vehicle.updated",
                    Some(before) if before.branch != after.branch => "vehicle.moved",
                    Some(before) if before.ready_at < after.ready_at => "vehicle.ready",
                    Some(_) => "vehicle.updated",
                }
            }
            Edit::Block { before, after, .. } => {
                event.maintenance = after.as_ref().or(before.as_ref()).map(|block| catalog.show_block(block));
                match (before, after) {
                    (None, _) => "maintenance.created",
                    (_, None) => "maintenance.deleted",
                    _ => "maintenance.updated",
                }
            }
            Edit::Booking { before, after, action } => {
                event.booking = Some(catalog.show_booking(after));
                let previous = before.as_ref().map(|before| before.own_cars()).filter(|cars| *cars != after.own_cars());
                event.previous_vehicles = previous.map(|cars| catalog.show_cars(cars));
                action.event()
            }
        };
        debug_assert!(Event::is_type(kind), "no webhook could ask for {kind}");
        event.kind = kind.into();
        event
    }

    /// The bookings that were added, if they were refused, with the reason as a manager sees it.
    pub fn turndowns(&self, decided: &Decided) -> Result<Vec<TurndownRow>> {
        let Some(reason) = decided.reason(self, &Caller::admin()) else { return Ok(Vec::new()) };
        let (catalog, at) = (&self.catalog, self.head.clock);
        let row = |booking: &Arc<Booking>| {
            let shown = wire::Turndown {
                at: catalog.zone.show_time(at),
                period: catalog.zone.show(booking.period),
                models: catalog.show_models(&booking.models),
                quantity: booking.quantity,
                vehicles: catalog.show_cars(if booking.pinned { &booking.cars } else { &[] }),
                pickup_branch: catalog.branches.show(booking.pickup_branch),
                return_branch: catalog.branches.show(booking.return_branch),
                reference: booking.reference.as_deref().map(Into::into),
                channel: booking.channel.as_deref().map(Into::into),
                reason: reason.clone(),
            };
            Ok(TurndownRow {
                at,
                period: booking.period,
                start_date: shown.period.start_date.0,
                days: shown.period.days,
                model: booking.models[0],
                branch: booking.pickup_branch,
                quantity: booking.quantity,
                body: serde_json::to_string(&shown)?,
            })
        };
        self.step.added.iter().filter_map(|&number| self.booking(number)).map(row).collect()
    }

    pub fn record_turndowns(&mut self, turndowns: Vec<TurndownRow>) {
        self.journal.turndowns.extend(turndowns);
    }
}
