//! Bad input gets a problem that says which value and why, and changes nothing.

use serde_json::json;

use super::{everything, invalid_at, with};
use crate::support::{App, id, request};

#[test]
fn a_bad_request_is_refused_alike_on_every_route_that_takes_one() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let good = request("2031-06-01", 3, &["CDMR"]);
    let timed = |from: &str, to: &str| json!({"start_date": null, "days": null, "starts_at": from, "ends_at": to});
    let booking = format!("/bookings/{}", id(&fleet.book("2031-07-01", 1, &["CDMR"])));
    let before = everything(&fleet);

    for (changes, pointer) in [
        (json!({"colour": "red"}), "/colour"),
        (json!({"days": 0}), "/days"),
        (json!({"days": -1}), "/days"),
        (json!({"days": 1.5}), "/days"),
        (json!({"days": "3"}), "/days"),
        (json!({"days": u32::MAX}), "/days"),
        (json!({"quantity": 0}), "/quantity"),
        (json!({"quantity": 4_000_000_000_u32}), "/quantity"),
        (json!({"quantity": u64::MAX}), "/quantity"),
        (json!({"start_date": "2031-04-30"}), "/start_date"),
        (json!({"start_date": "2031-02-30"}), "/start_date"),
        (json!({"start_date": "2031-06-01T10:00"}), "/start_date"),
        (json!({"models": []}), "/models"),
        (json!({"models": "CDMR"}), "/models"),
        (json!({"models": ["CDMR", "XXXX"]}), "/models/1"),
        (json!({"models": ["CD\0MR"]}), "/models/0"),
        (json!({"models": [null]}), "/models/0"),
        (json!({"vehicles": ["Z"], "pinned": true}), "/vehicles/0"),
        (json!({"reference": "a\0b"}), "/reference"),
        (timed("2031-06-01T10:00", "2031-06-01T10:00"), "/ends_at"),
        (timed("2031-06-01T10:00:30Z", "2031-06-02T10:00"), "/starts_at"),
        (timed("noon", "2031-06-02T10:00"), "/starts_at"),
    ] {
        let bad = with(&good, changes);
        invalid_at(fleet.post("/bookings", bad.clone()), pointer);
        invalid_at(fleet.post("/alternatives", bad.clone()), pointer);
        invalid_at(fleet.patch(&booking, bad.clone()), pointer);
        for path in ["/checks", "/bookings/batch"] {
            invalid_at(fleet.post(path, json!({"requests": [good, bad]})), &format!("/requests/1{pointer}"));
        }
    }
    assert_eq!(everything(&fleet), before);
}

#[test]
fn a_bad_value_in_any_other_body_is_pointed_at() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let good = request("2031-06-01", 3, &["CDMR"]);
    let block = json!({"vehicle": "A", "start_date": "2031-06-01", "days": 1});
    let before = everything(&fleet);

    for (path, body, pointer) in [
        ("/bookings", json!([]), ""),
        ("/bookings", json!({"start_date": "2031-06-01", "models": ["CDMR"]}), "/days"),
        ("/bookings", json!({"start_date": "2031-06-01", "days": 1}), "/models"),
        ("/bookings", with(&good, json!({"hold_seconds": 0})), "/hold_seconds"),
        ("/bookings", with(&good, json!({"force": true})), "/force"),
        ("/bookings/batch", json!({"requests": []}), "/requests"),
        ("/checks", json!({"requests": [["2031-06-01", 1]]}), "/requests/0"),
        ("/vehicles", json!({"id": "B"}), "/model"),
        ("/vehicles", json!({"id": " ", "model": "CDMR"}), "/id"),
        ("/vehicles", json!({"id": "B\0", "model": "CDMR"}), "/id"),
        ("/vehicles", json!({"id": "..", "model": "CDMR"}), "/id"),
        ("/vehicles", json!({"id": "B", "model": ""}), "/model"),
        ("/maintenance", with(&block, json!({"vehicle": "Z"})), "/vehicle"),
        ("/maintenance", with(&block, json!({"days": 0})), "/days"),
        ("/maintenance", with(&block, json!({"note": "\0"})), "/note"),
        ("/replan", json!({"dry_run": "yes"}), "/dry_run"),
    ] {
        invalid_at(fleet.post(path, body), pointer);
    }
    for (body, pointer) in [
        (json!({"id": ""}), "/id"),
        (json!({"id": "a\0"}), "/id"),
        (json!({"id": "."}), "/id"),
        (json!({"id": "new", "name": "a\0"}), "/name"),
        (json!({"id": "new", "time_zone": "Mars/Olympus"}), "/time_zone"),
    ] {
        invalid_at(app.post("/v1/fleets", body), pointer);
    }
    invalid_at(fleet.patch("", json!({"id": "other"})), "/id");
    fleet.post("/vehicles", json!({"id": " a ", "model": "IDAR"})).expect_problem(409, "already_exists");
    app.post("/v1/fleets", json!({"id": "test", "name": "Again"})).expect_problem(409, "already_exists");

    assert_eq!(everything(&fleet), before);
    assert_eq!(app.list("/v1/fleets").len(), 1);
    // No refused vehicle has left its model behind.
    invalid_at(fleet.post("/bookings", request("2031-06-01", 1, &["IDAR"])), "/models/0");
}

