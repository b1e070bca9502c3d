//! The command line.

mod check;
mod demo;
mod keys;
mod private_postgres;
mod serve;
