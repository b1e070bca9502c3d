//! Pickups, returns and lateness.

use super::*;
use crate::support::App;

#[test]
fn an_early_pickup_is_an_amendment_and_may_be_refused() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let (before, booking) = (fleet.take(between("01T12:00", "01T14:00")), fleet.take(in_may(2, 2)));

    let refusal = fleet.act(&booking, "pickup").expect_problem(409, "infeasible");
    assert_eq!(refusal["booking"], fleet.reread(&booking));
    fleet.act(&before, "cancel").expect(200);
    let out = fleet.act(&booking, "pickup").expect(200);
    assert_eq!([&out["status"], &out["starts_at"]], ["active", "2031-05-01T09:00:00+00:00"]);
    assert_eq!(fleet.act(&booking, "pickup").expect(200), out);
}

#[test]
fn an_early_pickup_does_not_take_a_car_from_the_workshop() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    fleet.post("/maintenance", block("V1", in_may(1, 1))).expect(201);
    let booking = fleet.take(on("V1", in_may(2, 2)));
    assert_eq!(fleet.act(&booking, "pickup").expect(200)["vehicles"], json!(["V2"]));
}

#[test]
fn an_early_pickup_that_is_recorded_afterwards_must_fit_the_history() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let (first, second) = (fleet.take(between("01T09:00", "01T11:00")), fleet.take(between("01T15:00", "01T18:00")));
    let pick_up_at = |time| fleet.post(&format!("/bookings/{}/pickup", id(&second)), json!({"at": time}));
    app.set_time("2031-05-01T14:00Z");
    assert_eq!(fleet.state(&first), "completed V1");

    for (time, cause) in [("2030-05-01T12:00", "over 7 days ago"), ("2031-05-01T10:59", "came back")] {
        let problem = pick_up_at(time).expect_problem(422, "invalid");
        assert!(problem["detail"].as_str().unwrap().contains(cause), "{problem}");
    }
    assert_eq!(pick_up_at("2031-05-01T11:00").expect(200)["starts_at"], "2031-05-01T11:00:00+00:00");
}

#[test]
fn an_early_return_frees_the_rest_after_the_turnaround() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    let booking = fleet.take(in_may(1, 7));
    fleet.act(&booking, "pickup").expect(200);
    app.set_time("2031-05-03T10:10Z");

    let back = fleet.post(&format!("/bookings/{}/return", id(&booking)), json!({"at": "2031-05-03T10:00"})).expect(200);
    assert_eq!([&back["status"], &back["ends_at"]], ["completed", "2031-05-03T10:00:00+00:00"]);
    assert_eq!(fleet.act(&booking, "return").expect(200), back);
    fleet.refuse(between("03T10:59", "04T10:00"));
    fleet.take(between("03T11:00", "04T10:00"));
}

#[test]
fn a_car_returned_this_morning_can_go_out_for_the_rest_of_today() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    for first_day in [1, 2, 1] {
        let booking = fleet.take(in_may(first_day, 1));
        fleet.act(&booking, "pickup").expect(200);
        fleet.act(&booking, "return").expect(200);
    }
    assert_eq!(fleet.take(in_may(1, 1))["starts_at"], "2031-05-01T00:00:00+00:00");
}

#[test]
fn a_booking_that_is_never_picked_up_is_completed_at_its_end_and_stays_in_the_history() {
    let mut app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.take(in_may(2, 2));
    app.set_time("2031-05-03T23:59Z");
    assert_eq!(fleet.state(&booking), "confirmed V1");

    for time in ["2031-05-04T00:00Z", "2031-05-11T00:00Z", "2032-01-01T00:00Z"] {
        app.set_time(time);
        assert_eq!(fleet.state(&booking), "completed V1");
        let plan = fleet.get("/plan?start_date=2031-05-01&days=30").expect(200);
        assert_eq!(plan["vehicles"][0]["bookings"], json!([fleet.reread(&booking)]));
        assert_eq!(fleet.get("/export").expect(200)["bookings"], json!([]));
        app.restart();
    }
}

