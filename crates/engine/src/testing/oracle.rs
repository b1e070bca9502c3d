//! The truth, by trying every car for every booking.

use std::collections::BTreeMap;

use super::Fleet;
use super::fleets::as_outage;
use crate::{Booking, CarId, Count, Minute, ModelId, Outage, Reason, ReasonKind};

/// Whether all the fleet's bookings can be served. Of their cars, only the fixed ones count.
pub(crate) fn is_feasible(fleet: &Fleet) -> bool {
    least_transfer_cost(fleet).is_some()
}

pub(crate) fn least_transfer_cost(fleet: &Fleet) -> Option<i64> {
    let is_served = |booking: &Booking, cars: &[CarId]| {
        !cars.is_empty() && booking.cars[..booking.fixed as usize].iter().all(|car| cars.contains(car))
    };
    least(fleet, [1], |booking, cars| is_served(booking, cars).then_some([0])).map(|[cost]| cost as i64)
}

/// The least total over every way to give each booking all its cars or none. `cost` is `None` for a forbidden choice,
/// and `per_cost` is what each unit of a transfer's cost adds.
pub(crate) fn least<const N: usize>(
    fleet: &Fleet,
    per_cost: [u64; N],
    cost: impl Fn(&Booking, &[CarId]) -> Option<[u64; N]>,
) -> Option<[u64; N]> {
    let mut stops = Vec::new();
    for (car, id) in fleet.cars.iter().zip(0..) {
        stops.extend(car.outages.iter().map(|&outage| (outage, vec![(vec![CarId(id)], [0; N])])));
    }
    for booking in fleet.bookings.values() {
        let priced = choices(fleet, booking).filter_map(|cars| cost(booking, &cars).map(|cost| (cars, cost)));
        stops.push((as_outage(booking), priced.collect()));
    }
    stops.sort_by_key(|(stop, _)| stop.period);
    // For each state that the stops so far can leave, which is when and where each car comes free, its least cost.
    let mut states =
        BTreeMap::from([(Vec::from_iter(fleet.cars.iter().map(|car| (Minute::DAWN, car.branch))), [0; N])]);
    for (stop, choices) in stops {
        let (mut next, long_ago) = (BTreeMap::new(), stop.period.start - fleet.map.longest_drive());
        for ((state, total), (cars, cost)) in states.iter().flat_map(|state| choices.iter().map(move |it| (state, it)))
        {
            let drives: Option<u64> = cars.iter().map(|car| fleet.map.drive(state[car.index()], &stop)).sum();
            let Some(drives) = drives else { continue };
            let mut state: Vec<_> = state.iter().map(|&(free, branch)| (free.max(long_ago), branch)).collect();
            cars.iter().for_each(|car| state[car.index()] = (stop.period.end, stop.to));
            let total: [u64; N] = std::array::from_fn(|index| total[index] + cost[index] + per_cost[index] * drives);
            next.entry(state).and_modify(|known| *known = total.min(*known)).or_insert(total);
        }
        states = next;
    }
    states.into_values().min()
}

/// No cars, and every set of the right size whose cars suit the booking.
fn choices(fleet: &Fleet, booking: &Booking) -> impl Iterator<Item = Vec<CarId>> {
    let suits = |id: &CarId| {
        let car = &fleet.cars[id.index()];
        booking.models.contains(&car.model) && !car.outages.iter().any(|it| it.period.overlaps(booking.period))
    };
    let sets = (0u32..1 << fleet.cars.len()).filter(|bits| [0, booking.quantity].contains(&bits.count_ones()));
    let cars = |bits: u32| Vec::from_iter((0..fleet.cars.len() as u32).filter(|car| bits >> car & 1 == 1).map(CarId));
    sets.map(cars).filter(move |cars| cars.iter().all(suits))
}

/// Panics unless what the reason cites, and nothing else, is infeasible, and all that it says is true.
pub(crate) fn assert_proves(reason: &Reason, fleet: &Fleet) {
    let mut cited = fleet.clone();
    cited.bookings.retain(|id, _| reason.bookings.contains(id));
    assert_eq!(cited.bookings.len(), reason.bookings.len(), "{reason:?} in {fleet:?}");
    for booking in cited.bookings.values_mut() {
        assert!(booking.period.overlaps(reason.period), "{reason:?} in {fleet:?}");
        if !fleet.map.has_branches() {
            booking.period = booking.period.clip(reason.period);
        }
    }
    assert!(!is_feasible(&cited), "{reason:?} is no reason in {fleet:?}");
    let count = |models: &[ModelId]| count(fleet, models, reason.period.start);
    match &reason.kind {
        ReasonKind::Shortage { needed, available } => {
            assert!(needed > available && count(&reason.models) == (*needed, *available), "{reason:?} in {fleet:?}");
            for part in subsets(&reason.models).filter(|part| part.len() < reason.models.len()) {
                assert!(count(&part).0 <= count(&part).1, "{reason:?} holds {part:?} in {fleet:?}");
            }
        }
        ReasonKind::NoSameCar => {
            for moment in (reason.period.start.0.max(0)..reason.period.end.0.min(fleet.horizon)).map(Minute) {
                let mut counts = subsets(&fleet.models).map(|models| self::count(fleet, &models, moment));
                assert!(counts.all(|(needed, available)| needed <= available), "{reason:?} is a shortage in {fleet:?}");
            }
        }
        ReasonKind::OutOfReach { branches, count } => {
            assert!(fleet.map.has_branches() && !branches.is_empty(), "{reason:?} in {fleet:?}");
            let Some(Count { at, needed, available }) = *count else { return };
            let there = cited.bookings.values().filter(|it| [it.pickup] == branches[..] && it.period.contains(at));
            let booked: u32 = there.map(|booking| booking.quantity).sum();
            assert!(available < needed && needed <= booked.into(), "{reason:?} in {fleet:?}");
        }
        ReasonKind::VehicleUnavailable { cars } => {
            let is_fixed = |car| cited.bookings.values().any(|b| b.cars[..b.fixed as usize].contains(car));
            assert!(!cars.is_empty() && cars.iter().all(is_fixed), "{reason:?} in {fleet:?}");
        }
    }
}

/// How many cars of these models are needed at a moment, and how many are in service.
fn count(fleet: &Fleet, models: &[ModelId], moment: Minute) -> (u64, u64) {
    let mut needed = 0;
    for booking in fleet.bookings.values().filter(|booking| booking.period.contains(moment)) {
        let fixed = &booking.cars[..booking.fixed as usize];
        needed += fixed.iter().filter(|car| models.contains(&fleet.cars[car.index()].model)).count() as u64;
        if booking.models.iter().all(|model| models.contains(model)) {
            needed += u64::from(booking.quantity - booking.fixed);
        }
    }
    let in_service = |outages: &[Outage]| !outages.iter().any(|outage| outage.period.contains(moment));
    (needed, fleet.cars.iter().filter(|car| models.contains(&car.model) && in_service(&car.outages)).count() as u64)
}

fn subsets(models: &[ModelId]) -> impl Iterator<Item = Vec<ModelId>> {
    let subset = |bits: u32| models.iter().zip(0..).filter(|(_, bit)| bits >> bit & 1 == 1).map(|m| *m.0).collect();
    (1..1 << models.len()).map(subset)
}
