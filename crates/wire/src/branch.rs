//! Branches, and the routes between them.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Branch {
    pub id: String,
    pub name: String,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"id": "FAO", "name": "Faro airport"}))]
pub struct NewBranch {
    /// Your own name for the branch. Ids match whatever their case, Unicode form and outer spaces.
    pub id: String,
    /// The id, if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"name": "Faro"}))]
pub struct BranchPatch {
    pub name: Option<String>,
}

/// A road between two branches. It serves both ways, unless its reverse is listed too.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Route {
    pub from: String,
    pub to: String,
    /// How long the drive takes: from 1 to 144,000.
    pub minutes: u32,
    /// What an empty drive costs, in any unit: from 0 to 1,000,000,000.
    pub cost: u64,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
pub struct Routes {
    pub routes: Vec<Route>,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"routes": [{"from": "LIS", "to": "FAO", "minutes": 170, "cost": 60}]}))]
pub struct NewRoutes {
    /// The whole table. It replaces the one that is there.
    pub routes: Vec<Route>,
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
}
