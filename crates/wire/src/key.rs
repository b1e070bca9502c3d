//! API keys.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Each role may do all that the ones before it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Checks, alternatives, availability, and the bookings of its own channel.
    Booking,
    /// Everything but keys and metrics.
    Manager,
    Admin,
}

impl Role {
    pub const ALL: [Self; 3] = [Self::Booking, Self::Manager, Self::Admin];

    pub fn name(self) -> &'static str {
        match self {
            Self::Booking => "booking",
            Self::Manager => "manager",
            Self::Admin => "admin",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|role| role.name() == name)
    }
}

/// What is known of a key. The key itself is shown once, and never stored.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Key {
    pub id: String,
    pub role: Role,
    pub channel: Option<String>,
    /// The only fleets that it may see; all if empty.
    pub fleets: Vec<String>,
    pub created_at: jiff::Timestamp,
    pub revoked_at: Option<jiff::Timestamp>,
}
