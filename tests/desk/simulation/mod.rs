//! Thousands of mixed operations, clock changes, restarts, failovers and restores, on two processes, against a simple model.

mod history;
mod mishaps;
mod model;
mod openings;
mod operations;
mod questions;
mod replica;

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use self::model::{Block, Booking, Car, Model};
use self::replica::{Replica, by_id};
use crate::support::{App, Client, START, eventually};

const STEPS: usize = 750;
const CARS: &[(&str, &str)] = &[("V1", "A"), ("V2", "A"), ("V3", "A"), ("V4", "B"), ("V5", "B")];

/// FLEETFIT_TEST_SEED=7 plays other histories.
pub(super) fn first_seed() -> u64 {
    4 * std::env::var("FLEETFIT_TEST_SEED").map_or(0, |seed| seed.parse::<u64>().unwrap())
}

#[test]
fn the_service_agrees_with_the_model() {
    let (mut seen, mut won) = (BTreeMap::new(), 0);
    for seed in first_seed()..first_seed() + 4 {
        let mut simulation = Simulation::new(seed);
        for step in 0..STEPS {
            simulation.context = format!("seed {seed}, step {step}");
            simulation.step();
            if step % 25 == 0 {
                simulation.compare_openings();
                simulation.compare_slots(step / 25);
                won += simulation.compare_scenario(step / 25);
            }
        }
        simulation.compare_all();
        simulation.compare_utilisation();
        for event in simulation.fleet().list("/events?limit=1000") {
            *seen.entry(event["type"].as_str().unwrap().to_owned()).or_insert(0) += 1;
        }
    }
    assert_eq!(seen.len(), 28, "some kind of change never happened: {seen:#?}");
    assert!(won >= 20, "the scenarios won only {won} turndowns");
}

struct Simulation {
    apps: [App; 2],
    rng: StdRng,
    model: Model,
    replica: Replica,
    /// The model as it was when the database was last backed up.
    backup: Option<Model>,
    context: String,
}

/// What a step was allowed to do to other bookings.
#[derive(Clone, Debug, Default)]
struct Licence {
    force: bool,
    /// The booking that it was about, whose cars may change though it is fixed.
    subject: Option<String>,
    /// How much time it let pass. A booking may have been moved before it became fixed.
    minutes: i64,
}

pub(super) fn minute(time: &Value) -> Option<i64> {
    Some(time.as_str()?.parse::<Timestamp>().unwrap().as_second() / 60)
}

pub(super) fn time(minute: i64) -> Value {
    json!(Timestamp::from_second(minute * 60).unwrap().to_string())
}

fn booking_of(shown: &Value) -> Booking {
    Booking {
        status: shown["status"].as_str().unwrap().into(),
        start: minute(&shown["starts_at"]).unwrap(),
        end: minute(&shown["ends_at"]).unwrap(),
        models: serde_json::from_value(shown["models"].clone()).unwrap(),
        quantity: shown["quantity"].as_u64().unwrap() as usize,
        pinned: shown["pinned"] == true,
        expires: minute(&shown["expires_at"]),
        cars: serde_json::from_value(shown["vehicles"].clone()).unwrap(),
        out_until: minute(&shown["out_until"]),
    }
}

impl Simulation {
    fn new(seed: u64) -> Self {
        let first = App::start_with(|settings| settings.service.seed = Some(seed));
        let no_show = (seed % 4 == 3).then_some(150);
        first.fleet_with(json!({"id": "test", "no_show_minutes": no_show}), CARS);
        let cars = CARS.iter().map(|&(id, model)| (id.into(), Car { model: model.into(), retired: None })).collect();
        let model = Model { now: minute(&json!(START)).unwrap(), cars, no_show, ..Model::default() };
        let (rng, replica, context) = (StdRng::seed_from_u64(seed), Replica::default(), String::new());
        Self { apps: [first.another(), first], rng, model, replica, backup: None, context }
    }

