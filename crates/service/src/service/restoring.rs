//! Deciding the displaced bookings that a fleet's writer had no time for, while the fleet serves others.

use std::sync::Arc;
use std::time::Instant;

use tokio::task::JoinHandle;

use super::Service;
use crate::draft::{Attempt, Draft};
use crate::solvers::Queue;
use crate::writer::Size;
use crate::{Call, Caller, Result};

/// Each gets this share of the decision budget, since there may be many.
const SHARES: u32 = 4;

impl Service {
    /// It goes on whether or not anybody waits for it.
    pub(super) fn start_restoring(&self, fleet: &str) -> JoinHandle<()> {
        let (service, call) = (self.clone(), Call::new(Arc::new(Caller::admin()), fleet));
        tokio::spawn(async move {
            if let Err(error) = service.restore_put_off(&call).await {
                tracing::warn!(fleet = call.fleet, %error, "displaced bookings were left undecided");
            }
        })
    }

    async fn restore_put_off(&self, call: &Call) -> Result<()> {
        let _alone = self.writer(call).await?.restoring.lock_owned().await;
        while !*self.stopping.borrow()
            && let Some(number) = self.read(call, |fleet| Ok(fleet.displaced.next_put_off())).await?
        {
            let operation = Arc::new(move |draft: &mut Draft| draft.restore_put_off(number));
            let began = Instant::now();
            let mut attempt = Attempt::first(call.caller.clone(), self.context.decision_budget / SHARES);
            loop {
                let outcome = self.run_on_writer(call, &attempt, Size::Small, None, operation.clone()).await?;
                if self.finish_or_solve(outcome, &mut attempt, began, Queue::Questions, call).await?.is_some() {
                    break;
                }
            }
        }
        Ok(())
    }
}
