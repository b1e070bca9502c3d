//! What each of fleetfit's operations means.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! # A booking, from top to bottom
//!
//! 1. [`Service::create_booking`], in `ops/book.rs`, is a function of a **draft**: the fleet in memory, with edits that
//!    can be undone. It adds the booking as it would like it to be, and asks the draft to decide.
//! 2. `draft/decide.rs` asks the engine for cars, edits the bookings that have to move, and has the `checker` read the
//!    result.
//! 3. The fleet's `writer` commits the drafts of all the operations that were waiting, and only then do they answer.
//! 4. If the engine's quick steps do not settle it, `service/dispatch.rs` hands a snapshot to one of the `solvers`, and
//!    then runs the operation again with the solution.
//!
//! Whatever stores nothing and may take long runs on a snapshot of the fleet, away from the writer.
//!
//! # Layers
//!
//! Each uses only those below it.
//!
//! | Modules | Hold |
//! | --- | --- |
//! | `files` | Spreadsheets in and out |
//! | `delivery` | Sending events to webhooks, and running their fleets' clocks |
//! | `ops` | The operations, a file for each resource |
//! | `service` | [`Service`], and the ways to run an operation |
//! | `directory` | All of a fleet's bookings in brief, for searching and sorting |
//! | `writer` | The task that owns a fleet in memory, and commits |
//! | `draft` | Edits, decisions, events, and the passing of time |
//! | `checker` | The rules, stated a second time |
//! | `fleet` | A fleet's records and indexes, and the engine's plan of them |
//! | `life` | What can happen to a booking, as one table |
//! | `input`, `catalog`, `day_scale`, `zone`, `text` | Reading what callers send, and showing records |
//!
//! # Without a database
//!
//! ```
//! use std::time::Duration;
//!
//! use fleetfit_wire::{Method, Verdict};
//!
//! let document = serde_json::from_str(
//!     r#"{"vehicles": [{"id": "V1", "model": "CDMR"}],
//!         "bookings": [{"start_date": "2031-06-01", "days": 3, "models": ["CDMR"]},
//!                      {"start_date": "2031-06-03", "days": 1, "models": ["CDMR"]}]}"#,
//! )?;
//! let answer = fleetfit_service::check_document(document, Method::Exact, Duration::from_secs(60))?;
//! assert_eq!(answer.verdict, Verdict::Infeasible);
//! assert_eq!(answer.reason.map(|reason| reason.requests), Some(vec![0, 1]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bell;
mod call;
mod catalog;
mod checker;
mod clock;
mod config;
mod context;
mod day_scale;
mod delivery;
mod directory;
mod draft;
mod error;
mod files;
mod fleet;
mod input;
mod keys;
mod life;
mod metrics;
mod ops;
mod service;
mod solvers;
mod text;
mod writer;
mod zone;

pub use fleetfit_webhook::Network;

pub use self::call::{Call, Caller, Idempotency};
pub use self::clock::Clock;
pub use self::config::Config;
pub use self::error::{Error, Refusal, Result};
pub use self::ops::check_document;
pub use self::service::Service;
