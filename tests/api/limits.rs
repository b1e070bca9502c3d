//! What is at a limit is taken. What is past it is refused, and the limit named.

use std::num::NonZeroU32;
use std::sync::mpsc;
use std::thread;

use fleetfit_wire::{Role, limits};
use serde_json::{Value, json};

use super::{everything, invalid_at, with};
use crate::support::{App, request};

#[track_caller]
fn assert_names(detail: &str, limit: usize) {
    assert!(detail.replace(',', "").contains(&limit.to_string()), "{detail:?} does not name {limit}");
}

#[test]
fn a_value_may_reach_its_limit_and_not_pass_it() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let models = |count| (0..count).map(|number| format!("M{number}")).collect::<Vec<_>>();
    let cars: Value = models(1001).iter().map(|name| json!({"id": name, "model": name})).collect();
    fleet.post("/import", json!({"vehicles": cars})).expect(200);
    let day = request("2031-06-01", 1, &["M0"]);
    let check = |changes| fleet.post("/checks", json!({"requests": [with(&day, changes)]}));
    let text = |count| "é".repeat(count);

    let cases: [(_, _, &dyn Fn(usize) -> _); _] = [
        (limits::MODELS_PER_REQUEST, "/requests/0/models", &|count| check(json!({"models": models(count)}))),
        (limits::CARS_PER_REQUEST as usize, "/requests/0/quantity", &|count| check(json!({"quantity": count}))),
        (limits::PERIOD_DAYS as usize, "/requests/0/days", &|count| check(json!({"days": count}))),
        (limits::TEXT_CHARS, "/requests/0/reference", &|count| check(json!({"reference": text(count)}))),
        (limits::REQUESTS_PER_BATCH, "/requests", &|count| {
            fleet.post("/checks", json!({"requests": vec![&day; count]}))
        }),
        (limits::BUDGET_MS as usize, "/budget_ms", &|ms| {
            fleet.post("/checks", json!({"requests": [day], "budget_ms": ms}))
        }),
        (limits::BUDGET_MS as usize, "/budget_ms", &|ms| {
            app.post(&format!("/v1/feasibility?budget_ms={ms}"), json!({}))
        }),
        (limits::NAME_CHARS, "/id", &|count| fleet.post("/vehicles", json!({"id": text(count), "model": "M0"}))),
        (limits::HOLD_SECONDS as usize, "/hold_seconds", &|s| {
            fleet.post("/bookings", with(&day, json!({"hold_seconds": s})))
        }),
        (limits::TURNAROUND_MINUTES as usize, "/turnaround_minutes", &|m| {
            fleet.patch("", json!({"turnaround_minutes": m}))
        }),
        (limits::FREEZE_MINUTES as usize, "/freeze_minutes", &|minutes| {
            fleet.patch("", json!({"freeze_minutes": minutes}))
        }),
        (limits::PAGE_ITEMS as usize, "/limit", &|count| fleet.get(&format!("/vehicles?limit={count}"))),
        (limits::WAIT_SECONDS as usize, "/wait_seconds", &|s| fleet.get(&format!("/events?wait_seconds={s}"))),
    ];
    for (limit, pointer, send) in cases {
        assert_names(&invalid_at(send(limit + 1), pointer), limit);
        let response = send(limit);
        assert!((200..300).contains(&response.status), "{response:?}");
    }

    check(json!({"start_date": "2041-04-30"})).expect(200);
    let problem = check(json!({"start_date": "2041-05-03"})).expect_problem(422, "invalid");
    assert_names(problem["errors"][0]["detail"].as_str().unwrap(), limits::HORIZON_YEARS as usize);
}

#[test]
fn a_fleet_cannot_grow_past_its_limits() {
    let app = App::start();
    let fleet = app.fleet(&[("first", "first")]);
    let before = everything(&fleet);
    for (limit, models) in [(limits::VEHICLES_PER_FLEET, 1), (limits::MODELS_PER_FLEET, usize::MAX)] {
        let cars: Value = (0..limit).map(|n| json!({"id": n.to_string(), "model": (n % models).to_string()})).collect();
        let problem = fleet.post("/import", json!({"vehicles": cars})).expect_problem(422, "invalid");
        assert_names(problem["errors"][0]["detail"].as_str().unwrap(), limit);
    }
    assert_eq!(everything(&fleet), before);
}

/// This client, like most, reads nothing until it has sent all.
#[test]
fn a_body_may_reach_its_limit_and_not_pass_it() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let post = |path, body: &Value, size| {
        let mut bytes = vec![b' '; size];
        serde_json::to_writer(&mut bytes[..], body).unwrap();
        fleet.send_bytes("POST", path, "application/json", &bytes)
    };
    let day = request("2031-06-01", 1, &["CDMR"]);
    for (path, limit) in [("/bookings", limits::BODY_BYTES), ("/import", limits::DOCUMENT_BYTES)] {
        let problem = post(path, &day, limit + 1).expect_problem(413, "too_large");
        assert_names(problem["detail"].as_str().unwrap(), limit >> 20);
    }
    post("/bookings", &day, limits::BODY_BYTES).expect(201);
}

#[test]
fn a_rate_limit_holds_back_one_key_and_not_another() {
    let app = App::start_with(|settings| settings.api.rate_limit = NonZeroU32::new(1));
    // Through another process, so that the admin key has used none of its rate in this one.
    let hasty = app.with_key(&app.another().key(Role::Manager, None, &[]));
    hasty.get("/v1/fleets").expect(200);

    let refused = (0..60).map(|_| hasty.get("/v1/fleets")).find(|response| response.status != 200).unwrap();
    assert_eq!(refused.header("Retry-After"), Some("1"));
    assert_names(refused.expect_problem(429, "rate_limited")["detail"].as_str().unwrap(), 1);
    app.get("/v1/fleets").expect(200);
    hasty.get("/readyz").expect(200);
}

#[test]
fn only_so_many_may_wait_for_events() {
    let app = App::start_with(|settings| settings.service.long_polls = 1);
    let fleet = app.fleet(&[]);
    let (answer, answers) = mpsc::channel();
    thread::scope(|scope| {
        for _ in 0..2 {
            scope.spawn(|| answer.send(fleet.get("/events?after=1&wait_seconds=60")).unwrap());
        }
        let refused = answers.recv().unwrap();
        fleet.post("/vehicles", json!({"id": "A", "model": "CDMR"})).expect(201);
        assert_eq!(refused.header("Retry-After"), Some("1"), "{refused:?}");
        assert_names(refused.expect_problem(503, "busy")["detail"].as_str().unwrap(), 1);
        assert_eq!(answers.recv().unwrap().expect(200)["items"][0]["type"], "vehicle.created");
    });
}
