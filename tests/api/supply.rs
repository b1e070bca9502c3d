//! The pool split, and the views of what the fleet has: availability, the calendar and the plan.

use serde_json::{Value, json};

use super::each;
use crate::support::{App, Client, id};

/// Of the compacts, A is always there, B is away on the 2nd, C for an hour on the 9th, and D comes on the 3rd.
fn workshop(app: &App) -> (Client, Value) {
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR"), ("E", "IDAR")]);
    fleet.post("/vehicles", json!({"id": "D", "model": "CDMR", "in_service_from": "2031-06-03"})).expect(201);
    fleet.post("/maintenance", json!({"vehicle": "B", "start_date": "2031-06-02", "days": 1})).expect(201);
    let hour = json!({"vehicle": "C", "starts_at": "2031-06-09T10:00", "ends_at": "2031-06-09T11:00"});
    fleet.post("/maintenance", hour).expect(201);
    let pinned = json!({"start_date": "2031-06-01", "days": 2, "vehicles": ["A"], "pinned": true});
    let booking = fleet.post("/bookings", pinned).expect(201);
    (fleet, booking)
}

#[test]
fn supply_is_split_over_the_horizon_of_the_live_bookings() {
    let app = App::start();
    let (fleet, first) = workshop(&app);
    let pools = json!([{"model": "CDMR", "throughout": 2, "partial_by_day": [1, 0], "spanning": 0}]);
    assert_eq!(first["decision"]["supply"], json!({"start_date": "2031-06-01", "days": 2, "models": pools}));

    // A booking of another model draws the horizon over C's hour in the workshop.
    fleet.book("2031-06-10", 1, &["IDAR"]);
    let pools = json!([{"model": "CDMR", "throughout": 1, "partial_by_day": [2, 1, 3], "spanning": 1}]);
    let supply = json!({"start_date": "2031-06-01", "days": 10, "models": pools});
    assert_eq!(fleet.get("/availability?start_date=2031-06-01&days=3&models=CDMR").expect(200)["supply"], supply);
    assert_eq!(fleet.book("2031-06-01", 3, &["CDMR"])["decision"]["supply"], supply);
}

#[test]
fn availability_counts_the_cars_that_a_reshuffle_would_free() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "IDAR")]);
    fleet.book("2031-06-01", 3, &["CDMR", "IDAR"]);
    let path = "/availability?start_date=2031-06-02&days=1&budget_ms=30000";

    let counts =
        json!([{"model": "CDMR", "bookable": 2, "at_most": 2}, {"model": "IDAR", "bookable": 1, "at_most": 1}]);
    assert_eq!(fleet.get(path).expect(200)["models"], counts);
    assert_eq!(fleet.get(&format!("{path}&models=cdmr&models=IDAR")).expect(200)["models"], counts);
    let gaps_only = fleet.get("/availability?start_date=2031-06-02&days=1&budget_ms=0&models=CDMR").expect(200);
    assert_eq!(gaps_only["models"], json!([{"model": "CDMR", "bookable": 1, "at_most": 2}]));
}

#[test]
fn the_calendar_counts_each_model_on_each_day() {
    let app = App::start();
    let (fleet, _) = workshop(&app);
    let calendar = fleet.get("/calendar?start_date=2031-06-01&days=3").expect(200);
    assert_eq!(each(&calendar["models"], "model"), json!(["CDMR", "IDAR"]));
    let compacts = json!([
        {"date": "2031-06-01", "in_service": 3, "in_maintenance": 0, "booked": 1, "free": 2},
        {"date": "2031-06-02", "in_service": 2, "in_maintenance": 1, "booked": 1, "free": 1},
        {"date": "2031-06-03", "in_service": 4, "in_maintenance": 0, "booked": 0, "free": 4},
    ]);
    assert_eq!(calendar["models"][0]["days"], compacts);
    assert_eq!(each(&calendar["models"][1]["days"], "free"), json!([1, 1, 1]));
}

#[test]
fn the_plan_shows_what_each_car_does_in_the_period() {
    let app = App::start();
    let (fleet, booking) = workshop(&app);
    let cancelled = fleet.book("2031-06-02", 1, &["IDAR"]);
    fleet.post_empty(&format!("/bookings/{}/cancel", id(&cancelled))).expect(200);

    let plan = fleet.get("/plan?start_date=2031-06-02&days=3").expect(200);
    let row = |car: &Value| json!([car["id"], each(&car["bookings"], "id"), each(&car["maintenance"], "start_date")]);
    let rows: Value = plan["vehicles"].as_array().unwrap().iter().map(row).collect();
    let expected =
        json!([["A", [id(&booking)], []], ["B", [], ["2031-06-02"]], ["C", [], []], ["D", [], []], ["E", [], []]]);
    assert_eq!(rows, expected);
    assert_eq!(plan["seq"], fleet.list("/events").last().unwrap()["seq"]);

    let window = fleet.get("/plan?start_date=2031-06-02&days=3&offset=3&limit=1").expect(200);
    assert_eq!(each(&window["vehicles"], "id"), json!(["D"]));
    assert_eq!(window["models"], json!([{"model": "CDMR", "vehicles": 4}, {"model": "IDAR", "vehicles": 1}]));
}
