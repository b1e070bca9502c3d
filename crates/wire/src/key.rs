//! API keys.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// Each role may do all that the ones before it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    /// Availability, openings, and its fleets' names, zones and branches. It is safe in a web page.
    Search,
    /// Checks, alternatives, and the bookings of its own channel with their events.
    Booking,
    /// Everything but keys, metrics and erasing a fleet.
    Manager,
    Admin,
}

impl Role {
    pub const ALL: [Self; 4] = [Self::Search, Self::Booking, Self::Manager, Self::Admin];

    pub fn name(self) -> &'static str {
        match self {
            Self::Search => "search",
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
    pub name: Option<String>,
    pub role: Role,
    pub channel: Option<String>,
    /// The only fleets that it may see; all if empty.
    pub fleets: Vec<String>,
    pub created_at: jiff::Timestamp,
    pub revoked_at: Option<jiff::Timestamp>,
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"role": "booking", "name": "Web site", "channel": "web", "fleets": ["lisbon"]}))]
pub struct NewKey {
    pub role: Role,
    /// What it is for. The events that it causes show it.
    pub name: Option<String>,
    /// The sales channel that its bookings belong to. A `booking` key with none gets one of its own.
    pub channel: Option<String>,
    /// The only fleets that it may see; all if absent or empty.
    pub fleets: Option<Vec<String>>,
}

// Not `Debug`, so that no log can have it.
#[derive(Serialize, ToSchema)]
pub struct KeyWithSecret {
    #[serde(flatten)]
    pub details: Key,
    /// The key itself. It is shown this once, and not again to a retry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub key: Option<String>,
}
