use rand::RngExt;
use rand::rngs::SmallRng;

use super::{booked, fits_within, unlimited};
use crate::testing::{Fleet, period};
use crate::{Booking, Lessons, Opening, Openings, Period};

/// A date every other minute. A rental may end before the next date's starts or after, and lasts at least its drive.
fn rentals(fleet: &Fleet, trip: &Booking, rng: &mut SmallRng) -> Vec<Vec<Period>> {
    let drive = fleet.map.way(trip.pickup, trip.dropoff).map_or(0, |way| way.minutes);
    let first = if trip.pickup == trip.dropoff { 0 } else { fleet.map.now.max(0) };
    let (most_days, late) = (rng.random_range(1..=5), rng.random_range(-1..=1));
    let from = |start: i32| (1..=most_days).map(|days| period(start, start + drive.max(2 * days + late))).collect();
    (first..fleet.horizon).step_by(2).map(from).collect()
}

/// Holds a search to brute force. Counts the entries that needed it, and those that the limit on cost shortened.
fn check(fleet: &Fleet, cost_limit: Option<i64>, rng: &mut SmallRng) -> (u32, u32) {
    let (plan, request) = (fleet.plan(), fleet.request(rng));
    let trip = request.asking_for(&fleet.models, request.quantity);
    let rentals = rentals(fleet, &trip, rng);
    let counted = Openings::count(&plan, &trip, rentals.clone(), cost_limit, &unlimited());
    let (mut exact, mut reports) = (counted.clone(), vec![counted.clone()]);
    exact.search(&plan, &Lessons::default(), &unlimited(), |so_far| reports.push(so_far.clone()));
    assert!(exact.is_settled());

    let (mut needed_a_search, mut limited) = (0, 0);
    for (date, periods) in rentals.iter().enumerate() {
        for (index, &model) in fleet.models.iter().enumerate() {
            let rental = |period| [Booking { period, ..trip.asking_for(&[model], trip.quantity) }];
            let most = |limit| periods.iter().filter(|&&it| fits_within(fleet, &rental(it), limit)).count() as u32;
            let truth = Opening { longest: most(cost_limit), at_most: most(None) };
            let found = |openings: &Openings| openings.on(date).nth(index).unwrap();
            assert_eq!(found(&exact), truth, "{model:?} in {periods:?} for {trip:?} of {fleet:?}");
            assert!(reports.iter().map(found).all(|it| it.longest <= truth.longest && truth.at_most <= it.at_most));
            needed_a_search += u32::from(found(&counted) != truth);
            limited += u32::from(truth.longest < truth.at_most);
        }
    }
    (needed_a_search, limited)
}

#[test]
fn every_staircase_is_exact_with_a_budget_and_enclosed_on_the_way() {
    let needed_a_search: u32 = booked(160, 10).map(|(fleet, mut rng)| check(&fleet, None, &mut rng).0).sum();
    assert!(needed_a_search > 100, "only {needed_a_search} entries went beyond counting");
}

#[test]
fn a_limit_on_cost_shortens_what_is_shown_and_not_the_most() {
    let fleets = booked(120, 6).filter(|(fleet, _)| fleet.map.has_branches());
    let limited: u32 = fleets.map(|(fleet, mut rng)| check(&fleet, Some(rng.random_range(0..8)), &mut rng).1).sum();
    assert!(limited > 10, "the limit mattered only {limited} times");
}
