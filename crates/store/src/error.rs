//! What can go wrong, sorted by what the caller should do about it.

use sqlx::migrate::MigrateError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

const INSUFFICIENT_PRIVILEGE: &str = "42501";
/// What a role is told when it may use no schema on its search path.
const NO_SCHEMA: &str = "3F000";

const HOW_TO_GRANT: &str = "fleetfit's role needs CONNECT on the database and USAGE on its schema, and the tables' owner \
    must run: GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO the_role";

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Worth trying again. If it happened during a commit, the outcome is unknown.
    #[error("{0}")]
    Unavailable(String),
    /// An id is already in use. Nothing was stored.
    #[error("{0}")]
    Duplicate(String),
    /// The database refused a statement, or holds what this release cannot read.
    #[error("{0}")]
    Rejected(String),
}

impl From<sqlx::Error> for Error {
    fn from(error: sqlx::Error) -> Self {
        use sqlx::Error::{Database, Io, Protocol};
        // sqlx's own text ends with a line number in PostgreSQL's source, which reads as one in the user's.
        let text = error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().to_owned());
        match error {
            Io(error) => error.into(),
            Protocol(_) => Self::Unavailable(text),
            // Citus passes on a worker's text, and not the constraint's name by itself.
            Database(error) if error.is_unique_violation() && text.contains("bookings_id_fleet_key") => {
                Self::Duplicate(text)
            }
            Database(error) if error.code().is_some_and(|code| is_passing(&code)) => Self::Unavailable(text),
            Database(error) if error.code().is_some_and(|code| code == INSUFFICIENT_PRIVILEGE) => {
                Self::Rejected(format!("{text}. {HOW_TO_GRANT}"))
            }
            _ => Self::Rejected(text),
        }
    }
}

/// By SQLSTATE class: connection, transaction state (a read-only standby, an idle timeout), rollback, resources, locks,
/// operator intervention and system errors.
fn is_passing(code: &str) -> bool {
    ["08", "25", "40", "53", "55", "57", "58"].iter().any(|class| code.starts_with(class))
}

/// PostgreSQL's words, if a migration failed for want of a right.
pub(crate) fn lacks_right(error: &MigrateError) -> Option<&str> {
    let (MigrateError::Execute(error) | MigrateError::ExecuteMigration(error, _)) = error else { return None };
    let error = error.as_database_error()?;
    [INSUFFICIENT_PRIVILEGE, NO_SCHEMA].contains(&error.code()?.as_ref()).then(|| error.message())
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(error.to_string())
    }
}

impl From<tokio::time::error::Elapsed> for Error {
    fn from(_: tokio::time::error::Elapsed) -> Self {
        Self::Unavailable("it did not answer in time".into())
    }
}

impl From<MigrateError> for Error {
    fn from(error: MigrateError) -> Self {
        match error {
            MigrateError::Execute(error) => error.into(),
            other => Self::Rejected(other.to_string()),
        }
    }
}

impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Rejected(error.to_string())
    }
}
