//! A few cars with much maintenance, where counting is most often wrong.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::map::Map;
use crate::{Assignment, Booking, BookingId, Car, CarId, Minute, ModelId, Models, Outage, Period, Plan, Ways};

pub(crate) fn period(start: i32, end: i32) -> Period {
    Period::new(Minute(start), Minute(end))
}

/// One generator for each seed below `count`. The seed is printed, so a failing test names it last.
pub(crate) fn seeds(count: u64) -> impl Iterator<Item = SmallRng> {
    (0..count).inspect(|seed| println!("seed {seed}")).map(SmallRng::seed_from_u64)
}

/// So many fleets at one branch, and then half as many with several, each with the generator that made it.
pub(crate) fn fleets(count: u64) -> impl Iterator<Item = (Fleet, SmallRng)> {
    seeds(count).map(|mut rng| (Fleet::random(&mut rng), rng)).chain(fleets_with_branches(count / 2))
}

pub(crate) fn fleets_with_branches(count: u64) -> impl Iterator<Item = (Fleet, SmallRng)> {
    seeds(count).map(|mut rng| (Fleet::with_branches(&mut rng), rng))
}

/// A fleet as plain data.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fleet {
    pub cars: Vec<Car>,
    pub bookings: BTreeMap<BookingId, Booking>,
    /// Requests lie between minute 0 and this one.
    pub horizon: i32,
    /// Some may have no cars.
    pub models: Vec<ModelId>,
    pub map: Map,
}

impl Fleet {
    /// Without bookings.
    pub fn random(rng: &mut SmallRng) -> Self {
        let horizon = rng.random_range(5..=14);
        let spacing = if rng.random_bool(0.2) { 70 } else { 1 };
        let models: Vec<_> = (0..rng.random_range(1..=4)).map(|model| ModelId(model * spacing)).collect();
        let cars = (0..rng.random_range(2..=7))
            .map(|_| Car::new(models[rng.random_range(..models.len())], outages(rng, horizon)))
            .collect();
        Self { cars, bookings: BTreeMap::new(), horizon, models, map: Map::default() }
    }

    /// Its outages are all over the map, and some are transfers, which may be quicker than the way.
    pub fn with_branches(rng: &mut SmallRng) -> Self {
        let (map, horizon) = (Map::random(rng), rng.random_range(8..=16));
        let models: Vec<_> = (0..rng.random_range(1..=2)).map(ModelId).collect();
        let mut cars = Vec::new();
        for _ in 0..rng.random_range(2..=5) {
            let branch = map.any_branch(rng);
            let mut car = Car { model: models[rng.random_range(..models.len())], branch, outages: Vec::new() };
            for period in outages(rng, horizon) {
                let from =
                    Some(map.any_branch(rng)).filter(|_| period.start > Minute::DAWN && period.end < Minute::NEVER);
                let to =
                    from.filter(|_| period.is_empty() || rng.random_bool(0.8)).unwrap_or_else(|| map.any_branch(rng));
                let free = car.outages.last().map_or((Minute::DAWN, branch), |last| (last.period.end, last.to));
                let outage = Outage { period, from, to };
                car.outages.extend(map.drive(free, &outage).map(|_| outage));
            }
            cars.push(car);
        }
        Self { cars, bookings: BTreeMap::new(), horizon, models, map }
    }

    /// Now and then it is pinned to a car, or would rather have one, whether or not that car suits it.
    pub fn request(&self, rng: &mut SmallRng) -> Booking {
        let start = rng.random_range(0..self.horizon);
        let period = period(start, self.horizon.min(start + rng.random_range(1..=5)));
        let mut models = Models::from_slice(&self.models);
        models.shuffle(rng);
        models.truncate(rng.random_range(1..=models.len()));
        let mut booking = Booking::new(period, models, if rng.random_bool(0.15) { 2 } else { 1 });
        if rng.random_bool(0.15) {
            booking.cars.push(CarId(rng.random_range(..self.cars.len() as u32)));
            booking.fixed = rng.random_range(0..=1);
        }
        if self.map.has_branches() {
            booking.pickup = self.map.any_branch(rng);
            let dropoff = Some(self.map.any_branch(rng)).filter(|_| start >= self.map.now);
            let way = dropoff.and_then(|to| Some((to, self.map.way(booking.pickup, to)?.minutes)));
            let (dropoff, minutes) = way.unwrap_or((booking.pickup, 0));
            (booking.dropoff, booking.period.end) = (dropoff, period.end.max(period.start + minutes));
        }
        booking
    }

