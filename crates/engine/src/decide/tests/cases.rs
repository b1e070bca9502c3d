//! Cases small enough to work out by hand.

use super::judge;
use crate::testing::{Fleet, Map, period};
use crate::{
    Booking, BookingId, BranchId, Budget, Car, CarId, Count, Decision, Lessons, Minute, ModelId, Reason, ReasonKind,
    Route, Step, Verdict, Way, decide, decide_quickly,
};

fn car(model: u32, outages: &[(i32, i32)]) -> Car {
    Car::new(ModelId(model), outages.iter().map(|&(start, end)| period(start, end)).collect())
}

fn request(start: i32, end: i32, models: &[u32], quantity: u32) -> Booking {
    Booking::new(period(start, end), models.iter().copied().map(ModelId).collect(), quantity)
}

fn on(cars: &[u32], fixed: u32, request: Booking) -> Booking {
    Booking { cars: cars.iter().copied().map(CarId).collect(), fixed, ..request }
}

/// The bookings are numbered from 0, and the last is the one that is wanted.
fn last_of(cars: Vec<Car>, bookings: Vec<Booking>) -> Decision {
    last_on(Map::default(), cars, bookings)
}

/// Branches 0, 1 and 2 in a row, each 3 minutes from the next at a cost of 10.
fn coast() -> Map {
    let route = |from| Route { from: BranchId(from), to: BranchId(from + 1), way: Way { minutes: 3, cost: 10 } };
    Map::new(3, vec![route(0), route(1)])
}

fn at(branch: u32, car: Car) -> Car {
    Car { branch: BranchId(branch), ..car }
}

fn trip(pickup: u32, dropoff: u32, request: Booking) -> Booking {
    Booking { pickup: BranchId(pickup), dropoff: BranchId(dropoff), ..request }
}

fn last_on(map: Map, cars: Vec<Car>, bookings: Vec<Booking>) -> Decision {
    let mut bookings: Vec<_> = (0..).map(BookingId).zip(bookings).collect();
    let wanted = bookings.split_off(bookings.len() - 1);
    let models = (0..4).map(ModelId).collect();
    let fleet = Fleet { cars, bookings: bookings.into_iter().collect(), horizon: 20, models, map };
    let decision = decide(&fleet.plan(), &Lessons::default(), &wanted, None, &Budget::unlimited(0));
    judge(&fleet, &wanted, &decision);
    decision
}

fn reason(decision: Decision) -> Reason {
    match decision.verdict {
        Verdict::Infeasible(reason) => reason,
        verdict => panic!("not refused: {verdict:?}"),
    }
}

fn assignment(decision: Decision) -> Vec<(u64, Vec<u32>)> {
    let Verdict::Feasible(assignment) = decision.verdict else { panic!("not accepted: {decision:?}") };
    assignment.iter().map(|(id, cars)| (id.0, cars.iter().map(|car| car.0).collect())).collect()
}

#[test]
fn the_counterexample_to_equation_12_is_refused() {
    let cars = vec![car(0, &[(0, 1), (4, 9)]), car(0, &[(0, 2), (3, 9)])];
    let reason = reason(last_of(cars, vec![on(&[0], 0, request(1, 3, &[0], 1)), request(2, 4, &[0], 1)]));
    assert_eq!((reason.kind, reason.period), (ReasonKind::NoSameCar, period(1, 4)));
    assert_eq!(reason.bookings, [BookingId(0), BookingId(1)]);
}

#[test]
fn what_only_half_cars_could_serve_is_refused_case_by_case() {
    // Of three bookings in a row, the first or the last must have this car.
    let row = |start: i32, car: u32| {
        let stops = [(0, [car, 2]), (1, [2, 3]), (2, [3, car])];
        stops.map(|(day, models)| on(&models[..1], 0, request(start + day, start + day + 2, &models, 1)))
    };
    let bookings = row(0, 0).into_iter().chain(row(4, 1)).chain([request(0, 8, &[0, 1], 1)]).collect();
    let decision = last_of((0..4).map(|model| car(model, &[])).collect(), bookings);
    assert_eq!((decision.step, decision.is_certified), (Step::Exact, true));
    assert_eq!(reason(decision).kind, ReasonKind::NoSameCar);
}

#[test]
fn a_reason_names_only_the_days_that_matter() {
    let reason = reason(last_of(vec![car(0, &[(7, 8)]), car(0, &[(8, 9)])], vec![request(0, 20, &[0], 1)]));
    assert_eq!((reason.kind, reason.period), (ReasonKind::NoSameCar, period(7, 9)));
}

