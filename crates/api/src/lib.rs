//! fleetfit over HTTP. [`serve`] answers requests by calling the service, and knows no rules about fleets itself.
//!
//! This crate is internal to the `fleetfit` binary: its Rust interface may change in any release.
//!
//! A request passes through these modules in turn:
//!
//! 1. `server` accepts the connection, and limits how many there are and how slow they may be.
//! 2. `router` finds the handler in `routes`, or a page for a browser in `pages`.
//! 3. `observe` gives the request an id, times it, and turns a panic into a 500.
//! 4. `extract` checks the key and its role, and reads the path, query, headers and body.
//! 5. The handler calls one operation of the service. `routes/bookings.rs` is a good one to read first.
//! 6. `answer` or `problem` writes the result.
//!
//! What requests share is the `App` in `state`, which knows nothing of the routes.
//!
//! The handlers' doc comments and annotations are the OpenAPI document, and [`openapi()`] adds what all routes share:
//!
//! ```
//! let document = fleetfit_api::openapi();
//! let book = document.paths.paths["/v1/fleets/{fleet}/bookings"].post.as_ref().unwrap();
//! assert_eq!(book.operation_id.as_deref(), Some("create_booking"));
//! assert!(book.responses.responses.contains_key("401"));
//! ```
//!
//! To add a route, see "Changing the API" in `docs/api.md`.

mod answer;
mod config;
mod extract;
mod json;
mod metrics;
mod observe;
mod openapi;
mod pages;
mod problem;
mod router;
mod routes;
mod server;
mod slots;
mod state;

pub use config::{Config, Origin};
pub use json::{JsonError, parse_json};
pub use openapi::openapi;
pub use server::serve;
