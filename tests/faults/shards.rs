//! A database that Citus spreads over several nodes. `scripts/test-citus` runs the tests that need it.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::thread;

use serde_json::json;

use super::{book_patiently, book_throughout, expect_retry_later, fleet_of, references, wish};
use crate::support::{App, Client, Database, Process, citus, fail, fleetfit, succeed};

/// The migration from which on a database can be sharded.
const FIRST_SHARDABLE: usize = 7;

fn command(name: &str, url: &str) -> Command {
    let mut command = fleetfit();
    command.arg(name).env("DATABASE_URL", url);
    command
}

fn some_fleets(server: &Client) -> Vec<Client> {
    (0..6).map(|number| fleet_of(server, &format!("fleet{number}"), 4)).collect()
}

/// The port of the node that has the fleet.
fn node_of(database: &Database, fleet: &str) -> u16 {
    let number = database.sql(&format!("SELECT number FROM fleet_ids WHERE id = '{fleet}'"));
    let shard = format!("get_shard_id_for_distribution_column('fleets', {number})");
    database.sql(&format!("SELECT nodeport FROM pg_dist_shard_placement WHERE shardid = {shard}")).parse().unwrap()
}

/// What Citus demands, checked where there is no Citus too.
#[test]
fn every_table_key_and_function_has_the_fleet_in_it() {
    let database = Database::plain();
    succeed(&mut command("migrate", &database.url()));
    let faults = database.sql(
        "WITH tables AS (
             SELECT pg_class.oid, relname, attnum FROM pg_class LEFT JOIN pg_attribute ON attrelid = pg_class.oid
                 AND attname = CASE relname WHEN 'fleets' THEN 'number' ELSE 'fleet' END AND atttypid = 'integer'::regtype
             WHERE relnamespace = 'public'::regnamespace AND relkind = 'r'
         ), sharded AS (SELECT * FROM tables WHERE attnum IS NOT NULL)
         SELECT 'no fleet: ' || relname FROM tables WHERE attnum IS NULL
         UNION SELECT 'key: ' || indexrelid::regclass FROM pg_index JOIN sharded ON indrelid = oid
             WHERE (indisunique OR indisexclusion) AND attnum <> ALL(indkey)
         UNION SELECT 'sequence or trigger: ' || relname FROM sharded
             WHERE oid IN (SELECT refobjid FROM pg_depend JOIN pg_sequence ON seqrelid = objid)
                 OR oid IN (SELECT tgrelid FROM pg_trigger WHERE NOT tgisinternal)
         UNION SELECT 'function: ' || proname FROM pg_proc
             WHERE pronamespace = 'public'::regnamespace AND proargnames[1] IS DISTINCT FROM '_fleet'
                 AND oid NOT IN (SELECT objid FROM pg_depend WHERE deptype = 'e')
         ORDER BY 1",
    );
    assert_eq!(faults, "no fleet: _sqlx_migrations\nno fleet: api_keys\nno fleet: fleet_ids");
}

#[test]
fn without_the_extension_sharding_says_so_and_changes_nothing() {
    let database = Database::plain();
    assert!(fail(&mut command("shard", &database.url()), 1).contains("does not have the extension citus"));
    assert_eq!(database.sql("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"), "0");
    assert!(fail(fleetfit().arg("shard"), 1).contains("--database-url"));
}

#[test]
fn the_id_of_a_fleet_that_an_older_release_erased_can_be_used_again() {
    let app = App::start();
    app.fleet(&[]);
    app.database.sql("DELETE FROM fleets; DELETE FROM events");
    app.get("/v1/fleets/test").expect_problem(404, "not_found");
    app.fleet(&[("V1", "A")]).book("2031-06-01", 1, &["A"]);
}

#[test]
#[ignore = "needs Citus"]
fn citus_shards_a_database_in_use_and_does_so_once() {
    let database = Database::on_citus();
    let process = Process::on(&database);
    let shard = |shards| {
        let mut command = command("shard", &database.url());
        command.args(["--shards", shards]);
        command
    };
    book_throughout(&some_fleets(&process), || {
        let report = succeed(&mut shard("4"));
        assert!(report.starts_with("Distributed fleets, answers, bookings,"), "{report}");
        assert!(report.ends_with("Shards: 4. Nodes that have some: 2."), "{report}");
    });
    assert_eq!(database.sql("SELECT pg_relation_size('bookings')"), "0");

    assert!(succeed(&mut shard("4")).starts_with("Nothing to do"));
    assert!(fail(&mut shard("8"), 1).contains("it has 4 shards already"));
    let worker = database.workers()[0].url(database.name());
    assert!(fail(&mut command("shard", &worker), 1).contains("Give the coordinator's URL"));
    process.post("/v1/fleets", json!({"id": "fleet0"})).expect_problem(409, "already_exists");
    fleet_of(&process, "new", 1);
}