    /// Through either process.
    fn fleet(&mut self) -> Client {
        self.apps[self.rng.random_range(0..2)].in_fleet("test")
    }

    fn step(&mut self) {
        let licence = match self.rng.random_range(0..100) {
            0 => {
                self.apps[self.rng.random_range(0..2)].restart();
                self.compare_all();
                Licence::default()
            }
            1 => self.turn_clock_back_and_forth(),
            2..4 => self.back_up_or_restore(),
            4..22 => self.pass_time(),
            22..38 => self.put_right(),
            _ => self.operate(),
        };
        self.compare(&licence);
        // Only one, or the other would never fall behind.
        self.apps[self.rng.random_range(0..2)].expect_memory_to_match("test");
    }

    fn pass_time(&mut self) -> Licence {
        let minutes = [1, 10, 30, 60, 120, 300][self.rng.random_range(0..6)];
        self.apps[0].advance(SignedDuration::from_mins(minutes));
        self.advance_model(minutes)
    }

    /// The service may have moved, displaced or restored a booking before its end came, so the model takes its word for
    /// how each one ended, and checks that it could have.
    fn advance_model(&mut self, minutes: i64) -> Licence {
        let fleet = self.fleet();
        self.replica.follow(&fleet);
        self.model.now += minutes;
        let late: Vec<_> =
            self.model.bookings.values().filter(|it| it.is_out() && it.end <= self.model.now).cloned().collect();
        for (id, booking) in self.model.bookings.clone() {
            if self.replica.bookings[&id]["status"] == "cancelled" {
                let (at, due) = (self.replica.changed_at[&id], self.model.no_show.map(|wait| booking.start + wait));
                let is_possible = !booking.is_out() && booking.expires.is_none() && due.is_some_and(|due| due <= at);
                assert!(is_possible, "{}: {booking:?} was cancelled at {at}", self.context);
                self.model.finish(&id, None);
                continue;
            }
            if booking.is_out() || booking.end.min(booking.expires.unwrap_or(i64::MAX)) > self.model.now {
                continue;
            }
            let ended = booking_of(&self.replica.bookings[&id]);
            let is_possible = match ended.status.as_str() {
                "completed" => {
                    booking.expires.is_none()
                        && !late.iter().any(|late| late.cars.iter().any(|car| ended.cars.contains(car)))
                }
                status => status == "expired" && (booking.status != "confirmed" || !late.is_empty()),
            };
            assert!(is_possible, "{}: {booking:?} ended as {ended:?}", self.context);
            self.model.bookings.insert(id.clone(), ended);
            self.model.finish(&id, Some(booking.end));
        }
        Licence { force: !late.is_empty(), subject: None, minutes }
    }

    /// Every other time, the database loses all since the time before; and half of those times, its connections too.
    fn back_up_or_restore(&mut self) -> Licence {
        let database = self.apps[0].database.clone();
        let Some(backup) = self.backup.take() else {
            database.back_up();
            self.backup = Some(self.model.clone());
            return Licence::default();
        };
        database.restore();
        if self.rng.random_bool(0.5) {
            database.cut_connections();
            // More than the pool holds, since each connection may have to fail once.
            let is_back = |app: &App| (0..10).all(|_| app.in_fleet("test").get("/turndowns").status == 200);
            eventually("both are back", || self.apps.iter().all(is_back).then_some(()));
        }
        let (fleet, minutes) = (self.fleet(), self.model.now - backup.now);
        self.replica.start_again_if_events_were_lost(&fleet);
        self.model = backup;
        self.advance_model(minutes)
    }

    fn turn_clock_back_and_forth(&mut self) -> Licence {
        self.apps[0].advance(SignedDuration::from_hours(-5));
        let seq = self.replica.seq;
        let fleet = self.fleet();
        self.replica.follow(&fleet);
        assert_eq!(self.replica.seq, seq, "{}: a clock that went back changed the fleet", self.context);
        self.apps[0].advance(SignedDuration::from_hours(5));
        Licence::default()
    }

