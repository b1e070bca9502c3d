//! Changes to keys and webhooks. They leave a fleet's records alone, so they need no writer.

use fleetfit_store::{FleetKey, Locked};

use super::{Keepable, Service};
use crate::writer::Retry;
use crate::{Call, Result};

pub(crate) struct Written<T> {
    pub answer: T,
    /// False for a retry, which changed nothing and must not be shown a secret.
    pub is_first: bool,
}

impl Service {
    /// Makes a change under the lock of a fleet, or with `None` of the keys, once for each idempotency key.
    pub(crate) async fn write_directly<T: Keepable>(
        &self,
        call: &Call,
        fleet: Option<FleetKey>,
        change: impl AsyncFnOnce(&mut Locked<'_>) -> Result<T>,
    ) -> Result<Written<T>> {
        let retry = call.idempotency.as_ref().map(|given| Retry::<T>::new(&call.caller, given));
        let mut session = self.context.store.session().await?;
        let mut locked = match fleet {
            Some(fleet) => session.lock(fleet).await?,
            None => session.lock_keys().await?,
        };
        if let Some(retry) = &retry
            && let Some(kept) = locked.answers(std::slice::from_ref(&retry.key.key)).await?.pop()
        {
            locked.abandon().await?;
            return Ok(Written { answer: retry.recall(&kept)?, is_first: false });
        }
        let answer = match change(&mut locked).await {
            Ok(answer) => answer,
            Err(error) => {
                let _ = locked.abandon().await;
                return Err(error);
            }
        };
        let kept = match retry {
            Some(retry) => retry.keep(Ok(&answer))?.map(|body| retry.key.answer(body, self.context.clock.now())),
            None => None,
        };
        locked.finish(kept).await?;
        Ok(Written { answer, is_first: true })
    }
}
