//! The `fleetfit` command line. This library is internal to the binary and its tests: it may change in any release.

mod check;
mod database;
pub mod demo;
mod health;
mod keys;
mod output;
pub mod postgres;
mod serve;
mod transfer;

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
    Import(Box<transfer::Import>),
    /// Fetch a spreadsheet or a fleet document from a running service
    Export(transfer::Export),
    /// Make, list and revoke API keys, in the database that `serve` would use
    Keys(keys::Keys),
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
            Self::Openapi => output::print_json(&fleetfit_api::openapi()),
            Self::Health(health) => health.run(),
        };
        outcome.map_or_else(|error| output::fail(&error, 1), |()| ExitCode::SUCCESS)
    }
}
