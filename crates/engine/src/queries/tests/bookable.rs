use rand::RngExt;

use super::{book_one, booked, fits, fits_within, unlimited};
use crate::testing::{Fleet, period, seeds};
use crate::{Bookable, Booking, BookingId, Car, Lessons, ModelId, Models, Verdict, bookable, decide};

#[test]
fn the_count_is_exact_with_a_budget_and_enclosed_without() {
    let mut needed_a_budget = 0;
    for (fleet, mut rng) in booked(300, 14) {
        let (plan, trip) = (fleet.plan(), fleet.request(&mut rng).asking_for(&fleet.models, 1));
        let [exact, quick] = [unlimited(), unlimited().spent()].map(|budget| bookable(&plan, &trip, None, &budget));
        for ((&model, exact), quick) in fleet.models.iter().zip(exact).zip(quick) {
            let request = |cars| trip.asking_for(&[model], cars);
            let most = (1..).take_while(|&cars| fits(&fleet, &[request(cars)])).count() as u32;
            assert_eq!(exact, Bookable { shown: most, at_most: most }, "{model:?} in {trip:?} of {fleet:?}");
            assert!(quick.shown <= most && most <= quick.at_most, "{quick:?} for {model:?} in {trip:?} of {fleet:?}");
            needed_a_budget += u32::from(!quick.is_exact());
        }
    }
    assert!(needed_a_budget > 30, "only {needed_a_budget} cases went beyond counting");
}

#[test]
fn a_limit_on_cost_lowers_what_is_shown_and_not_the_most() {
    let mut limited = 0;
    for (fleet, mut rng) in booked(200, 8).filter(|(fleet, _)| fleet.map.has_branches()) {
        let (trip, limit) = (fleet.request(&mut rng).asking_for(&fleet.models[..1], 1), Some(rng.random_range(0..8)));
        let fits = |cars, limit| fits_within(&fleet, &[trip.asking_for(&trip.models, cars)], limit);
        let [most, cheap] = [None, limit].map(|limit| (1..).take_while(|&cars| fits(cars, limit)).count() as u32);
        let count = bookable(&fleet.plan(), &trip, limit, &unlimited())[0];
        assert_eq!(count, Bookable { shown: cheap, at_most: most }, "{trip:?} within {limit:?} of {fleet:?}");
        limited += u32::from(cheap < most);
    }
    assert!(limited > 10, "the limit mattered only {limited} times");
}

/// Too large for brute force, so each count is held to whole decisions.
#[test]
fn on_a_larger_fleet_the_count_is_where_decisions_turn_from_yes_to_no() {
    for mut rng in seeds(12) {
        let mut fleet = Fleet::random(&mut rng);
        (fleet.horizon, fleet.models) = (30, (0..3).map(ModelId).collect());
        let car = |number: u32| {
            let day = rng.random_range(0..30);
            Car::new(ModelId(number % 3), vec![period(day, day + 1)])
        };
        fleet.cars = (0..24).map(car).collect();
        fleet = (0..170).fold(fleet, |fleet, _| book_one(fleet, &mut rng));
        let (plan, week) = (fleet.plan(), period(12, 16));
        for (&model, count) in fleet.models.iter().zip(bookable(
            &plan,
            &Booking::new(week, fleet.models[..].into(), 1),
            None,
            &unlimited(),
        )) {
            let wanted = |cars| [(BookingId(1), Booking::new(week, Models::from_slice(&[model]), cars))];
            assert!(count.is_exact());
            assert!(
                count.shown == 0
                    || decide(&plan, &Lessons::default(), &wanted(count.shown), None, &unlimited()).is_feasible()
            );
            assert!(matches!(
                decide(&plan, &Lessons::default(), &wanted(count.shown + 1), None, &unlimited()).verdict,
                Verdict::Infeasible(_)
            ));
        }
    }
}
