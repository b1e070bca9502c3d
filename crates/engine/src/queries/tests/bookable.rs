use rand::RngExt;

use super::{book_one, booked, fits, unlimited};
use crate::testing::{Fleet, period, seeds};
use crate::{Bookable, Booking, BookingId, Car, Lessons, ModelId, Models, Verdict, bookable, decide};

#[test]
fn the_count_is_exact_with_a_budget_and_enclosed_without() {
    let mut needed_a_budget = 0;
    for mut rng in seeds(300) {
        let fleet = booked(&mut rng, 14);
        let (plan, period) = (fleet.plan(), fleet.request(&mut rng).period);
        let exact = bookable(&plan, &fleet.models, period, &unlimited());
        let quick = bookable(&plan, &fleet.models, period, &unlimited().spent());
        for ((&model, exact), quick) in fleet.models.iter().zip(exact).zip(quick) {
            let request = |cars| Booking::new(period, Models::from_slice(&[model]), cars);
            let most = (1..).take_while(|&cars| fits(&fleet, &[request(cars)])).count() as u32;
            assert_eq!(exact, Bookable { shown: most, at_most: most }, "{model:?} in {period:?} of {fleet:?}");
            assert!(quick.shown <= most && most <= quick.at_most, "{quick:?} for {model:?} in {period:?} of {fleet:?}");
            needed_a_budget += u32::from(!quick.is_exact());
        }
    }
    assert!(needed_a_budget > 30, "only {needed_a_budget} cases went beyond counting");
}

/// Too large for brute force, so each count is held to whole decisions.
#[test]
fn on_a_larger_fleet_the_count_is_where_decisions_turn_from_yes_to_no() {
    for mut rng in seeds(12) {
        let mut fleet = Fleet::random(&mut rng);
        (fleet.horizon, fleet.models) = (30, (0..3).map(ModelId).collect());
        let car = |number: u32| {
            let day = rng.random_range(0..30);
            Car { model: ModelId(number % 3), outages: vec![period(day, day + 1)] }
        };
        fleet.cars = (0..24).map(car).collect();
        fleet = (0..170).fold(fleet, |fleet, _| book_one(fleet, &mut rng));
        let (plan, week) = (fleet.plan(), period(12, 16));
        for (&model, count) in fleet.models.iter().zip(bookable(&plan, &fleet.models, week, &unlimited())) {
            let wanted = |cars| [(BookingId(1), Booking::new(week, Models::from_slice(&[model]), cars))];
            assert!(count.is_exact());
            assert!(
                count.shown == 0
                    || decide(&plan, &Lessons::default(), &wanted(count.shown), &unlimited()).is_feasible()
            );
            assert!(matches!(
                decide(&plan, &Lessons::default(), &wanted(count.shown + 1), &unlimited()).verdict,
                Verdict::Infeasible(_)
            ));
        }
    }
}