#[test]
#[ignore = "needs Citus"]
fn citus_takes_later_migrations_and_shards_what_they_add() {
    let database = Database::on_citus();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../migrations");
    let mut files = Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()));
    files.sort();
    // The later ones are noted as applied for as long as it takes to shard.
    database.sql(
        "CREATE TABLE _sqlx_migrations (version bigint PRIMARY KEY, description text, success boolean, checksum bytea,
         execution_time bigint)",
    );
    for file in files {
        let version: usize = file.file_name().unwrap().to_str().unwrap()[..4].parse().unwrap();
        let text = fs::read_to_string(file).unwrap();
        let applied = if version <= FIRST_SHARDABLE { text.as_str() } else { "" };
        let checksum = format!("sha384(convert_to($file${text}$file$, 'UTF8'))");
        database.sql(&format!("{applied} INSERT INTO _sqlx_migrations VALUES ({version}, '', true, {checksum}, 0)"));
    }
    succeed(command("shard", &database.url()).args(["--shards", "4"]));
    database.sql(&format!("DELETE FROM _sqlx_migrations WHERE version > {FIRST_SHARDABLE}"));

    let process = Process::on(&database);
    book_patiently(|| fleet_of(&process, "test", 1), "after").expect(201);
    assert!(succeed(&mut command("shard", &database.url())).starts_with("Nothing to do"));

    database.sql(
        "CREATE TABLE notes (fleet integer); INSERT INTO notes VALUES (1);
         CREATE FUNCTION port_of(_fleet integer) RETURNS integer LANGUAGE plpgsql
         AS 'BEGIN RETURN inet_server_port() FROM notes WHERE fleet = _fleet; END'",
    );
    assert!(succeed(&mut command("shard", &database.url())).starts_with("Distributed notes."));
    assert_eq!(database.sql("SELECT port_of(1)"), node_of(&database, "test").to_string());
}

#[test]
#[ignore = "needs Citus"]
fn citus_commits_on_the_fleets_node_alone() {
    let database = Database::sharded();
    let process = Process::on(&database);
    let fleets = some_fleets(&process);
    let [near, far] = database.workers() else { panic!("there are two workers") };
    let on = |port| (0..).find(|number| node_of(&database, &format!("fleet{number}")) == port).unwrap();
    let (here, there, name) = (&fleets[on(near.port)], &fleets[on(far.port)], database.name());

    let held = database.hold_commits();
    thread::scope(|scope| {
        let booking = scope.spawn(|| here.post("/bookings", wish("first")));
        held.wait_for(1);
        let waiting =
            "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        assert!(near.sql(name, waiting).starts_with("SELECT public.commit_"), "{}", near.sql(name, waiting));
        drop(held);
        booking.join().unwrap().expect(201);
    });

    citus::seal(far, name);
    here.post("/bookings", wish("second")).expect(201);
    assert_eq!(references(&Process::on(&database).in_fleet(&format!("fleet{}", on(near.port)))), ["first", "second"]);
    expect_retry_later(there.post("/bookings", wish("lost")));
    far.sql("postgres", &format!("ALTER DATABASE {name} ALLOW_CONNECTIONS true"));
    book_patiently(|| there.clone(), "third").expect(201);
}

#[test]
#[ignore = "needs Citus"]
fn citus_gets_a_node_and_is_rebalanced_while_bookings_run() {
    let database = Database::sharded();
    let (process, new) = (Process::on(&database), citus::node_with(database.name()));
    let fleets = some_fleets(&process);
    let turn_down = |cars: u32| {
        let mut wish = wish("too many");
        wish["quantity"] = cars.into();
        fleets.iter().for_each(|fleet| drop(fleet.post("/bookings", wish.clone()).expect_problem(409, "infeasible")));
    };

    turn_down(5);
    book_throughout(&fleets, || {
        citus::add_worker(database.cluster(), database.name(), &new);
        database.sql("SELECT rebalance_table_shards(rebalance_strategy => 'by_shard_count')");
    });
    assert!((0..fleets.len()).any(|number| node_of(&database, &format!("fleet{number}")) == new.port));
    turn_down(6);
    // And back, to nodes whose own sequences would give lower numbers.
    database.sql(&format!("SELECT citus_drain_node('127.0.0.1', {}, 'block_writes')", new.port));
    database.sql(&format!("SELECT citus_remove_node('127.0.0.1', {})", new.port));
    turn_down(7);
    for fleet in &fleets {
        assert_eq!(Vec::from_iter(fleet.list("/turndowns").iter().map(|it| it["quantity"].clone())), [5, 6, 7]);
    }
}
