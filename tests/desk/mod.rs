//! The rental desk: all that can happen to a booking between its making and its end.

mod amendments;
mod branches;
mod breakdowns;
mod displaced;
mod events;
mod fleet_changes;
mod handovers;
mod holds;
mod rules;
mod simulation;
mod times;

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

fn forced(body: Value) -> Value {
    with(body, json!({"force": true}))
}

trait Desk {
    fn take(&self, request: Value) -> Value;
    fn refuse(&self, request: Value) -> Value;
    fn act(&self, booking: &Value, action: &str) -> Response;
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
