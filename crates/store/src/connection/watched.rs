//! A connection that runs nothing unwatched: [`Connection::run`] is the only way to its `PgConnection`.

use std::sync::Arc;
use std::time::Duration;

use sqlx::{AssertSqlSafe, PgConnection};
use tokio::time::{Instant, timeout};

use super::dialer::{Dialer, Line};
use super::lookout::{Backend, DIAL_PATIENCE, Lookout};
use super::pooling::PoolMode;
use crate::error::{Error, Result};

/// The settings that a function needs for itself where it runs on another server than the connection's.
/// Custom plans and no scans, because a plan cached while a table was small would go on scanning it once it is large.
/// Citus needs custom plans too: it has no others for `INSERT … SELECT`, and 13.2.2 leaks memory at each use of one.
pub const FUNCTION_SETTINGS: [&str; 4] =
    ["lock_timeout = '10s'", "plan_cache_mode = force_custom_plan", "enable_seqscan = off", "jit = off"];

const OTHER_SETTINGS: [&str; 4] = [
    "statement_timeout = '120s'",
    "idle_in_transaction_session_timeout = '120s'",
    "default_transaction_isolation = 'read committed'",
    // Or a query about all fleets would open a connection for each shard. Without Citus it means nothing.
    "citus.max_adaptive_executor_pool_size = 1",
];

/// For what `statement_timeout` does not end, such as a commit that waits for a synchronous standby.
const LONGEST_QUIET: Duration = Duration::from_secs(900);

/// A hosted database may have to wake up first.
const FIRST_DIAL_PATIENCE: Duration = Duration::from_secs(15);

const TEST_PATIENCE: Duration = Duration::from_secs(1);

pub struct Connection {
    line: Line,
    backend: Option<Backend>,
    lookout: Arc<Lookout>,
    longest_quiet: Duration,
    /// Whether every statement needs a transaction, which has the settings and keeps the pooler to one session.
    shares_sessions: bool,
    /// False during a statement, and so for good once one has been dropped half-way, or the connection has failed.
    is_sound: bool,
    in_transaction: bool,
    pub(super) opened: Instant,
    pub(super) fell_silent: bool,
}

impl Connection {
    /// One outside the pool, and with no time-outs: a migration, or the wait for another's, may be long. Outside the
    /// transactions that its user makes, it is good only for statements that are not prepared.
    pub async fn for_migrating(dialer: &Arc<Dialer>) -> Result<Self> {
        let connection = Self::open_bare(Arc::new(Lookout::new(dialer.clone())), FIRST_DIAL_PATIENCE).await?;
        Ok(Self { longest_quiet: Duration::MAX, ..connection })
    }

    pub(super) async fn open(lookout: Arc<Lookout>) -> Result<Self> {
        let mut connection = Self::open_bare(lookout, DIAL_PATIENCE).await?;
        match connection.line.pool_mode {
            PoolMode::Session => timeout(DIAL_PATIENCE, connection.execute(&settings("SESSION"))).await??,
            PoolMode::Transaction => connection.shares_sessions = true,
        }
        Ok(connection)
    }

    async fn open_bare(lookout: Arc<Lookout>, patience: Duration) -> Result<Self> {
        let mut line = lookout.dialer.dial(&Backend::new_name(), patience).await.map_err(|failure| failure.error)?;
        Ok(Self {
            backend: timeout(patience, Backend::of(&mut line.db)).await??,
            line,
            lookout,
            longest_quiet: LONGEST_QUIET,
            shares_sessions: false,
            is_sound: true,
            in_transaction: false,
            opened: Instant::now(),
            fell_silent: false,
        })
    }

