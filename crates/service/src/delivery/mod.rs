//! Sending events to webhooks.
//!
//! A webhook is a place in its fleet's log. Every process looks for those that are behind, and starts a `courier` for
//! each, which sends only while it has that webhook's lease. Once it has caught up, the courier notes when time alone
//! will next change the fleet. The webhook is due again then, and so the fleet's clock runs with nobody looking.

mod courier;
mod retry;
mod rings;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use fleetfit_store::DueWebhook;
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;
use tokio::time::{MissedTickBehavior, interval, sleep};

use self::courier::Courier;
use self::rings::{PAUSE, Rings};
use crate::Service;

/// How often a process looks for what no commit of its own has rung for: the clock, and the work of one that has died.
const LOOK_EVERY: Duration = Duration::from_secs(1);
/// Each may hold a socket.
const MOST_COURIERS: usize = 2_048;

impl Service {
    /// Sends events to webhooks from now until shutdown begins.
    pub fn start_delivering(&self) {
        tokio::spawn(self.clone().deliver());
    }

    async fn deliver(self) {
        let (context, mut stopping) = (&self.context, self.stopping.subscribe());
        let connections = Arc::new(Semaphore::new(context.webhook_connections));
        let mut couriers: HashMap<DueWebhook, JoinHandle<()>> = HashMap::new();
        let (mut ticks, mut has_warned) = (interval(LOOK_EVERY), false);
        let mut rings = Rings::default();
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let only = tokio::select! {
                biased;
                _ = stopping.wait_for(|&is_stopping| is_stopping) => return,
                _ = ticks.tick() => None,
                fleets = rings.listen(&context.bell) => Some(fleets),
            };
            let due = context.store.due_webhooks(only.as_deref(), context.clock.now()).await;
            if let (Err(error), false) = (&due, std::mem::replace(&mut has_warned, due.is_err())) {
                tracing::warn!(%error, "webhooks wait until the database can be read");
            }
            let due = due.unwrap_or_default();
            rings.learn(only.as_deref(), &due);
            couriers.retain(|_, courier| !courier.is_finished());
            for webhook in due {
                if couriers.len() < MOST_COURIERS && !couriers.contains_key(&webhook) {
                    let courier = Courier::new(self.clone(), connections.clone(), webhook.clone());
                    couriers.insert(webhook, tokio::spawn(courier.run()));
                }
            }
            sleep(PAUSE).await;
        }
    }
}
