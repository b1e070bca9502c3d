use rand::RngExt;

use super::{booked, fits_within, unlimited};
use crate::testing::{Fleet, period};
use crate::{Alternatives, Booking, Candidates, Cars, Lessons, Models, Period, Trip, alternatives};

fn candidates(fleet: &Fleet, request: &Booking) -> Candidates {
    let (start, end) = (request.period.start.0, request.period.end.0);
    let round_trip = |branch| Trip { pickup: branch, dropoff: branch, period: request.period };
    Candidates {
        earlier: (1..=start - fleet.map.now.max(0)).map(|days| period(start - days, end - days)).collect(),
        later: (1..=fleet.horizon).map(|days| period(start + days, end + days)).collect(),
        swaps: (start + 1..end).map(|day| [period(start, day), period(day, end)]).collect(),
        other_branches: fleet.cars.iter().map(|car| round_trip(car.branch)).collect(),
    }
}

fn first<T>(count: usize, candidates: &[T], fits: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..candidates.len()).filter(|&index| fits(&candidates[index])).take(count).collect()
}

#[test]
fn every_offer_fits_and_no_better_one_is_passed_over() {
    for (fleet, mut rng) in booked(200, 16) {
        let request = Booking { quantity: rng.random_range(1..=4), ..fleet.request(&mut rng) };
        let (candidates, limit) = (candidates(&fleet, &request), rng.random_bool(0.3).then_some(4));
        let mut found = alternatives(&fleet.plan(), &Lessons::default(), &request, &candidates, limit, &unlimited());

        let unnamed = Booking { cars: Cars::new(), fixed: 0, ..request.clone() };
        let fits = |fleet: &Fleet, requests: &[Booking]| fits_within(fleet, requests, limit);
        let trip_fits = |&Trip { pickup, dropoff, period }: &Trip| {
            fits(&fleet, &[Booking { pickup, dropoff, period, ..unnamed.clone() }])
        };
        let moved_fits = |&period: &Period| fits(&fleet, &[Booking { period, ..request.clone() }]);
        let swap_fits = |&[first, second]: &[Period; 2]| {
            let first = Booking { period: first, dropoff: request.pickup, ..unnamed.clone() };
            let is_long_enough = fleet.map.way(request.pickup, request.dropoff).unwrap().minutes <= second.minutes();
            is_long_enough && fits(&fleet, &[first, Booking { period: second, ..unnamed.clone() }])
        };
        let model_fits = |model| fits(&fleet, &[Booking { models: Models::from_slice(&[model]), ..unnamed.clone() }]);
        let others = fleet.models.iter().copied().filter(|model| !request.models.contains(model));
        let expected = Alternatives {
            earlier: first(2, &candidates.earlier, moved_fits),
            later: first(2, &candidates.later, moved_fits),
            swaps: first(3, &candidates.swaps, swap_fits),
            other_branches: first(3, &candidates.other_branches, trip_fits),
            other_models: others.filter(|&model| model_fits(model)).collect(),
            fewer_cars: (1..request.quantity)
                .rfind(|&quantity| fits(&fleet, &[Booking { quantity, ..unnamed.clone() }])),
            complete: true,
        };
        found.other_models.sort_unstable();
        assert_eq!(found, expected, "{request:?} in {fleet:?}");
    }
}

#[test]
fn a_spent_budget_says_that_offers_may_be_missing() {
    let (fleet, mut rng) = booked(1, 5).next().unwrap();
    let request = fleet.request(&mut rng);
    let found = alternatives(
        &fleet.plan(),
        &Lessons::default(),
        &request,
        &candidates(&fleet, &request),
        None,
        &unlimited().spent(),
    );
    assert!(!found.complete && found.later.is_empty());
}
