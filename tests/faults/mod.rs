//! The real binary, when processes race and things fail. It must never oversell, nor lose a booking that it acknowledged.

mod backups;
mod failovers;
mod interruptions;
mod outages;
mod poolers;
mod races;
mod rights;
mod silence;
mod standbys;
mod tls;
mod urls;

use serde_json::{Value, json};

use crate::support::{Client, Response, days_from_now, eventually};

/// A request for one car of model M. All such requests are for the same days.
fn wish(reference: &str) -> Value {
    json!({"start_date": days_from_now(30), "days": 3, "models": ["M"], "reference": reference})
}

/// Makes a fleet with so many cars of model M.
fn fleet_of(server: &Client, id: &str, cars: usize) -> Client {
    let fleet = server.fleet_with(json!({"id": id}), &[]);
    let vehicles: Vec<_> = (0..cars).map(|car| json!({"id": format!("V{car}"), "model": "M"})).collect();
    assert!(fleet.post("/import", json!({"vehicles": vehicles})).status < 300);
    fleet
}

/// The references of a fleet's bookings, sorted.
fn references(fleet: &Client) -> Vec<String> {
    let bookings = fleet.list("/bookings");
    let mut references: Vec<_> = bookings.iter().map(|booking| booking["reference"].as_str().unwrap().into()).collect();
    references.sort();
    references
}

#[track_caller]
fn expect_retry_later(answer: Response) {
    assert!(answer.header("Retry-After").is_some(), "{answer:?}");
    answer.expect(503);
}

/// Books as a careful client does: under an idempotency key, again and again until there is an answer.
fn book_patiently(fleet: impl Fn() -> Client, reference: &str) -> Response {
    let wish = wish(reference);
    eventually("a booking is answered", || {
        let answer =
            fleet().with_header("Idempotency-Key", reference).try_send("POST", "/bookings", Some(wish.clone()));
        answer.ok().filter(|answer| answer.status != 503 && answer.json["code"] != "request_in_progress")
    })
}
