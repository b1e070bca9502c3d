//! A booking's rules hold by every way in.

use jiff::SignedDuration;

use super::*;
use crate::support::App;

fn import_file(fleet: &Client, file: &str) -> Response {
    fleet.send_bytes("POST", "/import/bookings", "text/csv", file.as_bytes())
}

#[test]
fn a_booking_that_is_out_is_not_extended_into_maintenance_that_has_begun() {
    for turnaround in [0, 120] {
        let app = App::start();
        let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": turnaround}), ONE_CAR);
        let booking = fleet.take(between("01T09:00", "01T10:00"));
        fleet.act(&booking, "pickup").expect(200);
        fleet.post("/maintenance", forced(block("V1", between("01T09:30", "01T11:30")))).expect(201);
        let extend = |to: &str| fleet.amend(&booking, forced(json!({"ends_at": format!("2031-05-{to}")})));

        extend("01T19:00").expect_problem(409, "infeasible");
        extend("01T09:45").expect(200);
        app.set_time("2031-05-01T10:00Z");
        extend("01T10:10").expect_problem(409, "infeasible");
        app.set_time("2031-05-01T11:30Z");
        assert_eq!(extend("01T19:00").expect(200)["overdue"], false);
    }
}

#[test]
fn a_booking_that_is_out_keeps_a_model_of_its_car() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "B")]);
    let booking = fleet.take(in_may(1, 2));
    fleet.act(&booking, "pickup").expect(200);
    for cars in [json!({}), json!({"vehicles": ["V1"]}), json!({"vehicles": ["V1"], "pinned": false})] {
        fleet.amend(&booking, with(cars, json!({"models": ["B"]}))).expect_problem(409, "wrong_status");
    }
    fleet.amend(&booking, json!({"models": ["B", "A"]})).expect(200);

    fleet.patch("/vehicles/V1", forced(json!({"model": "C"}))).expect(200);
    fleet.amend(&booking, json!({"models": ["B", "A"], "vehicles": ["V1"], "days": 3})).expect(200);
}

#[test]
fn the_cars_that_a_form_sends_back_are_only_a_preference() {
    let app = App::start();
    let cars = [("V1", "A"), ("V2", "A"), ("V3", "B")];
    let fleet = app.fleet_with(json!({"id": "test", "freeze_minutes": 1440}), &cars);
    let form = |more| with(json!({"vehicles": ["V1"], "pinned": false}), more);
    let (soon, later) = (fleet.take(on("V1", between("01T10:00", "01T12:00"))), fleet.take(on("V1", in_may(5, 1))));
    let broken = fleet.post("/maintenance", forced(block("V1", in_may(1, 9)))).expect(201);

    for booking in [&soon, &later] {
        assert_eq!(fleet.amend(booking, form(json!({"reference": "x"}))).expect(200)["vehicles"], json!(["V2"]));
    }
    assert_eq!(fleet.amend(&later, form(json!({"models": ["B"]}))).expect(200)["vehicles"], json!(["V3"]));
    fleet.delete(&format!("/maintenance/{}", id(&broken))).expect(204);
    assert_eq!(fleet.amend(&soon, form(json!({"reference": "y"}))).expect(200)["vehicles"], json!(["V2"]));
    fleet.act(&soon, "pickup").expect(200);
    assert_eq!(fleet.amend(&soon, form(json!({"reference": "z"}))).expect(200)["vehicles"], json!(["V2"]));
}

#[test]
fn untidy_history_blocks_no_import_and_its_turnaround_holds_where_it_can() {
    let app = App::start();
    let history = ["V1", "V2", "V3"].map(|car| on(car, between("01T01:00", "01T08:30")));
    let live = [
        on("V1", between("01T08:50", "01T19:00")),
        with(on("V2", between("01T10:00", "01T19:00")), json!({"pinned": true})),
    ];
    let file = "start,end,models,vehicles,pinned
        2031-05-01 01:00,2031-05-01 08:30,A,V1,
        2031-05-01 01:00,2031-05-01 08:30,A,V2,
        2031-05-01 01:00,2031-05-01 08:30,A,V3,
        2031-05-01 08:50,2031-05-01 19:00,A,V1,
        2031-05-01 10:00,2031-05-01 19:00,A,V2,yes";
    for name in ["document", "file"] {
        let cars = [("V1", "A"), ("V2", "A"), ("V3", "A")];
        let fleet = app.fleet_with(json!({"id": name, "turnaround_minutes": 120}), &cars);
        match name {
            "file" => import_file(&fleet, file),
            _ => fleet.post("/import", json!({"bookings": ([&history[..], &live].concat())})),
        }
        .expect(200);
        fleet.refuse(between("01T10:29", "01T12:00"));
        assert_eq!(fleet.take(between("01T10:30", "01T12:00"))["vehicles"], json!(["V3"]));
        app.expect_memory_to_match(name);
    }
}

#[test]
fn an_import_refuses_a_pickup_in_the_future() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let out =
        |at: &str| json!({"bookings": [with(on("V1", in_may(1, 2)), json!({"status": "active", "picked_up_at": at}))]});
    let problem = fleet.post("/import", out("2031-05-09T09:00")).expect_problem(422, "invalid");
    assert_eq!(problem["errors"][0]["pointer"], "/bookings/0/picked_up_at");
    let file = "start,days,models,vehicles,status,picked_up_at\n2031-05-01,2,A,V1,active,2031-05-09 09:00";
    assert_eq!(import_file(&fleet, file).expect_problem(422, "invalid")["errors"][0]["column"], "picked_up_at");

    // The clock that made an export may have been a little ahead.
    fleet.post("/import", out("2031-05-01T09:03")).expect(200);
    fleet.act(&fleet.list("/bookings")[0], "return").expect(200);
}

#[test]
fn an_export_carries_a_turnaround_under_way() {
    let app = App::start();
    let settings = |name| json!({"id": name, "turnaround_minutes": 120});
    let old = app.fleet_with(settings("old"), ONE_CAR);
    let booking = old.take(in_may(1, 2));
    old.act(&booking, "pickup").expect(200);
    app.advance(SignedDuration::from_mins(30));
    old.act(&booking, "return").expect(200);

    let document = old.get("/export").expect(200);
    assert_eq!(document["bookings"], json!([]));
    let (by_document, by_file) = (app.fleet_with(settings("a"), &[]), app.fleet_with(settings("b"), ONE_CAR));
    by_document.post("/import", document.clone()).expect(200);
    assert_eq!(by_document.get("/export").expect(200), document);
    import_file(&by_file, &old.get("/export/bookings").text()).expect(200);
    for fleet in [&old, &by_document, &by_file] {
        fleet.refuse(between("01T11:29", "01T13:00"));
        fleet.take(between("01T11:30", "01T13:00"));
    }
    app.set_time("2031-05-01T11:30Z");
    assert_eq!(old.get("/export").expect(200).get("turnarounds"), None);
}
