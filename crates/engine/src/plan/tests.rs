use rand::RngExt;

use crate::testing::{Fleet, fleets_with_branches, seeds};
use crate::{Booking, BookingId, CarId, Period, Plan};

fn assert_holds(plan: &Plan, fleet: &Fleet) {
    fleet.assert_valid();
    assert!(plan.bookings().eq(fleet.bookings.iter().map(|(id, booking)| (*id, booking))));
    assert!(plan.cars().map(|(_, car)| car).eq(fleet.cars.clone()));
    for (id, car) in plan.cars() {
        assert!(fleet.models.iter().all(|&model| plan.cars_of(model).contains(&id) == (model == car.model)));
        let mut booked: Vec<_> = plan.bookings_on(id, Period::ALWAYS).collect();
        booked.sort_unstable();
        assert!(booked.iter().eq(fleet.bookings.iter().filter(|(_, b)| b.cars.contains(&id)).map(|(id, _)| id)));
    }
}

fn suits(fleet: &Fleet, id: CarId, booking: &Booking) -> bool {
    let car = &fleet.cars[id.index()];
    booking.models.contains(&car.model) && !car.outages.iter().any(|outage| outage.period.overlaps(booking.period))
}

fn is_free(fleet: &Fleet, car: CarId, period: Period) -> bool {
    !fleet.bookings.values().any(|booking| booking.cars.contains(&car) && booking.period.overlaps(period))
}

#[test]
fn a_plan_follows_its_edits_and_a_snapshot_does_not() {
    for mut rng in seeds(200) {
        let mut fleet = Fleet::random(&mut rng);
        let mut plan = fleet.plan();
        for _ in 0..60 {
            let (snapshot, before) = (plan.clone(), fleet.clone());
            let id = BookingId(rng.random_range(0..12) * 100);
            let [car, other] = [(); 2].map(|()| CarId(rng.random_range(..fleet.cars.len() as u32)));
            match rng.random_range(0..10) {
                0 => assert_eq!(plan.remove(id), fleet.bookings.remove(&id)),
                1 => {
                    fleet.cars[car.index()] = fleet.cars[other.index()].clone();
                    let mut evicted = plan.set_car(car, fleet.cars[car.index()].clone());
                    evicted.sort_unstable();
                    let unfit = before.bookings.iter().filter(|(_, b)| b.cars.contains(&car) && !suits(&fleet, car, b));
                    assert!(evicted.iter().eq(unfit.map(|(id, _)| id)));
                    fleet.bookings.retain(|id, _| !evicted.contains(id));
                }
                _ => {
                    let mut booking = fleet.request(&mut rng);
                    booking.cars = [car, other].into_iter().take(booking.quantity as usize).collect();
                    let fits = !fleet.bookings.contains_key(&id)
                        && (booking.quantity == 1 || car != other)
                        && booking
                            .cars
                            .iter()
                            .all(|&c| suits(&fleet, c, &booking) && is_free(&fleet, c, booking.period));
                    assert_eq!(plan.insert(id, booking.clone()).is_ok(), fits);
                    fleet.bookings.extend(fits.then_some((id, booking)));
                }
            }
            assert_holds(&plan, &fleet);
            assert_holds(&snapshot, &before);
        }
    }
}

#[test]
fn with_branches_a_plan_takes_just_what_its_cars_can_reach() {
    for (mut fleet, mut rng) in fleets_with_branches(200) {
        let mut plan = fleet.plan();
        for _ in 0..40 {
            let (id, mut booking) = fleet.requests(1, &mut rng).remove(0);
            let [car, other] = [(); 2].map(|()| CarId(rng.random_range(..fleet.cars.len() as u32)));
            if rng.random_bool(0.1) {
                fleet.cars[car.index()] = fleet.cars[other.index()].clone();
                let evicted = plan.set_car(car, fleet.cars[car.index()].clone());
                let evicted: Vec<_> = fleet.bookings.extract_if(.., |id, _| evicted.contains(id)).collect();
                assert!(evicted.chunks(1).all(|one| fleet.with(one).transfer_cost().is_none()));
            } else {
                booking.cars = [car, other].into_iter().take(booking.quantity as usize).collect();
                let fits = fleet.with(&[(id, booking.clone())]).transfer_cost().is_some();
                assert_eq!(plan.insert(id, booking.clone()).is_ok(), fits);
                fleet.bookings.extend(fits.then_some((id, booking)));
            }
            assert_holds(&plan, &fleet);
            assert_eq!(Some(plan.transfer_cost()), fleet.transfer_cost());
        }
    }
}

#[test]
fn truncated_cars_are_forgotten() {
    for mut rng in seeds(20) {
        let mut fleet = Fleet::random(&mut rng);
        let mut plan = fleet.plan();
        fleet.cars.truncate(1);
        plan.truncate_cars(1);
        assert_holds(&plan, &fleet);
        assert_eq!(fleet.models.iter().map(|&model| plan.cars_of(model).len()).sum::<usize>(), 1);
    }
}
