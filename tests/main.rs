//! The tests that use fleetfit from outside: over HTTP, or by its command line. `support` says how to write one.

mod api;
mod commands;
mod desk;
mod docs;
mod faults;
mod files;
mod layers;
mod queries;
mod support;
mod webhooks;
