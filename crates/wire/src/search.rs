//! Questions that book nothing: checks, alternatives and availability. And the replan.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Decision, Reason, Request, Supply, Verdict};

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"requests": [{"start_date": "2031-06-01", "days": 3, "models": ["CDMR"]}]}))]
pub struct Check {
    pub requests: Vec<Request>,
    /// At most 60,000; the service's own budget if absent.
    pub budget_ms: Option<u32>,
    /// If the verdict is `infeasible`, record each request as a turndown, as a refused booking would be.
    #[serde(default)]
    pub count_turndown: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Checked {
    pub verdict: Verdict,
    pub decision: Decision,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// They fit, but no plan was found within `max_transfer_cost`. The verdict is then `undecided`, and the decision has
    /// the least `transfer_cost` found.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub too_costly: bool,
}

/// Offers that have each been decided feasible, the best of each kind first.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Alternatives {
    /// The nearest starts, earlier and later.
    pub other_dates: Vec<Offer>,
    /// Models that were not asked for.
    pub other_models: Vec<Offer>,
    /// The most cars that fit.
    pub fewer_cars: Vec<Offer>,
    /// The same period with one change of car, as two requests.
    pub with_swap: Vec<Offer>,
    /// The same trip from or to a branch nearby.
    pub other_branches: Vec<Offer>,
    /// False if the budget ran out, so that a better offer may have been missed.
    pub complete: bool,
}

/// A body for `/checks` or `/bookings/batch`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Offer {
    pub requests: Vec<Request>,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct AvailabilityQuery {
        /// Repeat it for several; all models if absent.
        #[serde(default)]
        pub models: Vec<String>,
        /// The fleet's default branch, if absent.
        pub pickup_branch: Option<String>,
        /// The pickup branch, if absent.
        pub return_branch: Option<String>,
        /// As in a request. It limits `bookable`, and not `at_most`.
        pub max_transfer_cost: Option<u64>,
        /// 200 if absent, and no more for a `search` key. With 0, only free gaps and counting are used.
        pub budget_ms: Option<u32>,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Availability {
    pub models: Vec<ModelAvailability>,
    pub supply: Supply,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ModelAvailability {
    pub model: String,
    /// How many cars of this model one more booking is shown to get, reshuffling allowed.
    pub bookable: u32,
    /// A proved ceiling. It equals `bookable` unless the budget ran out, or more cars would be too costly.
    pub at_most: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"dry_run": true}))]
pub struct Replan {
    /// Only say what would happen.
    #[serde(default)]
    pub dry_run: bool,
    /// At most 60,000; 15,000 if absent. It stops sooner once it is within 1% of `lower_bound`.
    pub budget_ms: Option<u32>,
}

/// A booked car costs the rank of its model in the booking's list, from 0, times its days, times the fleet's
/// `upgrade_cost_per_day`. Transfers that are not yet done cost what their routes do.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Replanned {
    pub cost_before: u64,
    pub cost_after: u64,
    /// Proved: no plan costs less.
    pub lower_bound: u64,
    /// How many car assignments change.
    pub moves: u32,
    /// The first 1,000 bookings that move.
    pub reassignments: Vec<Reassignment>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Reassignment {
    pub booking: String,
    pub from: Vec<String>,
    pub to: Vec<String>,
}
