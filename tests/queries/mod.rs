//! What a desk asks besides a booking: why not, what else, how many, and at what cost. And what a manager asks.

mod alternatives;
mod availability;
mod examples;
mod openings;
mod reasons;
mod replan;
mod scenarios;
mod slots;
mod turndowns;
mod utilisation;

use jiff::ToSpan;
use jiff::civil::date;
use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

use crate::support::{App, Client};

const MODELS: [&str; 3] = ["A", "B", "C"];
const DAYS: i64 = 8;

/// Counted from the day on which the tests' clock starts.
fn day(number: i64) -> String {
    (date(2031, 5, 1) + number.days()).to_string()
}

fn random_request(rng: &mut SmallRng) -> Value {
    let mut models = MODELS;
    models.shuffle(rng);
    let (start, models) = (rng.random_range(0..DAYS), &models[..rng.random_range(1..=2)]);
    json!({"start_date": day(start), "days": rng.random_range(1..=4), "models": models, "quantity": 1})
}

/// Six cars with much maintenance, from half full to refusing most requests.
fn busy_fleet(app: &App, rng: &mut SmallRng) -> Client {
    let settings =
        json!({"id": format!("busy-{}", rng.random::<u32>()), "turnaround_minutes": rng.random_range(0..2) * 30});
    let fleet = app.fleet_with(settings, &[]);
    let vehicles: Vec<_> = (0..6).map(|car| json!({"id": format!("V{car}"), "model": MODELS[car % 3]})).collect();
    let block = |(car, start)| json!({"vehicle": format!("V{car}"), "start_date": day(start), "days": 1});
    let days = (0..6).flat_map(|car| (0..DAYS).map(move |start| (car, start)));
    let maintenance: Vec<_> = days.filter(|_| rng.random_bool(0.12)).map(block).collect();
    assert!(fleet.post("/import", json!({"vehicles": vehicles, "maintenance": maintenance})).status < 300);
    for _ in 0..rng.random_range(4..=14) {
        assert!([201, 409].contains(&fleet.post("/bookings", random_request(rng)).status));
    }
    fleet
}

/// The request with some fields changed.
fn but(request: &Value, changes: Value) -> Value {
    let mut request = request.clone();
    request.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
    request
}

fn fits(fleet: &Client, requests: &[Value]) -> bool {
    let answer = fleet.post("/checks", json!({"requests": requests})).expect(200);
    assert_ne!(answer["verdict"], "undecided");
    answer["verdict"] == "feasible"
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

/// These fields of each record.
fn fields(records: &[Value], names: &[&str]) -> Value {
    records.iter().map(|record| names.iter().map(|&name| record[name].clone()).collect::<Value>()).collect()
}
