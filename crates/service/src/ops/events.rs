//! The event log, and waiting for its next entry.

use std::time::Duration;

use fleetfit_wire::{Event, EventQuery, Page, limits};
use tokio::time::{Instant, sleep_until};

use crate::input::paging::Paging;
use crate::input::within;
use crate::writer::Weight;
use crate::{Call, Error, Result, Service};

/// How often a waiting request looks for what other processes, or the clock, have done. PostgreSQL's notifications would
/// be quicker, but they make all commits of a database queue for one lock.
const LOOK_EVERY: Duration = Duration::from_millis(250);

impl Service {
    pub async fn events(&self, call: Call, query: EventQuery) -> Result<Page<Event>> {
        let paging = Paging::read(query.limit, query.cursor.as_deref())?;
        let after = paging.after.max(query.after).unwrap_or(0);
        i64::try_from(after).map_err(|_| Error::invalid("/after", format!("must be at most {}", i64::MAX)))?;
        let wait = within("/wait_seconds", query.wait_seconds.unwrap_or(0), 0..=limits::WAIT_SECONDS)?;
        if !self.await_event(&call, after, Instant::now() + Duration::from_secs(wait.into())).await? {
            return Ok(Page { items: Vec::new(), next_cursor: None });
        }
        let bodies = self.context.store.events(self.writer(&call).await?.key, after, paging.wanted()).await?;
        let events: Result<Vec<Event>, _> = bodies.iter().map(|body| serde_json::from_str(body)).collect();
        Ok(paging.page(events?.into_iter().map(|event| (event.seq, event))))
    }

    /// Whether there is an event after this one by the deadline.
    async fn await_event(&self, call: &Call, after: u64, deadline: Instant) -> Result<bool> {
        let (mut stopping, mut place) = (self.stopping.subscribe(), None);
        loop {
            if self.read(call, Weight::Light, |fleet| Ok(fleet.head.last_event)).await? > after {
                return Ok(true);
            }
            if Instant::now() >= deadline || *stopping.borrow() {
                return Ok(false);
            }
            if place.is_none() {
                let most = self.most_long_polls;
                let full =
                    |_| Error::Busy(format!("The limit of {most} requests waiting for events has been reached."));
                place = Some(self.long_polls.try_acquire().map_err(full)?);
            }
            let mut last_event = self.writer(call).await?.last_event;
            tokio::select! {
                Ok(_) = last_event.wait_for(|&last| last > after) => {}
                _ = stopping.changed() => {}
                () = sleep_until(deadline.min(Instant::now() + LOOK_EVERY)) => {}
            }
        }
    }
}
