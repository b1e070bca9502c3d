//! The truth, by trying every car for every booking.

use std::collections::BTreeSet;

use super::Fleet;
use crate::{Booking, Minute, ModelId, Period, Reason, ReasonKind};

/// Whether all the fleet's bookings can be served. Of their cars, only the fixed ones count.
pub(crate) fn is_feasible(fleet: &Fleet) -> bool {
    let mut blocked: Vec<_> = fleet.cars.iter().map(|car| car.outages.clone()).collect();
    let mut units = Vec::new();
    for booking in fleet.bookings.values() {
        for car in &booking.cars[..booking.fixed as usize] {
            let is_taken = blocked[car.index()].iter().any(|other| other.overlaps(booking.period));
            if is_taken || !booking.models.contains(&fleet.cars[car.index()].model) {
                return false;
            }
            blocked[car.index()].push(booking.period);
        }
        units.extend((booking.fixed..booking.quantity).map(|_| booking));
    }
    units.sort_by_key(|booking| booking.period.start);
    // Every state that the bookings so far can leave: until when each car is busy.
    let mut states = BTreeSet::from([vec![Minute::DAWN; fleet.cars.len()]]);
    for Booking { period, models, .. } in units {
        let suits = |&car: &usize| {
            models.contains(&fleet.cars[car].model) && !blocked[car].iter().any(|other| other.overlaps(*period))
        };
        let cars: Vec<_> = (0..fleet.cars.len()).filter(suits).collect();
        let mut next = BTreeSet::new();
        for state in states {
            for &car in cars.iter().filter(|&&car| state[car] <= period.start) {
                let mut state: Vec<_> = state.iter().map(|&end| end.max(period.start)).collect();
                state[car] = period.end;
                next.insert(state);
            }
        }
        states = next;
    }
    !states.is_empty()
}

/// Panics unless what the reason cites, and nothing else, is infeasible, and all that it says is true.
pub(crate) fn assert_proves(reason: &Reason, fleet: &Fleet) {
    let mut cited = fleet.clone();
    cited.bookings.retain(|id, _| reason.bookings.contains(id));
    assert_eq!(cited.bookings.len(), reason.bookings.len(), "{reason:?} in {fleet:?}");
    for booking in cited.bookings.values_mut() {
        booking.period = booking.period.clip(reason.period);
        assert!(!booking.period.is_empty(), "{reason:?} in {fleet:?}");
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
    let in_service = |outages: &[Period]| !outages.iter().any(|outage| outage.contains(moment));
    (needed, fleet.cars.iter().filter(|car| models.contains(&car.model) && in_service(&car.outages)).count() as u64)
}

fn subsets(models: &[ModelId]) -> impl Iterator<Item = Vec<ModelId>> {
    let subset = |bits: u32| models.iter().zip(0..).filter(|(_, bit)| bits >> bit & 1 == 1).map(|m| *m.0).collect();
    (1..1 << models.len()).map(subset)
}
