//! `fleetfit keys`.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use fleetfit_service::{Call, Caller, Config, Service};
use fleetfit_wire::{Key, NewKey, PageQuery, Role};

use crate::database::{Database, DatabaseOptions};
use crate::output::{print, print_json, show_database_warnings, table, warn};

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
        /// search: availability and openings. booking: its own channel's bookings too. manager: all but keys, metrics
        /// and erasing a fleet. admin: all
        #[arg(long, value_parser = role_parser())]
        role: Role,
        /// What it is for
        #[arg(long)]
        name: Option<String>,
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
        show_database_warnings();
        let database = self.database.open_existing()?;
        tokio::runtime::Runtime::new()?.block_on(async {
            let config = Config { database_connections: 2, ..Config::new(database.url()) };
            let service = Service::start(config).await.context("cannot open the database")?;
            let outcome = self.action.run(&service, &database).await;
            service.close().await;
            outcome
        })
    }
}

impl Action {
    async fn run(self, service: &Service, database: &Database) -> Result<()> {
        let call = Call::new(Caller::admin().into(), "");
        match self {
            Self::Create { role, name, channel, fleets } => {
                let doubts = doubts(service, database, &fleets).await?;
                let made = service.create_key(call, NewKey { role, name, channel, fleets: Some(fleets) }).await?;
                print(&made.key.unwrap_or_default())?;
                doubts.iter().for_each(|doubt| warn(doubt));
                Ok(())
            }
            Self::List { json: true } => print_json(&all_keys(service).await?),
            Self::List { json: false } => print(&describe(all_keys(service).await?)),
            Self::Revoke { id_or_key } => print(&describe([service.revoke_key(call, &id_or_key).await?])),
        }
    }
}

async fn all_keys(service: &Service) -> Result<Vec<Key>> {
    let (mut keys, mut cursor) = (Vec::new(), None);
    loop {
        let page = service.list_keys(&Caller::admin(), PageQuery { limit: None, cursor }).await?;
        keys.extend(page.items);
        cursor = page.next_cursor;
        if cursor.is_none() {
            return Ok(keys);
        }
    }
}

/// Signs that a key is going to the wrong database or fleet. They do not stop it, since a key may come before its fleet.
async fn doubts(service: &Service, database: &Database, fleets: &[String]) -> Result<Vec<String>> {
    let has_any_of = async |fleets| -> Result<bool> {
        let caller = Caller { fleets, ..Caller::admin() };
        Ok(!service.list_fleets(&caller, PageQuery::default()).await?.items.is_empty())
    };
    let mut doubts = Vec::new();
    for fleet in fleets {
        if !has_any_of(vec![fleet.trim().into()]).await? {
            doubts.push(format!("there is no fleet {fleet:?} in {database}. The key will work for it once it is made"));
        }
    }
    if !has_any_of(Vec::new()).await? {
        doubts.push(format!("{database} has no fleets yet. The key works only if `fleetfit serve` uses the same one"));
    }
    Ok(doubts)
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
            key.name.unwrap_or_else(|| "-".into()),
        ]
    };
    table(["ID", "ROLE", "CHANNEL", "FLEETS", "CREATED", "REVOKED", "NAME"], keys.into_iter().map(row))
}
