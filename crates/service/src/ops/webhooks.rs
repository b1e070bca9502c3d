//! Making and changing webhooks. `delivery` sends to them.

use std::ops::RangeInclusive;

use fleetfit_store::{Locked, Webhook};
use fleetfit_webhook::new_secret;
use fleetfit_wire::{self as wire, Event, NewWebhook, Page, PageQuery, WebhookPatch, WebhookWithSecret, limits};
use jiff::SignedDuration;

use crate::input::paging::Paging;
use crate::input::{each, expect_room};
use crate::service::{Keepable, Written};
use crate::text::{name, quoted};
use crate::writer::no_such_fleet;
use crate::{Call, Error, Result, Service};

/// How long the secret before a rotation still signs.
const FORMER_SECRET_SIGNS: SignedDuration = SignedDuration::from_hours(24);

impl Service {
    pub async fn create_webhook(&self, call: Call, new: NewWebhook) -> Result<WebhookWithSecret> {
        let (url, types) = (self.read_url(&new.url)?, read_types(new.types)?);
        let channel = new.channel.map(|channel| name("/channel", &channel).map(String::from)).transpose()?;
        let secret = new_secret();
        let written = self.change_webhooks(&call, async |locked| {
            expect_room("", locked.webhooks().await?.len(), limits::WEBHOOKS_PER_FLEET, "webhooks")?;
            let places = places_in_log(locked, &call).await?;
            let webhook = Webhook {
                id: hex::encode(rand::random::<[u8; 8]>()),
                url,
                types,
                channel,
                secret: secret.clone(),
                former_secret: None,
                enabled: true,
                delivered_seq: read_after(new.after.unwrap_or(*places.end()), places)?,
                failing: None,
                created_at: self.context.clock.now(),
                revision: 1,
            };
            locked.put_webhook(&webhook).await?;
            Ok(show(webhook))
        });
        let Written { answer, is_first } = written.await?;
        Ok(WebhookWithSecret { webhook: answer, secret: is_first.then_some(secret) })
    }

    /// Oldest first.
    pub async fn list_webhooks(&self, call: Call, query: PageQuery) -> Result<Page<wire::Webhook>> {
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let webhooks = self.webhooks(&call).await?.into_iter().map(show);
        Ok(paging.page(webhooks.enumerate().skip(paging.first() as usize)))
    }

    pub async fn get_webhook(&self, call: Call, id: String) -> Result<wire::Webhook> {
        Ok(show(find(self.webhooks(&call).await?, &id)?))
    }

    pub async fn update_webhook(&self, call: Call, id: String, patch: WebhookPatch) -> Result<wire::Webhook> {
        let url = patch.url.map(|url| self.read_url(&url)).transpose()?;
        let types = patch.types.map(read_types).transpose()?;
        let written = self.change_webhooks(&call, async |locked| {
            let mut webhook = for_editing(locked, &call, &id).await?;
            webhook.url = url.unwrap_or(webhook.url);
            webhook.types = types.unwrap_or(webhook.types);
            webhook.enabled = patch.enabled.unwrap_or(webhook.enabled);
            if patch.after.is_some() || patch.enabled == Some(true) {
                let after = patch.after.unwrap_or(webhook.delivered_seq);
                webhook.delivered_seq = read_after(after, places_in_log(locked, &call).await?)?;
            }
            // One that is disabled goes on showing why it failed.
            webhook.failing.take_if(|_| webhook.enabled);
            locked.put_webhook(&webhook).await?;
            Ok(show(webhook))
        });
        Ok(written.await?.answer)
    }

    pub async fn rotate_webhook_secret(&self, call: Call, id: String) -> Result<WebhookWithSecret> {
        let secret = new_secret();
        let written = self.change_webhooks(&call, async |locked| {
            let mut webhook = for_editing(locked, &call, &id).await?;
            let former = std::mem::replace(&mut webhook.secret, secret.clone());
            webhook.former_secret = Some((former, self.context.clock.now() + FORMER_SECRET_SIGNS));
            locked.put_webhook(&webhook).await?;
            Ok(show(webhook))
        });
        let Written { answer, is_first } = written.await?;
        Ok(WebhookWithSecret { webhook: answer, secret: is_first.then_some(secret) })
    }

