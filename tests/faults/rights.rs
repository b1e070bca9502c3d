//! A role that may do less than own the database.

use super::{fleet_of, wish};
use crate::support::{Database, Process, fail, fleetfit, serve, succeed};

#[test]
fn a_role_that_may_only_read_and_write_rows_serves_a_migrated_database() {
    let database = Database::plain();
    database.sql("CREATE ROLE clerk LOGIN; REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    let as_clerk = database.url().replace("test@", "clerk@");
    let refusal = || fail(serve().env("DATABASE_URL", &as_clerk), 1);
    let migrate = || succeed(fleetfit().arg("migrate").env("DATABASE_URL", database.url()));

    assert!(refusal().contains("Run `fleetfit migrate` as the role that owns"));
    assert!(migrate().starts_with("Applied"));
    assert!(migrate().contains("is up to date"));
    let grant = "GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO";
    assert!(refusal().contains(grant));

    database.sql(&format!("{grant} clerk; REVOKE SELECT ON pg_stat_activity FROM PUBLIC"));
    let process = Process::start(serve().env("DATABASE_URL", &as_clerk));
    let fleet = fleet_of(&process, "test", 1);
    fleet.post("/bookings", wish("taken")).expect(201);
    fleet.post("/bookings", wish("turned down")).expect_problem(409, "infeasible");
    succeed(fleetfit().args(["keys", "create", "--role", "manager"]).env("DATABASE_URL", &as_clerk));

    database.sql("REVOKE INSERT ON fleets FROM clerk");
    process.post("/v1/fleets", serde_json::json!({"id": "other"})).expect(500);
    assert!(process.log().contains(grant));

    // As after an upgrade that brings a migration.
    database.sql("DELETE FROM _sqlx_migrations WHERE version = (SELECT max(version) FROM _sqlx_migrations)");
    assert!(refusal().contains("Run `fleetfit migrate`"));
}
