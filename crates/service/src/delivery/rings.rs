//! Which rings of the bell are worth a query, since most fleets have no webhook.

use std::time::Duration;

use fleetfit_store::{DueWebhook, FleetKey};
use rustc_hash::FxHashSet;
use tokio::time::sleep;

use crate::bell::Bell;

/// So that a busy fleet costs a few queries a second, and not one for each commit.
pub const PAUSE: Duration = Duration::from_millis(20);

#[derive(Default)]
pub struct Rings {
    with_webhooks: FxHashSet<FleetKey>,
    /// The other fleets that have rung in vain since the last look at all.
    ignored: FxHashSet<FleetKey>,
}

impl Rings {
    pub async fn listen(&self, bell: &Bell) -> Vec<FleetKey> {
        loop {
            let mut fleets = bell.listen().await;
            fleets.retain(|fleet| !self.ignored.contains(fleet));
            if !fleets.is_empty() {
                return fleets;
            }
            sleep(PAUSE).await;
        }
    }

    /// Takes what a look at these fleets found, or a look at all.
    pub fn learn(&mut self, only: Option<&[FleetKey]>, due: &[DueWebhook]) {
        self.with_webhooks.extend(due.iter().map(|webhook| webhook.fleet));
        match only {
            Some(fleets) => self.ignored.extend(fleets.iter().filter(|fleet| !self.with_webhooks.contains(fleet))),
            None => self.ignored.clear(),
        }
    }
}
