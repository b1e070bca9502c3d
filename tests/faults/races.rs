//! Several processes on one database.

use std::thread;

use serde_json::{Value, json};

use super::{book_patiently, fleet_of, references, wish};
use crate::support::{Database, Process, Response, at_once, id};

/// The guard, less its comparison of heads, and the key that would trip over two events with one number.
const GUARD_OFF: &str = "
    DO $$ DECLARE guard text := pg_get_functiondef('advance_fleet'::regproc); BEGIN
        ASSERT guard LIKE '% AND version = _version AND %';
        EXECUTE regexp_replace(guard, ' AND version = _version[^;]*', '');
    END $$;
    ALTER TABLE events DROP CONSTRAINT events_pkey;";
const CONSTRAINT_OFF: &str = "ALTER TABLE occupancy DROP CONSTRAINT one_place_at_a_time;";

#[test]
fn processes_that_start_together_migrate_once_and_read_each_others_writes() {
    let database = Database::new();
    let processes = at_once(4, |_| Process::on(&database));
    fleet_of(&processes[0], "test", 4);

    let mut booked = Vec::new();
    for (index, process) in processes.iter().enumerate() {
        assert_eq!(references(&process.in_fleet("test")), booked);
        booked.push(index.to_string());
        process.in_fleet("test").post("/bookings", wish(&booked[index])).expect(201);
    }
    processes[0].in_fleet("test").post("/bookings", wish("one too many")).expect_problem(409, "infeasible");
}

#[test]
fn a_crowd_at_two_processes_gets_exactly_the_cars_there_are() {
    let database = Database::new();
    let processes = at_once(2, |_| Process::on(&database));
    for fleet in ["a", "b", "c", "d", "e"] {
        fleet_of(&processes[0], fleet, 3);
        let answers = at_once(24, |client| processes[client % 2].in_fleet(fleet).post("/bookings", wish("crowd")));
        assert_eq!(statuses(&answers), [[201; 3].as_slice(), &[409; 21]].concat(), "{answers:?}");
        for process in &processes {
            assert_eq!(references(&process.in_fleet(fleet)).len(), 3);
        }
    }
}

#[test]
fn the_last_car_is_sold_once() {
    assert_eq!(statuses(&race_for_the_last_car("", None)), [201, 409]);
}

/// The twin of the test above, which shows that it can fail.
#[test]
fn with_the_guards_off_the_last_car_is_sold_twice() {
    let answers = race_for_the_last_car(&format!("{GUARD_OFF}{CONSTRAINT_OFF}"), None);
    assert_eq!(statuses(&answers), [201, 201]);
    assert_eq!(answers[0].json["vehicles"], answers[1].json["vehicles"]);
    assert_ne!(id(&answers[0].json), id(&answers[1].json));
}

#[test]
fn the_exclusion_constraint_alone_stops_a_second_sale() {
    let answers = race_for_the_last_car(GUARD_OFF, None);
    assert_eq!(answers.iter().filter(|answer| answer.status == 201).count(), 1, "{answers:?}");
}

#[test]
fn one_idempotency_key_at_two_processes_makes_one_booking() {
    let answers = race_for_the_last_car("", Some("twice"));
    assert_eq!(statuses(&answers), [201, 201]);
    assert_eq!(answers[0].json, answers[1].json);
}

#[test]
fn a_crowd_of_retries_with_cars_to_spare_makes_one_booking_for_each_key() {
    let database = Database::new();
    let processes = at_once(2, |_| Process::on(&database));
    let fleet = fleet_of(&processes[0], "test", 24);
    let keys = ["a", "b", "c"];

    let answers: Vec<Value> =
        at_once(24, |client| book_patiently(|| processes[client % 2].in_fleet("test"), keys[client % 3]).expect(201));
    for (client, answer) in answers.iter().enumerate() {
        assert_eq!(answer, &answers[client % 3]);
    }
    assert_eq!(references(&fleet), keys);
}

/// Two processes both decide that the only car is free, and only then may either commit.
fn race_for_the_last_car(sabotage: &str, idempotency_key: Option<&str>) -> [Response; 2] {
    let database = Database::new();
    let processes = at_once(2, |_| Process::on(&database));
    processes[0].fleet_with(json!({"id": "test"}), &[("V0", "M")]);
    database.sql(sabotage);

    let (held, wish) = (database.hold_commits(), wish("last"));
    thread::scope(|scope| {
        let clients = [0, 1].map(|index| {
            let (fleet, wish) = (processes[index].in_fleet("test"), wish.clone());
            let fleet = idempotency_key.map_or(fleet.clone(), |key| fleet.with_header("Idempotency-Key", key));
            scope.spawn(move || fleet.post("/bookings", wish))
        });
        held.wait_for(2);
        drop(held);
        clients.map(|client| client.join().unwrap())
    })
}

fn statuses(answers: &[Response]) -> Vec<u16> {
    let mut statuses: Vec<_> = answers.iter().map(|answer| answer.status).collect();
    statuses.sort_unstable();
    statuses
}
