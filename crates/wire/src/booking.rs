//! Requests and bookings.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::patch::clearable;
use crate::{Decision, FormerVehicle, LastStep, Period, Status, Time};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Booking {
    pub id: String,
    pub status: Status,
    #[serde(flatten)]
    pub period: Period,
    pub models: Vec<String>,
    pub quantity: u32,
    /// Its cars. They may change until it is pinned, is picked up, or starts within the fleet's `freeze_minutes`.
    pub vehicles: Vec<String>,
    /// The cars that it gave back while it went on, in a swap or a return of some of them, in that order.
    #[serde(default)]
    #[schema(required = true)]
    pub former_vehicles: Vec<FormerVehicle>,
    /// In a fleet with branches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pickup_branch: Option<String>,
    /// In a fleet with branches. Once it is returned, where its cars came back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub return_branch: Option<String>,
    pub pinned: bool,
    pub reference: Option<String>,
    #[serde(default)]
    #[schema(required = true)]
    pub metadata: BTreeMap<String, String>,
    /// The channel of the key that made it.
    pub channel: Option<String>,
    /// When a hold lapses, or lapsed.
    pub expires_at: Option<Time>,
    /// Picked up, and not back by its end.
    pub overdue: bool,
    /// While it is overdue, until when its cars count as out.
    pub out_until: Option<Time>,
    pub created_at: Time,
    pub picked_up_at: Option<Time>,
    pub returned_at: Option<Time>,
    /// What was given with its cancellation, or `no_show`.
    #[serde(default)]
    pub cancel_reason: Option<String>,
    /// What `undo` would take back, for 7 days.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub last_step: Option<LastStep>,
    /// Rises with each edit or change of status, but not when the service moves it. The `ETag` is this number in quotes.
    pub revision: u32,
}

/// Declares a struct that begins with the fields of a request.
macro_rules! with_request {
    ($(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        with_period! {
            $(#[$attribute])*
            pub struct $name {
                /// Any of these will do, the preferred one first. If absent, the models of `vehicles`.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub models: Option<Vec<String>>,
                /// How many cars. If absent, as many as `vehicles` names, or 1.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub quantity: Option<u32>,
                /// The cars that it must have if `pinned`, and would rather have if not.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub vehicles: Option<Vec<String>>,
                /// Its cars never change, except by force.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub pinned: Option<bool>,
                /// The fleet's default branch, if absent.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub pickup_branch: Option<String>,
                /// The pickup branch, if absent.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub return_branch: Option<String>,
                /// Accept it only with a plan whose transfers cost at most this much more than the present plan's.
                /// The fleet's own, if absent. It is not stored.
                #[serde(default, skip_serializing_if = "Option::is_none")]
                pub max_transfer_cost: Option<u64>,
                $($fields)*
            }
        }

        impl $name {
            pub fn request(&self) -> $crate::GivenRequest<'_> {
                $crate::GivenRequest {
                    period: self.period(),
                    models: self.models.as_deref(),
                    quantity: self.quantity,
                    vehicles: self.vehicles.as_deref(),
                    pinned: self.pinned,
                    pickup_branch: self.pickup_branch.as_deref(),
                    return_branch: self.return_branch.as_deref(),
                    max_transfer_cost: self.max_transfer_cost,
                }
            }
        }
    };
}
pub(crate) use with_request;

/// The request fields of any input, as the caller gave them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GivenRequest<'a> {
    pub period: crate::GivenPeriod<'a>,
    pub models: Option<&'a [String]>,
    pub quantity: Option<u32>,
    pub vehicles: Option<&'a [String]>,
    pub pinned: Option<bool>,
    pub pickup_branch: Option<&'a str>,
    pub return_branch: Option<&'a str>,
    pub max_transfer_cost: Option<u64>,
}

