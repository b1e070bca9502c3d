//! A database for one test.

use std::io::{BufRead, BufReader, Seek, Write};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::{Cluster, eventually, succeed};

/// When the last clone is dropped, the test fails if the stored plan uses a car twice.
#[derive(Clone)]
pub struct Database(Arc<Inner>);

struct Inner {
    cluster: Arc<Cluster>,
    name: String,
    runs: AtomicU64,
}

impl Database {
    /// An empty one, with no tables yet.
    pub fn new() -> Self {
        Self::in_cluster(Cluster::shared())
    }

    pub fn in_cluster(cluster: Arc<Cluster>) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let name = format!("test_{}", MADE.fetch_add(1, Ordering::Relaxed));
        psql(&cluster, "postgres", &format!("CREATE DATABASE {name}"));
        Self(Arc::new(Inner { cluster, name, runs: AtomicU64::new(0) }))
    }

    pub fn cluster(&self) -> &Cluster {
        &self.0.cluster
    }

    pub fn url(&self) -> String {
        self.url_at(self.cluster().port)
    }

    /// The address through a proxy on `port`.
    pub fn url_at(&self, port: u16) -> String {
        url(port, &self.0.name)
    }

    /// Runs statements and gives their output: a line for each row, with `|` between columns.
    #[track_caller]
    pub fn sql(&self, statements: &str) -> String {
        psql(self.cluster(), &self.0.name, statements)
    }

    /// Holds up every commit to an existing fleet, so that a test can act while writes are under way.
    pub fn hold_commits(&self) -> HeldCommits {
        let mut psql = psql_command(self.cluster(), &self.0.name);
        let mut session = psql.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        writeln!(session.stdin.as_ref().unwrap(), "BEGIN; SELECT 'held' FROM fleets FOR UPDATE; SELECT 'done';")
            .unwrap();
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
    #[track_caller]
    pub fn wait_for(&self, count: usize) {
        let waiting =
            "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";
        eventually("the commits arrive", || (self.database.sql(waiting) == count.to_string()).then_some(()));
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
        psql(&self.cluster, &self.name, include_str!("clashes.sql")).parse().unwrap()
    }
}

impl Drop for Inner {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.clashes(), 0, "the stored plan uses a car twice");
        }
    }
}

fn url(port: u16, database: &str) -> String {
    format!("postgres://test@127.0.0.1:{port}/{database}")
}

#[track_caller]
fn psql(cluster: &Cluster, database: &str, statements: &str) -> String {
    let mut script = tempfile::tempfile().unwrap();
    script.write_all(statements.as_bytes()).unwrap();
    script.rewind().unwrap();
    succeed(psql_command(cluster, database).stdin(script))
}

fn psql_command(cluster: &Cluster, database: &str) -> Command {
    let mut psql = Command::new(cluster.programs.path("psql"));
    psql.args(["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1"]);
    psql.arg(url(cluster.port, database)).env("PGCLIENTENCODING", "UTF8");
    psql
}
