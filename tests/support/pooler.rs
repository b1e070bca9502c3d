//! A throw-away PgBouncer on loopback.

use std::fs;
use std::net::TcpListener;
use std::path::Path;
use std::process::{Child, Stdio};

use tempfile::TempDir;

use super::{Cluster, eventually};

/// Waits for its input to close, as it does however the tests end, and then stops PgBouncer.
const JANITOR: &str = r#"exec 3<&0; "$0" pgbouncer.ini & pooler=$!; (read -r _ <&3; kill $pooler) & wait $pooler"#;

pub struct Pooler {
    pub port: u16,
    janitor: Child,
    folder: TempDir,
}

impl Pooler {
    /// `settings` are lines for the section `[pgbouncer]`.
    pub fn to(cluster: &Cluster, settings: &str) -> Self {
        // Another program may take a free port before PgBouncer does.
        (0..5).find_map(|_| Self::try_start(cluster, settings)).expect("PgBouncer did not start: is it installed?")
    }

    fn try_start(cluster: &Cluster, settings: &str) -> Option<Self> {
        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let folder = tempfile::tempdir().unwrap();
        let configuration = format!(
            "[databases]\n* = host=127.0.0.1 port={} user=test\n\
             [pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\nauth_type = any\n\
             logfile = log\n{settings}\n",
            cluster.port
        );
        fs::write(folder.path().join("pgbouncer.ini"), configuration).unwrap();
        cluster.account.give(folder.path()).unwrap();

        // Debian keeps it off a user's PATH.
        let program = if Path::new("/usr/sbin/pgbouncer").exists() { "/usr/sbin/pgbouncer" } else { "pgbouncer" };
        let mut janitor = cluster.account.command("sh".as_ref());
        janitor.args(["-c", JANITOR, program]).current_dir(folder.path());
        let janitor = janitor.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        let mut pooler = Self { port, janitor, folder };
        let is_up = eventually("PgBouncer starts or ends", || {
            let log = fs::read_to_string(pooler.folder.path().join("log")).unwrap_or_default();
            log.contains("process up").then_some(true).or(pooler.janitor.try_wait().unwrap().map(|_| false))
        });
        is_up.then_some(pooler)
    }
}

impl Drop for Pooler {
    fn drop(&mut self) {
        // This closes the janitor's input first.
        let _ = self.janitor.wait();
    }
}
