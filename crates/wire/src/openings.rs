//! A date picker's question: how long a rental can be from each date.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::Day;

#[derive(Clone, Debug, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct OpeningsQuery {
    /// The first date on which a rental would start: today or later.
    pub start_date: Day,
    /// How many dates to answer for.
    #[param(minimum = 1, maximum = 366)]
    pub days: u32,
    /// Repeat it for several; all models if absent.
    #[serde(default)]
    pub models: Vec<String>,
    /// How many cars, all of one model; 1 if absent.
    pub quantity: Option<u32>,
    /// The longest rental to look for; 28 days if absent.
    #[param(minimum = 1, maximum = 90)]
    pub max_days: Option<u32>,
    /// `HH:MM`. A rental of n days runs from its date at this time to n days later at `return_time`. One of the two
    /// alone stands for both. With neither, rentals are of whole days.
    #[param(example = "10:00")]
    pub pickup_time: Option<String>,
    /// `HH:MM`.
    #[param(example = "10:00")]
    pub return_time: Option<String>,
    /// The fleet's default branch, if absent.
    pub pickup_branch: Option<String>,
    /// The pickup branch, if absent.
    pub return_branch: Option<String>,
    /// As in a request. It limits `longest`, and not `at_most`.
    pub max_transfer_cost: Option<u64>,
    /// 200 if absent, and no more for a `search` key. With 0, only free gaps and counting are used.
    pub budget_ms: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Openings {
    pub days: Vec<DayOpenings>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct DayOpenings {
    pub date: Day,
    pub models: Vec<ModelOpening>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ModelOpening {
    pub model: String,
    /// A rental of this many days from the date is shown to fit, reshuffling allowed. So does any shorter one.
    pub longest: u32,
    /// No longer rental fits, so 0 is sold out. It equals `longest` unless the budget ran out, or a longer rental would
    /// be too costly. Neither is more than `max_days`.
    pub at_most: u32,
}
