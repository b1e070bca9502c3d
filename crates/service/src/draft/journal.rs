//! All that has been drafted since the last commit.

use std::collections::BTreeSet;

use fleetfit_store::{Booking, Change, EventRow, Head, Model, Occupancy, TurndownRow};
use fleetfit_units::{CarId, Minute, Period};
use fleetfit_wire::Status;

use super::edit::{Edit, net};
use crate::fleet::{Fleet, merged};

#[derive(Debug, Default)]
pub struct Journal {
    pub(super) edits: Vec<Edit>,
    pub(super) events: Vec<EventRow>,
    /// These outlive the refused change that they tell of.
    pub(super) turndowns: Vec<TurndownRow>,
}

#[derive(Clone, Copy, Debug)]
pub struct Savepoint {
    pub(super) edits: usize,
    events: usize,
    pub(super) head: Head,
}

impl Journal {
    pub fn savepoint(&self, fleet: &Fleet) -> Savepoint {
        Savepoint { edits: self.edits.len(), events: self.events.len(), head: fleet.head }
    }

    pub fn undo_to(&mut self, savepoint: Savepoint, fleet: &mut Fleet) {
        fleet.head = savepoint.head;
        self.edits.drain(savepoint.edits..).rev().for_each(|edit| edit.undo(fleet));
        self.events.truncate(savepoint.events);
        fleet.reseat(|_| true);
    }

    /// The rows to store. The edits stay, in case they must be undone.
    pub fn take_change(&mut self, fleet: &Fleet) -> Change {
        let (events, turndowns) = (std::mem::take(&mut self.events), std::mem::take(&mut self.turndowns));
        let mut change = Change { events, turndowns, ..Change::default() };
        let (mut serviced, mut first_new_car) = (BTreeSet::new(), CarId(u32::MAX));
        for edit in net(&self.edits) {
            match edit {
                Edit::Settings { .. } => change.settings = Some(fleet.catalog.settings.clone()),
                Edit::Model(number) => {
                    change.models.push(Model { number, name: fleet.catalog.model_name(number).into() })
                }
                Edit::Vehicle { car, before } => {
                    change.vehicles.push(fleet.catalog.vehicle(car).clone());
                    if before.is_none() {
                        first_new_car = first_new_car.min(car);
                    }
                }
                Edit::Block { number, before, after } => {
                    serviced.extend(before.iter().chain(&after).map(|block| block.car));
                    match after {
                        Some(block) => change.blocks.push(block),
                        None => change.deleted_blocks.push(number),
                    }
                }
                Edit::Booking { before, after, .. } => {
                    let out = before.iter().chain([&after]).filter(|booking| booking.status == Status::Active);
                    serviced.extend(out.flat_map(|booking| &booking.cars));
                    let (was, is) = (before.as_deref().map(occupancy).unwrap_or_default(), occupancy(&after));
                    change.vacated.extend(was.iter().filter(|row| !is.contains(row)));
                    change.occupied.extend(is.iter().filter(|row| !was.contains(row)));
                    change.bookings.push(after);
                }
            }
        }
        for car in serviced {
            if car < first_new_car {
                change.vacated.push(Occupancy { car, during: Period::ALWAYS, booking: None });
            }
            change.occupied.extend(maintenance_ahead(fleet, car).map(|during| Occupancy {
                car,
                during,
                booking: None,
            }));
        }
        change
    }
}

fn occupancy(booking: &Booking) -> Vec<Occupancy> {
    let cars = if booking.status.holds_cars() { booking.cars.as_slice() } else { &[] };
    cars.iter().map(|&car| Occupancy { car, during: booking.needs, booking: Some(booking.number) }).collect()
}

/// The car's merged maintenance from now on, or from when it is back if it is out.
fn maintenance_ahead(fleet: &Fleet, car: CarId) -> impl Iterator<Item = Period> {
    let track = fleet.track(car);
    let ahead = Period::new(track.out_with().map_or(fleet.now(), |out| out.needs.end), Minute::NEVER);
    merged(track.blocks.iter().map(|block| block.period.clip(ahead)).filter(|period| !period.is_empty()).collect())
        .into_iter()
}
