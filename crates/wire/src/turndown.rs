//! Booking requests that were refused.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Day, Period, Reason, Time};

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Turndown {
    /// When it was refused.
    pub at: Time,
    #[serde(flatten)]
    pub period: Period,
    pub models: Vec<String>,
    pub quantity: u32,
    /// The cars that it insisted on, if it was pinned.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub vehicles: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pickup_branch: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub return_branch: Option<String>,
    pub reference: Option<String>,
    pub channel: Option<String>,
    pub reason: Reason,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Turndowns {
    /// Oldest first.
    pub items: Vec<Turndown>,
    /// Pass it as `cursor` for the next page. Null on the last.
    pub next_cursor: Option<String>,
    /// Over the whole period, whatever the page. A request counts for its preferred model, on each of its days.
    pub totals: Vec<TurndownTotal>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct TurndownTotal {
    pub model: String,
    pub date: Day,
    pub requests: u64,
    pub cars: u64,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct TurndownQuery {
        /// Only those that would have been picked up at this branch.
        pub branch: Option<String>,
        /// From 1 to 1,000; 100 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}
