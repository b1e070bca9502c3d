//! Which database a command uses.

use std::path::{Path, PathBuf};
use std::{env, fmt};

use anyhow::{Context, Result, ensure};

use crate::postgres::PrivatePostgres;

#[derive(clap::Args)]
pub struct DatabaseUrl {
    /// A PostgreSQL database, as postgres://USER:PASSWORD@HOST/NAME; DATABASE_URL is read too
    #[arg(long, global = true, env = "FLEETFIT_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
}

impl DatabaseUrl {
    pub fn url(&self) -> Result<Option<String>> {
        let given = [self.database_url.clone(), env::var("DATABASE_URL").ok()];
        let url = given.into_iter().flatten().find(|url| !url.is_empty());
        // The URL is not repeated, as it may hold a password.
        ensure!(
            url.as_ref().is_none_or(|url| url.starts_with("postgres://") || url.starts_with("postgresql://")),
            "the database URL (--database-url, or DATABASE_URL) must start with postgres://"
        );
        Ok(url)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Database")]
pub struct DatabaseOptions {
    #[command(flatten)]
    given: DatabaseUrl,

    /// With no URL, where a private PostgreSQL keeps its data [default: ~/.local/share/fleetfit]
    #[arg(long, global = true, env = "FLEETFIT_DATA_DIR", value_name = "FOLDER")]
    data_dir: Option<PathBuf>,

    /// The folder of PostgreSQL's programs, if it is not one of the usual ones
    #[arg(long, global = true, env = "FLEETFIT_POSTGRES_BIN", value_name = "FOLDER")]
    postgres_bin: Option<PathBuf>,
}

pub enum Database {
    Given(String),
    Private(PrivatePostgres),
}

impl DatabaseOptions {
    /// Makes the private database if there is none yet.
    pub fn open(&self) -> Result<Database> {
        self.choose(|data_dir| PrivatePostgres::open(data_dir, self.postgres_bin.as_deref()))
    }

    /// For a command that is of use only in the database that `serve` has. A new one would hide a mistake in the folder.
    pub fn open_existing(&self) -> Result<Database> {
        self.choose(|data_dir| {
            ensure!(
                !PrivatePostgres::is_absent(data_dir),
                "there is no database in {}. Give the --data-dir or --database-url that `fleetfit serve` has; with \
                 scripts/run that is --data-dir .fleetfit. To make a new database in this folder, run `fleetfit migrate`",
                data_dir.display()
            );
            PrivatePostgres::open(data_dir, self.postgres_bin.as_deref())
        })
    }

    fn choose(&self, open_private: impl FnOnce(&Path) -> Result<PrivatePostgres>) -> Result<Database> {
        if let Some(url) = self.given.url()? {
            if self.data_dir.is_some() {
                tracing::info!("a database URL is set, so the data folder is not used");
            }
            return Ok(Database::Given(url));
        }
        let data_dir = self.data_dir.clone().or_else(default_data_dir);
        let data_dir =
            data_dir.context("there is no home folder to keep data in: give --data-dir or --database-url")?;
        open_private(&data_dir).map(Database::Private)
    }
}

impl Database {
    pub fn url(&self) -> String {
        match self {
            Self::Given(url) => url.clone(),
            Self::Private(postgres) => postgres.url(),
        }
    }
}

/// Without the URL, which may hold a password.
impl fmt::Display for Database {
    fn fmt(&self, to: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Given(_) => write!(to, "the database at the given URL"),
            Self::Private(postgres) => write!(to, "the database in {}", postgres.data_dir().display()),
        }
    }
}

fn default_data_dir() -> Option<PathBuf> {
    let named = env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(named.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("fleetfit"))
}