    /// Holds the stored bookings against the events and the model, which then takes the service's choice of cars.
    fn compare(&mut self, licence: &Licence) {
        let (fleet, context) = (self.fleet(), self.context.clone());
        let stored = by_id(fleet.list("/bookings?status=held&status=confirmed&status=active&status=displaced"));
        self.replica.follow(&fleet);
        let is_live = |(_, shown): &(&String, &Value)| {
            !["completed", "cancelled", "expired"].iter().any(|over| shown["status"] == *over)
        };
        assert!(
            self.replica.bookings.iter().filter(is_live).eq(&stored),
            "{context}: the events differ from {stored:#?}"
        );
        assert!(stored.keys().eq(self.model.bookings.keys()), "{context}: {stored:#?} against {:#?}", self.model);

        for (id, shown) in &stored {
            let (expected, actual) = (self.model.bookings[id].clone(), booking_of(shown));
            let status = match (expected.status.as_str(), actual.status.as_str()) {
                ("held" | "confirmed", "displaced") if licence.force => "displaced",
                ("displaced", status) if status != "displaced" => expected.former_status(),
                (status, _) => status,
            };
            let was_fixed =
                self.model.is_fixed(&Booking { start: expected.start + licence.minutes, ..expected.clone() });
            let keeps_cars = expected.holds_cars() && was_fixed && licence.subject.as_ref() != Some(id);
            if keeps_cars && (expected.is_out() || !licence.force) {
                let kept = expected.cars.iter().all(|car| actual.cars.contains(car));
                assert!(kept, "{context}: {expected:?} was moved to {:?}", actual.cars);
            }
            let chosen =
                Booking { status: status.into(), cars: actual.cars.clone(), out_until: actual.out_until, ..expected };
            assert_eq!(actual, chosen, "{context}");
            let waited = self.model.now - actual.start.max(self.replica.changed_at[id]);
            let is_no_show = actual.status == "confirmed" && self.model.no_show.is_some_and(|wait| waited >= wait);
            assert!(!is_no_show, "{context}: {actual:?} is still waited for");
            self.model.bookings.insert(id.clone(), actual);
        }
        self.model.audit();
        self.expect_no_room_for_the_displaced();
    }

    fn expect_no_room_for_the_displaced(&self) {
        for (id, booking) in self.model.bookings.iter().filter(|(_, booking)| booking.status == "displaced") {
            let mut restored = self.model.clone();
            restored.bookings.insert(id.clone(), Booking { status: "confirmed".into(), ..booking.clone() });
            assert!(!restored.is_feasible(Some(id)), "{}: there is room for {id} in {:#?}", self.context, self.model);
        }
    }

    fn compare_all(&mut self) {
        for app in &self.apps {
            let fleet = app.in_fleet("test");
            self.replica.follow(&fleet);
            assert_eq!(self.replica.fleet, fleet.get("").expect(200));
            assert_eq!(self.replica.vehicles, by_id(fleet.list("/vehicles")));
            assert_eq!(self.replica.maintenance, by_id(fleet.list("/maintenance?limit=1000")));
            assert_eq!(self.replica.bookings, by_id(fleet.list("/bookings?limit=1000")));
            let mut on_v4 = self.replica.bookings.clone();
            on_v4.retain(|_, booking| booking.to_string().contains("\"V4\""));
            assert_eq!(on_v4, by_id(fleet.list("/bookings?search=v4&sort=-ends_at&limit=40")));
        }
        let block = |shown: &Value| Block {
            car: shown["vehicle"].as_str().unwrap().into(),
            start: minute(&shown["starts_at"]).unwrap(),
            end: minute(&shown["ends_at"]).unwrap(),
        };
        assert_eq!(
            self.model.blocks,
            self.replica.maintenance.iter().map(|(id, shown)| (id.clone(), block(shown))).collect()
        );
        assert_eq!(self.apps[0].database.clashes(), 0);
    }
}
