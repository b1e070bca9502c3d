//! Throw-away PostgreSQL servers on loopback.

use std::fs::{self, Permissions};
use std::io::{Seek, Write};
use std::net::TcpListener;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, LazyLock};

use fleetfit::postgres::{Account, Programs};

use super::succeed;

/// Waits for its input to close, as it does however the tests end, and then clears up.
const JANITOR: &str = r#"read -r _; "$0" stop --pgdata "$1" --mode immediate; rm -rf "$1""#;

const SETTINGS: &str = "-h 127.0.0.1 -k '' -c fsync=off -c max_connections=500 -c shared_buffers=32MB";

pub struct Cluster {
    pub folder: PathBuf,
    pub account: Account,
    pub programs: Programs,
    pub port: u16,
    settings: &'static str,
    janitor: Child,
}

impl Cluster {
    /// The one that all tests share, each with a database of its own.
    pub fn shared() -> Arc<Self> {
        static SHARED: LazyLock<Arc<Cluster>> = LazyLock::new(Cluster::separate);
        SHARED.clone()
    }

    /// One for a test that stops or reconfigures its server.
    pub fn separate() -> Arc<Self> {
        Self::with_settings("")
    }

    /// `settings` are more options for `postgres`.
    pub fn with_settings(settings: &'static str) -> Arc<Self> {
        Self::launch(settings, "initdb", &["--username=test", "--auth=trust", "--encoding=UTF8", "--no-sync"])
    }

    /// A copy that follows this one, under the name `standby`.
    pub fn standby(&self) -> Arc<Self> {
        let primary = format!("--dbname=postgres://test@127.0.0.1:{}/?application_name=standby", self.port);
        let how = ["--write-recovery-conf", "--checkpoint=fast", "--no-sync", "--pgdata=.", &primary];
        Self::launch(self.settings, "pg_basebackup", &how)
    }

    /// Has a program fill a new folder, and starts a server there.
    fn launch(settings: &'static str, program: &str, arguments: &[&str]) -> Arc<Self> {
        let named = std::env::var_os("FLEETFIT_POSTGRES_BIN").map(PathBuf::from);
        let programs = Programs::newest(named.as_deref()).unwrap();
        let folder = tempfile::Builder::new().prefix("fleetfit-test-").tempdir().unwrap().keep();
        let account = Account::for_folder(&folder).unwrap();
        account.give(&folder).unwrap();
        fs::set_permissions(&folder, Permissions::from_mode(0o700)).unwrap();
        let mut janitor = account.command("sh".as_ref());
        janitor.args(["-c", JANITOR]).arg(programs.path("pg_ctl")).arg(&folder).process_group(0);
        let janitor = janitor.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let mut cluster = Self { folder, account, programs, port: 0, settings, janitor };

        succeed(cluster.command(program).args(arguments).current_dir(&cluster.folder));
        // Another program may take a free port before PostgreSQL does.
        let started = (0..5).any(|_| {
            cluster.port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
            cluster.start_command().output().unwrap().status.success()
        });
        assert!(started, "PostgreSQL did not start: {:?}", fs::read_to_string(cluster.folder.join("log")));
        Arc::new(cluster)
    }

    pub fn start(&self) {
        succeed(&mut self.start_command());
    }

    /// `mode` is `fast`, or `immediate` for a crash.
    pub fn stop(&self, mode: &str) {
        succeed(self.command("pg_ctl").args(["stop", "--mode", mode]));
    }

    /// Restarts with these lines as its `pg_hba.conf`.
    pub fn restart_with_rules(&self, rules: &str) {
        self.stop("fast");
        fs::write(self.folder.join("pg_hba.conf"), rules).unwrap();
        self.start();
    }

    pub fn url(&self, database: &str) -> String {
        format!("postgres://test@127.0.0.1:{}/{database}", self.port)
    }

    /// Runs statements and gives their output: a line for each row, with `|` between columns.
    #[track_caller]
    pub fn sql(&self, database: &str, statements: &str) -> String {
        let mut script = tempfile::tempfile().unwrap();
        script.write_all(statements.as_bytes()).unwrap();
        script.rewind().unwrap();
        succeed(self.psql(database).stdin(script))
    }

    pub(super) fn psql(&self, database: &str) -> Command {
        let mut psql = Command::new(self.programs.path("psql"));
        psql.args(["--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--set=ON_ERROR_STOP=1"]);
        psql.arg(self.url(database)).env("PGCLIENTENCODING", "UTF8");
        psql
    }

    fn start_command(&self) -> Command {
        let mut command = self.command("pg_ctl");
        command.args(["start", "--options", &format!("{SETTINGS} {} -p {}", self.settings, self.port), "--log"]);
        command.arg(self.folder.join("log"));
        command
    }

    fn command(&self, program: &str) -> Command {
        let mut command = self.account.command(&self.programs.path(program));
        command.env("PGDATA", &self.folder);
        command
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        // This closes the janitor's input first.
        let _ = self.janitor.wait();
    }
}
