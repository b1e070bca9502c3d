//! `fleetfit migrate`.

use anyhow::{Context, Result};

use crate::database::DatabaseOptions;
use crate::output::{print, show_database_warnings};

#[derive(clap::Args)]
#[command(
    after_help = "`fleetfit serve` does this too, if its role may. Run this as the owner where that role may not."
)]
pub struct Migrate {
    #[command(flatten)]
    database: DatabaseOptions,
}

impl Migrate {
    pub fn run(self) -> Result<()> {
        show_database_warnings();
        let database = self.database.open()?;
        let applied = tokio::runtime::Runtime::new()?.block_on(fleetfit_store::migrate(&database.url()));
        print(&match applied.context("cannot migrate the database")? {
            0 => format!("Nothing to do: {database} is up to date."),
            1 => format!("Applied 1 migration to {database}."),
            count => format!("Applied {count} migrations to {database}."),
        })
    }
}
