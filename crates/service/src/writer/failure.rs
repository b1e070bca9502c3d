//! Why a batch was not stored, which decides what becomes of its jobs.

use fleetfit_store as store;

use crate::Error;

pub enum Failure {
    /// The fault of the job at this place. The others can be tried again.
    Job(usize, Error),
    /// The database refused the change, perhaps for one job's sake.
    Refused(Error),
    /// The jobs are not at fault, but the fleet must be read again first.
    Stale,
    Batch(Error),
}

impl From<store::Error> for Failure {
    fn from(error: store::Error) -> Self {
        match error {
            store::Error::Unavailable(_) => Self::Batch(error.into()),
            _ => Self::Refused(error.into()),
        }
    }
}
