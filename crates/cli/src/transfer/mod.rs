//! `fleetfit import` and `fleetfit export`.

mod export;
mod import;
mod remote;
mod report;

use std::process::ExitCode;

use fleetfit_wire::FileKind;

pub use self::export::Export;
pub use self::import::Import;
use self::remote::Refused;
use crate::output;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Content {
    /// A table of cars
    Vehicles,
    /// A table of periods in which a car cannot be rented
    Maintenance,
    /// A table of bookings
    Bookings,
    /// All three and the fleet's settings, as one JSON document
    Fleet,
}

impl Content {
    /// `None` for a document.
    fn table(self) -> Option<FileKind> {
        match self {
            Self::Vehicles => Some(FileKind::Vehicles),
            Self::Maintenance => Some(FileKind::Maintenance),
            Self::Bookings => Some(FileKind::Bookings),
            Self::Fleet => None,
        }
    }

    /// The last part of the route that imports or exports it.
    fn path(self, direction: &str) -> String {
        self.table().map_or_else(|| format!("/{direction}"), |kind| format!("/{direction}/{}", kind.name()))
    }
}

const EXIT_CODES: &str = "Exit codes: 0 done, 1 the fleet cannot serve it, 2 any other error, 3 undecided.";

/// The codes are those of `fleetfit check`.
fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let code = match error.downcast_ref().map(|Refused(problem)| problem.code.as_str()) {
        Some("infeasible") => 1,
        Some("undecided") => 3,
        _ => 2,
    };
    output::fail(&error, code)
}
