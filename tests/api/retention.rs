//! Events that are kept only for a time.

use fleetfit_wire::Role;
use jiff::SignedDuration;
use serde_json::{Value, json};

use super::{each, invalid_at};
use crate::support::{App, Client, Receiver, id};

fn keeping(days: Option<u16>) -> App {
    App::start_with_webhooks(|settings| settings.service.keep_events_days = days)
}

fn tidy_after(app: &App, days: i64) {
    app.advance(SignedDuration::from_hours(24 * days));
    app.block_on(app.service().tidy()).unwrap();
}

fn seqs(client: &Client, query: &str) -> Value {
    each(&json!(client.list(&format!("/events{query}"))), "seq")
}

#[test]
fn by_default_every_event_is_kept() {
    let app = keeping(None);
    let fleet = app.fleet(&[("A", "CDMR")]);
    tidy_after(&app, 5_000);
    assert_eq!(seqs(&fleet, "?after=0"), json!([1, 2]));
}

#[test]
fn a_reader_that_has_missed_a_deleted_event_is_told_so() {
    let app = keeping(Some(7));
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
    web.book("2032-06-01", 1, &["CDMR"]);
    fleet.book("2032-06-02", 1, &["CDMR"]);
    let fifth = id(&fleet.list("/events")[4]);
    tidy_after(&app, 7);
    assert_eq!(seqs(&fleet, "?after=0"), json!([1, 2, 3, 4, 5]));
    web.book("2032-06-03", 1, &["CDMR"]);
    fleet.book("2032-06-04", 1, &["CDMR"]);
    tidy_after(&app, 1);

    let problem = fleet.get("/events?after=4").expect_problem(410, "events_expired");
    assert!(problem["detail"].as_str().unwrap().contains("up to 5"), "{problem}");
    fleet.get("/events?cursor=2").expect_problem(410, "events_expired");
    assert_eq!([seqs(&fleet, ""), seqs(&fleet, &format!("?after=5&after_id={fifth}"))], [json!([6, 7]), json!([6, 7])]);
    // What other channels have lost is nothing to it.
    assert_eq!(seqs(&web, "?after=4"), json!([6]));
    web.get("/events?after=3").expect_problem(410, "events_expired");

    tidy_after(&app, 100);
    assert_eq!(seqs(&fleet, ""), json!([7]));
}

#[test]
fn a_process_that_slept_through_deleted_events_reads_the_fleet_again() {
    let app = keeping(Some(1));
    let (fleet, other) = (app.fleet(&[("A", "CDMR")]), app.another());
    other.in_fleet("test").get("").expect(200);
    fleet.book("2032-06-01", 1, &["CDMR"]);
    let vehicles: Vec<_> = (0..10_050).map(|car| json!({"id": format!("V{car}"), "model": "VAN"})).collect();
    fleet.post("/import", json!({"vehicles": vehicles})).expect(200);
    tidy_after(&app, 2);
    assert_eq!(app.database.sql("SELECT count(*) FROM events"), "1");

    let again = crate::support::request("2032-06-01", 1, &["CDMR"]);
    other.in_fleet("test").post("/bookings", again).expect_problem(409, "infeasible");
    other.expect_memory_to_match("test");
}

#[test]
fn events_are_kept_for_a_webhook_only_while_it_is_enabled() {
    let (app, receiver) = (keeping(Some(1)), Receiver::answering(|_| Some(500)));
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR")]);
    let made = fleet.post("/webhooks", json!({"url": receiver.url(), "after": 1})).expect(201);
    let path = format!("/webhooks/{}", id(&made));
    tidy_after(&app, 2);
    assert_eq!(seqs(&fleet, ""), json!([2, 3, 4]));

    fleet.patch(&path, json!({"enabled": false})).expect(200);
    tidy_after(&app, 0);
    assert!(invalid_at(fleet.patch(&path, json!({"enabled": true})), "/after").contains("at least 3"));
    fleet.patch(&path, json!({"enabled": true, "after": 3})).expect(200);
}

#[test]
fn an_erased_fleet_leaves_no_webhook_and_no_note_of_deleted_events() {
    let (app, receiver) = (keeping(Some(1)), Receiver::new());
    let fleet = app.fleet(&[("A", "CDMR")]);
    fleet.post("/webhooks", json!({"url": receiver.url()})).expect(201);
    tidy_after(&app, 2);
    let rows = || app.database.sql("SELECT (SELECT count(*) FROM webhooks) + (SELECT count(*) FROM forgotten_events)");
    assert_eq!(rows(), "2");
    fleet.delete("").expect(204);
    assert_eq!(rows(), "0");
}
