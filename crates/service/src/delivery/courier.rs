//! The task that sends one webhook its events, in order.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use fleetfit_store::{self as store, DueWebhook, Store, StoredEvent, Webhook, WebhookLease, timestamp_of};
use fleetfit_units::Minute;
use fleetfit_webhook::{Failure, Line, Message};
use fleetfit_wire::WebhookEvent;
use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep, timeout_at};

use super::retry;
use crate::ops::show_event;
use crate::{Call, Caller, Error, Result, Service};

/// How long a webhook waits if the process that was sending to it dies.
const LEASE_TERM: Duration = Duration::from_secs(5);
const RENEW_AFTER: Duration = Duration::from_secs(1);
/// A post ends if the lease has not been renewed for so long, before another process can take it.
const GIVE_UP_AFTER: Duration = Duration::from_secs(4);
const EVENTS_PER_READ: usize = 200;
/// A longer wait for the next try is left to the regular look.
const LONGEST_ALARM: Duration = Duration::from_secs(10);

pub struct Courier {
    service: Service,
    /// Couriers share a few of the connections to the database, and leave the rest to requests.
    connections: Arc<Semaphore>,
    lease: WebhookLease,
}

/// What one lease is used with.
struct Round<'a> {
    line: &'a mut Line,
    renewed: Instant,
}

impl Courier {
    pub fn new(service: Service, connections: Arc<Semaphore>, webhook: DueWebhook) -> Self {
        Self { service, connections, lease: WebhookLease { webhook, token: rand::random(), term: LEASE_TERM } }
    }

    /// After an error the lease runs out, and some process starts afresh.
    pub async fn run(self) {
        if let Err(error) = self.work_while_due().await
            && !self.is_stopping()
        {
            let DueWebhook { fleet_id, id, .. } = &self.lease.webhook;
            tracing::warn!(fleet = fleet_id, webhook = id, %error, "sending to a webhook was interrupted");
        }
    }

    async fn work_while_due(&self) -> Result<()> {
        let context = &self.service.context;
        let mut line = Line::new(context.webhook_reach.clone(), context.webhook_timeout);
        while !self.is_stopping() {
            let mut round = Round { line: &mut line, renewed: Instant::now() };
            let Some(webhook) = self.query(self.store().take_lease(&self.lease, context.clock.now())).await? else {
                break;
            };
            if let Some(caught_up) = self.catch_up(webhook, &mut round).await? {
                self.run_clock(&caught_up).await?;
            }
            self.query(self.store().end_lease(&self.lease)).await?;
        }
        Ok(())
    }

    /// The webhook, if it has had every event. `None` if it failed or was changed.
    async fn catch_up(&self, mut webhook: Webhook, round: &mut Round<'_>) -> Result<Option<Webhook>> {
        loop {
            let first = webhook.delivered_seq + 1;
            let events = self.query(self.store().events_from(self.lease.webhook.fleet, first, EVENTS_PER_READ)).await?;
            let Some(last) = events.last() else { return Ok(Some(webhook)) };
            if events[0].seq != first {
                let error = format!("The events from {first} to {} are no longer kept.", events[0].seq - 1);
                return self.fail(&webhook, error, true).await.map(|()| None);
            }
            for event in &events {
                match self.body(&webhook, event)? {
                    Some(body) => {
                        if let Err(failure) = self.post(&webhook, event, body, round).await? {
                            return self.fail(&webhook, failure.to_string(), failure.is_gone()).await.map(|()| None);
                        }
                        self.service.context.metrics.webhooks_delivered.inc();
                    }
                    None if event.seq < last.seq => continue,
                    None => {}
                }
                match self.query(self.store().note_delivery(&self.lease, webhook.delivered_seq, event)).await? {
                    Some(as_it_is) if as_it_is.enabled && !self.is_stopping() => webhook = as_it_is,
                    _ => return Ok(None),
                }
            }
        }
    }

    /// `None` if the event is not for this webhook.
    fn body(&self, webhook: &Webhook, event: &StoredEvent) -> Result<Option<String>> {
        let event = show_event(event, webhook.channel.as_deref())?;
        let event = event.filter(|event| webhook.types.as_ref().is_none_or(|types| types.contains(&event.kind)));
        let fleet_id = self.lease.webhook.fleet_id.clone();
        Ok(event.map(|event| serde_json::to_string(&WebhookEvent { event, fleet_id })).transpose()?)
    }

    /// Keeps the lease for as long as the receiver takes. The outer error is ours, and the inner one the receiver's.
    async fn post(
        &self,
        webhook: &Webhook,
        event: &StoredEvent,
        body: String,
        round: &mut Round<'_>,
    ) -> Result<Result<(), Failure>> {
        let former = webhook.former_secret.iter().filter(|(_, until)| self.service.context.clock.now() < *until);
        let secrets = [webhook.secret.as_str()].into_iter().chain(former.map(|(secret, _)| secret.as_str())).collect();
        let id = event.commit.event_id(event.seq);
        let message = Message { url: &webhook.url, secrets, id: &id, body };
        let mut posting = pin!(round.line.post(&message));
        loop {
            if round.renewed.elapsed() >= RENEW_AFTER {
                let (asked, renewal) = (Instant::now(), self.query(self.store().renew_lease(&self.lease)));
                if !timeout_at(round.renewed + GIVE_UP_AFTER, renewal).await.unwrap_or(Ok(false))? {
                    return Err(Error::Busy("its lease could not be renewed".into()));
                }
                round.renewed = asked;
            }
            if let Ok(outcome) = timeout_at(round.renewed + RENEW_AFTER, &mut posting).await {
                return Ok(outcome);
            }
        }
    }

    async fn fail(&self, webhook: &Webhook, error: String, is_final: bool) -> Result<()> {
        let (context, DueWebhook { fleet, fleet_id, id }) = (self.service.context.clone(), self.lease.webhook.clone());
        let failing = retry::after_failure(webhook.failing.as_ref(), error, context.clock.now());
        let disable = is_final || retry::is_hopeless(&failing);
        context.metrics.webhooks_failed.inc();
        if disable || failing.tries == 1 {
            tracing::warn!(fleet = fleet_id, webhook = id, error = failing.last_error, disable, "a webhook failed");
        }
        self.query(self.store().note_failure(&self.lease, webhook.revision, &failing, disable)).await?;

        let wait = failing.next_try_at.duration_since(failing.last_at).unsigned_abs();
        if wait <= LONGEST_ALARM {
            tokio::spawn(async move {
                sleep(wait).await;
                context.bell.ring(fleet);
            });
        }
        Ok(())
    }

    /// Any look at a fleet brings it up to the present. If that makes events, the webhook is due again at once.
    async fn run_clock(&self, webhook: &Webhook) -> Result<()> {
        let call = Call::new(Arc::new(Caller::admin()), &self.lease.webhook.fleet_id);
        let next = self.service.read(&call, |fleet| Ok(fleet.next_moment(timestamp_of(Minute::NEVER)))).await?;
        self.query(self.store().note_wake(&self.lease, webhook.revision, next)).await
    }

    async fn query<T>(&self, query: impl Future<Output = store::Result<T>>) -> Result<T> {
        let _connection = self.connections.acquire().await;
        Ok(query.await?)
    }

    fn store(&self) -> &Store {
        &self.service.context.store
    }

    fn is_stopping(&self) -> bool {
        *self.service.stopping.borrow()
    }
}
