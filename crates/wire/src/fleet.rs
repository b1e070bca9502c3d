//! Fleets and their settings.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Fleet {
    pub id: String,
    pub name: String,
    pub time_zone: String,
    pub turnaround_minutes: u32,
    pub freeze_minutes: u32,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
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
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"turnaround_minutes": 60}))]
pub struct FleetPatch {
    pub name: Option<String>,
    /// Bookings and maintenance keep their moments; vehicles keep their dates.
    pub time_zone: Option<String>,
    pub turnaround_minutes: Option<u32>,
    pub freeze_minutes: Option<u32>,
}
