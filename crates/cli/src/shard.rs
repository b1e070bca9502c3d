//! `fleetfit shard`.

use anyhow::{Context, Result};
use fleetfit_store::Sharding;

use crate::database::DatabaseUrl;
use crate::output::{print, printable, show_database_warnings};

#[derive(clap::Args)]
#[command(after_help = "Give it the coordinator, as the role that owns the tables. It migrates first, and may be run \
    again. Requests wait, or get 503, while the rows are copied.")]
pub struct Shard {
    #[command(flatten)]
    database: DatabaseUrl,

    /// Into how many parts each table is cut, which is the most nodes that can share it [default: citus.shard_count]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=64_000))]
    shards: Option<u16>,
}

impl Shard {
    pub fn run(self) -> Result<()> {
        show_database_warnings();
        let url = self.database.url()?.context("give the URL of a Citus coordinator, with --database-url")?;
        let sharding = tokio::runtime::Runtime::new()?.block_on(fleetfit_store::shard(&url, self.shards));
        let Sharding { distributed, shards, nodes } = sharding.context("cannot shard the database")?;
        print(&match distributed.as_slice() {
            [] => "Nothing to do: the database is sharded already.".into(),
            tables => format!("Distributed {}.", printable(&tables.join(", "))),
        })?;
        print(&format!("Shards: {shards}. Nodes that have some: {nodes}."))
    }
}
