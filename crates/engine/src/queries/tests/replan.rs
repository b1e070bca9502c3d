use rand::RngExt;
use rand::rngs::SmallRng;

use super::{book_one, booked, lost, unlimited};
use crate::testing::{Fleet, least};
use crate::{Booking, BookingId, CarId, Replanned, replan};

fn days(_: BookingId, booking: &Booking) -> u64 {
    booking.period.minutes() as u64
}

fn cost(fleet: &Fleet, booking: &Booking, cars: &[CarId]) -> u64 {
    let rank = |car: &CarId| booking.models.iter().position(|&model| model == fleet.cars[car.index()].model).unwrap();
    cars.iter().map(rank).sum::<usize>() as u64 * booking.period.minutes() as u64
}

fn total(fleet: &Fleet) -> u64 {
    fleet.bookings.values().map(|booking| cost(fleet, booking, &booking.cars)).sum::<u64>()
        + fleet.transfer_cost().unwrap() as u64
}

/// The least cost, and the fewest moves that reach it.
fn optimum(fleet: &Fleet) -> [u64; 2] {
    let allowed = |booking: &Booking, cars: &[CarId]| {
        let is_allowed = !cars.is_empty() && lost(booking.fixed_cars(), cars) == 0;
        is_allowed.then(|| [cost(fleet, booking, cars), lost(&booking.cars, cars)])
    };
    least(fleet, [1, 0], allowed).expect("the plan itself is one way")
}

/// A full fleet after some cancellations, which leave upgrades to take back.
fn thinned(mut fleet: Fleet, rng: &mut SmallRng) -> Fleet {
    fleet.bookings.retain(|_, _| rng.random_bool(0.75));
    fleet
}

/// Checks the figures against the plans, and returns how many cars moved.
fn carry_out(fleet: &Fleet, replanned: &Replanned) -> u64 {
    let after = fleet.after(&[], &replanned.moves);
    assert_eq!([replanned.cost_before, replanned.cost_after], [total(fleet), total(&after)]);
    assert!(replanned.cost_after < replanned.cost_before || replanned.moves.is_empty());
    fleet.bookings.iter().map(|(id, booking)| lost(&booking.cars, &after.bookings[id].cars)).sum()
}

#[test]
fn a_small_fleet_gets_the_least_cost_with_the_fewest_moves() {
    let mut improved = 0;
    for (fleet, mut rng) in booked(200, 24) {
        let fleet = thinned(fleet, &mut rng);
        let replanned = replan(&fleet.plan(), days, &unlimited());
        let moves = carry_out(&fleet, &replanned);
        assert_eq!([replanned.cost_after, moves], optimum(&fleet), "{fleet:?}");
        assert_eq!(replanned.lower_bound, replanned.cost_after, "{fleet:?}");
        improved += u32::from(moves > 0);
    }
    assert!(improved > 30, "only {improved} plans could be improved");
}

#[test]
fn a_replan_carries_over_to_a_plan_that_has_changed() {
    let (mut improved, mut proved) = (0, 0);
    for (fleet, mut rng) in booked(200, 24) {
        let mut fleet = thinned(fleet, &mut rng);
        let earlier = replan(&fleet.plan(), days, &unlimited());
        assert_eq!(earlier.carry_over(&fleet.plan(), days, 1).cost_after, earlier.cost_after);

        fleet.bookings.retain(|_, _| rng.random_bool(0.9));
        fleet.bookings.values_mut().filter(|_| rng.random_bool(0.1)).for_each(|booking| booking.fixed = 1);
        fleet = (0..4).fold(fleet, |fleet, _| book_one(fleet, &mut rng));
        let replanned = earlier.carry_over(&fleet.plan(), days, 1);
        improved += u32::from(carry_out(&fleet, &replanned) > 0);
        assert!(replanned.lower_bound <= optimum(&fleet)[0], "{replanned:?} in {fleet:?}");
        proved += u32::from(replanned.lower_bound > 0);
    }
    assert!(improved > 15 && proved > 30, "{improved} were improved and {proved} had a bound");
}

#[test]
fn a_spent_budget_moves_nothing_and_claims_nothing_false() {
    for (fleet, mut rng) in booked(50, 24) {
        let fleet = thinned(fleet, &mut rng);
        let replanned = replan(&fleet.plan(), days, &unlimited().spent());
        assert_eq!(carry_out(&fleet, &replanned), 0);
        assert!(replanned.lower_bound <= optimum(&fleet)[0]);
    }
}
