//! Connections to PostgreSQL fall silent, and are not closed.

use std::thread;

use super::{book_patiently, expect_retry_later, fleet_of, references, wish};
use crate::support::{Cut, Database, Process, Proxy, at_once, eventually, serve};

fn behind_proxy(database: Database, parameters: &str) -> (Database, Proxy, Process) {
    let proxy = Proxy::to(database.cluster().port);
    let url = format!("{}?{parameters}", database.url_at(proxy.port));
    let process = Process::start(serve().env("DATABASE_URL", url).args(["--database-connections", "4"]));
    (database, proxy, process)
}

#[test]
fn a_database_that_falls_silent_is_not_waited_for() {
    let (_database, proxy, process) = behind_proxy(Database::new(), "");
    let fleet = fleet_of(&process, "test", 1);

    let silence = proxy.fall_silent();
    expect_retry_later(fleet.with_header("Idempotency-Key", "patient").post("/bookings", wish("patient")));
    expect_retry_later(process.get("/readyz"));
    expect_retry_later(process.get("/v1/fleets"));
    drop(silence);

    book_patiently(|| fleet.clone(), "patient").expect(201);
    assert_eq!(references(&fleet), ["patient"]);
}

#[test]
fn a_pool_full_of_silent_connections_is_replaced() {
    let (database, proxy, process) = behind_proxy(Database::new(), "");
    let fleets: Vec<_> = (0..4).map(|number| fleet_of(&process, &format!("fleet{number}"), 2)).collect();
    let held = database.hold_commits();
    thread::scope(|scope| {
        let bookings = scope.spawn(|| at_once(4, |number| book_patiently(|| fleets[number].clone(), "first")));
        held.wait_for(4);
        proxy.abandon_connections();
        drop(held);
        bookings.join().unwrap().into_iter().for_each(|answer| drop(answer.expect(201)));
    });

    // Now those that are idle, and that only queries outside the writers will meet.
    proxy.abandon_connections();
    at_once(8, |_| eventually("fleets are listed", || (process.get("/v1/fleets").status == 200).then_some(())));
    eventually("it is ready", || (process.get("/readyz").status == 200).then_some(()));
    assert!(fleets.iter().all(|fleet| references(fleet) == ["first"]));
}

#[test]
fn a_silent_connection_does_not_keep_a_fleets_lock() {
    for parameters in ["", "application_name=mine"] {
        let (database, proxy, process) = behind_proxy(Database::new(), parameters);
        let fleet = fleet_of(&process, "test", 3);
        book_patiently(|| fleet.clone(), "first").expect(201);
        // Another process writes, so that this one must take the lock to catch up.
        let other = Process::on(&database);
        book_patiently(|| other.in_fleet("test"), "second").expect(201);
        proxy.cut_at("FROM events", Cut::Silently);

        expect_retry_later(fleet.post("/bookings", wish("lost")));
        assert!(proxy.has_cut());
        let in_transaction = "SELECT count(*) FROM pg_stat_activity
                              WHERE datname = current_database() AND backend_xid IS NOT NULL";
        eventually("its backend is ended", || (database.sql(in_transaction) == "0").then_some(()));
        book_patiently(|| fleet.clone(), "third").expect(201);
        assert_eq!(references(&fleet), ["first", "second", "third"]);
    }
}

#[test]
fn a_statement_that_is_slow_is_not_taken_for_silent() {
    for parameters in ["", "application_name=mine"] {
        // Citus allows no trigger.
        let (database, _proxy, process) = behind_proxy(Database::plain(), parameters);
        let fleet = fleet_of(&process, "test", 1);
        // The commit goes on only when PostgreSQL has been asked about it several times, which a lost one would not see.
        database.sql(
            "CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS $$
             DECLARE
                 first bigint := pg_stat_get_db_sessions((SELECT oid FROM pg_database WHERE datname = current_database()));
             BEGIN
                 WHILE (SELECT sessions FROM pg_stat_database WHERE datname = current_database()) < first + 4 LOOP
                     PERFORM pg_sleep(0.05), pg_stat_clear_snapshot();
                 END LOOP;
                 RETURN NULL;
             END $$;
             CREATE TRIGGER dawdle AFTER INSERT ON bookings EXECUTE FUNCTION dawdle()",
        );
        fleet.post("/bookings", wish("slow")).expect(201);
        assert!(!process.log().contains("silent"));
    }
}
