//! Servers that take no writes, URLs with several hosts, and a standby that takes over.

use std::fs;
use std::sync::Arc;
use std::thread;

use super::{book_patiently, book_throughout, expect_retry_later, fleet_of, references, wish};
use crate::support::{Cluster, Database, Process, Proxy, eventually, fail, serve};

fn restart_as_standby(cluster: &Cluster) {
    cluster.stop("fast");
    fs::write(cluster.folder.join("standby.signal"), "").unwrap();
    cluster.account.give(&cluster.folder.join("standby.signal")).unwrap();
    cluster.start();
}

#[track_caller]
fn await_readiness(process: &Process, status: u16) {
    eventually("its readiness changes", || (process.get("/readyz").status == status).then_some(()));
}

#[test]
fn a_server_that_takes_no_writes_is_not_ready() {
    let database = Database::in_cluster(Cluster::separate());
    let process = Process::on(&database);
    let fleet = fleet_of(&process, "test", 1);

    restart_as_standby(database.cluster());
    expect_retry_later(process.get("/readyz"));
    expect_retry_later(process.get("/readyz"));
    assert!(process.log().contains("read-only"));
    assert!(fail(serve().env("DATABASE_URL", database.url()), 1).contains("Promote it"));

    database.sql("SELECT pg_promote()");
    await_readiness(&process, 200);
    book_patiently(|| fleet.clone(), "promoted").expect(201);

    // As a host does when the disk is full. The open connections stay.
    database.sql("ALTER SYSTEM SET default_transaction_read_only = on; SELECT pg_reload_conf()");
    await_readiness(&process, 503);
    database.sql("ALTER SYSTEM RESET default_transaction_read_only; SELECT pg_reload_conf()");
    await_readiness(&process, 200);
}

#[test]
fn of_several_hosts_the_one_that_takes_writes_is_found() {
    let standby = Cluster::separate();
    restart_as_standby(&standby);
    let database = Database::new();
    let [first, second] = [(); 2].map(|()| Proxy::to(database.cluster().port));
    let hosts = [standby.port, first.port, second.port].map(|port| format!("127.0.0.1:{port}")).join(",");
    let url = database.url().replace(&format!("127.0.0.1:{}", database.cluster().port), &hosts);
    let process = Process::start(serve().env("DATABASE_URL", format!("{url}?target_session_attrs=read-write")));
    let fleet = fleet_of(&process, "test", 2);
    book_patiently(|| fleet.clone(), "before").expect(201);

    let _silence = first.fall_silent();
    book_patiently(|| fleet.clone(), "after").expect(201);
    assert_eq!(references(&fleet), ["after", "before"]);

    let ports = format!("{0},{0}", standby.port);
    let nowhere = format!("postgres://test@/postgres?host=127.0.0.1,127.0.0.1&port={ports}");
    assert_eq!(fail(serve().env("DATABASE_URL", nowhere), 1).matches("it is read-only").count(), 2);
}

/// Gives a database a synchronous standby, and starts a process whose URL has both.
fn replicate(database: &Database) -> (Arc<Cluster>, Process) {
    let standby = database.cluster().standby();
    database.sql("ALTER SYSTEM SET synchronous_standby_names = 'standby'; SELECT pg_reload_conf()");
    let state = "SELECT sync_state FROM pg_stat_replication";
    eventually("the standby is synchronous", || (database.sql(state) == "sync").then_some(()));
    let url = database.url().replace('@', &format!("@127.0.0.1:{},", standby.port));
    (standby, Process::start(serve().env("DATABASE_URL", url)))
}

#[test]
fn a_synchronous_standby_takes_over_under_load_and_no_booking_is_lost() {
    let database = Database::in_cluster(Cluster::separate());
    let (standby, process) = replicate(&database);
    let [one, other] = ["one", "other"].map(|id| fleet_of(&process, id, 8));

    book_throughout(&[one.clone(), one, other.clone(), other], || {
        database.cluster().stop("immediate");
        standby.sql(database.name(), "SELECT pg_promote()");
    });

    // The former primary comes back, and still takes writes.
    database.cluster().start();
    book_patiently(|| process.in_fleet("one"), "afterwards").expect(201);
    let count = "SELECT count(*) FROM bookings WHERE reference = 'afterwards'";
    assert_eq!([database.sql(count), standby.sql(database.name(), count)], ["0", "1"]);
}

#[test]
fn a_retry_is_not_told_of_a_booking_that_the_synchronous_standby_lacks() {
    let database = Database::in_cluster(Cluster::separate());
    let (standby, process) = replicate(&database);
    let fleet = fleet_of(&process, "test", 1).with_header("Idempotency-Key", "once");
    let waiting = "FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND backend_type = 'client backend'";
    let await_wait =
        || eventually("a commit waits", || (database.sql(&format!("SELECT 1 {waiting}")) == "1").then_some(()));

    standby.stop("fast");
    thread::scope(|scope| {
        let first = scope.spawn(|| fleet.post("/bookings", wish("once")));
        await_wait();
        database.sql(&format!("SELECT pg_terminate_backend(pid, 60000) {waiting}"));
        expect_retry_later(first.join().unwrap());
        assert_eq!(database.sql("SELECT reference FROM bookings"), "once");

        let retry = scope.spawn(|| fleet.post("/bookings", wish("once")));
        await_wait();
        standby.start();
        retry.join().unwrap().expect(201);
    });
}
