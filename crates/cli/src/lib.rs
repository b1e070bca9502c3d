//! The `fleetfit` command line.
//!
//! This crate is internal to the `fleetfit` binary and its tests: its Rust interface may change in any release.
//!
//! Each variant of [`Command`] holds that command's flags, whose doc comments are its `--help`, and has a `run`.
//!
//! - `serve` opens the database, starts the service and hands it to the API. With `--demo`, [`demo`] adds a fleet first.
//! - `keys`, `migrate` and `shard` work on the database directly. `database` chooses it: the one given, or a private one that [`postgres`] runs.
//! - `import_export` and `health` are clients of a running service, over HTTP.
//! - `check` decides a file, with neither a database nor a service.
//!
//! All of them print through `output`. Their tests run the real binary, and are in `tests/` at the workspace's root.

mod check;
mod database;
pub mod demo;
mod health;
mod import_export;
mod keys;
mod migrate;
mod output;
pub mod postgres;
mod serve;
mod shard;

use std::process::ExitCode;

/// Decides car-rental bookings exactly: every yes names the cars, and every no is proved.
#[derive(clap::Parser)]
#[command(name = "fleetfit", version)]
pub enum Command {
    /// Bring the database up to date, then serve the API and the console
    Serve(Box<serve::Serve>),
    /// Decide a fleet document, with no database and no clock
    Check(check::Check),
    /// Send a spreadsheet or a fleet document to a running service
    Import(Box<import_export::Import>),
    /// Fetch a spreadsheet or a fleet document from a running service
    Export(import_export::Export),
    /// Make, list and revoke API keys, in the database that `serve` would use
    Keys(keys::Keys),
    /// Make the database's tables, or bring them up to date, and serve nothing
    Migrate(migrate::Migrate),
    /// Spread a Citus database's tables over its nodes, each fleet on one
    Shard(shard::Shard),
    /// Print the OpenAPI document
    Openapi,
    /// Exit with 0 if the service on this machine is ready, and 1 if not
    Health(health::Health),
}

impl Command {
    pub fn run(self) -> ExitCode {
        let outcome = match self {
            Self::Serve(serve) => serve.run(),
            Self::Check(check) => return check.run(),
            Self::Import(import) => return import.run(),
            Self::Export(export) => return export.run(),
            Self::Keys(keys) => keys.run(),
            Self::Migrate(migrate) => migrate.run(),
            Self::Shard(shard) => shard.run(),
            Self::Openapi => output::print_json(&fleetfit_api::openapi()),
            Self::Health(health) => health.run(),
        };
        outcome.map_or_else(|error| output::fail(&error, 1), |()| ExitCode::SUCCESS)
    }
}
