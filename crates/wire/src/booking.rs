//! Requests and bookings.

use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::patch::clearable;
use crate::{Decision, Period, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Held,
    Confirmed,
    /// Picked up.
    Active,
    Completed,
    Cancelled,
    Expired,
    /// A forced change left it without its cars.
    Displaced,
}

impl Status {
    pub const ALL: [Self; 7] =
        [Self::Held, Self::Confirmed, Self::Active, Self::Completed, Self::Cancelled, Self::Expired, Self::Displaced];

    pub fn name(self) -> &'static str {
        match self {
            Self::Held => "held",
            Self::Confirmed => "confirmed",
            Self::Active => "active",
            Self::Completed => "completed",
            Self::Cancelled => "cancelled",
            Self::Expired => "expired",
            Self::Displaced => "displaced",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|status| status.name() == name)
    }

    pub fn holds_cars(self) -> bool {
        matches!(self, Self::Held | Self::Confirmed | Self::Active)
    }

    pub fn is_live(self) -> bool {
        self.holds_cars() || self == Self::Displaced
    }
}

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
    /// In a fleet with branches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pickup_branch: Option<String>,
    /// In a fleet with branches. Once it is returned, where its cars came back.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub return_branch: Option<String>,
    pub pinned: bool,
    pub reference: Option<String>,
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
    }
}

with_request! {
    #[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
    #[serde(deny_unknown_fields)]
    #[schema(example = json!({"start_date": "2031-06-01", "days": 3, "models": ["CDMR", "IDAR"], "reference": "WEB-1041"}))]
    pub struct NewBooking {
        /// Your own text; it need not be unique.
        pub reference: Option<String>,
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

/// A pickup.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Handover {
    /// When it happened; now if absent. Not in the future.
    pub at: Option<Time>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({}))]
pub struct Return {
    /// When it happened; now if absent. Not in the future.
    pub at: Option<Time>,
    /// Where the cars came back, if not at the booking's `return_branch`.
    pub branch: Option<String>,
}

/// A booking after a step that always takes effect, such as its return.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub struct Stepped {
    #[serde(flatten)]
    pub booking: Booking,
    /// Later bookings that were left without cars, because these will not be where they were expected. A `booking` key
    /// sees those of its channel only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub displaced: Vec<String>,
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
        pub vehicle: Option<String>,
        /// Only those that are picked up or returned at this branch.
        pub branch: Option<String>,
        /// From 1 to 1,000; 100 if absent.
        #[param(minimum = 1, maximum = 1000)]
        pub limit: Option<u32>,
        pub cursor: Option<String>,
    }
}
