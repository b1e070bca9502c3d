//! `Idempotency-Key`.

use fleetfit_wire::Role;
use jiff::SignedDuration;
use serde_json::{Value, json};

use super::{everything, invalid_at};
use crate::support::{App, Client, id, request};

fn keyed(client: &Client, key: &str) -> Client {
    client.with_header("Idempotency-Key", key)
}

#[test]
fn every_write_sent_again_gets_its_first_answer_and_changes_nothing() {
    let mut app = App::start();
    let mut sent = Vec::new();
    let mut write = |method, path: &str, body: Option<Value>| {
        let (client, path) = (keyed(&app, &format!("write-{}", sent.len())), format!("/v1/fleets{path}"));
        let first = client.send(method, &path, body.clone());
        assert!((200..300).contains(&first.status), "{first:?}");
        let answer = first.json.clone();
        sent.push((client, method, path, body, first));
        answer
    };
    write("POST", "", Some(json!({"id": "test"})));
    write("PATCH", "/test", Some(json!({"name": "Renamed"})));
    write("POST", "/test/vehicles", Some(json!({"id": "A", "model": "CDMR"})));
    write("PATCH", "/test/vehicles/A", Some(json!({"retired_from": "2035-01-01"})));
    write("POST", "/test/import", Some(json!({"bookings": [request("2031-09-01", 1, &["CDMR"])]})));
    let block =
        write("POST", "/test/maintenance", Some(json!({"vehicle": "A", "start_date": "2031-08-01", "days": 1})));
    write("PATCH", &format!("/test/maintenance/{}", id(&block)), Some(json!({"days": 2})));
    write("DELETE", &format!("/test/maintenance/{}", id(&block)), None);
    let hold = json!({"start_date": "2031-05-01", "days": 1, "models": ["CDMR"], "hold_seconds": 600});
    let booking = format!("/test/bookings/{}", id(&write("POST", "/test/bookings", Some(hold))));
    write("PATCH", &booking, Some(json!({"days": 2})));
    for step in ["confirm", "pickup", "return"] {
        write("POST", &format!("{booking}/{step}"), None);
    }
    let batch = write("POST", "/test/bookings/batch", Some(json!({"requests": [request("2031-06-01", 1, &["CDMR"])]})));
    write("POST", &format!("/test/bookings/{}/cancel", id(&batch["bookings"][0])), None);
    write("POST", "/test/replan", None);

    app.advance(SignedDuration::from_hours(24));
    app.restart();
    let before = everything(&app.in_fleet("test"));
    for (client, method, path, body, first) in sent {
        let again = client.send(method, &path, body);
        assert_eq!((again.status, &again.json), (first.status, &first.json), "{again:?}");
        assert_eq!(
            ["ETag", "Location"].map(|name| again.header(name)),
            ["ETag", "Location"].map(|name| first.header(name))
        );
        client.patch("/v1/fleets/test", json!({"name": "Other"})).expect_problem(422, "idempotency_mismatch");
    }
    assert_eq!(everything(&app.in_fleet("test")), before);
}

#[test]
fn the_same_request_may_be_written_another_way() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let first = keyed(&fleet, "order 1").book("2031-06-01", 1, &["CDMR"]);

    let respelt = br#" { "start_date" : "2031-06-01", "models": ["\u0043DMR"], "days": 1 } "#;
    assert_eq!(keyed(&fleet, "\"order 1\"").send_bytes("POST", "/bookings", "text/plain", respelt).expect(201), first);
    let longer = request("2031-06-01", 2, &["CDMR"]);
    keyed(&fleet, "order 1").post("/bookings", longer).expect_problem(422, "idempotency_mismatch");
    assert_eq!(fleet.list("/bookings").len(), 1);

    let (cancelling, cancel) = (keyed(&fleet, "cancel 1"), format!("/bookings/{}/cancel", id(&first)));
    assert_eq!(cancelling.post_empty(&cancel).expect(200), cancelling.post(&cancel, json!({})).expect(200));
}

#[test]
fn a_proved_refusal_is_remembered_and_other_errors_are_not() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    fleet.book("2031-06-01", 1, &["CDMR"]);
    let (full, unknown) = (request("2031-06-01", 1, &["CDMR"]), request("2031-06-01", 1, &["IDAR"]));
    let refusal = keyed(&fleet, "full").post("/bookings", full.clone()).expect_problem(409, "infeasible");
    invalid_at(keyed(&fleet, "unknown").post("/bookings", unknown.clone()), "/models/0");

    for (id, model) in [("B", "CDMR"), ("C", "IDAR")] {
        fleet.post("/vehicles", json!({"id": id, "model": model})).expect(201);
    }
    assert_eq!(keyed(&fleet, "full").post("/bookings", full).expect(409), refusal);
    assert_eq!(fleet.list("/turndowns?start_date=2031-06-01&days=1").len(), 1);
    keyed(&fleet, "unknown").post("/bookings", unknown).expect(201);
}

#[test]
fn keys_belong_to_a_fleet_and_a_channel_or_else_to_the_api_key() {
    let app = App::start();
    let cars = ["A", "B", "C", "D"].map(|id| (id, "CDMR"));
    let (fleet, other_fleet) = (app.fleet(&cars), app.fleet_with(json!({"id": "other"}), &cars[..1]));
    let book = |fleet: &Client, role, channel| {
        id(&keyed(&fleet.with_key(&app.key(role, channel, &[])), "1").book("2031-06-01", 1, &["CDMR"]))
    };

    assert_eq!(book(&fleet, Role::Booking, Some("web")), book(&fleet, Role::Booking, Some("web")));
    book(&fleet, Role::Booking, Some("broker"));
    book(&fleet, Role::Manager, None);
    book(&fleet, Role::Manager, None);
    book(&other_fleet, Role::Booking, Some("web"));
    assert_eq!((fleet.list("/bookings").len(), other_fleet.list("/bookings").len()), (4, 1));
}

#[test]
fn a_key_that_cannot_be_kept_is_refused() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    for key in ["", "\"\"", "a\tb", &"k".repeat(256)] {
        invalid_at(keyed(&fleet, key).post("/bookings", request("2031-06-01", 1, &["CDMR"])), "/Idempotency-Key");
    }
    keyed(&fleet, &"k".repeat(255)).book("2031-06-01", 1, &["CDMR"]);
}
