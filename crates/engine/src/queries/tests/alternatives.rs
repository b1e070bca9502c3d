use rand::RngExt;

use super::{booked, fits, unlimited};
use crate::testing::{Fleet, period, seeds};
use crate::{Alternatives, Booking, Candidates, Lessons, Models, Period, alternatives};

fn candidates(fleet: &Fleet, asked: Period) -> Candidates {
    let (start, end) = (asked.start.0, asked.end.0);
    Candidates {
        earlier: (1..=start).map(|days| period(start - days, end - days)).collect(),
        later: (1..=fleet.horizon).map(|days| period(start + days, end + days)).collect(),
        swaps: (start + 1..end).map(|day| [period(start, day), period(day, end)]).collect(),
    }
}

fn first<T>(count: usize, candidates: &[T], fits: impl Fn(&T) -> bool) -> Vec<usize> {
    (0..candidates.len()).filter(|&index| fits(&candidates[index])).take(count).collect()
}

#[test]
fn every_offer_fits_and_no_better_one_is_passed_over() {
    for mut rng in seeds(200) {
        let fleet = booked(&mut rng, 16);
        let request = Booking { quantity: rng.random_range(1..=4), ..fleet.request(&mut rng) };
        let candidates = candidates(&fleet, request.period);
        let mut found = alternatives(&fleet.plan(), &Lessons::default(), &request, &candidates, &unlimited());

        let unnamed = Booking::new(request.period, request.models.clone(), request.quantity);
        let moved_fits = |&period: &Period| fits(&fleet, &[Booking { period, ..request.clone() }]);
        let swap_fits = |parts: &[Period; 2]| fits(&fleet, &parts.map(|period| Booking { period, ..unnamed.clone() }));
        let model_fits = |model| fits(&fleet, &[Booking { models: Models::from_slice(&[model]), ..unnamed.clone() }]);
        let others = fleet.models.iter().copied().filter(|model| !request.models.contains(model));
        let expected = Alternatives {
            earlier: first(2, &candidates.earlier, moved_fits),
            later: first(2, &candidates.later, moved_fits),
            swaps: first(3, &candidates.swaps, swap_fits),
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
    let mut rng = seeds(1).next().unwrap();
    let fleet = booked(&mut rng, 5);
    let request = fleet.request(&mut rng);
    let found = alternatives(
        &fleet.plan(),
        &Lessons::default(),
        &request,
        &candidates(&fleet, request.period),
        &unlimited().spent(),
    );
    assert!(!found.complete && found.later.is_empty());
}
