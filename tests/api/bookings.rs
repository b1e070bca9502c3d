//! The main job: a request comes in, and is booked or refused.

use serde_json::{Value, json};

use super::{each, everything, with};
use crate::support::{App, Client, id, request};

#[test]
fn a_booking_names_its_cars_and_outlasts_a_restart() {
    let mut app = App::start();
    let fleet = app.fleet_with(json!({"id": "lisbon", "time_zone": "Europe/Lisbon"}), &[("A", "CDMR"), ("B", "IDAR")]);
    let asked = with(&request("2031-06-01", 3, &["CDMR", "IDAR"]), json!({"quantity": 2, "reference": "WEB-1041"}));

    let response = fleet.post("/bookings", asked);
    let location = response.header("Location").unwrap_or_default().to_owned();
    let mut booking = response.expect(201);
    let expected = json!({
        "status": "confirmed", "reference": "WEB-1041", "vehicles": ["A", "B"], "pinned": false, "displaced": [],
        "start_date": "2031-06-01", "days": 3,
        "starts_at": "2031-06-01T00:00:00+01:00", "ends_at": "2031-06-04T00:00:00+01:00",
    });
    assert_eq!(booking, with(&booking, expected));
    assert_eq!((&booking["decision"]["verdict"], &booking["decision"]["moved"]), (&json!("feasible"), &json!(0)));

    app.restart();
    booking.as_object_mut().unwrap().retain(|field, _| field != "decision" && field != "displaced");
    assert_eq!(app.get(&location).expect(200), booking);
    fleet.post("/bookings", request("2031-06-03", 1, &["CDMR"])).expect_problem(409, "infeasible");
    fleet.book("2031-06-04", 1, &["CDMR"]);
}

#[test]
fn a_refusal_says_what_is_short_and_a_cancellation_makes_room() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let first = fleet.book("2031-06-01", 2, &["CDMR"]);
    let before = everything(&fleet);

    let problem = fleet.post("/bookings", request("2031-06-02", 3, &["CDMR"])).expect_problem(409, "infeasible");
    let expected = json!({
        "kind": "shortage", "start_date": "2031-06-02", "days": 1, "models": ["CDMR"], "needed": 2, "available": 1,
        "bookings": [id(&first)], "bookings_total": 1, "requests": [0],
    });
    assert_eq!(problem["reason"], with(&problem["reason"], expected));
    assert_eq!(problem["decision"]["verdict"], "infeasible");
    assert_eq!(everything(&fleet), before);

    assert_eq!(fleet.post_empty(&format!("/bookings/{}/cancel", id(&first))).expect(200)["status"], "cancelled");
    assert_eq!(fleet.book("2031-06-02", 3, &["CDMR"])["vehicles"], json!(["A"]));
}

#[test]
fn an_earlier_booking_moves_to_make_room_unless_it_is_pinned() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let flexible = fleet.book("2031-06-01", 3, &["CDMR", "IDAR"]);
    assert_eq!(flexible["vehicles"], json!(["A"]));

    let strict = fleet.book("2031-06-02", 1, &["CDMR"]);
    assert_eq!((&strict["vehicles"], &strict["decision"]["moved"]), (&json!(["A"]), &json!(1)));
    assert_eq!(fleet.reread(&flexible)["vehicles"], json!(["B"]));

    let pinned = with(&request("2031-07-01", 3, &["CDMR", "IDAR"]), json!({"vehicles": ["A"], "pinned": true}));
    fleet.post("/bookings", pinned.clone()).expect(201);
    fleet.post("/bookings", request("2031-07-02", 1, &["CDMR"])).expect_problem(409, "infeasible");
    let reason = &fleet.post("/bookings", pinned).expect_problem(409, "infeasible")["reason"];
    assert_eq!((&reason["kind"], &reason["vehicles"]), (&json!("vehicle_unavailable"), &json!(["A"])));
}

fn block(fleet: &Client, vehicle: &str, start_date: &str, days: u32) -> Value {
    fleet.post("/maintenance", json!({"vehicle": vehicle, "start_date": start_date, "days": days})).expect(201)
}

