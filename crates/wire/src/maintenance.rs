//! Blocks of maintenance.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::Period;
use crate::patch::clearable;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Maintenance {
    pub id: String,
    pub vehicle: String,
    #[serde(flatten)]
    pub period: Period,
    /// In a fleet with branches: where the car must be from start to end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
    pub note: Option<String>,
    /// If it was made with `repeat`: the same for all blocks of that series.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub series_id: Option<String>,
    /// Only in the answer to a `repeat`: the ids of all of its blocks, in order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub series: Vec<String>,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
}

with_period! {
    #[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"vehicle": "V7", "start_date": "2031-06-10", "days": 2, "note": "Tyres"}))]
    pub struct NewMaintenance {
        pub vehicle: String,
        /// Where the car must be from start to end; its home if absent.
        pub branch: Option<String>,
        pub note: Option<String>,
        pub repeat: Option<Repeat>,
        /// Take effect even if bookings must be displaced.
        #[serde(default)]
        pub force: bool,
    }
}

/// A series of blocks at the same local time: all of them, or none.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Repeat {
    /// From the start of one to the start of the next.
    pub every_days: u32,
    /// How many blocks there are, the first among them. At most 1,000.
    pub times: u32,
}

with_period! {
    /// A period field given alone changes only itself: a new `start_date` keeps the length, a new `ends_at` the start.
    #[derive(Clone, Debug, Default, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"days": 3}))]
    pub struct MaintenancePatch {
        pub vehicle: Option<String>,
        pub branch: Option<String>,
        /// Null removes the note.
        #[serde(default, deserialize_with = "clearable")]
        pub note: Option<Option<String>>,
        /// Take effect even if bookings must be displaced.
        #[serde(default)]
        pub force: bool,
    }
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct MaintenanceQuery {
        pub vehicle: Option<String>,
        pub branch: Option<String>,
        /// From 1 to 1,000; 100 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}

#[derive(Clone, Copy, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct MaintenanceRemoval {
    /// Also remove the later blocks of its series.
    #[serde(default)]
    pub following: bool,
    /// Give the answer that the write would get, and store nothing.
    #[serde(default)]
    pub dry_run: bool,
}
