//! All of fleetfit's SQL.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! A fleet is changed in one way only: [`Session::commit`] stores a [`Change`] if the fleet is still at the [`Head`] that
//! the change was decided against. A process that has fallen behind calls [`Session::lock`], which holds the head
//! still while it catches up and decides again.

mod bookings;
mod change;
mod error;
mod fleets;
mod keys;
mod load;
mod logs;
mod records;
mod session;
mod time;

use std::str::FromStr;
use std::time::Duration;

use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, PgPool};

pub use bookings::BookingFilter;
pub use change::{Answer, Change, EventRow, Occupancy, Subject, TurndownRow};
pub use error::{Error, Result};
pub use load::Records;
pub use logs::{StoredEvent, TurndownTotal};
pub use records::{Block, BlockId, Booking, CommitId, FleetKey, Head, Model, Settings, Vehicle};
pub use session::{Locked, Session};
pub use time::{minute_of, timestamp_of};

/// Custom plans and no scans, because a plan cached while a table was small would go on scanning it once it is large.
const SESSION_SETTINGS: &str = "SET statement_timeout = '120s'; SET lock_timeout = '10s';
    SET idle_in_transaction_session_timeout = '120s'; SET default_transaction_isolation = 'read committed';
    SET plan_cache_mode = force_custom_plan; SET enable_seqscan = off; SET jit = off";

/// How long a request waits for a connection before it is told that the database is away.
const CONNECTION_WAIT: Duration = Duration::from_secs(2);

/// A connection in steady use is not tested first, which would cost each booking a round trip.
const TEST_AFTER_IDLE: Duration = Duration::from_millis(250);

#[derive(Clone, Debug)]
pub struct Store {
    pool: PgPool,
}

impl Store {
    /// Connects and migrates. Any number of processes may do so at once: they take turns.
    pub async fn open(url: &str, connections: u32) -> Result<Self> {
        let options = PgConnectOptions::from_str(url)?.disable_statement_logging();

        // On a connection of its own, with no timeouts: a migration, or the wait for another's, may be long.
        let mut first = options.connect().await?;
        // Any other would work until the first name that it cannot spell. SQL_ASCII stores bytes as they come.
        let encoding: String = sqlx::query_scalar("SHOW server_encoding").fetch_one(&mut first).await?;
        if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
            return Err(Error::Rejected(format!("its encoding is {encoding}, and fleetfit needs UTF8")));
        }
        sqlx::raw_sql("SET client_min_messages = warning").execute(&mut first).await?;
        let mut migrator = sqlx::migrate!("../../migrations");
        // During an upgrade, a process of the older release may restart on the newer schema.
        migrator.set_ignore_missing(true).run_direct(None, &mut first, false).await?;
        first.close().await?;

        let pool = PgPoolOptions::new()
            .max_connections(connections.max(1))
            .acquire_timeout(CONNECTION_WAIT)
            .test_before_acquire(false)
            .before_acquire(|connection, state| {
                Box::pin(async move { Ok(state.idle_for < TEST_AFTER_IDLE || connection.ping().await.is_ok()) })
            })
            .after_connect(|connection, _| {
                Box::pin(async move { sqlx::raw_sql(SESSION_SETTINGS).execute(connection).await.map(drop) })
            })
            .connect_lazy_with(options);
        Ok(Self { pool })
    }

    pub async fn session(&self) -> Result<Session> {
        Ok(Session(self.pool.acquire().await?))
    }

    /// Whether a request for a connection would be met without waiting for another to be given back.
    pub fn has_spare_connections(&self) -> bool {
        self.pool.num_idle() > 0 || self.pool.size() < self.pool.options().get_max_connections()
    }

    pub async fn ping(&self) -> Result<()> {
        Ok(self.pool.acquire().await?.ping().await?)
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}
