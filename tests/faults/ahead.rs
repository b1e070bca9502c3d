//! A request that is decided while an earlier batch is still being committed.

use std::thread;

use super::{expect_retry_later, fleet_of, references, wish};
use crate::support::{Client, Database, HeldCommits, Process, Response, eventually};

#[test]
fn a_refusal_that_was_drafted_ahead_stands_once_the_commit_before_it_is_stored() {
    let (batch, late, stored) = ask_while_the_last_cars_are_committed(drop);
    assert_eq!(batch.map(|answer| answer.status), [201, 201]);
    late.expect_problem(409, "infeasible");
    assert_eq!(stored, ["first", "second", "third"]);
}

#[test]
fn a_refusal_that_was_drafted_ahead_is_decided_again_if_the_commit_before_it_fails() {
    let (batch, late, stored) = ask_while_the_last_cars_are_committed(HeldCommits::fail);
    batch.into_iter().for_each(expect_retry_later);
    late.expect(201);
    assert_eq!(stored, ["first", "late"]);
}

/// Gives the answers to a batch that takes the last two cars, the answer to a later request, and what is stored.
fn ask_while_the_last_cars_are_committed(end: impl FnOnce(HeldCommits)) -> ([Response; 2], Response, Vec<String>) {
    let database = Database::new();
    let process = Process::on(&database);
    let fleet = &fleet_of(&process, "test", 3);
    let last_event: u64 = database.sql("SELECT last_event FROM fleets").parse().unwrap();

    thread::scope(|scope| {
        let (held_batch, held_first) = (database.hold_event(last_event + 2), database.hold_event(last_event + 1));
        let first = scope.spawn(|| fleet.post("/bookings", wish("first")));
        held_first.wait_for(1);
        let batch = ["second", "third"].map(|reference| scope.spawn(|| fleet.post("/bookings", wish(reference))));
        wait_for_queue(&process, 2);
        drop(held_first);
        first.join().unwrap().expect(201);
        held_batch.wait_for(1);

        // Nothing shows when it has been drafted. Were it ever too slow for that, the answers would be the same.
        let late = scope.spawn(|| fleet.post("/bookings", wish("late")));
        held_batch.wait_for(1);
        wait_for_queue(&process, 0);

        end(held_batch);
        (batch.map(|client| client.join().unwrap()), late.join().unwrap(), references(fleet))
    })
}

fn wait_for_queue(server: &Client, length: usize) {
    let line = format!("fleetfit_queue_length {length}");
    eventually(&line, || server.get("/metrics").text().lines().any(|found| found == line).then_some(()));
}
