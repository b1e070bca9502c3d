//! A whole fleet as one JSON document.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::booking::with_request;
use crate::{Decision, NewVehicle, Reason, Status, Time, Verdict};

/// Every part is optional.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({
    "vehicles": [{"id": "V1", "model": "CDMR"}],
    "bookings": [{"start_date": "2031-06-01", "days": 3, "models": ["CDMR"]}]
}))]
pub struct Document {
    /// On import, a fleet with no vehicles takes each of the three settings that it has left at its default.
    pub time_zone: Option<String>,
    pub turnaround_minutes: Option<u32>,
    pub freeze_minutes: Option<u32>,
    #[serde(default)]
    pub vehicles: Vec<NewVehicle>,
    /// Models that no vehicle has any longer, and that bookings may still list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former_models: Vec<String>,
    #[serde(default)]
    pub maintenance: Vec<DocumentMaintenance>,
    #[serde(default)]
    pub bookings: Vec<DocumentBooking>,
    /// Completed bookings whose cars are still being turned around.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnarounds: Vec<DocumentBooking>,
}

with_period! {
    #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    pub struct DocumentMaintenance {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub id: Option<String>,
        pub vehicle: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub note: Option<String>,
    }
}

with_request! {
    /// Unless it is pinned or under way, its `vehicles` are only where it sits now.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    pub struct DocumentBooking {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub id: Option<String>,
        /// If absent, `confirmed`; or `completed` if it is over.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub status: Option<Status>,
        pub reference: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub channel: Option<String>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub expires_at: Option<Time>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub created_at: Option<Time>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub picked_up_at: Option<Time>,
    }
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct ImportQuery {
    /// Decide it, and store nothing.
    #[serde(default)]
    pub dry_run: bool,
}

/// How many of each were added.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Imported {
    pub vehicles: usize,
    pub maintenance: usize,
    pub bookings: usize,
    pub decision: Decision,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Method {
    /// The true answer, with a plan.
    #[default]
    Exact,
    /// The paper's equation 12 as printed, for whole days. Its "infeasible" is final; its "feasible" may overbook.
    Pools,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct FeasibilityQuery {
    #[serde(default)]
    #[param(inline)]
    pub method: Method,
    /// At most 60,000; the service's own budget if absent.
    pub budget_ms: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Feasibility {
    pub verdict: Verdict,
    pub method: Method,
    pub decided_by: String,
    /// The verdict in one sentence.
    pub detail: String,
    /// If feasible by the exact method: the document's bookings in order, each with its `vehicles`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bookings: Option<Vec<DocumentBooking>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
}
