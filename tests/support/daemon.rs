//! A throw-away server program on loopback, such as PgBouncer or HAProxy.

use std::fs;
use std::net::{TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Stdio};

use fleetfit::postgres::Account;
use tempfile::TempDir;

use super::eventually;

/// Waits for its input to close, as it does however the tests end, and then stops the program.
const JANITOR: &str = r#"exec 3<&0; "$@" >log 2>&1 & daemon=$!; (read -r _ <&3; kill -9 $daemon) & wait $daemon"#;

pub struct Daemon {
    pub port: u16,
    janitor: Child,
    folder: TempDir,
}

impl Daemon {
    /// The last argument is a file that has what `configuration` gives for a free port.
    pub fn start(program: &str, arguments: &[&str], configuration: impl Fn(u16) -> String) -> Self {
        let mut log = String::new();
        // Another program may take a free port before this one does.
        for _ in 0..5 {
            let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
            let mut daemon = Self::spawn(program, arguments, port, &configuration(port));
            let is_up = eventually("it starts or ends", || match daemon.janitor.try_wait().unwrap() {
                Some(_) => Some(false),
                None => TcpStream::connect(("127.0.0.1", port)).ok().map(|_| true),
            });
            if is_up {
                return daemon;
            }
            log = fs::read_to_string(daemon.folder.path().join("log")).unwrap();
        }
        panic!("{program} did not start: {log}");
    }

    fn spawn(program: &str, arguments: &[&str], port: u16, configuration: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("configuration"), configuration).unwrap();
        let account = Account::for_folder(folder.path()).unwrap();
        account.give(folder.path()).unwrap();

        // Debian keeps these programs off a user's PATH.
        let mut janitor = account.command(Path::new("sh"));
        janitor.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap())).current_dir(folder.path());
        janitor.args(["-c", JANITOR, "janitor", program]).args(arguments).arg("configuration");
        let janitor = janitor.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        Self { port, janitor, folder }
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        // This closes the janitor's input first.
        let _ = self.janitor.wait();
    }
}
