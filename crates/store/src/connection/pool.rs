//! Lends connections. sqlx's pool will not do: it knows one host, and waits for ever on the ping with which it takes a
//! connection back.

use std::ops::{Deref, DerefMut};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use sqlx::PgConnection;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, sleep, timeout_at};

use super::dialer::Dialer;
use super::lookout::Lookout;
use super::watched::Connection;
use crate::error::{Error, Result};

/// How long a request waits for its turn, or for a server that is restarting, before it is told that the database is away.
const WAIT: Duration = Duration::from_secs(2);
const PAUSE_BETWEEN_DIALS: Duration = Duration::from_millis(200);

/// A connection in steady use is not tested first, which would cost each booking a round trip.
const TEST_AFTER_IDLE: Duration = Duration::from_millis(250);

/// So that in time a host's new address is followed, and a backend's caches are let go.
const LIFETIME: Duration = Duration::from_secs(1800);

#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    lookout: Arc<Lookout>,
    /// One for each connection that may be lent. A new one is opened only if none is idle, so these limit them all.
    turns: Arc<Semaphore>,
    /// With the time at which each came back, the latest last.
    idle: Mutex<Vec<(Connection, Instant)>>,
}

impl Pool {
    pub fn new(dialer: Arc<Dialer>, connections: u32) -> Self {
        let turns = Arc::new(Semaphore::new(connections.max(1) as usize));
        Self(Arc::new(Shared { lookout: Arc::new(Lookout::new(dialer)), turns, idle: Mutex::default() }))
    }

    /// Runs `work` on any connection.
    pub async fn run<T, E: Into<Error>>(&self, work: impl AsyncFnOnce(&mut PgConnection) -> Result<T, E>) -> Result<T> {
        self.lease().await?.run(work).await
    }

    pub async fn lease(&self) -> Result<Lease> {
        self.lease_tested(TEST_AFTER_IDLE).await
    }

    /// Whether a server that takes writes answers now.
    pub async fn check(&self) -> Result<()> {
        self.lease_tested(Duration::ZERO).await.map(drop)
    }

    /// Closes the idle connections now, and the others when they come back.
    pub async fn close(&self) {
        self.0.turns.close();
        let idle = std::mem::take(&mut *self.idle());
        for (connection, _) in idle {
            connection.close().await;
        }
    }

    async fn lease_tested(&self, after_idle: Duration) -> Result<Lease> {
        let deadline = Instant::now() + WAIT;
        let turn = timeout_at(deadline, self.0.turns.clone().acquire_owned()).await;
        let turn = turn.map_err(|_| Error::Unavailable("all connections to it are in use".into()))?;
        let turn = turn.map_err(|_| Error::Unavailable("the connections to it have been closed".into()))?;
        let connection = match self.reuse(after_idle).await {
            Some(connection) => connection,
            // Boxed, or every query's future would be as large as that of a new connection.
            None => Box::pin(self.open(deadline)).await?,
        };
        Ok(Lease { connection: Some(connection), pool: self.clone(), _turn: turn })
    }

    async fn reuse(&self, test_after_idle: Duration) -> Option<Connection> {
        loop {
            let (mut connection, since) = self.idle().pop()?;
            if connection.opened.elapsed() > LIFETIME {
                connection.close().await;
            } else if since.elapsed() < test_after_idle || connection.test().await.is_ok() {
                return Some(connection);
            } else {
                self.take_back(connection);
            }
        }
    }

    async fn open(&self, deadline: Instant) -> Result<Connection> {
        loop {
            match Connection::open(self.0.lookout.clone()).await {
                Err(Error::Unavailable(_)) if Instant::now() < deadline => sleep(PAUSE_BETWEEN_DIALS).await,
                outcome => return outcome,
            }
        }
    }

    fn take_back(&self, connection: Connection) {
        let mut idle = self.idle();
        if connection.fell_silent {
            // The others took the same road, and to test them one by one would take seconds each.
            tracing::warn!("a connection to the database fell silent, and is replaced");
            idle.clear();
        } else if connection.is_reusable() && !self.0.turns.is_closed() {
            idle.push((connection, Instant::now()));
        }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<(Connection, Instant)>> {
        self.0.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A borrowed connection. It goes back when this is dropped, or is closed if its state is in doubt.
pub struct Lease {
    /// `None` only while it is being dropped.
    connection: Option<Connection>,
    pool: Pool,
    _turn: OwnedSemaphorePermit,
}

impl Deref for Lease {
    type Target = Connection;

    fn deref(&self) -> &Connection {
        self.connection.as_ref().expect("a lease has its connection until it is dropped")
    }
}

impl DerefMut for Lease {
    fn deref_mut(&mut self) -> &mut Connection {
        self.connection.as_mut().expect("a lease has its connection until it is dropped")
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        if let Some(connection) = self.connection.take() {
            self.pool.take_back(connection);
        }
    }
}
