//! A reader's shell, in a checkout of its own. The binary under test stands in for a build, and a free port for 8080.

use std::fs;
use std::ops::Deref;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::Command;

use rustix::process::Signal;
use tempfile::TempDir;

use super::page::Example;
use crate::support::{Client, Process, succeed, without_settings};

const USUAL_URL: &str = "http://127.0.0.1:8080";
const SEPARATOR: &str = "--- the end of an example ---";

/// In place of scripts/setup.sh, since a test must not install or compile anything.
const SET_UP: &str = "target_dir=$PWD/target; need_build_tools() { :; }; cargo() { :; }";
/// In place of `cargo install --locked --path FOLDER`, whose folder must be the binary's.
const INSTALL: &str = concat!(
    r#"cargo() { [ "$1 $2 $3" = "install --locked --path" ] && [ "$4" -ef '"#,
    env!("CARGO_MANIFEST_DIR"),
    r#"' ] && PATH=$PWD/target/release:$PATH; }"#
);

pub struct Terminal {
    checkout: TempDir,
    /// Run before the examples.
    pub prelude: String,
}

impl Terminal {
    pub fn in_new_checkout() -> Self {
        let terminal = Self { checkout: TempDir::new().unwrap(), prelude: String::new() };
        let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        for folder in ["scripts", "target/release"] {
            fs::create_dir_all(terminal.path(folder)).unwrap();
        }
        for name in ["crates", "examples", "scripts/run"] {
            symlink(repository.join(name), terminal.path(name)).unwrap();
        }
        symlink(env!("CARGO_BIN_EXE_fleetfit"), terminal.path("target/release/fleetfit")).unwrap();
        fs::write(terminal.path("scripts/setup.sh"), SET_UP).unwrap();
        terminal
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.checkout.path().join(name)
    }

    /// Runs an example whose last line starts the service.
    pub fn serve(&self, example: &Example) -> Server {
        let mut lines: Vec<_> = example.commands.lines().collect();
        let last = lines.pop().unwrap();
        let mut shell = self.shell(&format!("{INSTALL}\n{}\nexec {last}", lines.join("\n")));
        Server(Process::start(shell.env("FLEETFIT_LISTEN", "127.0.0.1:0")))
    }

    /// Runs examples in one shell, and stops at a command that fails. Gives what each printed, and the shell's `YEAR`.
    pub fn run(&self, examples: &[Example], url: &str) -> (Vec<String>, String) {
        let mut script = String::new();
        for Example { commands, .. } in examples {
            assert!(!commands.replace(USUAL_URL, "").contains("://"), "{commands}would call some other service");
            script += &format!("{}echo '{SEPARATOR}'\n", commands.replace(USUAL_URL, url));
        }
        let printed = succeed(self.shell(&(script + "echo $YEAR")).env("FLEETFIT_URL", url));
        let mut outputs: Vec<_> = printed.split(SEPARATOR).map(|output| output.trim().to_owned()).collect();
        let year = outputs.pop().unwrap();
        assert_eq!(outputs.len(), examples.len());
        (outputs, year)
    }

    fn shell(&self, script: &str) -> Command {
        let mut shell = without_settings("bash");
        shell.args(["-euo", "pipefail", "-c", &format!("{}\n{script}", self.prelude)]).current_dir(&self.checkout);
        shell.env("XDG_DATA_HOME", self.path("data")).env("no_proxy", "*");
        shell
    }
}

/// Stops in good order when dropped, since to kill it would leave its private PostgreSQL running.
pub struct Server(Process);

impl Deref for Server {
    type Target = Client;

    fn deref(&self) -> &Client {
        &self.0
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.signal(Signal::TERM);
        self.0.wait();
    }
}
