//! Webhooks, as their owners see and change them.

use std::ops::RangeInclusive;

use jiff::Timestamp;
use sqlx::query;

use crate::error::Result;
use crate::records::FleetKey;
use crate::session::Locked;
use crate::store::Store;
use crate::time::PgTime;

/// Not `Debug`: it holds secrets.
#[derive(Clone)]
pub struct Webhook {
    pub id: String,
    pub url: String,
    /// `None` for all.
    pub types: Option<Vec<String>>,
    pub channel: Option<String>,
    pub secret: String,
    /// The one before, and until when it signs too.
    pub former_secret: Option<(String, Timestamp)>,
    pub enabled: bool,
    pub delivered_seq: u64,
    pub failing: Option<Failing>,
    pub created_at: Timestamp,
    pub revision: u32,
}

/// The tries that have failed since the last that did not.
#[derive(Clone, Debug)]
pub struct Failing {
    pub since: Timestamp,
    pub tries: u32,
    pub last_error: String,
    pub last_at: Timestamp,
    pub next_try_at: Timestamp,
}

/// A checked query for whole webhooks, given what comes before and after the list of columns.
macro_rules! select_webhooks {
    ($before:tt, $after:tt, $($argument:tt)*) => {
        sqlx::query_as!(
            $crate::webhooks::WebhookRow,
            $before + r#" id, url, types, channel, secret, former_secret, former_until AS "former_until: _", enabled,
                delivered_seq, last_error, last_error_at AS "last_error_at: _", failing_since AS "failing_since: _",
                failures, next_try_at AS "next_try_at: _", created_at AS "created_at: _", revision "# + $after,
            $($argument)*
        )
        .map($crate::webhooks::WebhookRow::into_webhook)
    };
}
pub(crate) use select_webhooks;

pub(crate) struct WebhookRow {
    pub id: String,
    pub url: String,
    pub types: Option<Vec<String>>,
    pub channel: Option<String>,
    pub secret: String,
    pub former_secret: Option<String>,
    pub former_until: Option<PgTime>,
    pub enabled: bool,
    pub delivered_seq: i64,
    pub last_error: Option<String>,
    pub last_error_at: Option<PgTime>,
    pub failing_since: Option<PgTime>,
    pub failures: Option<i32>,
    pub next_try_at: Option<PgTime>,
    pub created_at: PgTime,
    pub revision: i32,
}

impl WebhookRow {
    pub fn into_webhook(self) -> Webhook {
        let failing = self.last_error.and_then(|last_error| {
            let (since, last_at, next_try_at) = (self.failing_since?.0, self.last_error_at?.0, self.next_try_at?.0);
            Some(Failing { since, tries: self.failures? as u32, last_error, last_at, next_try_at })
        });
        Webhook {
            id: self.id,
            url: self.url,
            types: self.types,
            channel: self.channel,
            secret: self.secret,
            former_secret: self.former_secret.zip(self.former_until.map(|time| time.0)),
            enabled: self.enabled,
            delivered_seq: self.delivered_seq as u64,
            failing,
            created_at: self.created_at.0,
            revision: self.revision as u32,
        }
    }
}

impl Store {
    /// Oldest first.
    pub async fn webhooks(&self, fleet: FleetKey) -> Result<Vec<Webhook>> {
        let rows = select_webhooks!("SELECT", "FROM webhooks WHERE fleet = $1 ORDER BY created_at, id", fleet.0);
        self.pool.run(async |db| rows.fetch_all(db).await).await
    }
}

impl Locked<'_> {
    /// The fleet's webhooks. Their deliveries cannot be noted until this transaction ends.
    pub async fn webhooks(&mut self) -> Result<Vec<Webhook>> {
        let rows = select_webhooks!("SELECT", "FROM webhooks WHERE fleet = $1 FOR UPDATE", self.fleet.0);
        self.transaction.run(async |db| rows.fetch_all(db).await).await
    }

    /// Each `seq` after which the log still has every event. `None` if the fleet is gone.
    pub async fn places_in_log(&mut self) -> Result<Option<RangeInclusive<u64>>> {
        let row = query!(
            "SELECT last_event, (SELECT seq FROM forgotten_events WHERE fleet = $1 AND channel = '') AS forgotten
             FROM fleets WHERE number = $1",
            self.fleet.0
        );
        let row = self.transaction.run(async |db| row.fetch_optional(db).await).await?;
        Ok(row.map(|row| row.forgotten.unwrap_or(0) as u64..=row.last_event as u64))
    }

    /// Adds it, or replaces it. A process that is sending to it keeps its lease.
    pub async fn put_webhook(&mut self, webhook: &Webhook) -> Result<()> {
        let (former, failing) = (webhook.former_secret.as_ref(), webhook.failing.as_ref());
        let put = query!(
            "INSERT INTO webhooks (fleet, id, url, types, channel, secret, former_secret, former_until, enabled,
                 delivered_seq, created_at, revision, last_error, last_error_at, failing_since, failures, next_try_at)
             VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17)
             ON CONFLICT (fleet, id) DO UPDATE SET (url, types, secret, former_secret, former_until, enabled,
                 delivered_seq, revision, last_error, last_error_at, failing_since, failures, next_try_at, wake_at)
             = ($3, $4, $6, $7, $8, $9, $10, $12, $13, $14, $15, $16, $17, 'epoch')",
            self.fleet.0,
            webhook.id,
            webhook.url,
            webhook.types.as_deref(),
            webhook.channel,
            webhook.secret,
            former.map(|(secret, _)| secret.as_str()),
            former.map(|&(_, until)| PgTime(until)) as _,
            webhook.enabled,
            webhook.delivered_seq as i64,
            PgTime(webhook.created_at) as _,
            webhook.revision as i32,
            failing.map(|failing| failing.last_error.as_str()),
            failing.map(|failing| PgTime(failing.last_at)) as _,
            failing.map(|failing| PgTime(failing.since)) as _,
            failing.map(|failing| failing.tries as i32),
            failing.map(|failing| PgTime(failing.next_try_at)) as _
        );
        self.transaction.run(async |db| put.execute(db).await).await.map(drop)
    }

    pub async fn delete_webhook(&mut self, id: &str) -> Result<()> {
        let delete = query!("DELETE FROM webhooks WHERE fleet = $1 AND id = $2", self.fleet.0, id);
        self.transaction.run(async |db| delete.execute(db).await).await.map(drop)
    }
}
