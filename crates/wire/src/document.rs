//! A whole fleet as one JSON document.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::booking::with_request;
use crate::{
    Decision, DocumentStep, DocumentTransfer, FormerVehicle, NewBranch, NewVehicle, Reason, Route, Status, Step, Time,
    Transfer, Verdict,
};

/// Every part is optional.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({
    "vehicles": [{"id": "V1", "model": "CDMR"}],
    "bookings": [{"start_date": "2031-06-01", "days": 3, "models": ["CDMR"]}]
}))]
pub struct Document {
    /// On import, a fleet with no vehicles takes each of these settings that it has left at its default.
    pub time_zone: Option<String>,
    pub turnaround_minutes: Option<u32>,
    pub freeze_minutes: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub upgrade_cost_per_day: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_transfer_cost: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_show_minutes: Option<u32>,
    /// When `no_show_minutes` was set. A booking that had been made and had started by then is never a no-show.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub no_show_since: Option<Time>,
    /// The first is the default, in a fleet that has none yet.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<NewBranch>,
    /// On import they are added to those that the fleet has.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub routes: Vec<Route>,
    #[serde(default)]
    pub vehicles: Vec<NewVehicle>,
    /// Models that no vehicle has any longer, and that bookings may still list.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub former_models: Vec<String>,
    #[serde(default)]
    pub maintenance: Vec<DocumentMaintenance>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transfers: Vec<DocumentTransfer>,
    #[serde(default)]
    pub bookings: Vec<DocumentBooking>,
    /// Completed bookings whose cars are still being turned around.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnarounds: Vec<DocumentBooking>,
    /// The other finished bookings whose return or cancellation can still be undone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub undoable: Vec<DocumentBooking>,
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
        /// The car's home, if absent.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub branch: Option<String>,
        /// The same for all blocks of one series.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub series_id: Option<String>,
        /// Take it even if the car cannot be at its branch in time. An export sets it where that is so.
        #[serde(default, skip_serializing_if = "std::ops::Not::not")]
        pub force: bool,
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
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub returned_at: Option<Time>,
        /// Up to 50 strings of your own, by name, of 500 characters each.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub metadata: Option<BTreeMap<String, String>>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub cancel_reason: Option<String>,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub former_vehicles: Vec<FormerVehicle>,
        /// If it became confirmed after its start: when. The wait for a no-show counts from then.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub expected_from: Option<Time>,
        /// Those that can be undone, the latest last.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        pub steps: Vec<DocumentStep>,
        /// The step that was undone, if none has been taken since.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub undone: Option<Step>,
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
    /// As in a booking's decision. A yes by equation 12 is never certified.
    #[serde(default)]
    pub certified: bool,
    /// The verdict in one sentence.
    pub detail: String,
    /// If feasible by the exact method: the document's bookings in order, each with its `vehicles`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub bookings: Option<Vec<DocumentBooking>>,
    /// The empty drives that this plan needs, besides the document's own. A car's first has only its `latest`
    /// departure, in both fields.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transfers: Vec<Transfer>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
}
