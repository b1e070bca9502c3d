//! The steps that a desk takes with a booking, and what they leave on its record.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Status, Time};

/// A pickup.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Handover {
    /// When it happened; now if absent. Not in the future.
    pub at: Option<Time>,
    /// Hand over exactly these cars, as many as its `quantity`.
    pub vehicles: Option<Vec<String>>,
    /// It is picked up already, and `at` is when that really happened.
    #[serde(default)]
    pub correct: bool,
    /// Displace other bookings if that makes room.
    #[serde(default)]
    pub force: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Return {
    /// When it happened; now if absent. Not in the future.
    pub at: Option<Time>,
    /// Where the cars came back, if not at the booking's `return_branch`.
    pub branch: Option<String>,
    /// Only these cars came back. The booking goes on with the rest.
    pub vehicles: Option<Vec<String>>,
    /// They are back already, and `at` is when that really happened.
    #[serde(default)]
    pub correct: bool,
    /// For a correction: displace other bookings if that makes room. A return itself always takes effect.
    #[serde(default)]
    pub force: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"reason": "The flight was cancelled"}))]
pub struct Cancellation {
    /// Your own text, shown as `cancel_reason`.
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"vehicle": "V7", "maintenance": {"start_date": "2031-06-02", "days": 2, "note": "Clutch"}}))]
pub struct Swap {
    /// The car that is given back.
    pub vehicle: String,
    /// The car that takes its place, of any model. If absent, any car of the booking's `models`.
    pub to: Option<String>,
    /// When it happened; now if absent. Not in the future.
    pub at: Option<Time>,
    /// Where the two cars meet; the pickup branch if absent.
    pub branch: Option<String>,
    /// Blocks the car that is given back. Not for a `booking` key.
    pub maintenance: Option<Repair>,
    /// Displace other bookings if that makes room.
    #[serde(default)]
    pub force: bool,
}

with_period! {
    /// Maintenance for the car that a swap gives back.
    #[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    pub struct Repair {
        /// Where the car must be from start to end. If absent, where it is given back.
        pub branch: Option<String>,
        pub note: Option<String>,
    }
}

/// A step that can be undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Step {
    Pickup,
    Return,
    Cancel,
}

impl Step {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pickup => "pickup",
            Self::Return => "return",
            Self::Cancel => "cancel",
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"step": "return"}))]
pub struct Undo {
    pub step: Step,
    /// Displace other bookings if that makes room.
    #[serde(default)]
    pub force: bool,
}

/// A car that a booking has given back.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct FormerVehicle {
    pub vehicle: String,
    /// When it was handed over.
    pub starts_at: Time,
    /// When it came back.
    pub ends_at: Time,
    /// In a fleet with branches: where it came back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
    /// In a swap: the car that the booking had from `ends_at` on.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub replaced_by: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct LastStep {
    pub step: Step,
    /// When it was recorded, whatever `at` it had.
    pub recorded_at: Time,
}

/// In a fleet document: a step that can be undone, and the booking as it was before it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct DocumentStep {
    pub step: Step,
    pub recorded_at: Time,
    pub status: Status,
    pub starts_at: Time,
    pub ends_at: Time,
    /// Its cars, if the step changed them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vehicles: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub return_branch: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expires_at: Option<Time>,
}
