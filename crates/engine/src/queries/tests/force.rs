use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;

use super::{book_one, booked, lost, reassigned, unlimited};
use crate::testing::{Fleet, assert_proves, least, period};
use crate::{Booking, BookingId, Car, CarId, Forced, ModelId, Outage, Precedence, Verdict, force};

type Wanted = Vec<(BookingId, Booking)>;

/// A full fleet with some pins, and the bookings that a breakdown or an absolute booking leaves to be seated.
fn upset(mut fleet: Fleet, rng: &mut SmallRng) -> (Fleet, Wanted) {
    let mut ranks: Vec<_> = (0..fleet.bookings.len() as u64).collect();
    ranks.shuffle(rng);
    for (booking, rank) in fleet.bookings.values_mut().zip(ranks) {
        booking.fixed = if rng.random_bool(0.25) { booking.quantity } else { 0 };
        booking.precedence = if rng.random_bool(0.05) { Precedence::ABSOLUTE } else { Precedence(rank) };
    }
    if rng.random() {
        let mut wanted = fleet.requests(rng.random_range(1..=2), rng);
        wanted.iter_mut().for_each(|(_, booking)| booking.precedence = Precedence::ABSOLUTE);
        return (fleet, wanted);
    }
    let (car, outage) = (rng.random_range(..fleet.cars.len()), fleet.request(rng).period);
    let mut plan = fleet.plan();
    fleet.cars[car].outages = vec![Outage { period: outage, from: None, to: fleet.map.any_branch(rng) }];
    let hit = plan.set_car(CarId(car as u32), fleet.cars[car].clone());
    let wanted = fleet.bookings.extract_if(.., |id, _| hit.contains(id)).collect();
    (fleet, wanted)
}

/// Displacements, precedence displaced, and fixed cars lost. `None` for what may never happen.
fn harm(booking: &Booking, cars: &[CarId]) -> Option<[u64; 3]> {
    let fixed_lost = lost(booking.fixed_cars(), cars);
    match (booking.precedence, cars) {
        (Precedence::ABSOLUTE, _) => (!cars.is_empty() && fixed_lost == 0).then_some([0; 3]),
        (Precedence(rank), []) => Some([1, 1 << rank, 0]),
        _ => Some([0, 0, fixed_lost]),
    }
}

/// Checks that the outcome is a valid plan which spares the absolute bookings, and returns its harm.
fn judge(fleet: &Fleet, wanted: &Wanted, forced: &Forced) -> Option<[u64; 3]> {
    let Verdict::Feasible(assignment) = &forced.decision.verdict else { return None };
    let all = fleet.with(wanted);
    let mut served = all.clone();
    served.bookings.retain(|id, _| !forced.displaced.contains(id));
    let after = reassigned(served, assignment);
    assert_eq!(forced.decision.transfer_cost, after.transfer_cost()? - fleet.transfer_cost()?);
    let mut total = [0; 3];
    for (id, booking) in &all.bookings {
        let cars = after.bookings.get(id).map_or(&[][..], |booking| &booking.cars);
        let harm = harm(booking, cars).unwrap_or_else(|| panic!("{id:?} gave way: {forced:?} in {all:?}"));
        assert_eq!(harm[2] > 0, forced.unfixed.contains(id));
        total = std::array::from_fn(|index| total[index] + harm[index]);
    }
    Some(total)
}

#[test]
fn force_does_the_least_harm() {
    let (mut displacing, mut unfixing, mut refused) = (0, 0, 0);
    for (fleet, mut rng) in booked(300, 24) {
        let (fleet, wanted) = upset(fleet, &mut rng);
        let forced = force(&fleet.plan(), &wanted, None, &unlimited());
        let done = judge(&fleet, &wanted, &forced);
        assert_eq!(done, least(&fleet.with(&wanted), [0; 3], harm), "{forced:?} of {wanted:?} in {fleet:?}");
        if let Verdict::Infeasible(reason) = &forced.decision.verdict {
            let mut absolute = fleet.with(&wanted);
            absolute.bookings.retain(|_, booking| booking.is_absolute());
            assert_proves(reason, &absolute);
            refused += 1;
        }
        displacing += u32::from(forced.displaced.len() > 1);
        unfixing += u32::from(!forced.unfixed.is_empty());
    }
    assert!(displacing > 10 && unfixing > 10 && refused > 10, "{displacing}, {unfixing} and {refused} cases");
}

#[test]
fn a_spent_budget_still_answers() {
    for (fleet, mut rng) in booked(500, 24) {
        let (fleet, wanted) = upset(fleet, &mut rng);
        let forced = force(&fleet.plan(), &wanted, None, &unlimited().spent());
        let (done, best) = (judge(&fleet, &wanted, &forced), least(&fleet.with(&wanted), [0; 3], harm));
        assert_eq!(done.is_some(), best.is_some(), "{forced:?} of {wanted:?} in {fleet:?}");
    }
}

#[test]
fn advice_is_followed_where_it_holds_and_never_breaks_a_changed_plan() {
    for (fleet, mut rng) in booked(150, 24) {
        let (mut fleet, wanted) = upset(fleet, &mut rng);
        let earlier = force(&fleet.plan(), &wanted, None, &unlimited());
        let again = force(&fleet.plan(), &wanted, Some(&earlier), &unlimited().spent());
        assert_eq!(judge(&fleet, &wanted, &again), judge(&fleet, &wanted, &earlier));

        for booking in fleet.bookings.values_mut().filter(|_| rng.random_bool(0.15)) {
            (booking.fixed, booking.precedence) = (booking.quantity, Precedence::ABSOLUTE);
        }
        fleet.bookings.retain(|_, _| rng.random_bool(0.9));
        fleet = book_one(fleet, &mut rng);
        fleet.bookings.retain(|id, _| wanted.iter().all(|(other, _)| other != id));
        let later = force(&fleet.plan(), &wanted, Some(&earlier), &unlimited());
        assert_eq!(judge(&fleet, &wanted, &later).is_some(), least(&fleet.with(&wanted), [0; 3], harm).is_some());
    }
}

#[test]
fn with_a_spent_budget_a_free_car_is_found_however_many_have_failed() {
    let fleet = Fleet { cars: vec![Car::new(ModelId(0), Vec::new()); 3], ..Fleet::default() };
    // A thousand want the first day. Those that matter least come last, and have a day each.
    let request = |rank: u64| {
        let day = (5 - rank as i32).max(0);
        let booking = Booking::new(period(day, day + 1), [ModelId(0)][..].into(), 1);
        (BookingId(rank), Booking { precedence: Precedence(rank), ..booking })
    };
    let wanted: Wanted = (0..1005).map(request).collect();
    let forced = force(&fleet.plan(), &wanted, None, &unlimited().spent());
    assert!(forced.displaced.iter().map(|id| id.0).eq((5..1002).rev()), "{:?}", forced.displaced);
}
