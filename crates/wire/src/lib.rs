//! The JSON shapes of fleetfit's HTTP API. Their doc comments are the text of the OpenAPI document.
//!
//! This crate is internal to the `fleetfit` binary: its Rust interface may change in any release. The JSON may only
//! grow. Answers are also stored, as events and for retries, so a field added to one needs a serde default.

#[macro_use]
mod period;

mod booking;
mod decision;
mod document;
mod event;
mod files;
mod fleet;
mod key;
pub mod limits;
mod maintenance;
mod page;
mod patch;
mod problem;
mod search;
mod turndown;
mod vehicle;
mod views;

pub use booking::*;
pub use decision::*;
pub use document::*;
pub use event::*;
pub use files::*;
pub use fleet::*;
pub use key::*;
pub use maintenance::*;
pub use page::*;
pub use period::*;
pub use problem::*;
pub use search::*;
pub use turndown::*;
pub use vehicle::*;
pub use views::*;