#[test]
fn a_shortage_names_the_fewest_models() {
    let bookings =
        vec![on(&[0], 0, request(0, 5, &[0, 1], 1)), on(&[2], 0, request(0, 5, &[1], 1)), request(2, 3, &[0], 3)];
    let reason = reason(last_of(vec![car(0, &[]), car(0, &[]), car(1, &[])], bookings));
    assert_eq!((reason.kind, reason.models), (ReasonKind::Shortage { needed: 3, available: 2 }, vec![ModelId(0)]));
}

#[test]
fn any_quantity_of_any_model_is_answered() {
    let fleet = Fleet { cars: vec![car(0, &[])], ..Fleet::default() };
    let wanted = [(BookingId(0), request(0, 1, &[0, 900], u32::MAX))];
    let reason = reason(decide_quickly(&fleet.plan(), &Lessons::default(), &wanted, None, 0));
    assert_eq!(reason.kind, ReasonKind::Shortage { needed: u32::MAX.into(), available: 1 });
}

#[test]
fn a_wall_may_be_touched_but_not_crossed() {
    assert_eq!(assignment(last_of(vec![car(0, &[(3, 3)])], vec![request(0, 3, &[0], 1)])), [(0, vec![0])]);
    assert_eq!(reason(last_of(vec![car(0, &[(3, 3)])], vec![request(2, 4, &[0], 1)])).kind, ReasonKind::NoSameCar);
}

#[test]
fn the_preferred_model_comes_before_the_tightest_gap() {
    let cars = vec![car(0, &[(0, 2), (4, 9)]), car(1, &[]), car(1, &[(0, 2)])];
    let decision = last_of(cars, vec![request(2, 4, &[1, 0], 1)]);
    assert_eq!(decision.step, Step::FreeGap);
    assert_eq!(assignment(decision), [(0, vec![2])]);
}

#[test]
fn a_pin_moves_whoever_is_in_its_way_unless_they_are_pinned_too() {
    let bookings = |fixed| vec![on(&[0], fixed, request(0, 5, &[0], 1)), on(&[0], 1, request(2, 3, &[0], 1))];
    assert_eq!(assignment(last_of(vec![car(0, &[]); 2], bookings(0))), [(1, vec![0]), (0, vec![1])]);
    let reason = reason(last_of(vec![car(0, &[]); 2], bookings(1)));
    assert_eq!(reason.kind, ReasonKind::VehicleUnavailable { cars: vec![CarId(0)] });
}

#[test]
fn a_repair_moves_no_more_than_it_must() {
    let seated = [(0, 0, 2), (1, 3, 5), (2, 0, 5), (0, 8, 9), (1, 8, 9)];
    let mut bookings: Vec<_> = seated.map(|(car, start, end)| on(&[car], 0, request(start, end, &[0], 1))).into();
    bookings.push(request(1, 4, &[0], 1));
    assert_eq!(assignment(last_of(vec![car(0, &[]); 3], bookings)).len(), 2);
}

#[test]
fn a_car_that_is_near_comes_before_the_preferred_model() {
    let decision =
        last_on(coast(), vec![car(0, &[]), at(1, car(1, &[]))], vec![trip(2, 2, request(9, 12, &[0, 1], 1))]);
    assert_eq!((decision.transfer_cost, assignment(decision)), (10, vec![(0, vec![1])]));
}

#[test]
fn a_one_way_booking_takes_the_place_of_a_transfer() {
    let bookings = vec![on(&[0], 0, trip(1, 1, request(9, 12, &[0, 1], 1))), trip(0, 1, request(2, 6, &[1], 1))];
    let decision = last_on(coast(), vec![car(0, &[]), car(1, &[])], bookings);
    assert_eq!((decision.transfer_cost, assignment(decision)), (-10, vec![(1, vec![1]), (0, vec![1])]));
}

#[test]
fn a_refusal_counts_the_cars_that_can_be_there() {
    let cars = vec![car(0, &[]), at(1, car(0, &[])), at(2, car(0, &[]))];
    let reason = reason(last_on(coast(), cars, vec![trip(2, 2, request(4, 9, &[0], 3))]));
    let count = Some(Count { at: Minute(4), needed: 3, available: 2 });
    assert_eq!(reason.kind, ReasonKind::OutOfReach { branches: vec![BranchId(2)], count });
}
