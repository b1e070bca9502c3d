//! Forced changes, and the bookings that they displace.

use jiff::SignedDuration;

use super::*;
use crate::support::App;

const THREE_CARS: &[(&str, &str)] = &[("V1", "A"), ("V2", "A"), ("V3", "A")];

#[track_caller]
fn break_down(fleet: &Client, car: &str, period: Value) -> Value {
    fleet.post("/maintenance", forced(block(car, period))).expect(201)
}

fn mend(fleet: &Client, block: &Value) {
    fleet.delete(&format!("/maintenance/{}", id(block))).expect(204);
}

#[test]
fn a_breakdown_gives_a_frozen_or_pinned_booking_another_car() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let started = fleet.take(on("V1", in_may(1, 2)));
    let pinned = fleet.take(with(on("V1", in_may(3, 2)), json!({"pinned": true})));

    fleet.post("/maintenance", block("V1", in_may(1, 1))).expect_problem(409, "infeasible");
    let broken = break_down(&fleet, "V1", in_may(1, 5));
    assert_eq!((&broken["displaced"], &broken["decision"]["moved"]), (&json!([]), &json!(2)));
    assert_eq!([fleet.state(&started), fleet.state(&pinned)], ["confirmed V2", "confirmed V2"]);
}

#[test]
fn holds_are_displaced_first_and_then_the_latest_made() {
    let app = App::start();
    let fleet = app.fleet(THREE_CARS);
    let hold = fleet.take(with(on("V3", in_may(5, 2)), json!({"hold_seconds": 600})));
    let (older, newer) = (fleet.take(on("V1", in_may(5, 2))), fleet.take(on("V2", in_may(5, 2))));

    assert_eq!(break_down(&fleet, "V1", in_may(5, 1))["displaced"], json!([id(&hold)]));
    assert_eq!(break_down(&fleet, "V3", in_may(5, 1))["displaced"], json!([id(&newer)]));
    assert_eq!([fleet.state(&older), fleet.state(&newer)], ["confirmed V2", "displaced"]);
    assert_eq!(fleet.list("/bookings?status=displaced").len(), 2);
}

#[test]
fn one_old_booking_is_displaced_sooner_than_two_new_ones() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let long = fleet.take(on("V2", in_may(5, 4)));
    fleet.take(in_may(5, 2));
    fleet.take(in_may(7, 2));
    assert_eq!(break_down(&fleet, "V1", in_may(5, 4))["displaced"], json!([id(&long)]));
}

#[test]
fn a_car_that_is_out_stays_with_its_driver() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let out = fleet.take(on("V1", in_may(1, 3)));
    fleet.act(&out, "pickup").expect(200);

    let refusal = fleet.post("/maintenance", block("V1", in_may(2, 4))).expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["bookings"], json!([id(&out)]));
    let broken = break_down(&fleet, "V1", in_may(2, 4));
    assert_eq!((fleet.state(&out).as_str(), &broken["displaced"]), ("active V1", &json!([])));
    fleet.patch(&format!("/maintenance/{}", id(&broken)), json!({"note": "gearbox"})).expect(200);

    fleet.patch("/vehicles/V1", json!({"retired_from": "2031-05-02"})).expect_problem(409, "infeasible");
    fleet.patch("/vehicles/V1", json!({"model": "B"})).expect_problem(409, "infeasible");
    fleet.patch("/vehicles/V1", forced(json!({"retired_from": "2031-05-02", "model": "B"}))).expect(200);
    assert_eq!(fleet.state(&out), "active V1");

    let copy = app.fleet_with(json!({"id": "copy"}), &[]);
    copy.post("/import", fleet.get("/export").expect(200));
    assert_eq!(copy.get("/export").expect(200), fleet.get("/export").expect(200));
}

#[test]
fn the_displaced_get_their_cars_back_oldest_first_and_ahead_of_new_requests() {
    let mut app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let older = fleet.take(with(in_may(5, 2), json!({"hold_seconds": 600})));
    let newer = fleet.take(in_may(5, 2));
    let blocks = [break_down(&fleet, "V1", in_may(5, 1)), break_down(&fleet, "V2", in_may(5, 1))];
    app.restart();

    mend(&fleet, &blocks[1]);
    fleet.refuse(in_may(5, 1));
    assert_eq!([fleet.state(&older), fleet.state(&newer)], ["held V2", "displaced"]);
    fleet.post("/vehicles", json!({"id": "V3", "model": "A"})).expect(201);
    assert_eq!(fleet.state(&newer), "confirmed V3");
}

#[test]
fn an_expiry_makes_room_for_the_displaced() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let displaced = fleet.take(in_may(5, 3));
    let broken = break_down(&fleet, "V1", in_may(5, 1));
    fleet.take(with(in_may(7, 1), json!({"hold_seconds": 30})));
    mend(&fleet, &broken);
    assert_eq!(fleet.state(&displaced), "displaced");

    app.advance(SignedDuration::from_secs(30));
    fleet.refuse(in_may(7, 1));
    assert_eq!(fleet.state(&displaced), "confirmed V1");
}

#[test]
fn a_displaced_hold_still_expires_and_is_confirmed_only_once_it_has_cars() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let hold = |day, seconds: u32| fleet.take(with(in_may(day, 1), json!({"hold_seconds": seconds})));
    let (lapsing, kept) = (hold(5, 60), hold(6, 61));
    let broken = break_down(&fleet, "V1", in_may(5, 2));
    fleet.act(&kept, "confirm").expect_problem(409, "wrong_status");

    app.advance(SignedDuration::from_secs(60));
    mend(&fleet, &broken);
    assert_eq!([fleet.state(&lapsing), fleet.state(&kept)], ["expired", "held V1"]);
    assert_eq!(fleet.act(&kept, "confirm").expect(200)["status"], "confirmed");
}

#[test]
fn a_displaced_booking_can_be_amended_to_fit_or_cancelled() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let (moved, dropped, left) = (fleet.take(in_may(5, 1)), fleet.take(in_may(6, 1)), fleet.take(in_may(7, 1)));
    break_down(&fleet, "V1", in_may(5, 3));

    assert_eq!(fleet.amend(&moved, json!({"reference": "rang them"})).expect(200)["status"], "displaced");
    fleet.amend(&moved, json!({"days": 2})).expect_problem(409, "infeasible");
    fleet.act(&moved, "pickup").expect_problem(409, "wrong_status");
    fleet.amend(&moved, json!({"start_date": "2031-05-09"})).expect(200);
    fleet.act(&dropped, "cancel").expect(200);
    app.set_time("2031-05-08T00:00Z");
    assert_eq!([&moved, &dropped, &left].map(|booking| fleet.state(booking)), ["confirmed V1", "cancelled", "expired"]);
}
