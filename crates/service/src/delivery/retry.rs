//! When a webhook that has failed is tried again, and when it is given up.

use fleetfit_store::Failing;
use jiff::{SignedDuration, Timestamp};

const LONGEST_WAIT: SignedDuration = SignedDuration::from_hours(1);
const GIVE_UP_AFTER: SignedDuration = SignedDuration::from_hours(72);

/// The first wait is a second, and each is twice the last.
pub fn after_failure(before: Option<&Failing>, last_error: String, now: Timestamp) -> Failing {
    let (since, earlier) = before.map_or((now, 0), |before| (before.since, before.tries));
    let wait = SignedDuration::from_secs(1 << earlier.min(32)).min(LONGEST_WAIT);
    Failing { since, tries: earlier + 1, last_error, last_at: now, next_try_at: now + wait }
}

pub fn is_hopeless(failing: &Failing) -> bool {
    failing.last_at.duration_since(failing.since) >= GIVE_UP_AFTER
}
