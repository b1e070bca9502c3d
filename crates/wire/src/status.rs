//! Where a booking is in its life.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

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
