//! The log of a fleet's changes.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Booking, Branch, Fleet, Maintenance, Time, Transfer, Vehicle};

/// One change. It carries the whole resource as the change left it, so a copy is kept by replacing by id.
/// Only the routes, which may be a million, must be read again.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Event {
    /// Never given to another event.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    #[schema(required = true)]
    pub id: String,
    /// Rises by one within a fleet, from 1. If a failover or a restore loses events, their numbers are used again.
    pub seq: u64,
    /// `fleet.created`, `.updated`; `branch.created`, `.updated`, `.deleted`; `routes.updated`; `model.created`,
    /// `.deleted`; `vehicle.created`, `.updated`, `.moved`, `.ready`, `.deleted`; `maintenance.created`, `.updated`,
    /// `.deleted`; `transfer.fixed`, `.updated`, `.arrived`, `.cancelled`; `booking.created`, `.amended`, `.confirmed`,
    /// `.picked_up`, `.swapped`, `.overdue`, `.partly_returned`, `.returned`, `.corrected`, `.completed`, `.cancelled`,
    /// `.expired`, `.moved`, `.displaced`, `.restored`, `.pickup_undone`, `.return_undone`, `.cancel_undone`,
    /// `.vehicle_renamed`. There may be others in later releases.
    #[serde(rename = "type")]
    pub kind: String,
    pub at: Time,
    /// The name, or else the id, of the key that caused it. Null for the passing of time. A `booking` key
    /// is not told who moved, displaced or restored its booking.
    #[serde(default)]
    pub by: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fleet: Option<Fleet>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<Branch>,
    /// A model that came or went without a vehicle.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicle: Option<Vehicle>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub maintenance: Option<Maintenance>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfer: Option<Transfer>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub booking: Option<Booking>,
    /// The booking's cars before the change, if they were others.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_vehicles: Option<Vec<String>>,
    /// The vehicle's id before the change, if it was another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub previous_id: Option<String>,
}

impl Event {
    /// Each kind of resource, and what can happen to it.
    const TYPES: [(&str, &str); 8] = [
        ("fleet", "created updated"),
        ("branch", "created updated deleted"),
        ("routes", "updated"),
        ("model", "created deleted"),
        ("vehicle", "created updated moved ready deleted"),
        ("maintenance", "created updated deleted"),
        ("transfer", "fixed updated arrived cancelled"),
        (
            "booking",
            "created amended confirmed picked_up swapped overdue partly_returned returned corrected completed cancelled \
             expired moved displaced restored pickup_undone return_undone cancel_undone vehicle_renamed",
        ),
    ];

    /// Whether an event can have this `type`.
    pub fn is_type(name: &str) -> bool {
        let (resource, step) = name.split_once('.').unwrap_or_default();
        Self::TYPES.iter().any(|&(known, steps)| known == resource && steps.split(' ').any(|known| known == step))
    }
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct EventQuery {
    /// Only events after this `seq`. If absent, the list begins with the oldest that is kept.
    pub after: Option<u64>,
    /// The `id` of event `after`. If the fleet no longer has that event, the answer is 409 `history_changed`.
    pub after_id: Option<String>,
    /// Only the events of the booking with this id.
    pub booking: Option<String>,
    /// Only those of this car, and of the bookings, maintenance and transfers that had it before or after.
    pub vehicle: Option<String>,
    /// If there are none yet, wait this long for one. At most 60.
    pub wait_seconds: Option<u32>,
    /// From 1 to 1,000; 100 if absent.
    #[param(minimum = 1, maximum = 1000)]
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
