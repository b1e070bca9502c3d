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
    /// `fleet.created`, `.updated`; `branch.created`, `.updated`, `.deleted`; `routes.updated`; `model.created`;
    /// `vehicle.created`, `.updated`, `.moved`; `maintenance.created`, `.updated`, `.deleted`; `transfer.fixed`,
    /// `.arrived`, `.cancelled`; `booking.created`, `.amended`, `.confirmed`, `.picked_up`, `.overdue`, `.returned`,
    /// `.completed`, `.cancelled`, `.expired`, `.moved`, `.displaced`, `.restored`. There may be others in later releases.
    #[serde(rename = "type")]
    pub kind: String,
    pub at: Time,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fleet: Option<Fleet>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<Branch>,
    /// A model that came without a vehicle, in a document's `former_models`.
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
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct EventQuery {
    /// Only events after this `seq`; 0 if absent.
    pub after: Option<u64>,
    /// The `id` of event `after`. If the fleet no longer has that event, the answer is 409 `history_changed`.
    pub after_id: Option<String>,
    /// If there are none yet, wait this long for one. At most 60.
    pub wait_seconds: Option<u32>,
    /// From 1 to 1,000; 100 if absent.
    #[param(minimum = 1, maximum = 1000)]
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}