#[test]
fn nothing_is_stored_that_some_time_zone_would_date_before_1900() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let block = |start| json!({"vehicle": "A", "starts_at": start, "ends_at": "1900-01-03T00:00Z"});
    let path = format!("/maintenance/{}", id(&fleet.post("/maintenance", block("1900-01-02T00:00Z")).expect(201)));
    for start in ["1900-01-01T00:00+01:00", "1900-01-01T00:00Z"] {
        invalid_at(fleet.post("/maintenance", block(start)), "/starts_at");
        invalid_at(fleet.patch(&path, block(start)), "/starts_at");
    }
    let history = json!({"bookings": [request("1900-01-01", 1, &["CDMR"])]});
    invalid_at(fleet.post("/import", history), "/bookings/0/start_date");

    fleet.patch("", json!({"time_zone": "Etc/GMT+12"})).expect(200);
    fleet.patch(&path, json!({"note": "Old"})).expect(200);
    assert_eq!(fleet.list("/events").last().unwrap()["maintenance"]["start_date"], "1900-01-01");
}

#[test]
fn a_bad_query_is_pointed_at() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    for (path, pointer, cause) in [
        ("/bookings?staus=held", "/staus", "not a known field"),
        ("/bookings?status=lost", "/status/0", "`confirmed`"),
        ("/bookings?limit=many", "/limit", "whole number"),
        ("/bookings?limit=-1", "/limit", "whole number"),
        ("/bookings?limit=99999999999", "/limit", "too large"),
        ("/bookings?limit=1&limit=2", "/limit", "twice"),
        ("/bookings?reference=a%00", "/reference", "NUL"),
        ("/bookings?reference=%FF", "/reference", "UTF-8"),
        ("/calendar?days=1", "/start_date", "required"),
        ("/calendar?start_date=1/6/2031&days=1", "/start_date", "YYYY-MM-DD"),
        ("/calendar?start_date=2031-06-01&days=0", "/days", "1"),
        ("/availability?start_date=2031-06-01&days=1&models=XXXX", "/models/0", "XXXX"),
        ("/events?after=9223372036854775808", "/after", "at most"),
        ("/export?format=csv", "/format", "not a known field"),
    ] {
        let detail = invalid_at(fleet.get(path), pointer);
        assert!(detail.contains(cause), "{path}: {detail}");
    }
    // It belongs in the body, and to overlook it here would change the plan.
    invalid_at(fleet.post_empty("/replan?dry_run=true"), "/dry_run");
}

#[test]
fn a_body_is_json_whatever_its_type_says() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let post = |body: &[u8]| fleet.send_bytes("POST", "/bookings", "application/x-www-form-urlencoded", body);
    let before = everything(&fleet);

    for body in [&b""[..], b"days=3", b"{\"days\": 3", b"{} {}", b"{\"days\": NaN}", b"{\"reference\": \"\xe9\"}"] {
        post(body).expect_problem(400, "malformed");
    }
    let problem = post(b"{\"days\": 3,\n}").expect_problem(400, "malformed");
    assert!(problem["detail"].as_str().unwrap().contains("line 2 column 1"), "{problem}");
    invalid_at(post(br#"{"days": 3, "days": 4}"#), "/days");
    invalid_at(post(br#"{"reference": "\ud800"}"#), "/reference");
    assert_eq!(everything(&fleet), before);

    post(request("2031-06-01", 1, &["CDMR"]).to_string().as_bytes()).expect(201);
}

#[test]
fn a_path_that_names_nothing_is_404_and_a_wrong_method_405() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let long = "x".repeat(10_000);
    for name in ["nothing", "%00", "%FF", "%20", "-1", "18446744073709551616", &long] {
        app.get(&format!("/v1/fleets/{name}")).expect_problem(404, "not_found");
        app.in_fleet(name).post("/bookings", request("2031-06-01", 1, &["CDMR"])).expect_problem(404, "not_found");
        for list in ["vehicles", "maintenance", "bookings"] {
            fleet.get(&format!("/{list}/{name}")).expect_problem(404, "not_found");
            fleet.patch(&format!("/{list}/{name}"), json!({})).expect_problem(404, "not_found");
        }
        fleet.post_empty(&format!("/bookings/{name}/cancel")).expect_problem(404, "not_found");
    }
    for path in ["/v1/nothing", "/v2/fleets", "/nothing.js", "/docs/nothing.js"] {
        app.get(path).expect_problem(404, "not_found");
    }

    for (method, path, allowed) in [("PUT", "/v1/fleets/test", "GET,HEAD,PATCH,DELETE"), ("POST", "/docs", "GET,HEAD")]
    {
        let response = app.send(method, path, None);
        assert_eq!(response.header("Allow"), Some(allowed));
        response.expect_problem(405, "method_not_allowed");
    }
}
