//! Work on whole documents: a few at a time, and off the threads that answer bookings.

use std::sync::Arc;

use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::problem::{Failure, Result};

const QUEUE_LENGTH: usize = 64;

/// Bounds the memory that documents take: each must have a slot before it is read or made.
pub struct Slots {
    what: &'static str,
    slots: Arc<Semaphore>,
    queue: Semaphore,
}

/// Free again when dropped.
pub type Slot = OwnedSemaphorePermit;

impl Slots {
    pub fn new(what: &'static str, count: usize) -> Self {
        let slots = Arc::new(Semaphore::new(count.clamp(1, Semaphore::MAX_PERMITS)));
        Self { what, slots, queue: Semaphore::new(QUEUE_LENGTH) }
    }

    /// Waits its turn, unless the queue is full.
    pub async fn take(&self) -> Result<Slot> {
        let full = |_| Failure::busy(format!("The queue for {} is at its limit of {QUEUE_LENGTH}.", self.what));
        let _place = self.queue.try_acquire().map_err(full)?;
        Arc::clone(&self.slots).acquire_owned().await.map_err(Failure::internal)
    }
}

/// Runs work that may take long on a thread where it holds up no other request.
pub async fn aside<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Failure::internal)?
}

#[cfg(test)]
mod tests {
    use futures_util::{FutureExt, poll};

    use super::*;

    #[tokio::test]
    async fn a_full_queue_refuses_at_once_and_a_freed_slot_goes_to_the_first_in_it() {
        let slots = Slots::new("tests", 1);
        let taken = slots.take().await.unwrap();
        let mut waiting: Vec<_> = (0..QUEUE_LENGTH).map(|_| tokio::task::unconstrained(slots.take()).boxed()).collect();
        for wait in &mut waiting {
            assert!(poll!(wait).is_pending());
        }
        assert_eq!(slots.take().await.unwrap_err().status(), 503);

        drop(taken);
        assert!(poll!(&mut waiting[1]).is_pending());
        assert!(poll!(&mut waiting[0]).is_ready());
    }
}