    /// `work` must wait for nothing but the database.
    pub async fn run<T, E: Into<Error>>(
        &mut self,
        work: impl AsyncFnOnce(&mut PgConnection) -> Result<T, E>,
    ) -> Result<T> {
        if !self.shares_sessions {
            self.roll_back_dropped_transaction().await?;
            return self.watch(work).await;
        }
        let mut transaction = self.begin().await?;
        match transaction.run(work).await {
            Ok(outcome) => transaction.commit().await.map(|()| outcome),
            Err(error) => {
                let _ = transaction.rollback().await;
                Err(error)
            }
        }
    }

    pub async fn begin(&mut self) -> Result<Transaction<'_>> {
        self.begin_with("").await
    }

    /// `statement` is the transaction's first, and costs no round trip of its own.
    pub async fn begin_with(&mut self, statement: &'static str) -> Result<Transaction<'_>> {
        self.roll_back_dropped_transaction().await?;
        self.in_transaction = true;
        let settings = if self.shares_sessions { settings("LOCAL") } else { String::new() };
        self.execute(&format!("BEGIN ISOLATION LEVEL READ COMMITTED; {settings}{statement}")).await?;
        Ok(Transaction(self))
    }

    /// Checks, in one round trip that cannot rightly be slow, that the server is there and takes writes.
    pub async fn test(&mut self) -> Result<()> {
        self.is_sound = false;
        let outcome = timeout(TEST_PATIENCE, self.line.check_writable()).await;
        self.fell_silent = outcome.is_err();
        outcome??;
        self.is_sound = true;
        Ok(())
    }

    pub async fn close(self) {
        self.line.close().await;
    }

    pub(super) fn is_reusable(&self) -> bool {
        self.is_sound && !self.in_transaction
    }

    async fn watch<T, E: Into<Error>>(
        &mut self,
        work: impl AsyncFnOnce(&mut PgConnection) -> Result<T, E>,
    ) -> Result<T> {
        if !std::mem::take(&mut self.is_sound) {
            return Err(Error::Unavailable("the connection has failed".into()));
        }
        let outcome = self.lookout.watch(self.backend.as_ref(), self.longest_quiet, work(&mut self.line.db)).await;
        self.fell_silent = outcome.is_none();
        let outcome = match outcome {
            Some(outcome) => outcome.map_err(Into::into),
            None => Err(Error::Unavailable("the connection fell silent".into())),
        };
        self.is_sound = !matches!(outcome, Err(Error::Unavailable(_)));
        let may_hold_locks = self.fell_silent || (self.in_transaction && !self.is_sound);
        if let Some(backend) = self.backend.take_if(|_| may_hold_locks) {
            self.lookout.end(backend);
        }
        outcome
    }

    async fn execute(&mut self, statements: &str) -> Result<()> {
        self.watch(async |db| sqlx::raw_sql(AssertSqlSafe(statements)).execute(db).await.map(drop)).await
    }

    async fn end_transaction(&mut self, statement: &'static str) -> Result<()> {
        self.execute(statement).await?;
        self.in_transaction = false;
        Ok(())
    }

    async fn roll_back_dropped_transaction(&mut self) -> Result<()> {
        if self.in_transaction { self.end_transaction("ROLLBACK").await } else { Ok(()) }
    }
}

/// `scope` is `SESSION` or `LOCAL`.
fn settings(scope: &str) -> String {
    FUNCTION_SETTINGS.iter().chain(&OTHER_SETTINGS).map(|setting| format!("SET {scope} {setting}; ")).collect()
}

/// If it is dropped, it is rolled back when its connection is next used or is given back.
pub struct Transaction<'a>(&'a mut Connection);

impl Transaction<'_> {
    /// As [`Connection::run`].
    pub async fn run<T, E: Into<Error>>(
        &mut self,
        work: impl AsyncFnOnce(&mut PgConnection) -> Result<T, E>,
    ) -> Result<T> {
        self.0.watch(work).await
    }

    pub async fn commit(self) -> Result<()> {
        self.0.end_transaction("COMMIT").await
    }

    pub async fn rollback(self) -> Result<()> {
        self.0.end_transaction("ROLLBACK").await
    }
}
