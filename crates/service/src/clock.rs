//! The time of day, which tests can set.

use std::sync::{Arc, Mutex, PoisonError};

use jiff::{SignedDuration, Timestamp};

/// The system's clock by default. Clones of a manual clock show the same time.
#[derive(Clone, Debug, Default)]
pub struct Clock(Option<Arc<Mutex<Timestamp>>>);

impl Clock {
    /// A clock that moves only when told to.
    pub fn manual(now: Timestamp) -> Self {
        Self(Some(Arc::new(Mutex::new(now))))
    }

    pub fn now(&self) -> Timestamp {
        to_millisecond(
            self.0.as_ref().map_or_else(Timestamp::now, |now| *now.lock().unwrap_or_else(PoisonError::into_inner)),
        )
    }

    /// Has no effect on the system's clock.
    pub fn set(&self, to: Timestamp) {
        if let Some(now) = &self.0 {
            *now.lock().unwrap_or_else(PoisonError::into_inner) = to;
        }
    }

    pub fn advance(&self, by: SignedDuration) {
        self.set(self.now() + by);
    }
}

/// Times are kept to the millisecond, so that each is the same after a trip through the database or a browser.
pub(crate) fn to_millisecond(time: Timestamp) -> Timestamp {
    Timestamp::from_millisecond(time.as_millisecond()).unwrap_or(time)
}

/// A desk's clock, or that of the service which made an export, may be this far ahead of ours.
pub(crate) const CLOCK_SKEW: SignedDuration = SignedDuration::from_mins(5);
