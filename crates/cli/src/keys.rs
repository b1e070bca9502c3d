//! `fleetfit keys`.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fleetfit_service::{Config, Service};
use fleetfit_wire::{Key, Role};

use crate::database::DatabaseOptions;
use crate::output::{print, print_json, table};

#[derive(clap::Args)]
pub struct Keys {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    database: DatabaseOptions,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make a key and print it. Only its hash is stored, so it cannot be shown again
    Create {
        /// booking: searches, and its own channel's bookings. manager: all but keys and metrics. admin: all
        #[arg(long, value_parser = role_parser())]
        role: Role,
        /// The sales channel that its bookings belong to
        #[arg(long, value_name = "NAME")]
        channel: Option<String>,
        /// A fleet that it may see; repeat for several [default: all]
        #[arg(long = "fleet", value_name = "ID")]
        fleets: Vec<String>,
    },
    /// List the keys, by id
    List {
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Stop a key from working, on every process within 5 seconds
    Revoke {
        /// Its id, or the key itself
        #[arg(value_name = "ID")]
        id_or_key: String,
    },
}

impl Keys {
    pub fn run(self) -> Result<()> {
        let database = self.database.open()?;
        tokio::runtime::Runtime::new()?.block_on(async {
            let config = Config { database_connections: 2, ..Config::new(database.url()) };
            let service = Service::start(config).await.context("cannot open the database")?;
            let outcome = self.action.run(&service).await;
            service.close().await;
            outcome
        })
    }
}

impl Action {
    async fn run(self, service: &Service) -> Result<()> {
        match self {
            Self::Create { role, channel, fleets } => print(&service.create_key(role, channel, fleets).await?),
            Self::List { json: true } => print_json(&service.list_keys().await?),
            Self::List { json: false } => print(&describe(service.list_keys().await?)),
            Self::Revoke { id_or_key } => print(&describe([service.revoke_key(&id_or_key).await?])),
        }
    }
}

fn role_parser() -> impl TypedValueParser<Value = Role> {
    PossibleValuesParser::new(Role::ALL.map(Role::name)).try_map(|name| Role::named(&name).ok_or("no such role"))
}

fn describe(keys: impl IntoIterator<Item = Key>) -> String {
    let row = |key: Key| {
        [
            key.id,
            key.role.name().to_owned(),
            key.channel.unwrap_or_else(|| "-".into()),
            if key.fleets.is_empty() { "(all)".into() } else { key.fleets.join(", ") },
            format!("{:.0}", key.created_at),
            key.revoked_at.map_or_else(|| "-".into(), |at| format!("{at:.0}")),
        ]
    };
    table(["ID", "ROLE", "CHANNEL", "FLEETS", "CREATED", "REVOKED"], keys.into_iter().map(row))
}
