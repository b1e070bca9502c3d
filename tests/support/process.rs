//! The real binary, as a child process.

use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};

use rustix::process::{Pid, Signal};
use tempfile::NamedTempFile;

use super::{ADMIN_KEY, Client, Database, eventually};

/// The binary, with none of the settings of whoever runs the tests.
pub fn fleetfit() -> Command {
    without_settings(env!("CARGO_BIN_EXE_fleetfit"))
}

pub fn without_settings(program: &str) -> Command {
    let mut command = Command::new(program);
    for (name, _) in std::env::vars_os() {
        let text = name.to_string_lossy();
        let is_setting = text.starts_with("FLEETFIT") || text.starts_with("PG") || text == "DATABASE_URL";
        if is_setting && text != "FLEETFIT_POSTGRES_BIN" {
            command.env_remove(name);
        }
    }
    command.stdin(Stdio::null());
    command
}

/// `fleetfit serve` on a free port, with the tests' admin key.
pub fn serve() -> Command {
    let mut command = fleetfit();
    command.arg("serve").env("FLEETFIT_LISTEN", "127.0.0.1:0").env("FLEETFIT_ADMIN_KEY", ADMIN_KEY);
    command
}

/// Runs a command that must succeed, and gives its output, trimmed.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap().trim().to_owned()
}

/// Runs a command that must exit with `code`, and gives its standard error.
#[track_caller]
pub fn fail(command: &mut Command, code: i32) -> String {
    let output = command.output().unwrap();
    let complaint = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(code), "{command:?} said: {complaint}");
    complaint
}

/// A running `fleetfit serve`, which is also its admin's client. Dropping it kills it.
pub struct Process {
    child: Child,
    client: Client,
    stdout: BufReader<ChildStdout>,
    log: NamedTempFile,
    database: Option<Database>,
}

impl Process {
    #[track_caller]
    pub fn on(database: &Database) -> Self {
        let mut process = Self::start(serve().env("DATABASE_URL", database.url()));
        process.database = Some(database.clone());
        process
    }

    /// Runs a [`serve`] command, and waits until it listens.
    #[track_caller]
    pub fn start(command: &mut Command) -> Self {
        let log = NamedTempFile::new().unwrap();
        let mut child = command.stdout(Stdio::piped()).stderr(log.reopen().unwrap()).spawn().unwrap();
        let stdout = BufReader::new(child.stdout.take().unwrap());
        let mut process = Self { child, client: Client::new(""), stdout, log, database: None };
        process.client = Client::new(process.printed("fleetfit is serving at ")).with_key(ADMIN_KEY);
        process
    }

    /// Waits for the next line of standard output that holds `marker`, and gives what follows that.
    #[track_caller]
    pub fn printed(&mut self, marker: &str) -> String {
        let mut lines = (&mut self.stdout).lines().map(Result::unwrap);
        let rest = lines.find_map(|line| Some(line.split_once(marker)?.1.trim().to_owned()));
        rest.unwrap_or_else(|| panic!("fleetfit ended before it printed {marker:?}"))
    }

    pub fn log(&self) -> String {
        std::fs::read_to_string(self.log.path()).unwrap()
    }

    pub fn signal(&self, signal: Signal) {
        rustix::process::kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    #[track_caller]
    pub fn wait(&mut self) -> ExitStatus {
        eventually("fleetfit ends", || self.child.try_wait().unwrap())
    }

    /// Sends SIGTERM, and asserts a clean exit.
    #[track_caller]
    pub fn stop(mut self) {
        self.signal(Signal::TERM);
        assert!(self.wait().success());
    }

    /// Sends SIGKILL.
    pub fn kill(self) {}
}

impl Deref for Process {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.client
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
        if std::thread::panicking() {
            eprintln!("fleetfit's log:\n{}", self.log());
        }
    }
}
