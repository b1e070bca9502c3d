//! Importing and exporting a whole fleet.

use fleetfit_wire::Role;
use serde_json::json;

use super::{each, everything, invalid_at, with};
use crate::support::{App, id, request};

#[test]
fn an_export_imports_into_an_equal_fleet() {
    let app = App::start();
    let settings = json!({"id": "old", "time_zone": "Europe/Lisbon", "turnaround_minutes": 30});
    let old = app.fleet_with(settings, &[("A", "CDMR"), ("B", "Škoda"), ("C", "CDMR")]);
    old.patch("/vehicles/C", json!({"retired_from": "2031-09-01"})).expect(200);
    old.post("/maintenance", json!({"vehicle": "B", "start_date": "2031-06-10", "days": 2, "note": "Tyres"}))
        .expect(201);
    let june = request("2031-06-01", 3, &["CDMR", "Škoda"]);
    old.with_key(&app.key(Role::Booking, Some("web"), &[])).post("/bookings", june.clone()).expect(201);
    old.post("/bookings", with(&june, json!({"hold_seconds": 900, "reference": "H"}))).expect(201);
    old.post("/bookings", with(&june, json!({"vehicles": ["B"], "pinned": true}))).expect(201);
    for (day, step) in [("2031-05-01", "pickup"), ("2031-07-01", "cancel")] {
        old.post_empty(&format!("/bookings/{}/{step}", id(&old.book(day, 1, &["CDMR"])))).expect(200);
    }

    let document = old.get("/export").expect(200);
    assert_eq!(each(&document["bookings"], "status"), json!(["confirmed", "held", "confirmed", "active"]));
    assert_eq!(each(&document["bookings"], "channel"), json!(["web", null, null, null]));
    let new = app.fleet_with(json!({"id": "new"}), &[]);
    let added = new.post("/import", document.clone()).expect(200);
    assert_eq!(added, with(&added, json!({"vehicles": 3, "maintenance": 1, "bookings": 4})));
    assert_eq!(new.get("/export").expect(200), document);
}

#[test]
fn an_import_adds_all_of_it_or_nothing() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let (cars, day) = (json!([{"id": "B", "model": "CDMR"}]), request("2031-06-01", 1, &["CDMR"]));
    let import = |more| fleet.post("/import", with(&json!({"vehicles": cars}), more));
    let before = everything(&fleet);

    let problem = import(json!({"bookings": [day, day, day]})).expect_problem(409, "infeasible");
    assert_eq!(problem["reason"]["requests"], json!([0, 1, 2]));
    invalid_at(import(json!({"bookings": [day, request("2031-06-01", 1, &["XXXX"])]})), "/bookings/1/models/0");
    for setting in ["turnaround_minutes", "freeze_minutes"] {
        invalid_at(import(json!({setting: u32::MAX})), &format!("/{setting}"));
    }
    let stray = json!({"vehicle": "Z", "start_date": "2031-06-01", "days": 1});
    invalid_at(import(json!({"maintenance": [stray]})), "/maintenance/0/vehicle");
    import(json!({"vehicles": [cars[0], {"id": "a", "model": "IDAR"}]})).expect_problem(409, "already_exists");
    assert_eq!(everything(&fleet), before);

    assert_eq!(import(json!({"bookings": [day, day]})).expect(200)["bookings"], 2);
}

#[test]
fn a_document_may_be_larger_than_other_bodies_and_in_utf_16() {
    let app = App::start_with(|settings| settings.api.max_documents = 1);
    let fleet = app.fleet(&[]);
    let document =
        json!({"vehicles": [{"id": "A", "model": "Škoda"}], "bookings": [request("2031-06-01", 1, &["Škoda"])]});
    let text = format!("\u{feff}{document}{}", " ".repeat(600_000));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();

    // There is one slot, so each of these needs the one before to have given it back.
    assert_eq!(app.send_bytes("POST", "/v1/feasibility", "text/plain", &bytes).expect(200)["verdict"], "feasible");
    fleet.send_bytes("POST", "/import", "text/plain", &bytes[1..]).expect_problem(400, "malformed");
    assert_eq!(fleet.send_bytes("POST", "/import", "text/plain", &bytes).expect(200)["bookings"], 1);
}
