//! Undoes the moves that lowered no cost.

use fleetfit_units::{BookingId, CarId, Period};

use super::costs::Costs;
use crate::plan::Holder;
use crate::queries::trial::Trial;

/// Swaps runs of bookings between two cars for as long as that brings more of them home than it sends away.
pub(super) fn all(trial: &mut Trial<'_>, costs: &Costs) {
    let before = trial.before;
    let mut swapped = true;
    while std::mem::take(&mut swapped) {
        for (id, _) in trial.changes() {
            let Some((was, is)) = before.booking(id).zip(trial.booking(id)) else { continue };
            let strange: Vec<_> = is.cars.iter().copied().filter(|car| !was.cars.contains(car)).collect();
            let lost: Vec<_> = was.cars.iter().copied().filter(|car| !is.cars.contains(car)).collect();
            swapped |=
                strange.iter().any(|&from| lost.iter().any(|&home| swap(trial, costs, was.period, [from, home])));
        }
    }
}

/// Exchanges all that two cars have in the shortest stretch around `period` that no booking of either runs out of.
fn swap(trial: &mut Trial<'_>, costs: &Costs, mut period: Period, cars: [CarId; 2]) -> bool {
    loop {
        let mut wider = period;
        for (held, holder) in cars.iter().flat_map(|&car| trial.lane(car).during(period)) {
            if !matches!(holder, Holder::Movable(_)) {
                return false;
            }
            wider = wider.hull(held);
        }
        if wider == period {
            break;
        }
        period = wider;
    }
    let directions = [cars, [cars[1], cars[0]]];
    let run =
        directions.into_iter().flat_map(|[from, to]| trial.bookings_on(from, period).map(move |id| (id, from, to)));
    let run: Vec<(BookingId, CarId, CarId)> = run.collect();
    let (mut dearer, mut homecomings, mut moves) = (0, 0, Vec::new());
    for (id, from, to) in run {
        let Some((was, is)) = trial.before.booking(id).zip(trial.booking(id)) else { return false };
        if !is.models.contains(&trial.lane(to).model) {
            return false;
        }
        // A booking that has both cars has them still after the swap.
        if !is.cars.contains(&to) {
            dearer += costs.of_car(trial, id, is, to) as i64 - costs.of_car(trial, id, is, from) as i64;
            homecomings += i32::from(was.cars.contains(&to)) - i32::from(was.cars.contains(&from));
            moves.push((id, is.cars.iter().map(|&car| if car == from { to } else { car }).collect()));
        }
    }
    let pays = dearer < 0 || dearer == 0 && homecomings > 0;
    if pays {
        trial.apply(&[], &moves);
    }
    pays
}
