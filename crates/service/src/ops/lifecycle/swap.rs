//! Swapping a car that is out for another.

use std::sync::Arc;

use fleetfit_engine as engine;
use fleetfit_store::{Booking, minute_of};
use fleetfit_units::{BranchId, CarId, Cars, Period};
use fleetfit_wire::{DocumentMaintenance, Repair, Status, Swap, limits};

use super::returns::{is_not_its_car, without};
use super::road::{expect_back_by, expect_had_by};
use super::time_of;
use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::fleet::Fleet;
use crate::life::Action;
use crate::ops::maintenance::expect_possible;
use crate::{Error, Result};

pub(super) fn swap(
    draft: &mut Draft,
    booking: &Arc<Booking>,
    given: &Swap,
) -> Result<(Arc<Booking>, Decided), Unfinished> {
    Action::Swap.is_allowed_for(booking)?;
    let (catalog, at) = (&draft.catalog, minute_of(time_of(draft, given.at.as_ref())?));
    let car = catalog.known_car("/vehicle", &given.vehicle)?;
    let to = given.to.as_deref().map(|id| catalog.known_car("/to", id)).transpose()?;
    let branch = catalog.branches.known_if_given("/branch", given.branch.as_deref())?.unwrap_or(booking.pickup_branch);
    if !booking.cars.contains(&car) {
        let replaced_by = booking.trail().former.iter().rfind(|former| former.car == car).and_then(|it| it.replaced_by);
        return match replaced_by.is_some() && (to.is_none() || to == replaced_by) {
            true => Ok((booking.clone(), draft.decide(Force::No)?)),
            false => Err(Error::invalid("/vehicle", is_not_its_car(draft, booking, car)).into()),
        };
    }
    if to.is_some_and(|to| booking.cars.contains(&to)) {
        return Err(Error::invalid("/to", "is with this booking already: name another car, or leave it out").into());
    }
    if booking.trail().former.len() >= limits::FORMER_VEHICLES_PER_BOOKING {
        let detail = format!("a booking may give back at most {} cars", limits::FORMER_VEHICLES_PER_BOOKING);
        return Err(Error::invalid("/vehicle", detail).into());
    }
    catalog.branches.joined("/branch", branch, booking.return_branch)?;
    expect_had_by(draft, booking, car, at)?;
    let request = request(draft, booking, to, branch);

    // Until it is decided, the car is not free before the next minute, or it could be its own replacement.
    let not_yet = at.max(draft.now() + 1 - draft.catalog.turnaround());
    let mut meanwhile = without(draft, booking, &[car], not_yet, branch);
    if meanwhile.cars.is_empty() {
        (meanwhile.status, meanwhile.needs.end) = (Status::Completed, draft.now());
    }
    let (rest, catalog) = (without(draft, booking, &[car], at, branch), draft.catalog.clone());
    let swapped = |new: CarId| {
        let cars = booking.cars.iter().map(|&own| if own == car { new } else { own }).collect();
        let mut swapped = Booking { cars, quantity: booking.quantity, ..rest };
        swapped
            .edit_trail(|trail| trail.former.last_mut().into_iter().for_each(|former| former.replaced_by = Some(new)));
        let model = catalog.vehicle(new).model;
        swapped.models.extend((!booking.models.contains(&model)).then_some(model));
        swapped
    };
    draft.car_came_back(car, at, branch);
    if let Some(repair) = &given.maintenance {
        block(draft, &given.vehicle, branch, repair).map_err(|error| error.under("/maintenance"))?;
    }

    let decided = draft.decide_replacement(meanwhile, request, given.force, swapped)?;
    let after = draft.latest(booking);
    if decided.is_feasible() {
        let new: Cars = after.cars.iter().copied().filter(|car| !booking.cars.contains(car)).collect();
        expect_back_by(draft, booking, &new, at)?;
    }
    Ok((after, decided))
}

/// For one car from the meeting place, from now until the booking's cars are due back.
fn request(fleet: &Fleet, booking: &Booking, to: Option<CarId>, branch: BranchId) -> engine::Booking {
    let ahead = Period::new(fleet.now(), fleet.time_kept(booking).end);
    let engine::Trip { period, pickup, dropoff } = fleet.trip_for_engine(ahead, branch, booking.return_branch);
    let cars: Cars = to.into_iter().collect();
    let models = if cars.is_empty() { booking.models.clone() } else { fleet.catalog.models_of(&cars) };
    engine::Booking { pickup, dropoff, fixed: cars.len() as u32, cars, ..engine::Booking::new(period, models, 1) }
}

fn block(draft: &mut Draft, vehicle: &str, given_back_at: BranchId, repair: &Repair) -> Result<()> {
    let Repair { start_date, days, starts_at, ends_at, branch, note } = repair.clone();
    let (vehicle, branch) = (vehicle.to_owned(), branch.or_else(|| draft.catalog.branches.show(given_back_at)));
    let new = DocumentMaintenance { start_date, days, starts_at, ends_at, vehicle, branch, note, ..Default::default() };
    let block = draft.add_block(&new)?;
    // The record still has the car with its driver, who need not be spared.
    expect_possible(draft, None, &block, true)
}
