//! The threads on which hard decisions run, away from the fleets' writers.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use fleetfit_engine::{Budget, StopSignal};
use tokio::sync::{Semaphore, oneshot};
use tokio::time::timeout_at;

use crate::{Error, Result};

/// Each holds a snapshot of a plan.
const MOST_WAITING: usize = 256;
/// How long after its deadline a search is waited for, as a share of its time. HiGHS can overrun and cannot be stopped.
const GRACE: f64 = 0.04;
const LEAST_GRACE: Duration = Duration::from_millis(5);
const STACK_BYTES: usize = 16 << 20;

/// Searches of one queue share fewer than half of the threads, so that any two queues leave one for the rest.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Queue {
    /// The decisions about one fleet that store something.
    Changes(String),
    /// Its checks, alternatives and availability, and its displaced bookings. These must not cost it a sale.
    Questions(String),
    /// The questions of `search` keys, about any fleet. Anybody may have such a key.
    Public,
    /// Replans, documents and files, of any fleet. These may run for a minute.
    Long,
}

#[derive(Debug)]
pub struct Solvers {
    admitted: Semaphore,
    threads: Arc<Semaphore>,
    threads_per_queue: usize,
    shares: Mutex<HashMap<Queue, Weak<Semaphore>>>,
}

impl Solvers {
    pub fn new(threads: usize) -> Self {
        let threads = threads.clamp(1, 1024);
        Self {
            admitted: Semaphore::new(MOST_WAITING + threads),
            threads: Arc::new(Semaphore::new(threads)),
            threads_per_queue: ((threads - 1) / 2).max(1),
            shares: Mutex::default(),
        }
    }

    /// Runs a search when a thread is free. `None` if there was no answer by the deadline.
    pub async fn run<T: Send + 'static>(
        &self,
        queue: Queue,
        deadline: Instant,
        seed: u64,
        search: impl FnOnce(&Budget) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let full = |_| Error::Busy(format!("{MOST_WAITING} hard decisions are already waiting for a solver."));
        let _admitted = self.admitted.try_acquire().map_err(full)?;
        let grace = deadline.saturating_duration_since(Instant::now()).mul_f64(GRACE).max(LEAST_GRACE);
        let (share, threads) = (self.share_of(queue), self.threads.clone());
        let turn = async { (share.acquire_owned().await, threads.acquire_owned().await) };
        let Ok(permits) = timeout_at(deadline.into(), turn).await else { return Ok(None) };

        let budget = Budget::until(deadline, seed);
        let _stop = StopOnDrop(budget.stop_signal());
        let (reply, answer) = oneshot::channel();
        let thread = std::thread::Builder::new().name("solver".into()).stack_size(STACK_BYTES).spawn(move || {
            yield_to_requests();
            let answer = search(&budget);
            // Only now, so that a search which overruns still counts against the limits.
            drop(permits);
            let _ = reply.send(answer);
        });
        thread.map_err(|error| Error::Busy(format!("No thread can be started for a solver: {error}.")))?;
        match timeout_at((deadline + grace).into(), answer).await {
            Ok(Ok(answer)) => Ok(Some(answer)),
            Ok(Err(_)) => Err(Error::Internal("a solver panicked".into())),
            Err(_) => Ok(None),
        }
    }

    fn share_of(&self, queue: Queue) -> Arc<Semaphore> {
        let mut shares = self.shares.lock().unwrap_or_else(PoisonError::into_inner);
        shares.retain(|_, share| share.strong_count() > 0);
        shares.get(&queue).and_then(Weak::upgrade).unwrap_or_else(|| {
            let share = Arc::new(Semaphore::new(self.threads_per_queue));
            shares.insert(queue, Arc::downgrade(&share));
            share
        })
    }
}

/// A search ends when its caller hangs up.
struct StopOnDrop(StopSignal);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.stop();
    }
}

/// Lets easy requests go first when every core is busy. Only on Linux is a priority the thread's own.
fn yield_to_requests() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}

/// For work that may take more than a millisecond or two: the runtime's other tasks move to another thread.
pub fn blocking<T>(work: impl FnOnce() -> T) -> T {
    tokio::task::block_in_place(work)
}
