//! Telling whether a finished booking that was read from the database is still as it was.
//!
//! Memory does not keep a cancelled booking, so one that is to be taken back is read first. By the time that the writer
//! comes to it, it may have been taken back, amended and cancelled again.

use fleetfit_units::BookingId;

const COUNTERS: usize = 32;

/// How often an edit has left a booking that memory does not keep. Many share a counter, which errs on the safe side.
#[derive(Clone, Copy, Debug)]
pub struct FinishedEdits([u64; COUNTERS]);

impl FinishedEdits {
    /// The counts of a fleet that is read again must not be taken for those that it had.
    pub(super) fn new(last_event: u64) -> Self {
        Self([last_event << 24; COUNTERS])
    }

    pub(super) fn count(&mut self, booking: BookingId) {
        self.0[booking.0 as usize % COUNTERS] += 1;
    }

    pub fn of(&self, booking: BookingId) -> u64 {
        self.0[booking.0 as usize % COUNTERS]
    }
}
