//! PostgreSQL, or the way to it, fails.

use super::{book_patiently, expect_retry_later, fleet_of, references, wish};
use crate::support::{Cluster, Cut, Database, Process, Proxy, eventually, fail, fleetfit, serve, succeed};

#[test]
fn while_postgresql_is_down_all_is_503_and_afterwards_it_recovers() {
    let database = Database::in_cluster(Cluster::separate());
    let process = Process::on(&database);
    let fleet = fleet_of(&process, "test", 3);
    let health = || fleetfit().args(["health", "--listen", process.address()]).output().unwrap().status.code();
    fleet.post("/bookings", wish("before")).expect(201);

    for mode in ["fast", "immediate"] {
        database.cluster().stop(mode);
        expect_retry_later(fleet.post("/bookings", wish("lost")));
        expect_retry_later(fleet.get("/export"));
        expect_retry_later(process.get("/readyz"));
        process.get("/healthz").expect(200);
        assert_eq!(health(), Some(1));

        database.cluster().start();
        eventually("it is ready", || (process.get("/readyz").status == 200).then_some(()));
        book_patiently(|| fleet.clone(), mode).expect(201);
    }
    assert_eq!(health(), Some(0));
    assert_eq!(references(&fleet), ["before", "fast", "immediate"]);
    book_patiently(|| fleet.clone(), "one too many").expect_problem(409, "infeasible");
}

#[test]
fn a_connection_cut_around_a_commit_neither_loses_nor_doubles_the_booking() {
    let database = Database::new();
    let proxy = Proxy::to(database.cluster().port);
    let process = Process::start(serve().env("DATABASE_URL", database.url_at(proxy.port)));

    for (name, cut, stored) in [("request", Cut::BeforeRequest, "0"), ("answer", Cut::BeforeAnswer, "1")] {
        let (fleet, reference) = (fleet_of(&process, name, 2), format!("lost {name}"));
        proxy.cut_at(&reference, cut);
        expect_retry_later(fleet.with_header("Idempotency-Key", &reference).post("/bookings", wish(&reference)));
        assert!(proxy.has_cut());
        assert_eq!(database.sql(&format!("SELECT count(*) FROM bookings WHERE reference = '{reference}'")), stored);

        // Another customer comes first, and must not be given a car that the lost commit took.
        let other = book_patiently(|| fleet.clone(), "other").expect(201);
        let retried = book_patiently(|| fleet.clone(), &reference).expect(201);
        assert_ne!(other["vehicles"], retried["vehicles"]);
        assert_eq!(references(&fleet), [reference.as_str(), "other"]);
    }
}

#[test]
fn a_database_that_cannot_be_opened_stops_the_start_and_keeps_its_password() {
    let database = Database::new();
    let url = format!("{}_absent", database.url().replace("test@", "test:s3cret@"));
    let complaint = fail(serve().env("DATABASE_URL", &url), 1);
    assert!(complaint.contains("does not exist") && !complaint.contains("s3cret"), "{complaint}");

    let help = succeed(serve().arg("--help").env("FLEETFIT_DATABASE_URL", &url));
    assert!(!help.contains("s3cret"));
}

#[test]
fn a_database_that_cannot_spell_every_name_stops_the_start() {
    let database = Database::plain();
    database.sql("CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0");
    let complaint = fail(serve().env("DATABASE_URL", format!("{}?dbname=latin", database.url())), 1);
    assert!(complaint.contains("its encoding is LATIN1, and fleetfit needs UTF8"), "{complaint}");
}
