//! The JSON shapes of fleetfit's HTTP API, with a file for each resource. Their doc comments are the text of the OpenAPI
//! document.
//!
//! This crate is internal to the `fleetfit` binary: its Rust interface may change in any release.
//!
//! A resource has a type for each use: [`NewBooking`] makes one, [`Booking`] is the answer, and [`BookingQuery`] filters
//! a list. An input refuses fields that it does not know. Whether its values make sense is for the service to say, with
//! the numbers in [`limits`].
//!
//! ```
//! use fleetfit_wire::NewBooking;
//!
//! let booking: NewBooking = serde_json::from_str(r#"{"start_date": "2031-06-01", "days": 3, "models": ["Van"]}"#)?;
//! assert_eq!((booking.days, booking.quantity), (Some(3), None));
//!
//! assert!(serde_json::from_str::<NewBooking>(r#"{"dayz": 3}"#).is_err());
//! # Ok::<(), serde_json::Error>(())
//! ```
//!
//! The JSON may only grow. Answers are also stored, as events and for retries, so a field added to one needs a serde
//! default.

#[macro_use]
mod period;

mod booking;
mod branch;
mod decision;
mod document;
mod event;
mod files;
mod fleet;
mod key;
pub mod limits;
mod maintenance;
mod openings;
mod page;
mod patch;
mod problem;
mod reports;
mod search;
mod status;
mod steps;
mod transfer;
mod turndown;
mod vehicle;
mod views;
mod webhook;

pub use booking::*;
pub use branch::*;
pub use decision::*;
pub use document::*;
pub use event::*;
pub use files::*;
pub use fleet::*;
pub use key::*;
pub use maintenance::*;
pub use openings::*;
pub use page::*;
pub use period::*;
pub use problem::*;
pub use reports::*;
pub use search::*;
pub use status::*;
pub use steps::*;
pub use transfer::*;
pub use turndown::*;
pub use vehicle::*;
pub use views::*;
pub use webhook::*;
