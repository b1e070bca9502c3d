//! Data that outlives its database, or its release.

use std::process::Command;

use serde_json::Value;

use super::{book_patiently, fleet_of, wish};
use crate::support::{Client, Database, Process, fleetfit, serve, succeed};

#[test]
fn a_restored_dump_serves_the_same_plan() {
    let (original, copy) = (Database::new(), Database::new());
    let before = Process::start(serve().arg("--demo").env("DATABASE_URL", original.url()));
    let key = succeed(fleetfit().args(["keys", "create", "--role", "manager"]).env("DATABASE_URL", original.url()));
    fleet_of(&before, "test", 2);
    let booking = book_patiently(|| before.with_key(&key).in_fleet("test"), "kept").expect(201);

    let dump = tempfile::NamedTempFile::new().unwrap();
    let program = |name| Command::new(original.cluster().programs.path(name));
    succeed(program("pg_dump").args(["--format=custom", &original.url(), "--file"]).arg(dump.path()));
    succeed(program("pg_restore").args(["--no-owner", "--exit-on-error", "--dbname", &copy.url()]).arg(dump.path()));

    let after = Process::on(&copy);
    assert_eq!(cars_by_booking(&after.in_fleet("demo")), cars_by_booking(&before.in_fleet("demo")));
    let fleet = after.with_key(&key).in_fleet("test");
    assert_eq!(fleet.list("/events"), before.in_fleet("test").list("/events"));
    assert_eq!(book_patiently(|| fleet.clone(), "kept").expect(201), booking);
    fleet.post("/bookings", wish("next")).expect(201);
    fleet.post("/bookings", wish("one too many")).expect_problem(409, "infeasible");
}

fn cars_by_booking(fleet: &Client) -> Vec<(Value, Value)> {
    let bookings = fleet.list("/bookings?limit=1000");
    assert!(!bookings.is_empty());
    bookings.into_iter().map(|booking| (booking["id"].clone(), booking["vehicles"].clone())).collect()
}