    pub async fn delete_webhook(&self, call: Call, id: String) -> Result<()> {
        let written = self.change_webhooks(&call, async |locked| {
            for_editing(locked, &call, &id).await?;
            Ok(locked.delete_webhook(&id).await?)
        });
        written.await.map(drop)
    }

    async fn webhooks(&self, call: &Call) -> Result<Vec<Webhook>> {
        let fleet = self.read(call, |fleet| Ok(fleet.key)).await?;
        Ok(self.context.store.webhooks(fleet).await?)
    }

    async fn change_webhooks<T: Keepable>(
        &self,
        call: &Call,
        change: impl AsyncFnOnce(&mut Locked<'_>) -> Result<T>,
    ) -> Result<Written<T>> {
        let fleet = self.read(call, |fleet| Ok(fleet.key)).await?;
        let written = self.write_directly(call, Some(fleet), change).await?;
        self.context.bell.ring(fleet);
        Ok(written)
    }

    fn read_url(&self, given: &str) -> Result<String> {
        self.context.webhook_reach.read_url(given).map_err(|fault| Error::invalid("/url", fault))
    }
}

fn find(webhooks: Vec<Webhook>, id: &str) -> Result<Webhook> {
    let webhook = webhooks.into_iter().find(|webhook| webhook.id == id);
    webhook.ok_or_else(|| Error::NotFound(format!("There is no webhook {}.", quoted(id))))
}

/// With its next revision.
async fn for_editing(locked: &mut Locked<'_>, call: &Call, id: &str) -> Result<Webhook> {
    let webhook = find(locked.webhooks().await?, id)?;
    call.expect_revision(webhook.revision)?;
    Ok(Webhook { revision: webhook.revision + 1, ..webhook })
}

async fn places_in_log(locked: &mut Locked<'_>, call: &Call) -> Result<RangeInclusive<u64>> {
    locked.places_in_log().await?.ok_or_else(|| no_such_fleet(&call.fleet))
}

fn read_after(after: u64, places: RangeInclusive<u64>) -> Result<u64> {
    let (forgotten, last) = places.into_inner();
    if after > last {
        Err(Error::invalid("/after", format!("must be at most {last}, the seq of the fleet's last event")))
    } else if after < forgotten {
        Err(Error::invalid("/after", format!("must be at least {forgotten}: the events up to that are no longer kept")))
    } else {
        Ok(after)
    }
}

/// A misspelt type would otherwise be waited for in vain.
fn read_types(given: Option<Vec<String>>) -> Result<Option<Vec<String>>> {
    let Some(given) = given else { return Ok(None) };
    if given.is_empty() {
        return Err(Error::invalid("/types", "must list at least one type of event, or be null for all"));
    }
    let unknown = |kind: &str| format!("{} is not a type of event, as \"booking.displaced\" is", quoted(kind));
    each("/types", &given, |kind| if Event::is_type(kind) { Ok(()) } else { Err(Error::invalid("", unknown(kind))) })?;
    let mut seen = rustc_hash::FxHashSet::default();
    Ok(Some(given.into_iter().filter(|kind| seen.insert(kind.clone())).collect()))
}

fn show(webhook: Webhook) -> wire::Webhook {
    let Webhook { id, url, types, channel, enabled, delivered_seq, failing, created_at, revision, .. } = webhook;
    wire::Webhook {
        id,
        url,
        types,
        channel,
        enabled,
        delivered_seq,
        last_error_at: failing.as_ref().map(|failing| failing.last_at),
        next_try_at: failing.as_ref().filter(|_| enabled).map(|failing| failing.next_try_at),
        last_error: failing.map(|failing| failing.last_error),
        created_at,
        revision,
    }
}
