use rand::SeedableRng;
use rand::rngs::SmallRng;
use serde_json::{Value, json};

use super::{busy_fleet, items, random_request};
use crate::support::{App, Client, at_once, id};

/// A booking of three days that got the larger car, because the compact was taken until a cancellation.
fn upgraded(fleet: &Client, start_date: &str) -> Value {
    let first = fleet.book(start_date, 3, &["CDMR"]);
    let upgraded = fleet.book(start_date, 3, &["CDMR", "IDAR"]);
    fleet.post_empty(&format!("/bookings/{}/cancel", id(&first))).expect(200);
    upgraded
}

fn figures(answer: &Value) -> [u64; 4] {
    ["cost_before", "cost_after", "lower_bound", "moves"].map(|field| answer[field].as_u64().unwrap())
}

/// From the bookings as they are listed. In a busy fleet a car's number gives its model.
fn cost(fleet: &Client) -> u64 {
    let cost = |booking: &Value| {
        let model = |car: &Value| super::MODELS[car.as_str().unwrap()[1..].parse::<usize>().unwrap() % 3];
        let rank = |car| items(&booking["models"]).iter().position(|listed| listed == model(car)).unwrap() as u64;
        items(&booking["vehicles"]).iter().map(rank).sum::<u64>() * booking["days"].as_u64().unwrap()
    };
    fleet.list("/bookings?status=confirmed").iter().map(cost).sum()
}

#[test]
fn a_replan_takes_back_a_free_upgrade_and_a_dry_run_only_says_so() {
    let mut app = App::start();
    let fleet = app.fleet(&[("C", "CDMR"), ("I", "IDAR")]);
    let booking = upgraded(&fleet, "2031-06-01");
    let events = fleet.list("/events").len();

    let preview = fleet.post("/replan", json!({"dry_run": true})).expect(200);
    assert_eq!(figures(&preview), [3, 0, 0, 1]);
    assert_eq!(preview["reassignments"], json!([{"booking": id(&booking), "from": ["I"], "to": ["C"]}]));
    assert_eq!((&fleet.reread(&booking)["vehicles"], fleet.list("/events").len()), (&json!(["I"]), events));

    assert_eq!(fleet.post_empty("/replan").expect(200), preview);
    app.restart();
    assert_eq!((&fleet.reread(&booking)["vehicles"], fleet.list("/events").len()), (&json!(["C"]), events + 1));
    assert_eq!(figures(&fleet.post_empty("/replan").expect(200)), [0; 4]);
}

#[test]
fn what_is_pinned_or_frozen_stays_and_counts_in_the_bound() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "freeze_minutes": 120}), &[("C", "CDMR"), ("I", "IDAR")]);
    let [frozen, pinned, free] = ["2031-06-01", "2031-06-11", "2031-06-21"].map(|start| upgraded(&fleet, start));
    fleet.patch(&format!("/bookings/{}", id(&pinned)), json!({"pinned": true})).expect(200);
    app.set_time("2031-05-31T23:00:00Z");

    assert_eq!(figures(&fleet.post_empty("/replan").expect(200)), [9, 6, 6, 1]);
    assert_eq!([frozen, pinned, free].map(|booking| fleet.reread(&booking)["vehicles"][0].clone()), ["I", "I", "C"]);
}

#[test]
fn a_retried_replan_gets_its_first_answer() {
    let app = App::start();
    let fleet = app.fleet(&[("C", "CDMR"), ("I", "IDAR")]);
    upgraded(&fleet, "2031-06-01");
    let retrying = fleet.with_header("Idempotency-Key", "tidy");
    for _ in 0..2 {
        assert_eq!(figures(&retrying.post_empty("/replan").expect(200)), [3, 0, 0, 1]);
    }
}

#[test]
fn the_figures_are_those_of_the_stored_plan() {
    let (app, mut saved) = (App::start(), 0);
    for mut rng in (200..206).map(SmallRng::seed_from_u64) {
        let fleet = busy_fleet(&app, &mut rng);
        for booking in fleet.list("/bookings").iter().take(4) {
            fleet.post_empty(&format!("/bookings/{}/cancel", id(booking))).expect(200);
        }
        let before = cost(&fleet);
        let [cost_before, cost_after, lower_bound, _] = figures(&fleet.post_empty("/replan").expect(200));
        assert_eq!([cost_before, cost_after, lower_bound], [before, cost(&fleet), cost_after]);
        saved += cost_before - cost_after;
    }
    assert!(saved > 0);
}

#[test]
fn bookings_go_on_during_replans() {
    let app = App::start();
    let fleet = busy_fleet(&app, &mut SmallRng::seed_from_u64(300));
    let others = app.another();
    let others = others.in_fleet(&id(&app.list("/v1/fleets")[0]));
    let kept = fleet.list("/bookings?status=confirmed");
    at_once(3, |worker| {
        let mut rng = SmallRng::seed_from_u64(worker as u64);
        for _ in 0..12 {
            if worker == 0 {
                let [before, after, bound, _] = figures(&fleet.post_empty("/replan").expect(200));
                assert!(bound <= after && after <= before);
                continue;
            }
            let client = if worker == 1 { &fleet } else { &others };
            let booked = client.post("/bookings", random_request(&mut rng));
            if booked.status != 409 {
                client.post_empty(&format!("/bookings/{}/cancel", id(&booked.expect(201)))).expect(200);
            }
        }
    });
    let ids = |bookings: Vec<Value>| bookings.iter().map(id).collect::<Vec<_>>();
    assert_eq!(ids(fleet.list("/bookings?status=confirmed")), ids(kept));
}
