//! Fleets and their settings.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::patch::clearable;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Fleet {
    pub id: String,
    pub name: String,
    pub time_zone: String,
    pub turnaround_minutes: u32,
    pub freeze_minutes: u32,
    /// What a replan counts for each day of a car that is one place further down its booking's `models`.
    #[serde(default = "one")]
    #[schema(required = true)]
    pub upgrade_cost_per_day: u32,
    /// The default for requests, which a `booking` key may lower and not raise.
    #[serde(default)]
    pub max_transfer_cost: Option<u64>,
    /// How long after its start a booking that is not picked up is cancelled. Null for never.
    #[serde(default)]
    pub no_show_minutes: Option<u32>,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
}

/// What a `search` or `booking` key sees of a fleet.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FleetSummary {
    pub id: String,
    pub name: String,
    pub time_zone: String,
}

/// As much of a fleet as the key may see.
#[derive(Clone, Debug, Serialize, ToSchema)]
#[serde(untagged)]
pub enum FleetView {
    Whole(Fleet),
    Summary(FleetSummary),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewFleet {
    /// Your own name for the fleet, used in its paths.
    #[schema(example = "lisbon")]
    pub id: String,
    /// The id, if absent.
    pub name: Option<String>,
    /// An IANA zone; UTC if absent.
    #[schema(example = "Europe/Lisbon")]
    pub time_zone: Option<String>,
    /// The least time between two bookings on one car; 0 if absent.
    pub turnaround_minutes: Option<u32>,
    /// How long before its start a booking's cars stop changing; 0 if absent.
    pub freeze_minutes: Option<u32>,
    /// What a day's upgrade by one model costs, in the unit of the routes' costs; 1 if absent.
    pub upgrade_cost_per_day: Option<u32>,
    /// How much a request may add to the cost of transfers; no limit if absent.
    pub max_transfer_cost: Option<u64>,
    /// How long after its start a booking that is not picked up is cancelled; never if absent.
    pub no_show_minutes: Option<u32>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"turnaround_minutes": 60}))]
pub struct FleetPatch {
    pub name: Option<String>,
    /// Bookings and maintenance keep their moments, unless `keep_local_times` is set. Vehicles keep their dates.
    pub time_zone: Option<String>,
    /// With `time_zone`: the bookings, maintenance and transfers that have not begun keep their local times.
    #[serde(default)]
    pub keep_local_times: bool,
    pub turnaround_minutes: Option<u32>,
    pub freeze_minutes: Option<u32>,
    pub upgrade_cost_per_day: Option<u32>,
    /// Null removes the limit.
    #[serde(default, deserialize_with = "clearable")]
    pub max_transfer_cost: Option<Option<u64>>,
    /// Null for never. A new value cancels no booking that has already started.
    #[serde(default, deserialize_with = "clearable")]
    pub no_show_minutes: Option<Option<u32>>,
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
}

fn one() -> u32 {
    1
}
