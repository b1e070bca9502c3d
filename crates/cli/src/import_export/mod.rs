//! `fleetfit import` and `fleetfit export`.

mod content;
mod exit;
mod export;
mod import;
mod remote;
mod report;

pub use self::export::Export;
pub use self::import::Import;
