//! The same history, with and without somebody looking on.

use jiff::SignedDuration;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::{CARS, first_seed, minute, time};
use crate::support::{App, Client, START, id};

const STEPS: usize = 120;

#[test]
fn extra_reads_never_change_the_outcome() {
    let mut kinds = Vec::new();
    for seed in first_seed()..first_seed() + 4 {
        let (app, mut rng) = (App::start(), StdRng::seed_from_u64(seed));
        let (turnaround, no_show) = ([0, 45][seed as usize % 2], (seed % 4 == 3).then_some(60));
        let mut fleets = ["watched", "alone"].map(|id| Desk {
            fleet: app.fleet_with(
                json!({"id": id, "turnaround_minutes": turnaround, "no_show_minutes": no_show}),
                &CARS[1..],
            ),
            bookings: Vec::new(),
        });
        let mut now = minute(&json!(START)).unwrap();
        for step in 0..STEPS {
            if rng.random_bool(0.25) {
                for _ in 0..rng.random_range(1..25) {
                    let minutes = rng.random_range(1..20);
                    app.advance(SignedDuration::from_mins(minutes));
                    now += minutes;
                    fleets[0].look(now, &mut rng);
                }
            }
            let [watched, alone] =
                fleets.each_mut().map(|desk| desk.work(now, &mut StdRng::seed_from_u64(seed << 32 | step as u64)));
            assert_eq!(watched, alone, "seed {seed}, step {step}");
        }
        let [watched, alone] = fleets.each_ref().map(Desk::history);
        assert_eq!(watched, alone, "seed {seed}");
        kinds.extend(alone.into_iter().map(|event| event["type"].clone()));
    }
    for kind in ["booking.displaced", "booking.restored", "booking.expired", "booking.moved", "booking.completed"] {
        assert!(kinds.contains(&json!(kind)), "there was no {kind}");
    }
}

struct Desk {
    fleet: Client,
    bookings: Vec<String>,
}

impl Desk {
    fn look(&self, now: i64, rng: &mut StdRng) {
        match rng.random_bool(0.3) {
            true => self.fleet.post("/checks", json!({"requests": [request(now, rng)]})).expect(200),
            false => self.fleet.get("").expect(200),
        };
    }

    /// Does something at random, and gives the answer without what differs between two fleets.
    fn work(&mut self, now: i64, rng: &mut StdRng) -> (u16, Value) {
        let recent = self.bookings.len().checked_sub(rng.random_range(1..10));
        let response = match (rng.random_range(0..20), recent) {
            (action @ 0..9, Some(index)) => {
                let action =
                    ["pickup", "pickup", "pickup", "pickup", "return", "return", "return", "confirm", "cancel"][action];
                self.fleet.post_empty(&format!("/bookings/{}/{action}", self.bookings[index]))
            }
            (9, _) => {
                let (start, car) = (now + rng.random_range(0..120), CARS[rng.random_range(1..CARS.len())].0);
                let (start, end) = (time(start), time(start + rng.random_range(10..200)));
                self.fleet
                    .post("/maintenance", json!({"vehicle": car, "starts_at": start, "ends_at": end, "force": true}))
            }
            _ => {
                let mut request = request(now, rng);
                request["hold_seconds"] = json!(rng.random_bool(0.2).then(|| rng.random_range(60..9_000)));
                let response = self.fleet.post("/bookings", request);
                self.bookings.extend((response.status == 201).then(|| id(&response.json)));
                response
            }
        };
        (response.status, json!([response.json["status"], response.json["vehicles"], response.json["revision"]]))
    }

    /// All that happened to the bookings, and when. How often a late car is reported does depend on who looks.
    fn history(&self) -> Vec<Value> {
        let events = self.fleet.list("/events?limit=1000").into_iter();
        let told = events.filter(|event| event["booking"].is_object() && event["type"] != "booking.overdue");
        told.map(|mut event| {
            event["booking"]["id"] = json!(self.bookings.iter().position(|known| *known == id(&event["booking"])));
            json!({"type": event["type"], "at": event["at"], "booking": event["booking"]})
        })
        .collect()
    }
}

fn request(now: i64, rng: &mut StdRng) -> Value {
    let (start, models) = (now + rng.random_range(0..300), [&["A"][..], &["B"], &["A", "B"]][rng.random_range(0..3)]);
    json!({"starts_at": time(start), "ends_at": time(start + rng.random_range(10..300)), "models": models})
}