with_request! {
    /// Some cars, of any of several models, for a period.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"start_date": "2031-06-01", "days": 3, "models": ["CDMR", "IDAR"], "quantity": 2}))]
    pub struct Request {
        /// Your own text; it need not be unique.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub reference: Option<String>,
        /// Up to 50 strings of your own, by name, of 500 characters each.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub metadata: Option<BTreeMap<String, String>>,
    }
}

with_request! {
    #[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"start_date": "2031-06-01", "days": 3, "models": ["CDMR", "IDAR"], "reference": "WEB-1041"}))]
    pub struct NewBooking {
        /// Your own text; it need not be unique.
        pub reference: Option<String>,
        /// Up to 50 strings of your own, by name, of 500 characters each.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub metadata: Option<BTreeMap<String, String>>,
        /// Only hold the cars, for this long, until the booking is confirmed.
        pub hold_seconds: Option<u32>,
    }
}

with_request! {
    /// A period field given alone changes only itself: a new `start_date` keeps the length, a new `ends_at` the start.
    #[derive(Clone, Debug, Default, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"days": 4}))]
    pub struct BookingPatch {
        /// Null removes the reference.
        #[serde(default, deserialize_with = "clearable")]
        pub reference: Option<Option<String>>,
        /// Replaces all of it. Null removes it.
        #[serde(default, deserialize_with = "clearable")]
        pub metadata: Option<Option<BTreeMap<String, String>>>,
        /// A hold then lasts this long from now.
        pub hold_seconds: Option<u32>,
        /// Displace other bookings if that makes room.
        #[serde(default)]
        pub force: bool,
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"requests": [{"start_date": "2031-06-01", "days": 3, "models": ["CDMR"]}]}))]
pub struct NewBatch {
    pub requests: Vec<Request>,
    /// Only hold the cars, for this long, until each booking is confirmed.
    pub hold_seconds: Option<u32>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Batch {
    /// In the order of the requests.
    pub bookings: Vec<Booking>,
    pub decision: Decision,
}

/// A booking after a step, such as its return.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Stepped {
    #[serde(flatten)]
    pub booking: Booking,
    /// The bookings that the step left without cars. A `booking` key sees those of its channel only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub displaced: Vec<String>,
}

/// How much longer a booking that is picked up could keep its cars.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Leeway {
    /// The latest `ends_at` that is shown to fit with nobody displaced. Null if no time from now on is.
    pub latest_return: Option<Time>,
    /// Whether no later time fits. It is false if the budget ran out, and for 30 days or more, where the search ends.
    pub exact: bool,
    /// The next booking on any of its cars, or one that had such a car and is displaced.
    pub next: Option<Booking>,
}

/// The order of a list of bookings: the earliest first, or with `-` the latest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub enum BookingOrder {
    #[serde(rename = "starts_at")]
    FirstToStart,
    #[serde(rename = "-starts_at")]
    LastToStart,
    #[serde(rename = "ends_at")]
    FirstToEnd,
    #[serde(rename = "-ends_at")]
    LastToEnd,
    #[serde(rename = "created_at")]
    Oldest,
    #[serde(rename = "-created_at")]
    Newest,
}

with_period! {
    #[derive(Clone, Debug, Default, Deserialize, IntoParams)]
    #[serde(deny_unknown_fields)]
    #[into_params(parameter_in = Query)]
    pub struct BookingQuery {
        /// Repeat it for several.
        #[serde(default)]
        pub status: Vec<Status>,
        pub reference: Option<String>,
        /// Only those that have or had this car. With a period: at some time in it.
        pub vehicle: Option<String>,
        /// Part of a reference, an id, a metadata value, or a car's id or plate. Case, accents, spaces and separators
        /// such as `-` and `.` do not count.
        pub search: Option<String>,
        pub overdue: Option<bool>,
        /// In the order in which they were stored, if absent.
        #[param(inline)]
        pub sort: Option<BookingOrder>,
        /// Only those that are picked up or returned at this branch.
        pub branch: Option<String>,
        /// From 1 to 1,000; 100 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}
