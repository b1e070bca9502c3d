//! How an import or an export ends.

use std::process::ExitCode;

use super::remote::Refused;
use crate::output;

pub const EXIT_CODES: &str = "Exit codes: 0 done, 1 the fleet cannot serve it, 2 any other error, 3 undecided.";

/// The codes are those of `fleetfit check`.
pub fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let code = match error.downcast_ref().map(|Refused(problem)| problem.code.as_str()) {
        Some("infeasible") => 1,
        Some("undecided") => 3,
        _ => 2,
    };
    output::fail(&error, code)
}
