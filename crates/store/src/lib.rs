//! All of fleetfit's SQL. This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! [`Store::open`] connects and migrates. Keys, lists of bookings and the logs are then read straight from the [`Store`].
//!
//! A fleet is changed in one way only. Its writer takes a [`Session`], reads the fleet with [`Session::load`], and
//! decides on a [`Change`]. [`Session::commit`] stores that if the fleet is still at the [`Head`] that it was decided
//! against. If not, [`Session::lock`] holds the fleet still while the writer catches up and decides again.
//!
//! No caller needs a time-out. Every query runs on a watched connection, which fails with [`Error::Unavailable`] within
//! seconds of falling silent, and leaves a slow statement to finish.
//!
//! Each layer uses only those below it:
//!
//! | Files | Their job |
//! | --- | --- |
//! | `deliveries`, `retention` | A webhook's progress, and deleting old events |
//! | `webhooks`, `keys` | What is changed under a lock, with no writer |
//! | `session` | A writer's connection, and the fleet's lock |
//! | `load` | Reading a fleet into memory |
//! | `reports` | A fleet's past in brief, for a manager's questions |
//! | `fleets`, `bookings`, `transfers`, `logs` | The queries about each |
//! | `commit` | Storing a change |
//! | `store`, `schema` | Opening the database, and its migrations |
//! | `citus` | Spreading the tables over a cluster's nodes |
//! | `connection` | URLs, TLS, finding the primary, watching and pooling |
//! | `change`, `records`, `trail`, `time`, `error` | Plain data |

mod bookings;
mod change;
mod citus;
mod commit;
mod connection;
mod deliveries;
mod error;
mod fleets;
mod keys;
mod load;
mod logs;
mod records;
mod reports;
mod retention;
mod schema;
mod session;
mod store;
mod time;
mod trail;
mod transfers;
mod webhooks;

pub use bookings::BookingFilter;
pub use change::{Answer, Change, EventRow, Occupancy, Subject, TurndownRow};
pub use citus::Sharding;
pub use deliveries::{DueWebhook, WebhookLease};
pub use error::{Error, Result};
pub use load::Records;
pub use logs::{About, StoredEvent, TurndownTotal};
pub use records::{
    Block, BlockId, Booking, Branch, CommitId, FleetKey, Head, Metadata, Model, Settings, Transfer, TransferId, Vehicle,
};
pub use reports::UnmetDemand;
pub use schema::{migrate, shard};
pub use session::{Locked, Session};
pub use store::Store;
pub use time::{minute_of, timestamp_of};
pub use trail::{FormerCar, Spell, TakenStep, Trail};
pub use webhooks::{Failing, Webhook};
