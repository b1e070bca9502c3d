//! Times of day, time zones and turnaround.

use serde_json::json;

use super::*;
use crate::support::{App, request};

#[test]
fn a_car_returned_at_ten_can_leave_at_ten() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(between("02T08:00", "02T10:00"));
    fleet.take(between("02T10:00", "02T12:00"));
    fleet.take(between("02T07:00", "02T08:00"));

    let refusal = fleet.refuse(between("02T11:59", "02T13:00"));
    assert_eq!(refusal["reason"]["detail"], "At 11:59 on 2 May, 2 cars of A are needed and 1 is in service.");
}

#[test]
fn a_period_inside_or_around_another_clashes_with_it() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(between("02T08:00", "02T18:00"));
    fleet.refuse(between("02T10:00", "02T10:01"));
    fleet.refuse(between("02T07:00", "02T19:00"));
    fleet.refuse(in_may(2, 1));
}

#[test]
fn whole_days_follow_the_local_calendar_when_the_clocks_change() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "lisbon", "time_zone": "Europe/Lisbon"}), ONE_CAR);

    let long = fleet.book("2031-10-26", 1, &["A"]);
    assert_eq!([&long["starts_at"], &long["ends_at"]], ["2031-10-26T00:00:00+01:00", "2031-10-27T00:00:00+00:00"]);
    let short = fleet.book("2032-03-28", 1, &["A"]);
    assert_eq!([&short["starts_at"], &short["ends_at"]], ["2032-03-28T00:00:00+00:00", "2032-03-29T00:00:00+01:00"]);
    for day in ["2031-10-25", "2031-10-27", "2032-03-27", "2032-03-29"] {
        assert_eq!(fleet.book(day, 1, &["A"])["days"], 1);
    }
}

#[test]
fn a_day_with_no_midnight_starts_when_the_clocks_do() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "santiago", "time_zone": "America/Santiago"}), ONE_CAR);
    assert_eq!(fleet.book("2031-09-07", 1, &["A"])["starts_at"], "2031-09-07T01:00:00-03:00");
    assert_eq!(fleet.book("2031-09-06", 1, &["A"])["days"], 1);
}

#[test]
fn a_local_time_that_is_skipped_or_repeated_is_invalid() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "lisbon", "time_zone": "Europe/Lisbon"}), ONE_CAR);
    let from =
        |start| fleet.post("/bookings", json!({"starts_at": start, "ends_at": "2032-04-01T10:00", "models": ["A"]}));

    for (start, words) in [("2032-03-28T01:30", "does not exist"), ("2031-10-26T01:30", "happens twice")] {
        let error = &from(start).expect_problem(422, "invalid")["errors"][0];
        assert_eq!(error["pointer"], "/starts_at");
        assert!(error["detail"].as_str().unwrap().contains(words), "{error}");
    }
    assert_eq!(from("2031-10-26T01:30:00Z").expect(201)["starts_at"], "2031-10-26T01:30:00+00:00");
}

#[test]
fn today_is_the_fleets_own() {
    let app = App::start();
    let behind = app.fleet_with(json!({"id": "honolulu", "time_zone": "Pacific/Honolulu"}), ONE_CAR);
    let ahead = app.fleet_with(json!({"id": "auckland", "time_zone": "Pacific/Auckland"}), ONE_CAR);
    behind.book("2031-04-30", 1, &["A"]);
    ahead.post("/bookings", request("2031-04-30", 2, &["A"])).expect_problem(422, "invalid");
}

#[test]
fn bookings_are_a_turnaround_apart_whichever_was_made_first() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    fleet.take(between("02T10:00", "02T12:00"));

    fleet.refuse(between("02T08:00", "02T09:01"));
    let reason = &fleet.refuse(between("02T12:59", "02T14:00"))["reason"];
    assert!(reason["detail"].as_str().unwrap().contains("counting the turnaround"), "{reason}");
    assert_eq!(reason["starts_at"], "2031-05-02T11:59:00+00:00");
    fleet.take(between("02T08:00", "02T09:00"));
    fleet.take(between("02T13:00", "02T14:00"));
}

#[test]
fn maintenance_and_retirement_may_begin_as_a_booking_ends() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    fleet.take(between("02T10:00", "02T12:00"));
    fleet.post("/maintenance", block("V1", between("02T11:59", "02T13:00"))).expect_problem(409, "infeasible");
    fleet.post("/maintenance", block("V1", between("02T12:00", "02T15:00"))).expect(201);
    fleet.take(between("02T15:00", "03T00:00"));
    fleet.patch("/vehicles/V1", json!({"retired_from": "2031-05-03"})).expect(200);
}

#[test]
fn a_block_lasts_at_least_the_turnaround() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    fleet.post("/maintenance", block("V1", between("02T12:00", "02T12:10"))).expect(201);
    fleet.refuse(between("02T12:59", "02T14:00"));
    fleet.refuse(between("02T11:00", "02T14:00"));
    fleet.take(between("02T13:00", "02T14:00"));
    fleet.take(between("02T11:00", "02T12:00"));
}

#[test]
fn changing_the_turnaround_moves_bookings_or_is_refused() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let first = fleet.take(on("V1", between("02T10:00", "02T12:00")));
    let second = fleet.take(on("V1", between("02T12:00", "02T14:00")));
    fleet.take(on("V1", between("02T14:00", "02T16:00")));

    let changed = fleet.patch("", json!({"turnaround_minutes": 120})).expect(200);
    assert!(changed["decision"]["moved"].as_u64() > Some(0));
    assert_ne!(fleet.state(&first), fleet.state(&second));

    fleet.patch("", json!({"turnaround_minutes": 121})).expect_problem(409, "infeasible");
    assert_eq!(fleet.get("").expect(200)["turnaround_minutes"], 120);
}

#[test]
fn a_raised_turnaround_holds_for_a_car_that_is_already_back() {
    let mut app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(between("01T09:00", "01T10:00"));
    app.set_time("2031-05-01T10:30Z");
    fleet.get("").expect(200);
    app.restart();

    fleet.patch("", json!({"turnaround_minutes": 120})).expect(200);
    fleet.refuse(between("01T11:59", "01T18:00"));
    fleet.take(between("01T12:00", "01T18:00"));
}
