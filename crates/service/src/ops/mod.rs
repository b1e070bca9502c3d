//! The operations, by resource.

mod alternatives;
mod amend;
mod audit;
mod availability;
mod book;
mod branches;
mod calendar;
mod documents;
mod events;
mod export;
mod feasibility;
mod fleets;
mod keys;
mod leeway;
mod lifecycle;
mod local_times;
mod lookup;
mod maintenance;
mod openings;
mod plan;
mod replan;
mod scenarios;
mod slots;
mod transfers;
mod turndowns;
mod utilisation;
mod vehicle_removal;
mod vehicles;
mod webhooks;

pub(crate) use amend::edit_booking;
pub(crate) use events::show_event;
pub use feasibility::check_document;
pub(crate) use lifecycle::{put_on_the_road, returned, take_step_back};
pub(crate) use maintenance::{expect_possible, spare_the_driver};
pub(crate) use vehicles::edit_vehicle;
