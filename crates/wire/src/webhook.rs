//! Webhooks: a fleet's events, posted to a URL.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::Event;
use crate::patch::clearable;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
pub struct Webhook {
    pub id: String,
    pub url: String,
    /// The types of event that it is sent; null for all.
    pub types: Option<Vec<String>>,
    /// If set, it is sent only what a `booking` key of this channel could read.
    pub channel: Option<String>,
    /// A 410, or three days of failure, makes it false.
    pub enabled: bool,
    /// Every event up to this `seq` has been acknowledged, or was not for this webhook.
    pub delivered_seq: u64,
    /// Why the last try failed. Null once a try succeeds.
    pub last_error: Option<String>,
    pub last_error_at: Option<jiff::Timestamp>,
    /// After a failure, when it is tried again.
    pub next_try_at: Option<jiff::Timestamp>,
    pub created_at: jiff::Timestamp,
    /// Rises with each edit. The `ETag` is this number in quotes.
    pub revision: u32,
}

// Not `Debug`, so that no log can have it.
#[derive(Serialize, ToSchema)]
pub struct WebhookWithSecret {
    #[serde(flatten)]
    pub webhook: Webhook,
    /// `whsec_…`, with which to verify signatures. It is shown this once, and not again to a retry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct NewWebhook {
    /// http or https, at a public address.
    #[schema(example = "https://rent.example.com/webhooks")]
    pub url: String,
    /// Types of event, such as `booking.displaced`; all if absent.
    pub types: Option<Vec<String>>,
    /// Send only what a `booking` key of this channel could read.
    pub channel: Option<String>,
    /// Begin with the event after this `seq`; the latest if absent.
    pub after: Option<u64>,
}

/// An edit also ends the wait after a failure.
#[derive(Clone, Debug, Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(example = json!({"enabled": true}))]
pub struct WebhookPatch {
    pub url: Option<String>,
    /// Null for all.
    #[serde(default, deserialize_with = "clearable")]
    pub types: Option<Option<Vec<String>>>,
    /// Enabled again, it goes on from where it stopped.
    pub enabled: Option<bool>,
    /// Go on with the event after this `seq`: an earlier one to replay, or a later one to skip.
    pub after: Option<u64>,
}

/// The body that a webhook's receiver gets.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct WebhookEvent {
    #[serde(flatten)]
    pub event: Event,
    pub fleet_id: String,
}
