//! Decides whether bookings fit a fleet, each keeping the same cars throughout.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.

mod booking;
mod budget;
mod decision;
mod draft;
mod excerpt;
mod flow;
mod model_set;
mod network;
mod plan;
mod queries;
mod steps;
mod supply;
#[cfg(test)]
mod testing;

pub use booking::{Booking, Car, Precedence};
pub use budget::{Budget, StopSignal};
pub use decision::{Assignment, Decision, Reason, ReasonKind, Step, Verdict};
pub use fleetfit_units::{BookingId, CarId, Cars, Minute, ModelId, Models, Period};
pub use plan::{Clash, Plan};
pub use queries::{Alternatives, Bookable, Candidates, Forced, Replanned};
pub use supply::{Split, Supply};
