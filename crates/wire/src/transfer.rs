//! Transfers: empty drives between branches.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum TransferStatus {
    /// It follows from the plan, and changes with it.
    Planned,
    /// It was ordered, or its latest departure has come.
    Fixed,
    /// Its arrival was recorded, or its time has passed.
    Done,
}

/// One empty drive, whatever branches it passes through.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Transfer {
    /// A planned one has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    pub status: TransferStatus,
    pub vehicle: String,
    pub from: String,
    pub to: String,
    /// How long the drive is expected to take.
    pub minutes: u32,
    pub cost: u64,
    /// When the car is ready to leave. Once it is fixed, its departure.
    pub earliest: Time,
    /// The last departure that gets it there in time. Once it is fixed, its departure.
    pub latest: Time,
    /// If its arrival was recorded.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub arrived_at: Option<Time>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"vehicle": "V7", "to": "FAO", "departs_at": "2031-06-01T08:00"}))]
pub struct NewTransfer {
    pub vehicle: String,
    /// It leaves from wherever the plan has the car by then.
    pub to: String,
    /// Now, if absent.
    pub departs_at: Option<Time>,
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Arrival {
    /// When the car arrived; now if absent. Not in the future.
    pub at: Option<Time>,
}

/// A transfer after its arrival.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Arrived {
    #[serde(flatten)]
    pub transfer: Transfer,
    /// The bookings that a late arrival left without cars.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub displaced: Vec<String>,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct TransferQuery {
        /// Only those from or to this branch.
        pub branch: Option<String>,
        pub vehicle: Option<String>,
        /// Repeat it for several.
        #[serde(default)]
        pub status: Vec<TransferStatus>,
        /// From 1 to 1,000; 100 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}

/// A fixed transfer, in a fleet document.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DocumentTransfer {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    pub vehicle: String,
    /// If absent, where the car's maintenance and other transfers leave it by then.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    pub to: String,
    pub departs_at: Time,
    /// If absent, by the routes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub minutes: Option<u32>,
    /// If absent, by the routes.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<u64>,
    /// How much of a turnaround the car still has to go when it leaves, which is done after it arrives; 0 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub turnaround_left_minutes: Option<u32>,
}
