//! fleetfit over HTTP. This crate is internal to the `fleetfit` binary: its Rust interface may change in any release.
//!
//! A request passes through these modules in turn:
//!
//! - `server` accepts the connection, and limits how many there are and how slow they may be;
//! - `observe` gives the request an id, times it, and turns a panic into a 500;
//! - `extract` checks the key and its role, and reads the path, query, headers and body;
//! - a handler in `routes` calls one operation of the service;
//! - `answer` or `problem` writes the result.
//!
//! The handlers' doc comments and annotations are the OpenAPI document; `openapi` adds what all routes share.

mod answer;
mod app;
mod config;
mod extract;
mod json;
mod observe;
mod openapi;
mod pages;
mod problem;
mod routes;
mod server;
mod slots;

pub use config::{Config, Origin};
pub use json::{JsonError, parse_json};
pub use openapi::openapi;
pub use server::serve;
