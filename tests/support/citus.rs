//! A throw-away Citus cluster on loopback, from the Citus that is installed.

use std::sync::{Arc, LazyLock};

use super::{Cluster, at_once, fleetfit, succeed};

/// The databases that the tests' own are copied from, since to make the extension takes seconds.
pub(super) const EMPTY: &str = "empty";
pub(super) const SHARDED: &str = "sharded";

/// With its default `node_conninfo`, Citus turns TLS on, and a [`super::Proxy`] could not read what passes.
const SETTINGS: &str = "-c shared_preload_libraries=citus -c wal_level=logical -c max_worker_processes=64 \
    -c citus.node_conninfo=sslmode=prefer";

/// A coordinator and two workers, which all tests share.
pub(super) fn nodes() -> Vec<Arc<Cluster>> {
    static NODES: LazyLock<Vec<Arc<Cluster>>> = LazyLock::new(start);
    NODES.clone()
}

/// A server that has this database with the extension in it, and is in no cluster yet.
pub fn node_with(database: &str) -> Arc<Cluster> {
    let node = Cluster::with_settings(SETTINGS);
    node.sql("postgres", &format!("CREATE DATABASE {database}"));
    node.sql(database, "CREATE EXTENSION citus");
    node
}

pub fn add_worker(coordinator: &Cluster, database: &str, worker: &Cluster) {
    coordinator.sql(database, &format!("SELECT citus_add_node('127.0.0.1', {})", worker.port));
}

fn start() -> Vec<Arc<Cluster>> {
    let nodes = at_once(3, |_| node_with(EMPTY));
    let coordinator = &nodes[0];
    coordinator.sql(EMPTY, &format!("SELECT citus_set_coordinator_host('127.0.0.1', {})", coordinator.port));
    nodes[1..].iter().for_each(|worker| add_worker(coordinator, EMPTY, worker));
    for node in &nodes {
        seal(node, EMPTY);
        copy(node, EMPTY, SHARDED);
    }
    succeed(fleetfit().args(["shard", "--shards", "4"]).env("DATABASE_URL", coordinator.url(SHARDED)));
    nodes.iter().for_each(|node| seal(node, SHARDED));
    nodes
}

pub(super) fn copy(node: &Cluster, template: &str, database: &str) {
    node.sql("postgres", &format!("CREATE DATABASE {database} TEMPLATE {template}"));
    // Citus has noted which database it is in.
    let own = "(SELECT oid FROM pg_database WHERE datname = current_database())";
    node.sql(database, &format!("UPDATE pg_dist_object SET objid = {own} WHERE classid = 'pg_database'::regclass"));
}

/// Ends and refuses all connections to a database. It cannot be copied while even Citus's own process has one.
pub fn seal(node: &Cluster, database: &str) {
    let statements = format!(
        "ALTER DATABASE {database} ALLOW_CONNECTIONS false;
         SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE datname = '{database}'"
    );
    node.sql("postgres", &statements);
}
