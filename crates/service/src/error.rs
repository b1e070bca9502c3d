//! Why an operation did not happen. Whatever the error, nothing was changed.

use fleetfit_wire as wire;
use serde::{Deserialize, Serialize};

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("{}", describe(.0))]
    Invalid(Vec<wire::FieldError>),
    /// A file for which an option is wrong or is needed, with what is known of it.
    #[error("{}", .0.0.detail)]
    Unsettled(Box<(wire::FieldError, wire::FileOutline)>),
    /// A file that does not parse.
    #[error("{0}")]
    Malformed(String),
    /// A file that unpacks to too much.
    #[error("{0}")]
    TooLarge(String),
    #[error("{0}")]
    NotFound(String),
    #[error("{0}")]
    Forbidden(String),
    #[error("{0}")]
    AlreadyExists(String),
    #[error("{0}")]
    WrongStatus(String),
    /// Something that is still needed cannot be taken away.
    #[error("{0}")]
    InUse(String),
    #[error(
        "The fleet no longer has the event named by after_id: a failover or a restore has lost events. \
         Read the fleet again, and follow its events from there."
    )]
    HistoryChanged,
    /// With the `seq` of the last one that is gone.
    #[error(
        "The events up to {0} are no longer kept, and you have not read them all. \
         Read the fleet again, and follow its events from there."
    )]
    EventsExpired(u64),
    #[error("It has been edited since the version named in If-Match.")]
    Stale,
    #[error("This Idempotency-Key was used for another request.")]
    IdempotencyMismatch,
    #[error("{}", .0.reason.detail)]
    Infeasible(Box<Refusal>),
    #[error("The time budget ran out before a plan or a proof was found. Nothing was changed.")]
    Undecided(Box<wire::Decision>),
    /// It is no proof that there is no cheaper plan.
    #[error(
        "It fits, but the cheapest plan found adds {} to the cost of transfers, which is more than max_transfer_cost.",
        .0.transfer_cost.unwrap_or_default()
    )]
    TooCostly(Box<wire::Decision>),
    /// A limit on work in progress was reached. The same request may succeed soon.
    #[error("{0}")]
    Busy(String),
    /// The exception to "nothing was changed": if the database was lost during a commit, the outcome is unknown.
    #[error("The database cannot be reached: {0}")]
    Unavailable(String),
    /// A fault in fleetfit. The text is for the log.
    #[error("{0}")]
    Internal(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Refusal {
    pub decision: wire::Decision,
    pub reason: wire::Reason,
    /// The booking that could not be amended.
    pub booking: Option<wire::Booking>,
}

impl Error {
    pub fn invalid(pointer: impl Into<String>, detail: impl Into<String>) -> Self {
        Self::Invalid(vec![wire::FieldError::new(pointer, detail)])
    }

    /// The same error, for a value that lies at `prefix` in a larger body.
    pub(crate) fn under(mut self, prefix: impl std::fmt::Display) -> Self {
        if let Self::Invalid(errors) = &mut self {
            errors.iter_mut().for_each(|error| error.pointer = format!("{prefix}{}", error.pointer));
        }
        self
    }
}

impl From<fleetfit_store::Error> for Error {
    fn from(error: fleetfit_store::Error) -> Self {
        match error {
            fleetfit_store::Error::Unavailable(cause) => Self::Unavailable(cause),
            fleetfit_store::Error::Duplicate(_) => Self::AlreadyExists("A booking's id is already in use.".into()),
            fleetfit_store::Error::Rejected(cause) => Self::Internal(cause),
        }
    }
}

/// The service reads only JSON that it wrote itself.
impl From<serde_json::Error> for Error {
    fn from(error: serde_json::Error) -> Self {
        Self::Internal(error.to_string())
    }
}

fn describe(errors: &[wire::FieldError]) -> String {
    let Some(first) = errors.first() else { return "The request is not valid.".into() };
    let place = match (first.row, &first.column) {
        (Some(row), Some(column)) => format!("Row {row}, column {column:?}: "),
        (Some(row), None) => format!("Row {row}: "),
        _ if first.pointer.is_empty() => String::new(),
        _ => format!("{}: ", first.pointer),
    };
    match errors.len() - 1 {
        0 => format!("{place}{}", first.detail),
        more => format!("{place}{} (and {more} more)", first.detail),
    }
}
