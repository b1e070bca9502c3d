//! Amending, pinning and the freeze.

use super::*;
use crate::support::App;

#[test]
fn a_booking_never_clashes_with_itself() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.take(in_may(5, 3));
    let period = |patch| {
        let amended = fleet.amend(&booking, patch).expect(200);
        format!("{:.16} {:.16}", amended["starts_at"].as_str().unwrap(), amended["ends_at"].as_str().unwrap())
    };

    assert_eq!(period(json!({"start_date": "2031-05-06"})), "2031-05-06T00:00 2031-05-09T00:00");
    assert_eq!(period(json!({"days": 5})), "2031-05-06T00:00 2031-05-11T00:00");
    assert_eq!(period(json!({"ends_at": "2031-05-10T12:00"})), "2031-05-06T00:00 2031-05-10T12:00");
    assert_eq!(period(json!({"starts_at": "2031-05-06T09:00"})), "2031-05-06T09:00 2031-05-10T12:00");
    assert_eq!(period(json!({"start_date": "2031-05-07"})), "2031-05-07T09:00 2031-05-11T12:00");
    fleet.take(in_may(5, 2));
}

#[test]
fn a_form_read_before_a_reshuffle_can_be_sent_back() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.take(on("V1", in_may(5, 3)));
    fleet.post("/maintenance", block("V1", in_may(5, 1))).expect(201);

    let form = with(on("V1", in_may(5, 3)), json!({"pinned": false, "reference": "new"}));
    assert_eq!(fleet.amend(&booking, form).expect(200)["reference"], "new");
    assert_eq!(fleet.state(&booking), "confirmed V2");
    fleet.amend(&booking, json!({"vehicles": ["V1"]})).expect_problem(409, "infeasible");
}

#[test]
fn models_quantity_and_cars_can_change() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "A"), ("V3", "B")]);
    let booking = fleet.take(on("V1", in_may(5, 3)));
    let after = |patch| {
        fleet.amend(&booking, patch).expect(200);
        fleet.state(&booking)
    };

    assert_eq!(after(json!({"quantity": 2})), "confirmed V1 V2");
    assert_eq!(after(json!({"quantity": 1})), "confirmed V1");
    assert_eq!(after(json!({"models": ["B"]})), "confirmed V3");
    let other = fleet.take(on("V2", in_may(6, 1)));
    assert_eq!(after(json!({"models": ["A"], "vehicles": ["V2"]})), "confirmed V2");
    assert_eq!(fleet.state(&other), "confirmed V1");
}

#[test]
fn a_refused_amendment_leaves_everything_as_it_was() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.reread(&fleet.take(in_may(5, 2)));
    fleet.take(in_may(7, 2));
    let before = (fleet.get("/export").expect(200), fleet.list("/events"));

    let refusal = fleet.amend(&booking, json!({"days": 3, "reference": "longer"})).expect_problem(409, "infeasible");
    assert_eq!(refusal["booking"], booking);
    assert_eq!((fleet.get("/export").expect(200), fleet.list("/events")), before);
    fleet.refuse(in_may(5, 1));
}

#[test]
fn a_booking_that_is_out_keeps_its_car_and_others_move() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let (out, next) = (fleet.take(on("V1", in_may(1, 2))), fleet.take(on("V1", in_may(3, 2))));
    fleet.act(&out, "pickup").expect(200);
    app.set_time("2031-05-02T12:00Z");

    assert_eq!(fleet.amend(&out, json!({"days": 4})).expect(200)["decision"]["moved"], 1);
    assert_eq!([fleet.state(&out), fleet.state(&next)], ["active V1", "confirmed V2"]);
    fleet.amend(&out, json!({"days": 2})).expect(200);
    fleet.take(in_may(3, 2));

    fleet.amend(&out, json!({"days": 1})).expect_problem(422, "invalid");
    for patch in [json!({"vehicles": ["V2"]}), json!({"quantity": 2}), json!({"start_date": "2031-05-02"})] {
        fleet.amend(&out, patch).expect_problem(409, "wrong_status");
    }
}

#[test]
fn a_booking_that_is_out_is_not_extended_into_maintenance() {
    for turnaround in [0, 120] {
        let app = App::start();
        let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": turnaround}), TWO_CARS);
        let out = fleet.take(on("V1", between("01T09:00", "02T09:00")));
        fleet.act(&out, "pickup").expect(200);
        fleet.post("/maintenance", block("V1", between("02T12:00", "02T12:30"))).expect(201);

        fleet.amend(&out, json!({"ends_at": "2031-05-02T12:00"})).expect(200);
        let refusal =
            fleet.amend(&out, forced(json!({"ends_at": "2031-05-02T12:01"}))).expect_problem(409, "infeasible");
        assert_eq!(refusal["reason"]["vehicles"], json!(["V1"]));
    }
}

#[test]
fn a_pinned_booking_is_not_moved_until_it_is_unpinned() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "B")]);
    let booking = fleet.take(with(in_may(5, 2), json!({"models": ["A", "B"]})));
    fleet.amend(&booking, json!({"pinned": true})).expect(200);

    fleet.refuse(in_may(5, 1));
    let refusal = fleet.post("/maintenance", block("V1", in_may(5, 1))).expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["kind"], "vehicle_unavailable");

    fleet.amend(&booking, json!({"pinned": false})).expect(200);
    fleet.take(in_may(5, 1));
    assert_eq!(fleet.state(&booking), "confirmed V2");
}

#[test]
fn a_booking_stops_moving_when_its_start_comes_within_the_freeze() {
    for (freeze, last_free, frozen) in [(0, "02T09:59", "02T10:00"), (120, "02T07:59", "02T08:00")] {
        let app = App::start();
        let fleet = app.fleet_with(json!({"id": "test", "freeze_minutes": freeze}), &[("V1", "A"), ("V2", "B")]);
        fleet.take(with(between("02T10:00", "04T10:00"), json!({"models": ["A", "B"]})));
        let verdict_at = |time| {
            app.set_time(&format!("2031-05-{time}Z"));
            fleet.post("/checks", json!({"requests": [in_may(3, 1)]})).expect(200)["verdict"].clone()
        };
        assert_eq!([verdict_at(last_free), verdict_at(frozen)], ["feasible", "infeasible"]);
    }
}

#[test]
fn a_frozen_booking_put_off_may_change_cars_again() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "freeze_minutes": 24 * 60}), TWO_CARS);
    let booking = fleet.take(on("V1", in_may(2, 1)));
    fleet.post("/maintenance", block("V1", in_may(3, 5))).expect(201);

    fleet.amend(&booking, json!({"days": 2})).expect_problem(409, "infeasible");
    fleet.amend(&booking, json!({"start_date": "2031-05-04"})).expect(200);
    assert_eq!(fleet.state(&booking), "confirmed V2");
}

#[test]
fn a_forced_amendment_displaces_others_but_cannot_make_cars() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let (other, booking) = (fleet.take(in_may(7, 2)), fleet.take(in_may(5, 2)));

    fleet.amend(&booking, forced(json!({"quantity": 2}))).expect_problem(409, "infeasible");
    assert_eq!(fleet.amend(&booking, forced(json!({"days": 3}))).expect(200)["displaced"], json!([id(&other)]));
    assert_eq!([fleet.state(&booking), fleet.state(&other)], ["confirmed V1", "displaced"]);

    fleet.amend(&booking, json!({"days": 2})).expect(200);
    assert_eq!(fleet.state(&other), "confirmed V1");
}
