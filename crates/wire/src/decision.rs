//! Verdicts, the pool split and reasons.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Day, Period};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Feasible,
    Infeasible,
    /// The budget ran out. Nothing was changed, and nothing is known.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Decision {
    pub verdict: Verdict,
    /// The step that settled it: `free_gap`, `counting`, `learned`, `repair`, `pools`, `relaxation`, `exact`, or
    /// `budget` if none did. There may be others in later releases.
    pub decided_by: String,
    /// Whether a yes has a checked plan, or a no a proof that was checked in integers. It is false if undecided, and
    /// for the rare no that rests on an integer solver's word alone. It is absent from answers that were stored without it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub certified: Option<bool>,
    /// How many car assignments of other bookings changed.
    pub moved: u32,
    /// In a fleet with branches: how much more the plan's transfers now cost. It may be negative.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfer_cost: Option<i64>,
    /// For a decision about requests.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub supply: Option<Supply>,
}

/// The fleet's supply, split into pools. Any time out of service removes that day.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Supply {
    /// With `days`, the horizon T: from the first start to the last end of the request and the live bookings.
    pub start_date: Day,
    pub days: u32,
    /// The requested models only.
    pub models: Vec<ModelSupply>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct ModelSupply {
    pub model: String,
    /// Cars in service on every day of the horizon.
    pub throughout: u32,
    /// The other cars in service, on each day of the request.
    pub partial_by_day: Vec<u32>,
    /// Of those, the cars in service on all of its days.
    pub spanning: u32,
}

/// Why not: the fleet's cars cannot serve the request and the other bookings even in this period alone.
/// With branches: the bookings that keep a car at some time in this period cannot be served, even with all others gone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Reason {
    /// `shortage`: more cars are needed than are in service. `no_same_car`: there are enough at each moment, but they
    /// do not stay free throughout. `vehicle_unavailable`: a named car cannot be had. `out_of_reach`: the cars
    /// cannot be at the branches in time. There may be others in later releases.
    pub kind: String,
    /// A sentence or two that a clerk can read aloud.
    pub detail: String,
    #[serde(flatten)]
    pub period: Period,
    /// For a shortage, no smaller set of these is short.
    pub models: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub needed: Option<u64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<u64>,
    /// The cars that cannot be had.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub vehicles: Option<Vec<String>>,
    /// Where cars are wanted and cannot be.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub branches: Option<Vec<String>>,
    /// At most 100 of the stored bookings that take part. A `booking` key sees those of its channel only.
    pub bookings: Vec<String>,
    /// How many stored bookings take part.
    pub bookings_total: usize,
    /// The requests, or a document's bookings, that take part and are not stored: their indexes, from 0.
    pub requests: Vec<usize>,
    /// For a file: the rows that take part, as a spreadsheet numbers them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<u32>,
}

/// A resource as a change left it, and what the change did to others.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Changed<T> {
    #[serde(flatten)]
    pub resource: T,
    pub decision: Decision,
    /// The bookings that a forced change left without cars.
    pub displaced: Vec<String>,
}

/// The answer to a removal that left bookings without cars.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Displacement {
    pub displaced: Vec<String>,
}

#[derive(Clone, Copy, Debug, Default, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct DryRun {
    /// Give the answer that the write would get, and store nothing.
    #[serde(default)]
    pub dry_run: bool,
}
