//! Which database a command uses.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::postgres::PrivatePostgres;

#[derive(clap::Args)]
#[command(next_help_heading = "Database")]
pub struct DatabaseOptions {
    /// A PostgreSQL database, as postgres://USER:PASSWORD@HOST/NAME; DATABASE_URL is read too [default: a private one]
    #[arg(long, global = true, env = "FLEETFIT_DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,

    /// Where the private PostgreSQL keeps its data [default: ~/.local/share/fleetfit]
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
    pub fn open(&self) -> Result<Database> {
        let given = [self.database_url.clone(), env::var("DATABASE_URL").ok()];
        if let Some(url) = given.into_iter().flatten().find(|url| !url.is_empty()) {
            // The URL is not repeated, as it may hold a password.
            ensure!(
                url.starts_with("postgres://") || url.starts_with("postgresql://"),
                "the database URL (--database-url, or DATABASE_URL) must start with postgres://"
            );
            if self.data_dir.is_some() {
                tracing::info!("a database URL is set, so the data folder is not used");
            }
            return Ok(Database::Given(url));
        }
        let data_dir = self.data_dir.clone().or_else(default_data_dir);
        let data_dir =
            data_dir.context("there is no home folder to keep data in: give --data-dir or --database-url")?;
        PrivatePostgres::open(&data_dir, self.postgres_bin.as_deref()).map(Database::Private)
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

fn default_data_dir() -> Option<PathBuf> {
    let named = env::var_os("XDG_DATA_HOME").map(PathBuf::from).filter(|folder| folder.is_absolute());
    Some(named.or_else(|| Some(env::home_dir()?.join(".local/share")))?.join("fleetfit"))
}
