//! The real binary, when processes race and things fail. It must never oversell, nor lose a booking that it acknowledged.

mod ahead;
mod backups;
mod balancers;
mod failovers;
mod interruptions;
mod outages;
mod poolers;
mod races;
mod rights;
mod shards;
mod silence;
mod standbys;
mod tls;
mod urls;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use serde_json::{Value, json};

use crate::support::{Client, Response, days_from_now, eventually, id};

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
    send_patiently(fleet, reference, &wish(reference))
}

fn send_patiently(fleet: impl Fn() -> Client, key: &str, wish: &Value) -> Response {
    eventually("a booking is answered", || {
        let answer = fleet().with_header("Idempotency-Key", key).try_send("POST", "/bookings", Some(wish.clone()));
        // A proxy says 502 if the process dies with the request under way.
        answer.ok().filter(|answer| !matches!(answer.status, 502 | 503))
    })
}

/// Has a client for each entry of `fleets` book from before `upset` until after it. Then each fleet must have the bookings
/// that were acknowledged, and no others.
fn book_throughout(fleets: &[Client], upset: impl FnOnce()) {
    const ROUNDS: usize = 3;
    /// Ends the test if `upset` fails.
    const MOST: usize = 3_000;
    let (made, last) = (Vec::from_iter(fleets.iter().map(|_| AtomicUsize::new(0))), AtomicUsize::new(MOST));
    let counts = || made.iter().map(|made| made.load(Ordering::SeqCst));
    let book = |client: usize| {
        let turns = (0..).take_while(|&turn| turn < last.load(Ordering::SeqCst));
        Vec::from_iter(turns.map(|turn| {
            let wish = json!({"start_date": days_from_now(1 + turn as i64 % 1_000), "days": 1, "models": ["M"]});
            let booking = send_patiently(|| fleets[client].clone(), &format!("{client}-{turn}"), &wish).expect(201);
            made[client].fetch_add(1, Ordering::SeqCst);
            (fleets[client].url(""), id(&booking))
        }))
    };
    let acknowledged: Vec<_> = thread::scope(|scope| {
        let clients = Vec::from_iter((0..fleets.len()).map(|client| scope.spawn(move || book(client))));
        eventually("every client has booked", || counts().all(|count| count >= ROUNDS).then_some(()));
        upset();
        last.store(counts().max().unwrap() + ROUNDS, Ordering::SeqCst);
        clients.into_iter().flat_map(|client| client.join().unwrap()).collect()
    });
    for fleet in fleets {
        let mut expected =
            Vec::from_iter(acknowledged.iter().filter(|it| it.0 == fleet.url("")).map(|it| it.1.clone()));
        let mut stored = Vec::from_iter(fleet.list("/bookings?limit=1000").iter().map(id));
        expected.sort();
        stored.sort();
        assert_eq!(stored, expected);
    }
}
