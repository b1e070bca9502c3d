//! Finds the installed PostgreSQL programs, which most packages keep off the `PATH`.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, bail};

const OLDEST_SUPPORTED: u32 = 14;

/// Folders that hold one installation for each version, and how those installations' names begin.
const HOMES: [(&str, &str); 6] = [
    ("/usr/lib/postgresql", ""),
    ("/usr", "pgsql-"),
    ("/opt/homebrew/opt", "postgresql"),
    ("/usr/local/opt", "postgresql"),
    ("/home/linuxbrew/.linuxbrew/opt", "postgresql"),
    ("/Applications/Postgres.app/Contents/Versions", ""),
];

const HOW_TO_INSTALL: &str = "Install the package `postgresql` (`apt install postgresql`, `brew install postgresql@17`, \
    or `dnf install postgresql-server postgresql-contrib`), name the programs' folder with --postgres-bin, or give a \
    database with --database-url.";

/// One installation of PostgreSQL's server.
#[derive(Clone, Debug)]
pub struct Programs {
    folder: PathBuf,
    major: u32,
}

impl Programs {
    /// The newest installation, or the one in `folder`.
    pub fn newest(folder: Option<&Path>) -> Result<Self> {
        match installed(folder).into_iter().max_by_key(|programs| programs.major) {
            Some(programs) if programs.major >= OLDEST_SUPPORTED => Ok(programs),
            Some(Self { major, .. }) => {
                bail!("PostgreSQL {major} is too old: fleetfit needs {OLDEST_SUPPORTED} or later. {HOW_TO_INSTALL}")
            }
            None => {
                let place = folder.map(|folder| format!(" in {}", folder.display())).unwrap_or_default();
                bail!("PostgreSQL's server programs (initdb, postgres) were not found{place}. {HOW_TO_INSTALL}")
            }
        }
    }

    /// The installation that can open data written by major version `wanted`.
    pub fn of_version(wanted: &str, folder: Option<&Path>) -> Result<Self> {
        if let Some(programs) = installed(folder).into_iter().find(|programs| programs.major.to_string() == wanted) {
            return Ok(programs);
        }
        let found = Self::newest(folder)?.major;
        bail!(
            "it was written by PostgreSQL {wanted}, and PostgreSQL {found} cannot open it. Install version {wanted} \
             (`apt install postgresql-{wanted}`, `brew install postgresql@{wanted}`): fleetfit will find it, and the \
             data can then be moved to a newer one with pg_upgrade."
        )
    }

    pub fn path(&self, program: &str) -> PathBuf {
        self.folder.join(program)
    }

    fn in_folder(folder: &Path) -> Option<Self> {
        // Through any link, to the folder that has the other programs too.
        let folder = folder.join("initdb").canonicalize().ok()?.parent()?.to_owned();
        let output = Command::new(folder.join("postgres")).arg("--version").output().ok()?;
        // As in "postgres (PostgreSQL) 15.18 (Debian 15.18-0+deb12u1)", or "18beta1".
        let text = String::from_utf8(output.stdout).ok()?;
        let major = text.split(|letter: char| !letter.is_ascii_digit()).find_map(|digits| digits.parse().ok())?;
        Some(Self { folder, major })
    }
}

fn installed(only: Option<&Path>) -> Vec<Programs> {
    if let Some(folder) = only {
        return Programs::in_folder(folder).into_iter().collect();
    }
    let path = env::var_os("PATH").unwrap_or_default();
    let packaged = HOMES.into_iter().flat_map(|(home, prefix)| {
        let entries = fs::read_dir(home).into_iter().flatten().flatten();
        entries
            .filter(move |entry| entry.file_name().to_string_lossy().starts_with(prefix))
            .map(|entry| entry.path().join("bin"))
    });
    env::split_paths(&path).chain(packaged).filter_map(|folder| Programs::in_folder(&folder)).collect()
}
