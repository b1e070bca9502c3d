//! Pickups of named cars, and handovers that are recorded late or wrongly.

use super::*;
use crate::support::App;

#[test]
fn a_pickup_hands_over_exactly_the_cars_that_it_names() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "A"), ("V3", "B")]);
    let (booking, other) = (fleet.take(on("V1", in_may(1, 3))), fleet.take(pinned_to("V2", in_may(2, 1))));
    let pick_up = |body| fleet.step(&booking, "pickup", body);

    expect_detail(pick_up(json!({"vehicles": ["V1", "V2"]})), 422, "invalid", "quantity");
    expect_detail(pick_up(json!({"vehicles": ["V3"]})), 422, "invalid", "not among the models");
    expect_detail(pick_up(json!({"vehicles": ["V2"]})), 409, "infeasible", "pinned");
    assert_eq!(fleet.state(&booking), "confirmed V1");
    pick_up(forced(json!({"vehicles": ["V2"]}))).expect(200);
    assert_eq!([fleet.state(&booking), fleet.state(&other)], ["active V2", "confirmed V1"]);
    pick_up(json!({"vehicles": ["V2"]})).expect(200);
    expect_detail(pick_up(json!({"vehicles": ["V1"]})), 409, "wrong_status", "Swap");
}

#[test]
fn a_corrected_pickup_moves_the_start_no_later_than_it_was_booked() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(between("01T09:00", "01T10:00"));
    let booking = fleet.take(between("01T12:00", "01T18:00"));
    app.set_time("2031-05-01T13:00Z");
    let say = |time, correct| fleet.step(&booking, "pickup", json!({"at": may(time), "correct": correct}));

    expect_detail(say("01T11:00", true), 409, "wrong_status", "Record its pickup first");
    let out = say("01T11:00", false).expect(200);
    assert_eq!(say("01T10:30", false).expect(200), out);
    assert_eq!(say("01T10:30", true).expect(200)["starts_at"], may("01T10:30"));
    expect_detail(say("01T09:30", true), 422, "invalid", "came back from another booking");
    let late = say("01T12:45", true).expect(200);
    assert_eq!([&late["starts_at"], &late["picked_up_at"]], [&may("01T12:00"), &may("01T12:45")]);
    expect_detail(fleet.step(&booking, "pickup", json!({"correct": true})), 422, "invalid", "/at");
}

#[test]
fn a_corrected_return_moves_the_turnaround() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    let booking = fleet.hand_over(between("01T09:00", "01T18:00"));
    app.set_time("2031-05-01T13:00Z");
    fleet.act(&booking, "return").expect(200);
    let correct =
        |time, force| fleet.step(&booking, "return", json!({"at": may(time), "correct": true, "force": force}));

    fleet.refuse(between("01T13:00", "01T15:00"));
    let back = correct("01T12:00", false).expect(200);
    assert_eq!([&back["returned_at"], &back["ends_at"]], [&may("01T12:00"); 2]);
    let next = fleet.take(between("01T13:00", "01T15:00"));
    expect_detail(correct("01T08:00", false), 422, "invalid", "before the pickup");
    expect_detail(correct("01T12:30", false), 409, "infeasible", "turnaround");
    assert_eq!(correct("01T12:30", true).expect(200)["displaced"], json!([id(&next)]));
    assert_eq!(fleet.undo(&booking, "return").expect(200)["ends_at"], may("01T18:00"));
    app.expect_memory_to_match("test");
}

#[test]
fn a_pickup_after_the_end_makes_the_booking_overdue() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let [booking, forgotten] = ["V1", "V2"].map(|car| fleet.take(on(car, between("01T09:00", "01T10:00"))));
    app.set_time("2031-05-02T09:00Z");
    let waiting = fleet.take(on("V1", between("02T09:10", "02T12:00")));
    let at_nine = json!({"at": may("01T09:00")});

    expect_detail(fleet.act(&booking, "pickup"), 409, "wrong_status", "`at`");
    assert_eq!(fleet.step(&booking, "pickup", at_nine.clone()).expect(200)["overdue"], true);
    assert_eq!([fleet.state(&booking), fleet.state(&waiting)], ["active V1", "confirmed V2"]);
    app.expect_memory_to_match("test");

    app.set_time("2031-05-08T10:00Z");
    expect_detail(fleet.step(&forgotten, "pickup", at_nine), 409, "wrong_status", "over 7 days ago");
}

#[test]
fn a_hold_is_prolonged_from_now() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let hold = fleet.take(with(in_may(5, 1), json!({"hold_seconds": 600})));
    app.set_time("2031-05-01T09:09Z");
    assert_eq!(fleet.amend(&hold, json!({"hold_seconds": 600})).expect(200)["expires_at"], may("01T09:19"));
    app.set_time("2031-05-01T09:18Z");
    fleet.act(&hold, "confirm").expect(200);
    expect_detail(fleet.amend(&hold, json!({"hold_seconds": 600})), 409, "wrong_status", "no hold");
}

#[test]
fn a_wrong_zone_is_corrected_and_what_has_not_begun_keeps_its_local_times() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let [begun, hours, days] =
        [between("01T09:00", "01T18:00"), between("03T10:00", "03T12:00"), in_may(5, 2)].map(|it| fleet.take(it));
    let service = fleet.post("/maintenance", block("V1", between("09T08:00", "09T10:00"))).expect(201);
    expect_detail(fleet.patch("", json!({"keep_local_times": true})), 422, "invalid", "/time_zone");

    fleet.patch("", json!({"time_zone": "Europe/Athens", "keep_local_times": true})).expect(200);
    let service = fleet.get(&format!("/maintenance/{}", id(&service))).expect(200);
    let starts =
        [fleet.reread(&begun), fleet.reread(&hours), fleet.reread(&days), service].map(|mut it| it["starts_at"].take());
    assert_eq!(starts, ["01T12:00", "03T10:00", "05T00:00", "09T08:00"].map(|time| format!("2031-05-{time}:00+03:00")));
    assert_eq!(fleet.reread(&days)["days"], 2);
    app.expect_memory_to_match("test");
}
