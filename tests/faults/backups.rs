//! Data that outlives its database, or its release.

use std::process::Command;

use serde_json::{Map, Value, json};

use super::{book_patiently, fleet_of, wish};
use crate::support::{App, Client, Database, Process, fleetfit, id, request, serve, succeed};

#[test]
fn a_restored_dump_serves_the_same_plan() {
    let (original, copy) = (Database::plain(), Database::plain());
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

/// The fixtures are the rows that the first release stored, and what it answered from them. Users have such databases,
/// so if this fails, mend the release: neither the fixtures nor a released migration may change.
#[test]
fn a_database_filled_at_the_first_migration_opens_whole_after_the_last() {
    open_first_release(&Database::plain(), || {});
}

#[test]
#[ignore = "needs Citus"]
fn a_database_filled_at_the_first_migration_is_sharded_whole_on_citus() {
    let database = Database::on_citus();
    open_first_release(&database, || drop(succeed(fleetfit().arg("shard").env("DATABASE_URL", database.url()))));
    assert_eq!(database.sql("SELECT count(*) FROM citus_shards WHERE table_name = 'bookings'::regclass"), "32");
}

fn open_first_release(database: &Database, before_serving: impl FnOnce()) {
    database.sql(include_str!("../../migrations/0001_fleets.sql"));
    database.sql(include_str!("../fixtures/first_release.sql"));
    before_serving();
    let then: Value = serde_json::from_str(include_str!("../fixtures/first_release.json")).unwrap();

    let app = App::start_on(database, |settings| settings.service.seed = Some(1));
    app.set_time(then["time"].as_str().unwrap());
    let fleet = app.with_key(then["key"].as_str().unwrap()).in_fleet("porto");
    for (path, answer) in then["answers"].as_object().unwrap() {
        assert_eq!(&shaped_like(answer, fleet.get(path).expect(200)), answer, "{path}");
    }

    let retry = &then["retry"];
    let again = fleet.with_header("Idempotency-Key", "kept").post("/bookings", retry["request"].clone()).expect(201);
    assert_eq!(shaped_like(&retry["answer"], again), retry["answer"]);
    fleet.post("/bookings", request("2031-06-02", 1, &["Škoda Octavia"])).expect_problem(409, "infeasible");
    fleet.book("2031-07-01", 3, &["Škoda Octavia"]);
    app.post("/v1/fleets", json!({"id": "faro"})).expect(201);

    fleet.add_branches(&["OPO", "LIS"], &[("OPO", "LIS", 190, 70)]);
    assert!(fleet.list("/bookings").iter().all(|booking| booking["return_branch"] == "OPO"));
    let in_lisbon = json!({"start_date": "2032-01-01", "days": 1, "models": ["Škoda Octavia"], "pickup_branch": "LIS"});
    assert_eq!(fleet.post("/bookings", in_lisbon).expect(201)["decision"]["transfer_cost"], 70);
    app.expect_memory_to_match("porto");
}

/// The fixtures are a dump and an export, both made by commit 6675af1.
#[test]
fn the_models_that_the_first_release_failed_to_store_are_put_back() {
    let database = Database::plain();
    database.sql(include_str!("../../migrations/0001_fleets.sql"));
    database.sql(include_str!("../fixtures/unstored_models.sql"));
    let exported: Value = serde_json::from_str(include_str!("../fixtures/unstored_models.json")).unwrap();

    let app = App::start_on(&database, |_| {});
    let (fleet, copy) = (app.in_fleet("faro"), app.fleet(&[]));
    assert_eq!(fleet.get("/export").expect(200), exported);
    assert_eq!(fleet.get("/turndowns").expect(200)["totals"][0]["model"], "Limousine");
    let last = fleet.list("/events").pop().unwrap();
    fleet.post("/vehicles", json!({"id": "C1", "model": "Cabrio"})).expect(201);
    assert_eq!(fleet.list(&format!("/events?after=7&after_id={}", id(&last)))[0]["vehicle"]["model"], "Cabrio");
    app.expect_memory_to_match("faro");

    copy.post("/import", exported.clone()).expect(200);
    assert_eq!(copy.get("/export").expect(200), exported);
}

/// `new`, less the fields that `old` does not have: an answer may gain fields.
fn shaped_like(old: &Value, new: Value) -> Value {
    match new {
        Value::Object(fields) => {
            let known = fields.into_iter().filter_map(|(name, new)| Some((shaped_like(old.get(&name)?, new), name)));
            known.map(|(value, name)| (name, value)).collect::<Map<_, _>>().into()
        }
        Value::Array(items) => {
            items.into_iter().enumerate().map(|(index, new)| shaped_like(&old[index], new)).collect()
        }
        plain => plain,
    }
}

fn cars_by_booking(fleet: &Client) -> Vec<(Value, Value)> {
    let bookings = fleet.list("/bookings?limit=1000");
    assert!(!bookings.is_empty());
    bookings.into_iter().map(|booking| (booking["id"].clone(), booking["vehicles"].clone())).collect()
}
