//! Every query, against brute force.

mod alternatives;
mod bookable;
mod equation_12;
mod force;
mod replan;

use std::collections::BTreeMap;

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::testing::{Fleet, is_feasible};
use crate::{Assignment, Booking, BookingId, Budget, CarId, Lessons, Minute, Period, Verdict, decide_quickly};

/// A random fleet that has taken what it could of so many requests.
fn booked(rng: &mut SmallRng, requests: usize) -> Fleet {
    let mut fleet = Fleet::random(rng);
    for _ in 0..requests {
        fleet = book_one(fleet, rng);
    }
    fleet
}

fn book_one(fleet: Fleet, rng: &mut SmallRng) -> Fleet {
    let wanted = fleet.requests(1, rng);
    match decide_quickly(&fleet.plan(), &Lessons::default(), &wanted, None, rng.random()).verdict {
        Verdict::Feasible(assignment) => fleet.after(&wanted, &assignment),
        _ => fleet,
    }
}

fn fits(fleet: &Fleet, requests: &[Booking]) -> bool {
    let wanted: Vec<_> = (1..).map(BookingId).zip(requests.iter().cloned()).collect();
    is_feasible(&fleet.with(&wanted))
}

fn unlimited() -> Budget {
    Budget::unlimited(7)
}

/// The fleet with other cars for some bookings. Panics unless that is a valid plan.
fn reassigned(mut fleet: Fleet, assignment: &Assignment) -> Fleet {
    for (id, cars) in assignment {
        fleet.bookings.get_mut(id).expect("only known bookings get cars").cars = cars.clone();
    }
    fleet.assert_valid();
    fleet
}

fn lost(had: &[CarId], has: &[CarId]) -> u64 {
    had.iter().filter(|car| !has.contains(car)).count() as u64
}

/// The least total over every way to give each booking all its cars or none. `cost` is `None` for a forbidden choice.
fn least<const N: usize>(fleet: &Fleet, cost: impl Fn(&Booking, &[CarId]) -> Option<[u64; N]>) -> Option<[u64; N]> {
    let mut bookings: Vec<_> = fleet.bookings.values().collect();
    bookings.sort_by_key(|booking| booking.period.start);
    // For each state that the bookings so far can leave, which is until when each car is busy, its least cost.
    let mut states = BTreeMap::from([(vec![Minute::DAWN; fleet.cars.len()], [0; N])]);
    for booking in bookings {
        let Period { start, end } = booking.period;
        let mut next = BTreeMap::new();
        for cars in choices(fleet, booking) {
            let Some(cost) = cost(booking, &cars) else { continue };
            for (state, total) in states.iter().filter(|(state, _)| cars.iter().all(|car| state[car.index()] <= start))
            {
                let mut state: Vec<_> = state.iter().map(|&busy| busy.max(start)).collect();
                cars.iter().for_each(|car| state[car.index()] = end);
                let total: [u64; N] = std::array::from_fn(|index| total[index] + cost[index]);
                next.entry(state).and_modify(|known| *known = total.min(*known)).or_insert(total);
            }
        }
        states = next;
    }
    states.into_values().min()
}

/// No cars, and every set of the right size whose cars suit the booking.
fn choices(fleet: &Fleet, booking: &Booking) -> Vec<Vec<CarId>> {
    let suits = |id: &CarId| {
        let car = &fleet.cars[id.index()];
        booking.models.contains(&car.model) && !car.outages.iter().any(|outage| outage.overlaps(booking.period))
    };
    let sets = (0u32..1 << fleet.cars.len()).filter(|bits| [0, booking.quantity].contains(&bits.count_ones()));
    let cars =
        |bits: u32| (0..fleet.cars.len() as u32).filter(|car| bits >> car & 1 == 1).map(CarId).collect::<Vec<_>>();
    sets.map(cars).filter(|cars| cars.iter().all(suits)).collect()
}