    /// Requests with ids that the fleet has not used.
    pub fn requests(&self, count: usize, rng: &mut SmallRng) -> Vec<(BookingId, Booking)> {
        let last = self.bookings.keys().last().map_or(0, |id| id.0);
        (1..=count as u64).map(|offset| (BookingId(last + 100 * offset), self.request(rng))).collect()
    }

    pub fn with(&self, wanted: &[(BookingId, Booking)]) -> Self {
        let mut fleet = self.clone();
        fleet.bookings.extend(wanted.iter().cloned());
        fleet
    }

    /// The fleet with the wanted bookings added and the assignment carried out. Panics unless that is a valid plan.
    pub fn after(&self, wanted: &[(BookingId, Booking)], assignment: &Assignment) -> Self {
        let mut fleet = self.with(wanted);
        assert!(wanted.iter().map(|(id, _)| id).eq(assignment[..wanted.len()].iter().map(|(id, _)| id)));
        for (id, cars) in assignment {
            let booking = fleet.bookings.get_mut(id).expect("only known bookings get cars");
            let fixed = booking.fixed as usize;
            assert_eq!(cars[..fixed], booking.cars[..fixed], "{id:?} lost a fixed car");
            booking.cars = cars.clone();
        }
        fleet.assert_valid();
        fleet
    }

    pub fn assert_valid(&self) {
        assert!(self.transfer_cost().is_some(), "not a plan: {self:?}");
    }

    /// `None` unless it is a valid plan.
    pub fn transfer_cost(&self) -> Option<i64> {
        let mut stops: Vec<_> = self.cars.iter().map(|car| car.outages.clone()).collect();
        for booking in self.bookings.values() {
            let suits = |car: &CarId| booking.models.contains(&self.cars[car.index()].model);
            (booking.cars.len() == booking.quantity as usize && booking.cars.iter().all(suits)).then_some(())?;
            booking.cars.iter().for_each(|car| stops[car.index()].push(as_outage(booking)));
        }
        let mut total = 0;
        for (car, mut stops) in self.cars.iter().zip(stops) {
            stops.sort_by_key(|stop| stop.period);
            let mut free = (Minute::DAWN, car.branch);
            for stop in stops {
                total += self.map.drive(free, &stop)? as i64;
                free = (stop.period.end, stop.to);
            }
        }
        Some(total)
    }

    /// Every booking must have its cars.
    pub fn plan(&self) -> Plan {
        let mut plan = Plan::default();
        plan.set_ways(Arc::new(Ways::new(&self.map.routes)));
        plan.set_now(Minute(self.map.now));
        for (car, id) in self.cars.iter().zip(0..) {
            plan.set_car(CarId(id), car.clone());
        }
        for (id, booking) in &self.bookings {
            plan.insert(*id, booking.clone()).expect("the fleet is valid");
        }
        plan
    }
}

/// To a car, a booking is the same as an outage.
pub(super) fn as_outage(booking: &Booking) -> Outage {
    Outage { period: booking.period, from: Some(booking.pickup), to: booking.dropoff }
}

/// Single days, walls, and cars that arrive late or retire.
fn outages(rng: &mut SmallRng, horizon: i32) -> Vec<Period> {
    let first = if rng.random_bool(0.1) { rng.random_range(0..horizon) } else { 0 };
    let last = if rng.random_bool(0.1) { rng.random_range(first..horizon) } else { horizon };
    let mut outages = Vec::from_iter((first > 0).then_some(Period::new(Minute::DAWN, Minute(first))));
    for day in first..last {
        if rng.random_bool(0.14) {
            outages.push(period(day, day + i32::from(rng.random_bool(0.8))));
        }
    }
    outages.extend((last < horizon).then_some(Period::new(Minute(last), Minute::NEVER)));
    outages
}
