//! Tells a connection that has fallen silent from a statement that is slow.
//!
//! No time-out can: a large commit is quiet for minutes, and a lost connection should be given up in seconds. TCP's
//! keepalive cannot either, since a proxy answers it for a server that is gone. So when no byte has moved for a while,
//! the lookout asks PostgreSQL, on a new connection, what the old one's backend is doing. If it is at work, or waits for
//! a lock, the wait goes on. If it is gone, or is itself waiting for us, the connection is lost.

use std::collections::HashMap;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Wake, Waker};
use std::time::Duration;

use sqlx::{AssertSqlSafe, PgConnection, Row};
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::dialer::{Dialer, Failure, Line};
use crate::error::{Error, Result};

/// How long a connection may be quiet before PostgreSQL is asked about it, and then between askings.
const QUIET: Duration = Duration::from_secs(1);
/// For an answer that was on its way while PostgreSQL was being asked.
const GRACE: Duration = Duration::from_millis(500);
/// How long a connection may be quiet while no new one can be made either.
const OUT_OF_REACH: Duration = Duration::from_secs(5);
/// For each host to let a connection in.
pub const DIAL_PATIENCE: Duration = Duration::from_secs(3);
/// As long as PostgreSQL takes to end an idle transaction by itself.
const KEEP_TRYING_TO_END: Duration = Duration::from_secs(120);

/// Names a row of `pg_stat_activity`. A pooler gives the `application_name` to whichever backend serves a client, so that
/// is best. Where the user has chosen it, the process has to do.
const IDENTITY: &str =
    "CASE WHEN application_name LIKE 'fleetfit #%' THEN application_name ELSE concat(pid, ' ', backend_start) END";

/// For the rest of one message. A role that the URL's options have taken may not see the login's backends.
const AS_LOGIN: &str = "SET LOCAL ROLE NONE";

/// The server's end of one connection.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Backend(String);

impl Backend {
    pub fn new_name() -> String {
        format!("fleetfit #{:016x}", rand::random::<u64>())
    }

