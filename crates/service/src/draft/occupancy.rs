//! The rows by which the database itself refuses to have a car in two places: one for each car of each booking, and one
//! for each unbroken run of a car's maintenance and fixed transfers.

use std::collections::BTreeMap;

use fleetfit_store::{Booking, Change, Occupancy};
use fleetfit_units::{CarId, Minute, Period};
use fleetfit_wire::Status;
use rustc_hash::FxHashSet;

use super::edit::Edit;
use crate::fleet::{Fleet, merged};

/// Adds to a change the rows that its edits vacate and occupy.
pub(super) fn update(change: &mut Change, edits: &[Edit], fleet: &Fleet) {
    let (mut new_cars, mut maintenance) = (FxHashSet::default(), BTreeMap::<CarId, Period>::new());
    let mut touch = |car, period: Period| {
        maintenance.entry(car).and_modify(|touched| *touched = touched.hull(period)).or_insert(period);
    };
    for edit in edits {
        match edit {
            Edit::Vehicle { car, before: None } => drop(new_cars.insert(*car)),
            Edit::Block { before, after, .. } => before.iter().chain(after).for_each(|it| touch(it.car, it.period)),
            Edit::Transfer { before, after, .. } => before.iter().chain(after).for_each(|it| touch(it.car, it.period)),
            Edit::Booking { before, after, .. } => {
                for out in before.iter().chain([after]).filter(|booking| booking.status == Status::Active) {
                    out.cars.iter().for_each(|&car| touch(car, out.needs));
                }
                change.vacated.extend(before.iter().flat_map(|before| rows_only_of(before, Some(after))));
                let from_now_on = |row: Occupancy| Occupancy { during: fleet.still_ahead(row.during), ..row };
                change.occupied.extend(rows_only_of(after, before.as_deref()).map(from_now_on));
            }
            _ => {}
        }
    }
    for (car, touched) in maintenance {
        let (stretch, runs) = maintenance_around(fleet, car, touched);
        if !new_cars.contains(&car) {
            change.vacated.push(Occupancy { car, during: stretch, booking: None });
        }
        change.occupied.extend(runs.map(|during| Occupancy { car, during, booking: None }));
    }
}

/// The rows of one version of a booking that the other does not have.
fn rows_only_of(booking: &Booking, other: Option<&Booking>) -> impl Iterator<Item = Occupancy> {
    let alike = other.filter(|other| other.status.holds_cars() && other.needs == booking.needs);
    let shared: FxHashSet<_> = alike.into_iter().flat_map(|other| other.cars.iter().copied()).collect();
    let cars = booking.cars.iter().filter(move |car| booking.status.holds_cars() && !shared.contains(car));
    cars.map(|&car| Occupancy { car, during: booking.needs, booking: Some(booking.number) })
}

/// A stretch that encloses `touched` and cuts no run of the car's maintenance, and the runs in it: from now on, or from
/// when the car is back if it is out.
fn maintenance_around(fleet: &Fleet, car: CarId, touched: Period) -> (Period, impl Iterator<Item = Period>) {
    let schedule = fleet.schedule(car);
    // A minute wider, since runs that touch are one row.
    let touched = Period::new(touched.start - 1, touched.end + 1);
    let fixed = schedule.transfers.iter().filter(|transfer| !transfer.done).map(|transfer| transfer.period);
    let mut runs = merged(schedule.blocks.iter().map(|block| block.period).chain(fixed).collect());
    runs.retain(|run| run.overlaps(touched));
    let ahead = Period::new(schedule.out_with().map_or(fleet.now(), |out| out.needs.end), Minute::NEVER);
    let stretch = runs.iter().copied().fold(touched, Period::hull);
    (stretch, runs.into_iter().map(move |run| run.clip(ahead)).filter(|run| !run.is_empty()))
}
