//! A process or a client that goes away in the middle of a write.

use std::collections::BTreeSet;
use std::io::{Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::RwLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use rustix::process::Signal;

use super::{book_patiently, fleet_of, references, wish};
use crate::support::{ADMIN_KEY, Client, Database, Process, at_once, eventually, id};

#[test]
fn sigkill_amid_bookings_loses_none_and_doubles_none() {
    const CLIENTS: usize = 6;
    const EACH: usize = 30;
    const KILLS: usize = 5;
    let database = Database::new();
    let mut process = Process::on(&database);
    let fleet = RwLock::new(fleet_of(&process, "test", CLIENTS * EACH));
    let (answered, kills) = (AtomicUsize::new(0), AtomicUsize::new(0));

    let book = |client: usize, turn: usize| {
        // No client gets more than a round ahead, so that every kill finds work under way.
        eventually("the next kill", || (turn / (EACH / (KILLS + 1)) <= kills.load(Ordering::SeqCst) + 1).then_some(()));
        let booking = book_patiently(|| fleet.read().unwrap().clone(), &format!("{client}-{turn}")).expect(201);
        answered.fetch_add(1, Ordering::SeqCst);
        id(&booking)
    };
    let acknowledged: BTreeSet<String> = thread::scope(|scope| {
        let clients =
            scope.spawn(|| at_once(CLIENTS, |client| Vec::from_iter((0..EACH).map(|turn| book(client, turn)))));
        for kill in 0..KILLS {
            let due = kill * CLIENTS * EACH / (KILLS + 1) + CLIENTS;
            eventually("enough is booked", || (answered.load(Ordering::SeqCst) >= due).then_some(()));
            process.signal(Signal::KILL);
            process = Process::on(&database);
            *fleet.write().unwrap() = process.in_fleet("test");
            kills.fetch_add(1, Ordering::SeqCst);
        }
        clients.join().unwrap().into_iter().flatten().collect()
    });

    assert_eq!(acknowledged.len(), CLIENTS * EACH);
    assert_eq!(acknowledged, process.in_fleet("test").list("/bookings").iter().map(id).collect());
}

#[test]
fn sigkill_during_a_commit_leaves_one_booking_after_a_retry() {
    let database = Database::new();
    let process = Process::on(&database);
    fleet_of(&process, "test", 2);

    let held = database.hold_commits();
    let _connection = send_booking(&process, "cut short", 0);
    held.wait_for(1);
    process.kill();
    drop(held);

    let process = Process::on(&database);
    book_patiently(|| process.in_fleet("test"), "cut short").expect(201);
    assert_eq!(references(&process.in_fleet("test")), ["cut short"]);
}

#[test]
fn a_client_that_hangs_up_during_the_commit_finds_its_booking_on_retrying() {
    let database = Database::new();
    let process = Process::on(&database);
    let fleet = fleet_of(&process, "test", 2);

    let held = database.hold_commits();
    let connection = send_booking(&process, "impatient", 0);
    held.wait_for(1);
    hang_up(connection);
    drop(held);

    book_patiently(|| fleet.clone(), "impatient").expect(201);
    fleet.post("/bookings", wish("next")).expect(201);
    fleet.post("/bookings", wish("one too many")).expect_problem(409, "infeasible");
    assert_eq!(references(&fleet), ["impatient", "next"]);
}

#[test]
fn a_client_that_hangs_up_within_its_body_books_nothing() {
    let process = Process::on(&Database::new());
    let fleet = fleet_of(&process, "test", 1);

    hang_up(send_booking(&process, "half sent", 5));

    assert!(references(&fleet).is_empty());
    book_patiently(|| fleet.clone(), "half sent").expect(201);
}

#[test]
fn sigterm_finishes_the_work_under_way_and_takes_no_more() {
    let database = Database::new();
    let mut process = Process::on(&database);
    let fleet = fleet_of(&process, "test", 1);

    let held = database.hold_commits();
    let booking = thread::spawn(move || fleet.post("/bookings", wish("under way")));
    held.wait_for(1);
    process.signal(Signal::TERM);
    eventually("the port is closed", || TcpStream::connect(process.address()).err());
    drop(held);

    booking.join().unwrap().expect(201);
    assert!(process.wait().success());
    assert_eq!(references(&Process::on(&database).in_fleet("test")), ["under way"]);
}

/// Sends a booking under an idempotency key, all but its last `missing` bytes, and does not read the answer.
fn send_booking(server: &Client, reference: &str, missing: usize) -> TcpStream {
    let body = wish(reference).to_string();
    let request = format!(
        "POST /v1/fleets/test/bookings HTTP/1.1\r\nHost: fleetfit\r\nAuthorization: Bearer {ADMIN_KEY}\r\n\
         Idempotency-Key: {reference}\r\nContent-Type: application/json\r\nContent-Length: {}\r\n\r\n{body}",
        body.len()
    );
    let mut connection = TcpStream::connect(server.address()).unwrap();
    connection.write_all(&request.as_bytes()[..request.len() - missing]).unwrap();
    connection
}

/// Returns once the server has noticed, and has closed its own side.
fn hang_up(mut connection: TcpStream) {
    connection.shutdown(Shutdown::Write).unwrap();
    let _ = connection.read_to_end(&mut Vec::new());
}
