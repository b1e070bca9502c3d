//! What can go wrong, sorted by what the caller should do about it.

use sqlx::migrate::MigrateError;

pub type Result<T, E = Error> = std::result::Result<T, E>;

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
        use sqlx::Error::{Database, Io, PoolClosed, PoolTimedOut, Protocol, Tls, WorkerCrashed};
        // sqlx's own text ends with a line number in PostgreSQL's source, which reads as one in the user's.
        let text = error.as_database_error().map_or_else(|| error.to_string(), |error| error.message().to_owned());
        match error {
            Io(_) | Tls(_) | Protocol(_) | PoolTimedOut | PoolClosed | WorkerCrashed => Self::Unavailable(text),
            Database(error) if error.constraint() == Some("bookings_id_fleet_key") => Self::Duplicate(text),
            Database(error) if error.code().is_some_and(|code| is_passing(&code)) => Self::Unavailable(text),
            _ => Self::Rejected(text),
        }
    }
}

/// By SQLSTATE class: connection, transaction state (a read-only standby, an idle timeout), rollback, resources, locks,
/// operator intervention and system errors.
fn is_passing(code: &str) -> bool {
    ["08", "25", "40", "53", "55", "57", "58"].iter().any(|class| code.starts_with(class))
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