/// Equation 12 passes both requests. Yet only A is in service on the 1st and the 3rd, and both need it on the 2nd.
#[test]
fn the_counterexample_to_equation_12_is_refused() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "IDAR")]);
    block(&fleet, "A", "2031-06-04", 2);
    block(&fleet, "B", "2031-06-01", 1);
    block(&fleet, "B", "2031-06-03", 3);
    fleet.book("2031-06-05", 1, &["IDAR"]);
    assert_eq!(fleet.book("2031-06-01", 2, &["CDMR"])["vehicles"], json!(["A"]));

    let problem = fleet.post("/bookings", request("2031-06-02", 2, &["CDMR"])).expect_problem(409, "infeasible");
    assert_eq!(problem["reason"]["kind"], "no_same_car");
    let pools = json!([{"model": "CDMR", "throughout": 0, "partial_by_day": [2, 1], "spanning": 1}]);
    assert_eq!(problem["decision"]["supply"], json!({"start_date": "2031-06-01", "days": 5, "models": pools}));
    assert_eq!(fleet.book("2031-06-02", 1, &["CDMR"])["vehicles"], json!(["B"]));
}

#[test]
fn maintenance_moves_bookings_off_its_car_or_is_refused() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let booking = fleet.book("2031-06-01", 3, &["CDMR", "IDAR"]);

    let tyres = block(&fleet, "A", "2031-06-02", 1);
    assert_eq!(tyres["decision"]["moved"], 1);
    assert_eq!(fleet.reread(&booking)["vehicles"], json!(["B"]));

    let (before, brakes) = (everything(&fleet), json!({"vehicle": "B", "start_date": "2031-06-03", "days": 1}));
    assert!(fleet.post("/maintenance", brakes.clone()).expect_problem(409, "infeasible")["reason"].is_object());
    assert_eq!(everything(&fleet), before);

    let path = format!("/maintenance/{}", id(&tyres));
    fleet.delete(&path).expect(204);
    fleet.get(&path).expect_problem(404, "not_found");
    fleet.post("/maintenance", brakes).expect(201);
    assert_eq!(fleet.reread(&booking)["vehicles"], json!(["A"]));
}

#[test]
fn a_batch_is_all_or_nothing_and_a_check_stores_nothing() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let (compact, other) = (request("2031-06-01", 2, &["CDMR"]), request("2031-06-01", 2, &["IDAR"]));
    let (fits, too_many) = (json!({"requests": [other, compact]}), json!({"requests": [compact, other, compact]}));
    let before = everything(&fleet);

    assert_eq!(fleet.post("/checks", fits.clone()).expect(200)["verdict"], "feasible");
    let checked = fleet.post("/checks", too_many.clone()).expect(200);
    assert_eq!((&checked["verdict"], &checked["reason"]["requests"]), (&json!("infeasible"), &json!([0, 2])));
    fleet.post("/bookings/batch", too_many).expect_problem(409, "infeasible");
    assert_eq!(everything(&fleet), before);

    let batch = fleet.post("/bookings/batch", fits.clone()).expect(201);
    assert_eq!(each(&batch["bookings"], "vehicles"), json!([["B"], ["A"]]));
    assert_eq!(fleet.post("/checks", fits).expect(200)["verdict"], "infeasible");
}

#[test]
fn a_booking_may_start_earlier_today_and_take_back_all_four_period_fields() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let today = fleet.book("2031-05-01", 1, &["CDMR"]);
    let period = json!({"starts_at": today["starts_at"], "ends_at": today["ends_at"]});
    let again = fleet.post("/bookings", with(&request("2031-05-01", 1, &["CDMR"]), period)).expect(201);
    assert_ne!(again["vehicles"], today["vehicles"]);
}

#[test]
fn names_match_loosely_and_are_shown_as_first_given() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let odd = "Straße 7/B?#%'; --";
    let response = fleet.post("/vehicles", json!({"id": odd, "model": "Škoda Octavia"}));
    assert_eq!(app.get(response.header("Location").unwrap()).expect(200)["id"], odd);

    assert_eq!(fleet.get("/vehicles/STRASSE%207%2Fb%3F%23%25';%20--").expect(200)["id"], odd);
    let booking = fleet.book("2031-06-01", 1, &[" s\u{30c}koda OCTAVIA "]);
    assert_eq!((&booking["models"], &booking["vehicles"]), (&json!(["Škoda Octavia"]), &json!([odd])));
}
