//! Every query, against brute force.

mod alternatives;
mod bookable;
mod equation_12;
mod force;
mod openings;
mod replan;
mod scenario;
mod strain;

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::testing::{Fleet, fleets, least_transfer_cost};
use crate::{Assignment, Booking, BookingId, Budget, CarId, Lessons, Verdict, decide_quickly};

/// Random fleets that have taken what they could of so many requests.
fn booked(count: u64, requests: usize) -> impl Iterator<Item = (Fleet, SmallRng)> {
    fleets(count).map(move |(fleet, mut rng)| ((0..requests).fold(fleet, |it, _| book_one(it, &mut rng)), rng))
}

fn book_one(fleet: Fleet, rng: &mut SmallRng) -> Fleet {
    let wanted = fleet.requests(1, rng);
    match decide_quickly(&fleet.plan(), &Lessons::default(), &wanted, None, rng.random()).verdict {
        Verdict::Feasible(assignment) => fleet.after(&wanted, &assignment),
        _ => fleet,
    }
}

fn fits(fleet: &Fleet, requests: &[Booking]) -> bool {
    fits_within(fleet, requests, None)
}

fn fits_within(fleet: &Fleet, requests: &[Booking], cost_limit: Option<i64>) -> bool {
    let wanted: Vec<_> = (1..).map(BookingId).zip(requests.iter().cloned()).collect();
    let added = least_transfer_cost(&fleet.with(&wanted)).zip(fleet.transfer_cost()).map(|(after, now)| after - now);
    added.is_some_and(|added| cost_limit.is_none_or(|limit| added <= limit))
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
