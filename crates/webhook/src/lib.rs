//! Posts a message to a receiver, as [Standard Webhooks](https://www.standardwebhooks.com) has it.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release. It knows nothing of fleets,
//! of which message is next, or of when to try again.
//!
//! | File | Its job |
//! | --- | --- |
//! | `line` | A connection to a receiver, and one post over it |
//! | `signature` | Secrets, and signing with them |
//! | `address` | Which URLs and addresses may be called |

mod address;
mod line;
mod signature;

pub use address::{Network, Reach};
pub use line::{Failure, Line, Message};
pub use signature::new_secret;
