//! Slots for the workshop. The simulations hold them to brute force.

use rand::SeedableRng;
use rand::rngs::SmallRng;
use serde_json::{Value, json};

use super::{DAYS, busy_fleet, but, day, fields, items};
use crate::support::{App, Client, id, request};

/// The start of each, as in `"06-01T09:00"`.
#[track_caller]
fn starts(fleet: &Client, car: &str, query: &str) -> Vec<String> {
    let answer = fleet.get(&format!("/vehicles/{car}/slots?{query}")).expect(200);
    assert_eq!(answer["complete"], true);
    items(&answer["slots"]).iter().map(|slot| slot["starts_at"].as_str().unwrap()[5..16].to_owned()).collect()
}

#[test]
fn the_slots_are_just_the_periods_for_which_maintenance_would_be_accepted() {
    let (app, mut moved) = (App::start(), 0);
    for mut rng in (0..4).map(SmallRng::seed_from_u64) {
        let fleet = busy_fleet(&app, &mut rng);
        let events = fleet.list("/events").len();
        for (car, days) in [("V0", 1), ("V1", 2), ("V5", 3)] {
            let path = format!("/vehicles/{car}/slots?start_date={}&days={DAYS}&length_days={days}&limit=99", day(1));
            let answer = fleet.get(&path).expect(200);
            for start in (1..=DAYS + 1 - days).map(day) {
                let block = json!({"vehicle": car, "start_date": start, "days": days});
                let slot = items(&answer["slots"]).iter().find(|slot| slot["start_date"] == start);
                assert_eq!(
                    fleet.post("/maintenance?dry_run=true", block).status,
                    if slot.is_some() { 201 } else { 409 }
                );
                moved += slot.map_or(0, |slot| slot["moved"].as_u64().unwrap());
            }
        }
        assert_eq!(fleet.list("/events").len(), events);
    }
    assert!(moved > 5, "only {moved} bookings had to move");
}

#[test]
fn those_that_leave_most_cars_free_come_first_and_then_the_earliest() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN"), ("C", "VAN"), ("X", "SUV")]);
    let on = |car, date, days| but(&request(date, days, &["VAN"]), json!({"vehicles": [car]}));
    for booking in [on("A", "2031-06-01", 2), on("B", "2031-06-02", 1), on("C", "2031-06-02", 2)] {
        fleet.post("/bookings", booking).expect(201);
    }
    fleet.post("/maintenance", json!({"vehicle": "B", "start_date": "2031-06-03", "days": 1})).expect(201);
    let answer = fleet.get("/vehicles/a/slots?start_date=2031-06-01&days=5&length_days=1").expect(200);
    let slots = fields(items(&answer["slots"]), &["start_date", "free"]);
    assert_eq!(slots, json!([["2031-06-04", 2], ["2031-06-05", 2], ["2031-06-01", 1], ["2031-06-03", 0]]));
    assert_eq!(starts(&fleet, "A", "start_date=2031-06-01&days=5&length_days=2&limit=1"), ["06-04T00:00"]);
}

#[test]
fn a_slot_has_not_begun_and_finds_the_car_in_the_fleet_and_not_with_a_driver() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN")]);
    fleet.patch("/vehicles/B", json!({"retired_from": "2031-05-03"})).expect(200);
    assert_eq!(starts(&fleet, "B", "start_date=2031-05-01&days=9&length_days=1"), ["05-02T00:00"]);

    let out = json!({"starts_at": "2031-05-01T09:00", "ends_at": "2031-05-01T20:30", "vehicles": ["A"]});
    fleet.post_empty(&format!("/bookings/{}/pickup", id(&fleet.post("/bookings", out).expect(201)))).expect(200);
    assert_eq!(starts(&fleet, "A", "start_date=2031-05-01&days=1&minutes=90"), ["05-01T21:00", "05-01T22:00"]);
    assert_eq!(starts(&fleet, "A", "start_date=2031-05-01&days=2&minutes=90&start_time=09:30"), ["05-02T09:30"]);
    assert_eq!(starts(&fleet, "A", "start_date=2031-05-01&days=2&length_days=3"), [""; 0]);
}

#[test]
fn the_hour_is_that_of_the_fleets_clocks_even_when_they_change() {
    let app = App::start();
    let kathmandu = app.fleet_with(json!({"id": "np", "time_zone": "Asia/Kathmandu"}), &[("A", "VAN")]);
    assert_eq!(starts(&kathmandu, "A", "start_date=2031-06-01&days=1&minutes=60&limit=1"), ["06-01T00:00"]);
    let lisbon = app.fleet_with(json!({"id": "pt", "time_zone": "Europe/Lisbon"}), &[("A", "VAN")]);
    let spring = starts(&lisbon, "A", "start_date=2032-03-28&days=1&minutes=60&limit=3");
    assert_eq!(spring, ["03-28T00:00", "03-28T02:00", "03-28T03:00"]);
}

#[test]
fn a_workshop_at_another_branch_takes_the_drives_and_their_cost() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    fleet.add_branches(&["LIS", "FAO", "FNC"], &[("LIS", "FAO", 180, 60)]);
    for date in ["2031-06-01", "2031-06-05"] {
        fleet.book(date, 1, &["VAN"]);
    }
    let at = |branch: &str| -> Value {
        let path = format!("/vehicles/A/slots?start_date=2031-06-01&days=5&length_days=1{branch}");
        fields(items(&fleet.get(&path).expect(200)["slots"]), &["start_date", "transfer_cost"])
    };
    assert_eq!(at(""), json!([["2031-06-02", 0], ["2031-06-03", 0], ["2031-06-04", 0]]));
    assert_eq!((at("&branch=FAO"), at("&branch=FNC")), (json!([["2031-06-03", 120]]), json!([])));
}

#[test]
fn a_bad_value_is_named() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    for (query, pointer) in [
        ("", "/length_days"),
        ("length_days=0", "/length_days"),
        ("length_days=1&minutes=60", "/minutes"),
        ("minutes=4294967295", "/minutes"),
        ("length_days=1&start_time=09:00", "/start_time"),
        ("minutes=60&start_time=9", "/start_time"),
        ("minutes=60&limit=0", "/limit"),
        ("minutes=60&branch=FAO", "/branch"),
        ("minutes=60&budget_ms=60001", "/budget_ms"),
    ] {
        let problem = fleet.get(&format!("/vehicles/A/slots?start_date=2031-06-01&days=9&{query}"));
        assert_eq!(problem.expect_problem(422, "invalid")["errors"][0]["pointer"], pointer, "{query}");
    }
    fleet.get("/vehicles/A/slots?start_date=2031-04-01&days=9&minutes=60").expect_problem(422, "invalid");
    fleet.get("/vehicles/Z/slots?start_date=2031-06-01&days=9&minutes=60").expect_problem(404, "not_found");
}
