//! The rental desk: all that can happen to a booking between its making and its end.

mod amendments;
mod branches;
mod breakdowns;
mod cars;
mod corrections;
mod displaced;
mod dry_runs;
mod events;
mod fleet_changes;
mod handovers;
mod holds;
mod no_shows;
mod rules;
mod search;
mod simulation;
mod swaps;
mod times;
mod undo;

use serde_json::{Value, json};

use crate::support::{Client, Response, id};

/// A request for one car of model `A`, between two local times in May 2031 written as `"01T10:00"`.
fn between(start: &str, end: &str) -> Value {
    json!({"starts_at": format!("2031-05-{start}"), "ends_at": format!("2031-05-{end}"), "models": ["A"]})
}

/// A request for one car of model `A`, for whole days of May 2031.
fn in_may(first: u32, days: u32) -> Value {
    json!({"start_date": format!("2031-05-{first:02}"), "days": days, "models": ["A"]})
}

fn with(mut body: Value, more: Value) -> Value {
    body.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    body
}

/// The request would rather have this car.
fn on(car: &str, request: Value) -> Value {
    with(request, json!({"vehicles": [car]}))
}

/// Maintenance for the period of a request.
fn block(car: &str, mut request: Value) -> Value {
    request.as_object_mut().unwrap().remove("models");
    with(request, json!({"vehicle": car}))
}

fn pinned_to(car: &str, request: Value) -> Value {
    with(on(car, request), json!({"pinned": true}))
}

/// A time in May 2031 as answers show it, from `"01T10:00"`.
fn may(time: &str) -> Value {
    json!(format!("2031-05-{time}:00+00:00"))
}

#[track_caller]
fn expect_detail(response: Response, status: u16, code: &str, words: &str) {
    let problem = response.expect_problem(status, code);
    assert!(problem["detail"].as_str().unwrap().contains(words), "{problem}");
}

/// A new fleet `copy` from this one's export, which must then export the same.
#[track_caller]
fn copy_of(app: &Client, fleet: &Client) -> Client {
    let (document, copy) = (fleet.get("/export").expect(200), app.fleet_with(json!({"id": "copy"}), &[]));
    copy.post("/import", document.clone()).expect(200);
    assert_eq!(copy.get("/export").expect(200), document);
    copy
}

fn forced(body: Value) -> Value {
    with(body, json!({"force": true}))
}

trait Desk {
    fn take(&self, request: Value) -> Value;
    fn refuse(&self, request: Value) -> Value;
    fn act(&self, booking: &Value, action: &str) -> Response;
    fn step(&self, booking: &Value, step: &str, body: Value) -> Response;
    fn undo(&self, booking: &Value, step: &str) -> Response;
    /// Books it and picks it up.
    fn hand_over(&self, request: Value) -> Value;
    fn amend(&self, booking: &Value, patch: Value) -> Response;
    /// Its status and cars, as in `"confirmed V1 V2"`.
    fn state(&self, booking: &Value) -> String;
}

impl Desk for Client {
    #[track_caller]
    fn take(&self, request: Value) -> Value {
        self.post("/bookings", request).expect(201)
    }

    #[track_caller]
    fn refuse(&self, request: Value) -> Value {
        self.post("/bookings", request).expect_problem(409, "infeasible")
    }

    fn act(&self, booking: &Value, action: &str) -> Response {
        self.post_empty(&format!("/bookings/{}/{action}", id(booking)))
    }

    fn step(&self, booking: &Value, step: &str, body: Value) -> Response {
        self.post(&format!("/bookings/{}/{step}", id(booking)), body)
    }

    fn undo(&self, booking: &Value, step: &str) -> Response {
        self.step(booking, "undo", json!({"step": step}))
    }

    #[track_caller]
    fn hand_over(&self, request: Value) -> Value {
        self.act(&self.take(request), "pickup").expect(200)
    }

    fn amend(&self, booking: &Value, patch: Value) -> Response {
        self.patch(&format!("/bookings/{}", id(booking)), patch)
    }

    #[track_caller]
    fn state(&self, booking: &Value) -> String {
        let booking = self.reread(booking);
        let words = [&booking["status"]].into_iter().chain(booking["vehicles"].as_array().unwrap());
        words.map(|word| word.as_str().unwrap()).collect::<Vec<_>>().join(" ")
    }
}

const ONE_CAR: &[(&str, &str)] = &[("V1", "A")];
const TWO_CARS: &[(&str, &str)] = &[("V1", "A"), ("V2", "A")];
