//! PgBouncer between fleetfit and PostgreSQL.

use serde_json::json;

use super::{book_patiently, book_throughout, fleet_of, references, wish};
use crate::support::{Cut, Daemon, Database, Process, Proxy, at_once, fleetfit, serve, succeed};

/// Each transaction goes to another session than the last.
const BY_TRANSACTION: &str = "pool_mode = transaction\ndefault_pool_size = 3\nserver_round_robin = 1";

/// `settings` are lines for the section `[pgbouncer]`.
fn pgbouncer(database: &Database, settings: &str) -> Daemon {
    Daemon::start("pgbouncer", &[], |port| {
        format!(
            "[databases]\n* = host=127.0.0.1 port={} user=test\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n{settings}\n",
            database.cluster().port
        )
    })
}

fn serve_at(url: &str) -> Process {
    Process::start(serve().env("DATABASE_URL", url))
}

#[test]
fn pgbouncer_works_in_each_mode_as_it_is_installed() {
    for (settings, parameters) in [("", ""), ("", "pool_mode=session"), (BY_TRANSACTION, "")] {
        let database = Database::new();
        let pooler = pgbouncer(&database, settings);
        let proxy = Proxy::to(pooler.port);
        let processes = at_once(2, |_| serve_at(&format!("{}?{parameters}", database.url_at(proxy.port))));
        fleet_of(&processes[0], "test", 3);
        let book = |process: usize, reference| book_patiently(|| processes[process].in_fleet("test"), reference);

        book(0, "first").expect(201);
        book(1, "second").expect(201);
        proxy.abandon_connections();
        book(0, "third").expect(201);
        book(1, "one too many").expect_problem(409, "infeasible");
        assert_eq!(references(&processes[1].in_fleet("test")), ["first", "second", "third"]);
        assert_eq!(processes[0].log().contains("is a pooler"), parameters.is_empty());
    }
}

#[test]
fn sessions_that_are_shared_under_load_are_left_as_they_were() {
    let database = Database::plain();
    // As at many hosts, it drops the options that it would otherwise refuse.
    let pooler = pgbouncer(&database, &format!("{BY_TRANSACTION}\nignore_startup_parameters = options"));
    let url = database.url_at(pooler.port);
    let processes = at_once(2, |_| serve_at(&url));
    let fleets = Vec::from_iter((0..6).map(|number| fleet_of(&processes[number % 2], &format!("fleet{number}"), 4)));

    book_throughout(&fleets, || {
        let key = succeed(fleetfit().args(["keys", "create", "--role", "manager"]).env("DATABASE_URL", &url));
        let fleet = fleet_of(&processes[0], "brief", 1).with_key(&key);
        let booking = json!({"bookings": [{"id": "one", "start_date": "2020-01-01", "days": 1, "vehicles": ["V0"]}]});
        fleet.post("/import", booking).expect(200);
        assert_eq!(processes[1].list("/v1/fleets").len(), 7);
        processes[1].delete("/v1/fleets/brief").expect(204);
    });
    processes.into_iter().for_each(Process::stop);

    // PgBouncer makes those settings itself, for each client.
    let state = "SELECT (SELECT string_agg(name, ' ') FROM pg_settings WHERE source = 'session'
            AND name !~ 'application_name|client_encoding|DateStyle|TimeZone|^transaction_'),
        (SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'
            AND database = (SELECT oid FROM pg_database WHERE datname = current_database()));";
    let states = database.sql(&format!("\\connect {url}\n{}", state.repeat(3)));
    assert_eq!(states, "|0|0\n|0|0\n|0|0");
}

#[test]
fn every_statement_has_its_time_limits_behind_a_pooler() {
    let database = Database::plain();
    let pooler = pgbouncer(&database, BY_TRANSACTION);
    let process = serve_at(&database.url_at(pooler.port));
    let fleet = fleet_of(&process, "test", 1);
    database.sql("ALTER TABLE events ADD CHECK (current_setting('statement_timeout') = '2min') NOT VALID");
    fleet.post("/bookings", wish("limited")).expect(201);
}

#[test]
fn a_silent_connection_to_a_pooler_does_not_keep_a_fleets_lock() {
    let database = Database::plain();
    let pooler = pgbouncer(&database, BY_TRANSACTION);
    let proxy = Proxy::to(pooler.port);
    let process = serve_at(&format!("{}?application_name=mine", database.url_at(proxy.port)));
    let fleet = fleet_of(&process, "test", 2);

    // The commit is made in a transaction whose end never comes.
    proxy.cut_at("cut off", Cut::Silently);
    book_patiently(|| fleet.clone(), "cut off").expect(201);
    assert!(proxy.has_cut());
    assert_eq!(references(&fleet), ["cut off"]);
    assert!(!process.log().contains("lock timeout"), "{}", process.log());
}
