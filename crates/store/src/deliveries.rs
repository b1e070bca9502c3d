//! A webhook's progress through its fleet's log, and the lease that lets one process at a time send to it.

use std::time::Duration;

use jiff::Timestamp;
use sqlx::{PgConnection, query};

use crate::error::Result;
use crate::logs::StoredEvent;
use crate::records::FleetKey;
use crate::store::Store;
use crate::time::PgTime;
use crate::webhooks::{Failing, Webhook, select_webhooks};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DueWebhook {
    pub fleet: FleetKey,
    pub fleet_id: String,
    pub id: String,
}

/// The right to send to one webhook.
#[derive(Debug)]
pub struct WebhookLease {
    pub webhook: DueWebhook,
    /// Drawn at random.
    pub token: i64,
    /// How long it lasts unless it is renewed.
    pub term: Duration,
}

impl Store {
    /// Those that nobody is sending to, and that have events to send or a fleet whose clock has work to do.
    pub async fn due_webhooks(&self, only: Option<&[FleetKey]>, now: Timestamp) -> Result<Vec<DueWebhook>> {
        let only: Option<Vec<_>> = only.map(|fleets| fleets.iter().map(|fleet| fleet.0).collect());
        let rows = query!(
            "SELECT fleet, fleets.id AS fleet_id, webhooks.id FROM webhooks JOIN fleets ON fleets.number = fleet
             WHERE ($1::integer[] IS NULL OR fleet = ANY($1))
             AND enabled AND (lease IS NULL OR leased_until < now()) AND (next_try_at IS NULL OR next_try_at <= $2)
             AND (wake_at <= $2 OR delivered_seq < last_event)",
            only.as_deref(),
            PgTime(now) as _
        );
        let due = rows.map(|row| DueWebhook { fleet: FleetKey(row.fleet), fleet_id: row.fleet_id, id: row.id });
        self.pool.run(async |db| due.fetch_all(db).await).await
    }

    /// The webhook, if it is still due and the lease is now ours.
    pub async fn take_lease(&self, lease: &WebhookLease, now: Timestamp) -> Result<Option<Webhook>> {
        let take = select_webhooks!(
            "UPDATE webhooks SET lease = $3, leased_until = now() + make_interval(secs => $4)
             WHERE fleet = $1 AND id = $2
             AND enabled AND (lease IS NULL OR leased_until < now()) AND (next_try_at IS NULL OR next_try_at <= $5)
             AND (wake_at <= $5 OR delivered_seq < (SELECT last_event FROM fleets WHERE number = $1)) RETURNING",
            "",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token,
            lease.term.as_secs_f64(),
            PgTime(now) as _
        );
        self.note(async |db| take.fetch_optional(db).await).await
    }

    /// False if it is no longer ours.
    pub async fn renew_lease(&self, lease: &WebhookLease) -> Result<bool> {
        let renew = query!(
            "UPDATE webhooks SET leased_until = now() + make_interval(secs => $4)
             WHERE fleet = $1 AND id = $2 AND lease = $3",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token,
            lease.term.as_secs_f64()
        );
        Ok(self.note(async |db| renew.execute(db).await).await?.rows_affected() == 1)
    }

    pub async fn end_lease(&self, lease: &WebhookLease) -> Result<()> {
        let end = query!(
            "UPDATE webhooks SET lease = NULL WHERE fleet = $1 AND id = $2 AND lease = $3",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token
        );
        self.note(async |db| end.execute(db).await).await.map(drop)
    }

    /// Moves the webhook on from `from` to an event, and gives it as it now is. `None` if the lease is no longer ours, if
    /// its owner has moved it, or if a failover has lost that event.
    pub async fn note_delivery(&self, lease: &WebhookLease, from: u64, event: &StoredEvent) -> Result<Option<Webhook>> {
        let advance = select_webhooks!(
            "UPDATE webhooks SET delivered_seq = $5, wake_at = 'epoch',
                 (last_error, last_error_at, failing_since, failures, next_try_at) = (NULL, NULL, NULL, NULL, NULL)
             WHERE fleet = $1 AND id = $2 AND lease = $3 AND delivered_seq = $4 AND EXISTS (
                 SELECT FROM events
                 WHERE fleet = $1 AND seq = $5 AND coalesce(commit_id, hashtextextended(body, fleet)) = $6
             ) RETURNING",
            "",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token,
            from as i64,
            event.seq as i64,
            event.commit.0
        );
        self.note(async |db| advance.fetch_optional(db).await).await
    }

    /// Notes nothing if the webhook has been edited since `revision`.
    pub async fn note_failure(
        &self,
        lease: &WebhookLease,
        revision: u32,
        failing: &Failing,
        disable: bool,
    ) -> Result<()> {
        let fail = query!(
            "UPDATE webhooks SET (last_error, last_error_at, failing_since, failures, next_try_at) = ($5, $6, $7, $8, $9),
                 enabled = NOT $10, revision = revision + $10::integer
             WHERE fleet = $1 AND id = $2 AND lease = $3 AND revision = $4",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token,
            revision as i32,
            failing.last_error,
            PgTime(failing.last_at) as _,
            PgTime(failing.since) as _,
            failing.tries as i32,
            PgTime(failing.next_try_at) as _,
            disable
        );
        self.note(async |db| fail.execute(db).await).await.map(drop)
    }

    /// When time alone next changes the fleet. Notes nothing if the webhook has been edited since `revision`.
    pub async fn note_wake(&self, lease: &WebhookLease, revision: u32, at: Option<Timestamp>) -> Result<()> {
        let wake = query!(
            "UPDATE webhooks SET wake_at = $5 WHERE fleet = $1 AND id = $2 AND lease = $3 AND revision = $4",
            lease.webhook.fleet.0,
            lease.webhook.id,
            lease.token,
            revision as i32,
            at.map(PgTime) as _
        );
        self.note(async |db| wake.execute(db).await).await.map(drop)
    }

    /// Commits without waiting for the disk, for which bookings would have to queue. A note that a crash of the database
    /// loses only has an event sent again.
    async fn note<T>(&self, write: impl AsyncFnOnce(&mut PgConnection) -> sqlx::Result<T>) -> Result<T> {
        let mut connection = self.pool.lease().await?;
        let mut transaction = connection.begin_with("SET LOCAL synchronous_commit = off").await?;
        let written = transaction.run(write).await?;
        transaction.commit().await?;
        Ok(written)
    }
}
