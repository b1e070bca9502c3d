//! Displaced bookings get cars again, whoever frees them and however long nobody looks.

use super::*;
use crate::support::{App, eventually};

#[test]
fn the_next_booking_of_a_late_car_expires_though_nobody_looked() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let (late, next) = (fleet.take(between("01T09:00", "01T10:00")), fleet.take(between("02T10:00", "02T11:00")));
    fleet.act(&late, "pickup").expect(200);
    let seq = fleet.list("/events").len();

    app.set_time("2031-08-01T00:00Z");
    assert_eq!(fleet.state(&next), "expired");
    let events = fleet.list(&format!("/events?after={seq}"));
    let told = events.iter().filter(|event| event["booking"]["id"] == next["id"]);
    let told: Vec<_> = told.map(|event| json!([event["type"], event["at"]])).collect();
    let expected =
        [["booking.displaced", "2031-05-02T09:45:00+00:00"], ["booking.expired", "2031-05-02T11:00:00+00:00"]];
    assert_eq!(json!(told), json!(expected));
    assert!(events.len() < 10, "three months of lateness wrote {} events", events.len());
}

#[test]
fn a_booking_under_way_gets_the_car_that_comes_free_though_nobody_looked() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.take(between("01T10:00", "01T18:00"));
    fleet.post("/maintenance", forced(block("V1", between("01T09:00", "01T12:00")))).expect(201);
    app.set_time("2031-05-03T00:00Z");
    assert_eq!(fleet.state(&booking), "completed V1");
}

#[test]
fn a_booking_under_way_gets_a_car_that_is_freed_only_from_now_on() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let in_the_way = fleet.hand_over(between("01T09:00", "01T12:00"));
    let waiting = with(between("01T10:00", "01T18:00"), json!({"status": "displaced"}));
    fleet.post("/import", json!({"bookings": [waiting]})).expect(200);
    let displaced = &fleet.list("/bookings?status=displaced")[0];

    app.set_time("2031-05-01T10:30Z");
    fleet.undo(&in_the_way, "pickup").expect(200);
    fleet.act(&in_the_way, "cancel").expect(200);
    assert_eq!(fleet.state(displaced), "confirmed V1");
}

#[test]
fn what_the_writer_has_no_time_for_is_decided_before_the_answer() {
    let app = App::start_with(|settings| settings.service.writer_budget = std::time::Duration::ZERO);
    let fleet = app.fleet(ONE_CAR);
    let bookings = [2, 3, 4, 5].map(|day| fleet.take(in_may(day, 1)));
    let broken = fleet.post("/maintenance", forced(block("V1", in_may(2, 4)))).expect(201);
    assert_eq!(broken["displaced"].as_array().unwrap().len(), 4);

    fleet.patch(&format!("/maintenance/{}", id(&broken)), json!({"days": 1})).expect(200);
    let states = bookings.each_ref().map(|booking| fleet.state(booking));
    assert_eq!(states, ["displaced", "confirmed V1", "confirmed V1", "confirmed V1"]);
}

#[test]
fn what_the_clock_has_no_time_for_is_decided_soon_after() {
    let app = App::start_with(|settings| settings.service.writer_budget = std::time::Duration::ZERO);
    let fleet = app.fleet(ONE_CAR);
    fleet.take(with(in_may(2, 4), json!({"hold_seconds": 60})));
    let waiting = [2, 3, 4].map(|day| with(in_may(day, 1), json!({"status": "displaced"})));
    fleet.post("/import", json!({"bookings": waiting})).expect(200);
    assert_eq!(fleet.list("/bookings?status=displaced").len(), 3);

    app.set_time("2031-05-01T09:01Z");
    eventually("all have cars", || (fleet.list("/bookings?status=confirmed").len() == 3).then_some(()));
}

#[test]
fn a_car_freed_on_another_model_and_day_can_make_the_room() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "B")]);
    let either = fleet.take(with(in_may(2, 4), json!({"models": ["A", "B"]})));
    let in_the_way = fleet.take(with(in_may(5, 1), json!({"models": ["B"]})));
    fleet.post("/import", json!({"bookings": [with(in_may(2, 1), json!({"status": "displaced"}))]})).expect(200);
    let displaced = &fleet.list("/bookings?status=displaced")[0];

    fleet.act(&in_the_way, "cancel").expect(200);
    assert_eq!([fleet.state(displaced), fleet.state(&either)], ["confirmed V1", "confirmed V2"]);
}
