//! Lets a fleet's changes go before its searches, which would otherwise take the cores from them.

use std::sync::Arc;
use std::time::Duration;

use tokio::sync::{Semaphore, SemaphorePermit, watch};
use tokio::time::{Instant, timeout_at};

/// How long a search gives way. A fleet that is never without a change must still be searched.
const PATIENCE: Duration = Duration::from_millis(30);

pub struct RightOfWay {
    /// How many are under way.
    changes: watch::Sender<usize>,
    searches: Semaphore,
}

/// Searches wait until it is dropped.
pub struct Changing(Arc<RightOfWay>);

impl RightOfWay {
    /// Searches may have half of the cores.
    pub fn new(cores: usize) -> Self {
        Self { changes: watch::Sender::new(0), searches: Semaphore::new((cores / 2).max(1)) }
    }

    pub fn begin_change(self: Arc<Self>) -> Changing {
        self.changes.send_modify(|count| *count += 1);
        Changing(self)
    }

    pub async fn wait_to_search(&self) -> Option<SemaphorePermit<'_>> {
        let deadline = Instant::now() + PATIENCE;
        let turn = self.searches.acquire().await.ok();
        let _ = timeout_at(deadline, self.changes.subscribe().wait_for(|&count| count == 0)).await;
        turn
    }
}

impl Drop for Changing {
    fn drop(&mut self) {
        self.0.changes.send_modify(|count| *count -= 1);
    }
}
