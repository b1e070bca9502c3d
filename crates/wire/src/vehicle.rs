//! Vehicles.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::patch::clearable;
use crate::{Day, Time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Vehicle {
    pub id: String,
    pub model: String,
    #[serde(default)]
    pub plate: Option<String>,
    pub in_service_from: Option<Day>,
    /// The first day on which the fleet no longer has it.
    pub retired_from: Option<Day>,
    /// In a fleet with branches: where it enters the fleet, and where it is serviced unless a block says otherwise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub home_branch: Option<String>,
    /// In a fleet with branches: where it is, or will be next if it is on the road.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
    /// When it was last said to be ready before its turnaround was over.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ready_at: Option<Time>,
    #[serde(default)]
    #[schema(required = true)]
    pub metadata: BTreeMap<String, String>,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"id": "V7", "model": "CDMR"}))]
pub struct NewVehicle {
    /// Your own name for the car. Ids and models match whatever their case, Unicode form and outer spaces.
    pub id: String,
    pub model: String,
    /// It need not be unique.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub plate: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub in_service_from: Option<Day>,
    /// The first day on which the fleet no longer has it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub retired_from: Option<Day>,
    /// Where it enters the fleet. If absent, its `branch`, or else the fleet's default.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub home_branch: Option<String>,
    /// Where it is, if not at home.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branch: Option<String>,
    /// For an import: what it had come back from by then needs no more turnaround.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ready_at: Option<Time>,
    /// Up to 50 strings of your own, by name, of 500 characters each.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub metadata: Option<BTreeMap<String, String>>,
    /// Changes nothing here: a new car displaces nobody.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub force: bool,
}

#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"retired_from": "2032-01-01"}))]
pub struct VehiclePatch {
    /// Renames it, in its bookings, maintenance and transfers too.
    pub id: Option<String>,
    pub model: Option<String>,
    /// Null removes the plate.
    #[serde(default, deserialize_with = "clearable")]
    pub plate: Option<Option<String>>,
    /// Replaces all of it. Null removes it.
    #[serde(default, deserialize_with = "clearable")]
    pub metadata: Option<Option<BTreeMap<String, String>>>,
    /// Null removes the date.
    #[serde(default, deserialize_with = "clearable")]
    pub in_service_from: Option<Option<Day>>,
    /// Null removes the date.
    #[serde(default, deserialize_with = "clearable")]
    pub retired_from: Option<Option<Day>>,
    /// A car that is not yet in service will enter the fleet there.
    pub home_branch: Option<String>,
    /// Corrects the record of where it is. That counts as force.
    pub branch: Option<String>,
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
}

#[derive(Clone, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct VehicleQuery {
    /// Part of an id, a plate or a metadata value. Case, accents, spaces and separators such as `-` do not count.
    pub search: Option<String>,
    /// Only cars of this model.
    pub model: Option<String>,
    /// Only cars that are at this branch, or on their way to it.
    pub branch: Option<String>,
    /// From 1 to 1,000; 100 if absent.
    #[param(minimum = 1, maximum = 1000)]
    pub limit: Option<u32>,
    pub cursor: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct VehicleRemoval {
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
    /// Give the answer that the write would get, and store nothing.
    #[serde(default)]
    pub dry_run: bool,
}

/// For a write whose only field is `force`.
#[derive(Clone, Copy, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Forcing {
    /// Take effect even if bookings must be displaced.
    #[serde(default)]
    pub force: bool,
}
