//! The event log, and waiting for its next entry.

use std::time::Duration;

use fleetfit_store::{About, FleetKey, StoredEvent};
use fleetfit_wire::{Event, EventQuery, Page, limits};
use tokio::time::{Instant, sleep_until};

use crate::input::paging::Paging;
use crate::input::within;
use crate::text::quoted;
use crate::{Call, Error, Result, Service};

/// How often a waiting request looks for what other processes, or the clock, have done. PostgreSQL's notifications would
/// be quicker, but they make all commits of a database queue for one lock.
const LOOK_EVERY: Duration = Duration::from_millis(250);

impl Service {
    pub async fn events(&self, call: Call, query: EventQuery) -> Result<Page<Event>> {
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let mut after = paging.after.max(query.after).unwrap_or(0);
        i64::try_from(after).map_err(|_| Error::invalid("/after", format!("must be at most {}", i64::MAX)))?;
        if query.after_id.is_some() && query.after.unwrap_or(0) == 0 {
            return Err(Error::invalid("/after", "is required with after_id, and must be the seq of that event"));
        }
        let wait = within("/wait_seconds", query.wait_seconds.unwrap_or(0), 0..=limits::WAIT_SECONDS)?;
        let deadline = Instant::now() + Duration::from_secs(wait.into());

        let about = self.read_about(&call, &query).await?;
        let (mut stopping, mut place, mut seen) = (self.stopping.subscribe(), None, None);
        loop {
            let (fleet, head) = self.read(&call, |fleet| Ok((fleet.key, fleet.head))).await?;
            if seen.replace(head.commit) != Some(head.commit) {
                let events = match head.last_event > after {
                    true => self.context.store.events_about(fleet, about, after + 1, paging.wanted()).await?,
                    false => Vec::new(),
                };
                // Only now, so that a failover or a deletion between the queries is not missed.
                if head.last_event > after && (paging.after.is_some() || query.after.is_some()) {
                    self.expect_still_kept(fleet, about.channel, after).await?;
                }
                self.expect_same_history(fleet, &query).await?;
                if !events.is_empty() {
                    let events = events.iter().filter_map(|event| show_event(event, about.channel).transpose());
                    let events: Result<Vec<_>> = events.collect();
                    return Ok(paging.page(events?.into_iter().map(|event| (event.seq, event))));
                }
                // The filter has passed over them all.
                after = after.max(head.last_event);
            }
            if Instant::now() >= deadline || *stopping.borrow() {
                return Ok(Page { items: Vec::new(), next_cursor: None });
            }
            if place.is_none() {
                let most = self.most_long_polls;
                let full =
                    |_| Error::Busy(format!("The limit of {most} requests waiting for events has been reached."));
                place = Some(self.long_polls.try_acquire().map_err(full)?);
            }
            let mut last_event = self.writer(&call).await?.last_event;
            tokio::select! {
                Ok(_) = last_event.wait_for(|&last| last > after) => {}
                _ = stopping.changed() => {}
                () = sleep_until(deadline.min(Instant::now() + LOOK_EVERY)) => {}
            }
        }
    }

    async fn read_about<'a>(&self, call: &'a Call, query: &EventQuery) -> Result<About<'a>> {
        let channel = (!call.caller.sees_all_channels()).then(|| call.caller.channel.as_deref().unwrap_or_default());
        let mut about = About { channel, ..About::default() };
        if let Some(id) = &query.vehicle {
            about.car = Some(self.catalog(call).await?.known_car("/vehicle", id)?);
        }
        if let Some(id) = &query.booking {
            let found = self.stored_bookings_with_ids(call, vec![id.clone()]).await?.pop();
            let found = found.filter(|booking| call.caller.sees_channel(booking.channel.as_deref()));
            let unknown = || Error::invalid("/booking", format!("unknown booking {}", quoted(id)));
            about.booking = Some(found.ok_or_else(unknown)?.number);
        }
        Ok(about)
    }

    async fn expect_still_kept(&self, fleet: FleetKey, channel: Option<&str>, after: u64) -> Result<()> {
        match self.context.store.last_forgotten_event(fleet, channel).await? {
            forgotten if forgotten > after => Err(Error::EventsExpired(forgotten)),
            _ => Ok(()),
        }
    }

    async fn expect_same_history(&self, fleet: FleetKey, query: &EventQuery) -> Result<()> {
        let Some((seq, id)) = query.after.zip(query.after_id.as_deref()) else { return Ok(()) };
        let event = self.context.store.events_from(fleet, seq, 1).await?.pop();
        match event {
            Some(event) if event.seq == seq && event.commit.event_id(seq) == id => Ok(()),
            // It is too old to be checked, and so far older than what a failover loses.
            _ if seq <= self.context.store.last_forgotten_event(fleet, None).await? => Ok(()),
            _ => Err(Error::HistoryChanged),
        }
    }
}

/// As a manager reads it, or a `booking` key of a channel. `None` if that key may not.
pub(crate) fn show_event(stored: &StoredEvent, channel: Option<&str>) -> Result<Option<Event>> {
    let mut event = Event { id: stored.commit.event_id(stored.seq), ..serde_json::from_str(&stored.body)? };
    let Some(channel) = channel else { return Ok(Some(event)) };
    // These follow from a change to something else, which another channel's key may have made.
    event.by.take_if(|_| matches!(event.kind.as_str(), "booking.moved" | "booking.displaced" | "booking.restored"));
    let is_own = event.booking.as_ref().is_some_and(|booking| booking.channel.as_deref() == Some(channel));
    Ok(is_own.then_some(event))
}
