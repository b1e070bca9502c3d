//! A manager's questions: slots for the workshop, utilisation and scenarios.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Day, FileFormat, Period, Reason, Verdict};

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct SlotQuery {
        /// The length of a slot of whole days. Give this or `minutes`.
        #[param(minimum = 1, maximum = 1096)]
        pub length_days: Option<u32>,
        /// The length of a slot that starts on the hour, or at `start_time`.
        #[param(minimum = 1)]
        pub minutes: Option<u32>,
        /// `HH:MM`. With `minutes`, only slots that start at this time of day.
        #[param(example = "09:00")]
        pub start_time: Option<String>,
        /// Where the workshop is; the car's home, if absent.
        pub branch: Option<String>,
        /// How many slots to find; 5 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        /// At most 60,000; the service's own budget if absent.
        pub budget_ms: Option<u32>,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Slots {
    /// Those with the most `free` first, and of those the earliest. Each is for the fleet as it is, and they may overlap.
    pub slots: Vec<Slot>,
    /// False if the budget ran out, so that a better slot may have been missed.
    pub complete: bool,
}

/// A period in which the car can be in maintenance with no booking lost.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Slot {
    #[serde(flatten)]
    pub period: Period,
    /// How many cars of its model it leaves free at its tightest moment, with each booking on the model that it has now.
    pub free: u32,
    /// How many car assignments of bookings change in the plan that was found.
    pub moved: u32,
    /// In a fleet with branches: how much more that plan's transfers cost. It may be negative.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub transfer_cost: Option<i64>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UtilisationKey {
    #[default]
    Model,
    Branch,
    Vehicle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Interval {
    Day,
    Week,
    Month,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct UtilisationQuery {
        /// What each row is about; `model` if absent.
        #[serde(default)]
        #[param(inline)]
        pub by: UtilisationKey,
        /// Cuts the period at each midnight, each Monday or each first of a month. If absent, it is left whole.
        #[param(inline)]
        pub interval: Option<Interval>,
        /// Only the time that counts under this branch.
        pub branch: Option<String>,
        /// A file with all the rows, in place of a page of JSON.
        #[param(inline)]
        pub format: Option<FileFormat>,
        /// From 1 to 10,000; 10,000 if absent.
        #[param(minimum = 1, maximum = 10000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}

/// How some cars' time in one interval is spent, in car-days.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Utilisation {
    /// The model's name, or the id of the branch or the vehicle.
    pub key: String,
    /// The interval's first date within the period.
    pub start_date: Day,
    /// How many of the period's dates are in the interval.
    pub days: u32,
    /// The sum of `maintenance`, `rented` and `idle`.
    pub owned: f64,
    pub maintenance: f64,
    /// With a booking, past or to come, even if maintenance was planned for that time too.
    pub rented: f64,
    /// The rest, turnarounds and transfers included.
    pub idle: f64,
    /// What refused requests asked for. Each counts under its first model and its pickup branch, and under no vehicle.
    pub turned_down: f64,
}

with_period! {
    /// Other cars, for a period.
    #[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"start_date": "2031-06-01", "days": 30, "add": [{"model": "CDMR", "quantity": 2}]}))]
    pub struct Scenario {
        /// Cars that join the fleet at the period's start, and leave at its end.
        #[serde(default)]
        pub add: Vec<AddedCars>,
        /// The ids of vehicles that leave at its start, and are back at their home branch at its end.
        #[serde(default)]
        pub remove: Vec<String>,
        /// As in a request, for each turndown. The fleet's own, if absent.
        pub max_transfer_cost: Option<u64>,
        /// At most 60,000; the service's own budget if absent.
        pub budget_ms: Option<u32>,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct AddedCars {
    /// One that the fleet has.
    pub model: String,
    /// 1 if absent.
    pub quantity: Option<u32>,
    /// Where they join; the fleet's default branch, if absent.
    pub branch: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ScenarioOutcome {
    /// Whether the bookings that have cars now would all still have some.
    pub verdict: Verdict,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reason: Option<Reason>,
    /// How many turndowns overlap the period and have not begun.
    pub turndowns: u64,
    /// How many of those would fit as well, taken in the order in which they came. 0 unless the verdict is `feasible`.
    pub won: u64,
    /// Their cars times their lengths in days.
    pub won_car_days: f64,
    /// False if the verdict or some turndown was left undecided. Those that were won do fit, all together.
    pub complete: bool,
}