#[test]
fn handovers_out_of_order_or_in_the_future_are_refused() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let (booking, hold) = (fleet.take(in_may(1, 2)), fleet.take(with(in_may(1, 2), json!({"hold_seconds": 60}))));
    let at = |action, time| fleet.post(&format!("/bookings/{}/{action}", id(&booking)), json!({"at": time}));

    fleet.act(&hold, "pickup").expect_problem(409, "wrong_status");
    fleet.act(&booking, "return").expect_problem(409, "wrong_status");
    at("pickup", "2031-05-01T10:00").expect_problem(422, "invalid");
    at("pickup", "2031-05-01T08:30").expect(200);
    fleet.act(&booking, "cancel").expect_problem(409, "wrong_status");
    at("return", "2031-05-01T08:29").expect_problem(422, "invalid");
    assert!(fleet.state(&booking).starts_with("active"));
}

#[test]
fn a_late_car_counts_as_out_until_it_is_returned() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let late = fleet.take(between("01T09:00", "01T10:00"));
    fleet.act(&late, "pickup").expect(200);
    app.set_time("2031-05-01T09:59Z");
    assert_eq!(fleet.reread(&late)["overdue"], false);

    for (now, too_soon) in
        [("01T10:00", "01T10:14"), ("01T10:04", "01T10:18"), ("01T10:05", "01T10:19"), ("03T12:00", "03T12:14")]
    {
        app.set_time(&format!("2031-05-{now}Z"));
        assert_eq!(fleet.reread(&late)["overdue"], true);
        fleet.refuse(between(too_soon, "04T00:00"));
    }
    assert_eq!(fleet.act(&late, "return").expect(200)["overdue"], false);
    fleet.take(between("03T12:00", "04T00:00"));
}

#[test]
fn those_who_wait_for_a_late_car_are_moved_or_else_displaced() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "A"), ("V3", "A")]);
    let late = fleet.take(with(between("01T09:00", "01T10:00"), json!({"vehicles": ["V1", "V2"]})));
    let pinned = |car| with(on(car, between("01T10:00", "02T10:00")), json!({"pinned": true}));
    let (older, newer) = (fleet.take(pinned("V1")), fleet.take(pinned("V2")));
    fleet.act(&late, "pickup").expect(200);

    app.set_time("2031-05-01T10:01Z");
    assert_eq!([fleet.state(&older), fleet.state(&newer)], ["confirmed V3", "displaced"]);
    fleet.act(&late, "return").expect(200);
    assert_eq!(fleet.state(&newer), "confirmed V2");
}

#[test]
fn a_late_car_stays_with_its_driver_through_its_service() {
    let mut app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let late = fleet.take(between("01T09:00", "01T10:00"));
    fleet.act(&late, "pickup").expect(200);
    fleet.post("/maintenance", block("V1", between("01T10:00", "01T18:00"))).expect(201);

    app.set_time("2031-05-01T12:00Z");
    assert_eq!(fleet.state(&late), "active V1");
    app.restart();
    fleet.act(&late, "return").expect(200);
    fleet.refuse(between("01T12:00", "01T12:05"));
    fleet.take(between("01T18:00", "01T19:00"));
}

#[test]
fn the_latest_return_that_is_offered_fits_and_the_next_minute_does_not() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 30}), TWO_CARS);
    let late = fleet.take(on("V1", between("01T09:00", "01T10:00")));
    let leeway = || fleet.get(&format!("/bookings/{}/leeway", id(&late)));
    leeway().expect_problem(409, "wrong_status");
    fleet.act(&late, "pickup").expect(200);
    assert_eq!(leeway().expect(200), json!({"latest_return": may("31T10:00"), "exact": false, "next": null}));

    // The first can move to the other car, and the second cannot.
    let next = fleet.take(on("V1", between("01T12:00", "01T13:00")));
    fleet.take(pinned_to("V1", between("01T16:00", "01T18:00")));
    app.set_time("2031-05-01T11:00Z");
    let expected = json!({"latest_return": may("01T15:30"), "exact": true, "next": fleet.reread(&next)});
    assert_eq!(leeway().expect(200), expected);
    fleet.amend(&late, json!({"ends_at": may("01T15:31")})).expect_problem(409, "infeasible");
    fleet.amend(&late, json!({"ends_at": may("01T15:30")})).expect(200);
}
