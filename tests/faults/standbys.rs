//! Servers that take no writes, and URLs with several hosts.

use std::fs;

use super::{book_patiently, expect_retry_later, fleet_of, references};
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
