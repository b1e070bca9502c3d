//! The writers of the fleets in use, started on demand and dropped when memory is short.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rand::SeedableRng;
use rand::rngs::StdRng;
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::{Semaphore, mpsc, watch};

use super::inbox::Inbox;
use super::right_of_way::RightOfWay;
use super::{Job, Writer};
use crate::context::Context;
use crate::{Error, Result};

/// Enough that a few long questions do not keep short ones waiting, and few enough to bound their memory.
const SNAPSHOTS_AT_ONCE: usize = 4;

/// A writer lives while a handle to it does, and finishes its queue after the last is gone.
#[derive(Clone)]
pub struct Handle {
    /// The `seq` of the last event that this process knows of.
    pub last_event: watch::Receiver<u64>,
    /// Turns to work on a snapshot.
    pub snapshots: Arc<Semaphore>,
    pub right_of_way: Arc<RightOfWay>,
    /// Held by the task that decides the displaced bookings which the writer put off.
    pub restoring: Arc<tokio::sync::Mutex<()>>,
    has_put_off: Arc<AtomicBool>,
    queue: mpsc::Sender<Box<dyn Job>>,
}

impl Handle {
    /// Whether the caller should start that task: there is work for it, and it is not running.
    pub fn take_call_to_restore(&self) -> bool {
        self.has_put_off.swap(false, Ordering::Relaxed) && self.restoring.try_lock().is_ok()
    }
}

struct Entry {
    handle: Handle,
    bytes: Arc<AtomicUsize>,
    last_used: Instant,
}

pub struct Writers {
    context: Arc<Context>,
    queue_length: usize,
    cache_bytes: usize,
    entries: Mutex<HashMap<String, Entry>>,
}

impl Writers {
    pub fn new(context: Arc<Context>, queue_length: usize, cache_bytes: usize) -> Self {
        Self { context, queue_length: queue_length.clamp(1, 1 << 20), cache_bytes, entries: Mutex::default() }
    }

    /// `None` if there is no such fleet.
    pub async fn find(&self, id: &str) -> Result<Option<Handle>> {
        if let Some(handle) = Self::running(&mut self.entries(), id) {
            return Ok(Some(handle));
        }
        if !self.context.store.has_fleet(id).await? {
            return Ok(None);
        }
        let mut entries = self.entries();
        Ok(Some(Self::running(&mut entries, id).unwrap_or_else(|| {
            let entry = self.start(id);
            let handle = entry.handle.clone();
            entries.insert(id.to_owned(), entry);
            handle
        })))
    }

    pub fn submit(&self, writer: &Handle, job: Box<dyn Job>) -> Result<()> {
        let place = writer.queue.try_reserve().map_err(|error| match error {
            TrySendError::Full(()) => {
                Error::Busy(format!("The fleet's queue of {} requests is full.", self.queue_length))
            }
            TrySendError::Closed(()) => Error::Internal("the fleet's writer has stopped".into()),
        })?;
        self.context.metrics.queue_length.inc();
        place.send(job);
        Ok(())
    }

    /// Drops the fleets used longest ago until the rest are within the limit, or one is left.
    pub fn evict(&self) {
        if self.context.metrics.cached_bytes.get() as usize <= self.cache_bytes {
            return;
        }
        let mut entries = self.entries();
        let bytes = |entry: &Entry| entry.bytes.load(Ordering::Relaxed);
        let mut total: usize = entries.values().map(bytes).sum();
        while total > self.cache_bytes && entries.len() > 1 {
            let oldest = entries.iter().min_by_key(|(_, entry)| entry.last_used).map(|(id, _)| id.clone());
            total = total.saturating_sub(oldest.and_then(|id| entries.remove(&id)).as_ref().map_or(0, bytes));
        }
    }

    /// For a fleet that has been erased.
    pub fn stop(&self, id: &str) {
        self.entries().remove(id);
    }

    pub fn stop_all(&self) {
        self.entries().clear();
    }

    fn entries(&self) -> MutexGuard<'_, HashMap<String, Entry>> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn running(entries: &mut HashMap<String, Entry>, id: &str) -> Option<Handle> {
        let entry = entries.get_mut(id).filter(|entry| !entry.handle.queue.is_closed())?;
        entry.last_used = Instant::now();
        Some(entry.handle.clone())
    }

    fn start(&self, id: &str) -> Entry {
        let (queue, jobs) = mpsc::channel(self.queue_length);
        let (publisher, last_event) = watch::channel(0);
        let (bytes, has_put_off) = (Arc::<AtomicUsize>::default(), Arc::<AtomicBool>::default());
        let writer = Writer {
            context: self.context.clone(),
            id: id.to_owned(),
            inbox: Inbox::new(self.context.clone(), jobs),
            fleet: None,
            contended: false,
            rng: StdRng::seed_from_u64(self.context.seed()),
            bytes: bytes.clone(),
            last_event: publisher,
            has_put_off: has_put_off.clone(),
        };
        self.context.metrics.cached_fleets.inc();
        tokio::spawn(writer.serve());
        let (snapshots, restoring) = (Arc::new(Semaphore::new(SNAPSHOTS_AT_ONCE)), Arc::default());
        let right_of_way = Arc::new(RightOfWay::new(std::thread::available_parallelism().map_or(1, usize::from)));
        Entry {
            handle: Handle { last_event, snapshots, right_of_way, restoring, has_put_off, queue },
            bytes,
            last_used: Instant::now(),
        }
    }
}
