//! The plan and the calendar.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::{Booking, Day, Maintenance, Period, Time, Transfer, Vehicle};

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct PlanQuery {
        /// Only the cars that are at this branch at some time in the period.
        pub branch: Option<String>,
        /// Leave out this many vehicles, for a chart that draws only what is in view.
        pub offset: Option<u32>,
        /// At most this many vehicles; all if absent.
        pub limit: Option<u32>,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Plan {
    #[serde(flatten)]
    pub period: Period,
    /// The service's time.
    pub now: Time,
    /// The last event that this plan includes: follow `/events` from here.
    pub seq: u64,
    /// That event's `id`, for `after_id`.
    pub event_id: String,
    /// Every model, in the order of `vehicles`, whatever `offset` and `limit` are.
    pub models: Vec<ModelCount>,
    /// Grouped by model; models and cars in the order in which they were added.
    pub vehicles: Vec<VehiclePlan>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ModelCount {
    pub model: String,
    pub vehicles: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct VehiclePlan {
    #[serde(flatten)]
    pub vehicle: Vehicle,
    /// In a fleet with branches: where it is when the period begins.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_branch: Option<String>,
    /// Held, confirmed, active and completed ones, by start. With them are those that had the car in the period and have
    /// given it back: their `former_vehicles` say when.
    pub bookings: Vec<Booking>,
    pub maintenance: Vec<Maintenance>,
    /// By departure.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub transfers: Vec<Transfer>,
}

#[derive(Clone, Debug, Serialize, Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct CalendarQuery {
    pub start_date: Day,
    pub days: u32,
    /// On each day, count only the cars whose first booking or maintenance of the day is from this branch, and the idle
    /// cars that stand there.
    pub branch: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Calendar {
    pub start_date: Day,
    pub days: u32,
    pub models: Vec<ModelCalendar>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct ModelCalendar {
    pub model: String,
    pub days: Vec<CalendarDay>,
}

/// Counts of cars as the plan now stands. They do not say what can be booked: `/availability` does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct CalendarDay {
    pub date: Day,
    /// Cars that the fleet has, with no maintenance on this day.
    pub in_service: u32,
    /// Cars that the fleet has, with maintenance at some time on this day.
    pub in_maintenance: u32,
    /// Cars with a booking at some time on this day.
    pub booked: u32,
    /// Cars in service with no booking on this day.
    pub free: u32,
}
