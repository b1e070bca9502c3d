//! A database for one test.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Cluster, citus, eventually};

/// When the last clone is dropped, the test fails if the stored plan uses a car twice.
#[derive(Clone)]
pub struct Database(Arc<Inner>);

struct Inner {
    /// Its one server, or else a Citus coordinator and then the workers.
    nodes: Vec<Arc<Cluster>>,
    name: String,
    runs: AtomicU64,
}

impl Database {
    /// One with no fleets. It is sharded if `FLEETFIT_TEST_CITUS` is set.
    pub fn new() -> Self {
        if std::env::var_os("FLEETFIT_TEST_CITUS").is_some() { Self::sharded() } else { Self::plain() }
    }

    /// One with no tables yet, and no Citus.
    pub fn plain() -> Self {
        Self::in_cluster(Cluster::shared())
    }

    pub fn in_cluster(cluster: Arc<Cluster>) -> Self {
        Self::on(vec![cluster], |node, name| drop(node.sql("postgres", &format!("CREATE DATABASE {name}"))))
    }

    /// One with no tables yet, on a Citus coordinator with two workers.
    pub fn on_citus() -> Self {
        Self::on(citus::nodes(), |node, name| citus::copy(node, citus::EMPTY, name))
    }

    /// The same after `fleetfit shard`.
    pub fn sharded() -> Self {
        Self::on(citus::nodes(), |node, name| citus::copy(node, citus::SHARDED, name))
    }

    fn on(nodes: Vec<Arc<Cluster>>, create: impl Fn(&Cluster, &str)) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let name = format!("test_{}", MADE.fetch_add(1, Ordering::Relaxed));
        nodes.iter().for_each(|node| create(node, &name));
        Self(Arc::new(Inner { nodes, name, runs: AtomicU64::new(0) }))
    }

    pub fn cluster(&self) -> &Cluster {
        &self.0.nodes[0]
    }

    pub fn workers(&self) -> &[Arc<Cluster>] {
        &self.0.nodes[1..]
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn url(&self) -> String {
        self.url_at(self.cluster().port)
    }

    /// The address through a proxy on `port`.
    pub fn url_at(&self, port: u16) -> String {
        format!("postgres://test@127.0.0.1:{port}/{}", self.name())
    }

    /// As [`Cluster::sql`].
    #[track_caller]
    pub fn sql(&self, statements: &str) -> String {
        self.cluster().sql(self.name(), statements)
    }

    /// Holds up every commit to an existing fleet, so that a test can act while writes are under way.
    pub fn hold_commits(&self) -> HeldCommits {
        self.hold("UPDATE fleets SET version = version")
    }

    /// Holds up only the commits that store the event with this number, in a database of one fleet.
    pub fn hold_event(&self, seq: u64) -> HeldCommits {
        // With INSERT … SELECT, Citus would lock the whole shard.
        let fleet = self.sql("SELECT number FROM fleets");
        self.hold(&format!("INSERT INTO events VALUES ({fleet}, {seq}, '', 0, '')"))
    }

    fn hold(&self, statement: &str) -> HeldCommits {
        let mut psql = self.cluster().psql(self.name());
        let mut session = psql.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        writeln!(session.stdin.as_ref().unwrap(), "BEGIN; {statement}; SELECT 'done';").unwrap();
        let mut lines = BufReader::new(session.stdout.as_mut().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap() == "done"));
        HeldCommits { database: self.clone(), session }
    }

    /// Copies every table, for [`Self::restore`].
    pub fn back_up(&self) {
        self.sql("DROP SCHEMA IF EXISTS backup CASCADE; CREATE SCHEMA backup");
        self.for_each_table("CREATE TABLE backup.%1$I AS TABLE public.%1$I");
    }

    /// Loses all that was committed since the backup. Connections stay open, as they do behind a pooler.
    pub fn restore(&self) {
        self.for_each_table(
            "DELETE FROM public.%1$I; INSERT INTO public.%1$I OVERRIDING SYSTEM VALUE TABLE backup.%1$I",
        );
    }

    fn for_each_table(&self, statements: &str) {
        let each = format!("SELECT format('{statements}', tablename) FROM pg_tables WHERE schemaname = 'public'");
        self.sql(&format!("BEGIN; {each} \\gexec\nCOMMIT"));
    }

    /// Ends every other session, as a server that goes away does.
    pub fn cut_connections(&self) {
        self.sql(
            "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity
             WHERE datname = current_database() AND pid <> pg_backend_pid()",
        );
    }

    /// Numbers the servers started on this database.
    pub(super) fn next_run(&self) -> u64 {
        self.0.runs.fetch_add(1, Ordering::Relaxed)
    }

    /// How often the stored plan has a car in two places at once.
    pub fn clashes(&self) -> u32 {
        self.0.clashes()
    }
}

/// Dropping it lets the commits go.
pub struct HeldCommits {
    database: Database,
    session: Child,
}

impl HeldCommits {
    const WAITING: &str = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

    #[track_caller]
    pub fn wait_for(&self, count: usize) {
        eventually("the commits arrive", || (self.count("*") == count).then_some(()));
    }

    /// Ends the sessions of the commits that wait, so that they store nothing.
    pub fn fail(self) {
        assert!(self.count("pg_terminate_backend(pid, 60000)") > 0);
    }

    fn count(&self, what: &str) -> usize {
        let query = format!("SELECT count({what}) FROM {}", Self::WAITING);
        self.database.0.nodes.iter().map(|node| node.sql(self.database.name(), &query).parse::<usize>().unwrap()).sum()
    }
}

impl Drop for HeldCommits {
    fn drop(&mut self) {
        // This closes psql's input first.
        let _ = self.session.wait();
    }
}

impl Inner {
    fn clashes(&self) -> u32 {
        self.nodes[0].sql(&self.name, include_str!("clashes.sql")).parse().unwrap()
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.clashes(), 0, "the stored plan uses a car twice");
            // Citus runs a process for each database, on each node.
            for node in self.nodes.iter().filter(|_| self.nodes.len() > 1) {
                node.sql("postgres", &format!("DROP DATABASE {} WITH (FORCE)", self.name));
            }
        }
    }
}