    /// `None` if the role may not read `pg_stat_activity`.
    pub async fn of(db: &mut PgConnection) -> Result<Option<Self>> {
        let query = format!("{AS_LOGIN}; SELECT {IDENTITY} FROM pg_stat_activity WHERE pid = pg_backend_pid()");
        match sqlx::raw_sql(AssertSqlSafe(query)).fetch_one(db).await.map_err(Error::from) {
            Ok(row) => Ok(Some(Self(row.try_get(0)?))),
            Err(Error::Rejected(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}

/// What PostgreSQL said when it was last asked.
struct Survey {
    begun: Instant,
    /// Whether each backend is at work.
    backends: Result<HashMap<Backend, bool>, Failure>,
}

pub struct Lookout {
    pub dialer: Arc<Dialer>,
    /// Locked while PostgreSQL is asked, so that however many connections are quiet, only one more is opened.
    survey: tokio::sync::Mutex<Option<Survey>>,
    /// Backends of lost connections. Until it is ended, one may hold a fleet's lock.
    orphans: Mutex<Vec<Backend>>,
}

impl Lookout {
    pub fn new(dialer: Arc<Dialer>) -> Self {
        Self { dialer, survey: tokio::sync::Mutex::default(), orphans: Mutex::default() }
    }

    /// Runs `work`, or gives `None` if its connection is lost or has been quiet for `longest`.
    pub async fn watch<T>(
        &self,
        backend: Option<&Backend>,
        longest: Duration,
        work: impl Future<Output = T>,
    ) -> Option<T> {
        let pulse = Arc::new(Pulse(Mutex::new((Instant::now(), Waker::noop().clone()))));
        let (waker, mut work) = (Waker::from(pulse.clone()), pin!(work));
        let work = poll_fn(|task| {
            pulse.lock().1.clone_from(task.waker());
            work.as_mut().poll(&mut Context::from_waker(&waker))
        });
        let loss = async {
            loop {
                let since = pulse.last();
                sleep_until(since + QUIET).await;
                while pulse.last() == since {
                    // Boxed, or every query's future would be as large as that of a new connection.
                    let is_lost = since.elapsed() > longest || Box::pin(self.seems_lost(backend, since)).await;
                    sleep(if is_lost { GRACE } else { QUIET }).await;
                    if is_lost && pulse.last() == since {
                        return;
                    }
                }
            }
        };
        tokio::select! {
            biased;
            outcome = work => Some(outcome),
            () = loss => None,
        }
    }

    /// Ends the backend of a connection that has been given up, as soon as PostgreSQL can be reached.
    pub fn end(self: &Arc<Self>, backend: Backend) {
        self.orphans().push(backend.clone());
        let lookout = self.clone();
        tokio::spawn(async move {
            let begun = Instant::now();
            while lookout.orphans().contains(&backend) && begun.elapsed() < KEEP_TRYING_TO_END {
                drop(lookout.survey(Instant::now()).await);
                sleep(GRACE).await;
            }
            lookout.orphans().retain(|orphan| *orphan != backend);
        });
    }

    async fn seems_lost(&self, backend: Option<&Backend>, quiet_since: Instant) -> bool {
        match &self.survey(Instant::now() - GRACE).await.backends {
            Ok(backends) => backend.is_some_and(|backend| backends.get(backend) != Some(&true)),
            Err(failure) => !failure.was_heard && quiet_since.elapsed() > OUT_OF_REACH,
        }
    }

    /// One that was begun no earlier than `after`.
    async fn survey(&self, after: Instant) -> tokio::sync::MappedMutexGuard<'_, Survey> {
        let mut latest = self.survey.lock().await;
        let survey = match latest.take().filter(|survey| survey.begun >= after) {
            Some(survey) => survey,
            None => Survey { begun: Instant::now(), backends: self.ask().await },
        };
        tokio::sync::MutexGuard::map(latest, |latest| latest.insert(survey))
    }

    async fn ask(&self) -> Result<HashMap<Backend, bool>, Failure> {
        let mut line = self.dialer.dial("fleetfit lookout", DIAL_PATIENCE).await?;
        let backends = timeout(DIAL_PATIENCE, self.end_orphans_and_list(&mut line)).await;
        line.close().await;
        backends.map_err(Error::from).flatten().map_err(Failure::heard)
    }

    async fn end_orphans_and_list(&self, line: &mut Line) -> Result<HashMap<Backend, bool>> {
        let list = format!(
            "{AS_LOGIN}; SELECT {IDENTITY}, bool_or(wait_event_type IS DISTINCT FROM 'Client'), array_agg(pid)
             FROM pg_stat_activity WHERE datname = current_database() GROUP BY 1"
        );
        let orphans = self.orphans().clone();
        let mut backends = HashMap::new();
        for row in sqlx::raw_sql(AssertSqlSafe(list)).fetch_all(&mut line.db).await? {
            let backend = Backend(row.try_get(0)?);
            if orphans.contains(&backend) {
                for pid in row.try_get::<Vec<i32>, _>(2)? {
                    // By now a pooler may have given it to another client.
                    let end = format!(
                        "{AS_LOGIN}; SELECT pg_terminate_backend(pid) FROM pg_stat_activity
                         WHERE pid = {pid} AND {IDENTITY} = '{}'",
                        backend.0.replace('\'', "''")
                    );
                    match sqlx::raw_sql(AssertSqlSafe(end)).execute(&mut line.db).await.map_err(Error::from) {
                        Err(Error::Rejected(cause)) => tracing::warn!(cause, "a lost connection's backend is left"),
                        outcome => outcome.map(drop)?,
                    }
                }
            }
            backends.insert(backend, row.try_get(1)?);
        }
        self.orphans().retain(|orphan| !orphans.contains(orphan));
        Ok(backends)
    }

    fn orphans(&self) -> MutexGuard<'_, Vec<Backend>> {
        self.orphans.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// When a query was last woken, which is when bytes last moved on its socket, and the task to pass that on to.
struct Pulse(Mutex<(Instant, Waker)>);

impl Pulse {
    fn lock(&self) -> MutexGuard<'_, (Instant, Waker)> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn last(&self) -> Instant {
        self.lock().0
    }
}

impl Wake for Pulse {
    fn wake(self: Arc<Self>) {
        let mut pulse = self.lock();
        pulse.0 = Instant::now();
        pulse.1.wake_by_ref();
    }
}
