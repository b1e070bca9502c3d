//! A connection that runs nothing unwatched: [`Connection::run`] is the only way to its `PgConnection`.

use std::sync::Arc;
use std::time::Duration;

use sqlx::PgConnection;
use tokio::time::{Instant, timeout};

use super::dialer::{Dialer, Line};
use super::lookout::{Backend, DIAL_PATIENCE, Lookout};
use crate::error::{Error, Result};

/// Custom plans and no scans, because a plan cached while a table was small would go on scanning it once it is large.
const SESSION_SETTINGS: &str = "SET statement_timeout = '120s'; SET lock_timeout = '10s';
    SET idle_in_transaction_session_timeout = '120s'; SET default_transaction_isolation = 'read committed';
    SET plan_cache_mode = force_custom_plan; SET enable_seqscan = off; SET jit = off";

/// For what `statement_timeout` does not end, such as a commit that waits for a synchronous standby.
const LONGEST_QUIET: Duration = Duration::from_secs(900);

/// A hosted database may have to wake up first.
const FIRST_DIAL_PATIENCE: Duration = Duration::from_secs(15);

const TEST_PATIENCE: Duration = Duration::from_secs(2);

pub struct Connection {
    line: Line,
    backend: Option<Backend>,
    lookout: Arc<Lookout>,
    longest_quiet: Duration,
    /// False during a statement, and so for good once one has been dropped half-way, or the connection has failed.
    is_sound: bool,
    in_transaction: bool,
    pub(super) opened: Instant,
    pub(super) fell_silent: bool,
}

impl Connection {
    /// One outside the pool, and with no time-outs: a migration, or the wait for another's, may be long.
    pub async fn for_migrating(dialer: &Arc<Dialer>) -> Result<Self> {
        let lookout = Arc::new(Lookout::new(dialer.clone()));
        let connection = Self::open_with(lookout, "SET client_min_messages = warning", FIRST_DIAL_PATIENCE).await?;
        Ok(Self { longest_quiet: Duration::MAX, ..connection })
    }

    pub(super) async fn open(lookout: Arc<Lookout>) -> Result<Self> {
        Self::open_with(lookout, SESSION_SETTINGS, DIAL_PATIENCE).await
    }

    async fn open_with(lookout: Arc<Lookout>, settings: &'static str, patience: Duration) -> Result<Self> {
        let mut line = lookout.dialer.dial(&Backend::new_name(), patience).await.map_err(|failure| failure.error)?;
        let prepare = async {
            sqlx::raw_sql(settings).execute(&mut line.db).await?;
            Backend::of(&mut line.db).await
        };
        Ok(Self {
            backend: timeout(patience, prepare).await??,
            line,
            lookout,
            longest_quiet: LONGEST_QUIET,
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
        self.roll_back_dropped_transaction().await?;
        self.watch(work).await
    }

    /// `statement` is `BEGIN`, with any modes.
    pub async fn begin(&mut self, statement: &'static str) -> Result<Transaction<'_>> {
        self.roll_back_dropped_transaction().await?;
        self.in_transaction = true;
        self.execute(statement).await?;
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

    async fn execute(&mut self, statement: &'static str) -> Result<()> {
        self.watch(async |db| sqlx::raw_sql(statement).execute(db).await.map(drop)).await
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
