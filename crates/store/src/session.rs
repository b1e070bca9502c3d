//! Committing a change: at once if nobody else has written, or else under the fleet's lock.

use sqlx::{query, query_scalar};

use crate::change::{Answer, Change};
use crate::commit::write;
use crate::connection::{Lease, Transaction};
use crate::error::Result;
use crate::load::{self, Records};
use crate::records::{FleetKey, Head};
use crate::store::Store;
use crate::time::PgTime;

/// One connection, kept for as long as a fleet's writer is busy. After a failure, drop it and take another.
pub struct Session(Lease);

/// A transaction in which no other process can change the fleet, or else the keys.
pub struct Locked<'a> {
    pub(crate) fleet: FleetKey,
    pub(crate) transaction: Transaction<'a>,
    /// Whether an answer that was kept for a retry has been read, and so may be given again.
    has_recalled: bool,
}

impl Store {
    pub async fn session(&self) -> Result<Session> {
        self.pool.lease().await.map(Session)
    }
}

impl Session {
    /// Stores the change if the fleet is still at the version and the commit of `head`, and the change's keys are
    /// unused. Says whether it was; if so, see [`Change::advance`].
    pub async fn commit(&mut self, fleet: FleetKey, head: &Head, change: &Change) -> Result<bool> {
        if change.is_empty() || change.calls() == 1 {
            return self.0.run(async |db| write(db, fleet, head, change).await).await;
        }
        Locked::new(fleet, self.0.begin().await?).commit(head, change).await
    }

    pub async fn lock(&mut self, fleet: FleetKey) -> Result<Locked<'_>> {
        let mut transaction = self.0.begin().await?;
        let lock = query_scalar!("SELECT number FROM fleets WHERE number = $1 FOR NO KEY UPDATE", fleet.0);
        transaction.run(async |db| lock.fetch_optional(db).await).await?;
        Ok(Locked::new(fleet, transaction))
    }

    /// Keys belong to no fleet, so their answers are kept under a number that none has.
    pub async fn lock_keys(&mut self) -> Result<Locked<'_>> {
        let transaction = self.0.begin_with("LOCK TABLE api_keys IN SHARE ROW EXCLUSIVE MODE").await?;
        Ok(Locked::new(FleetKey(0), transaction))
    }

    /// One snapshot of all that a process keeps in memory: everything but the bookings that were cancelled, expired, or
    /// completed more than `keep_minutes` ago. `None` if there is no such fleet.
    pub async fn load(&mut self, id: &str, keep_minutes: i32) -> Result<Option<Records>> {
        let mut snapshot = self.0.begin_with("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
        let records = snapshot.run(async |db| load::all(db, id, keep_minutes).await).await?;
        snapshot.commit().await?;
        Ok(records)
    }
}

impl<'a> Locked<'a> {
    fn new(fleet: FleetKey, transaction: Transaction<'a>) -> Self {
        Self { fleet, transaction, has_recalled: false }
    }

    /// The records that have changed since `known`, as they now are. `None` if the database has lost that commit, or
    /// the whole fleet.
    pub async fn changes_since(&mut self, known: &Head) -> Result<Option<Records>> {
        self.transaction.run(async |db| load::changed(db, self.fleet, known).await).await
    }

    pub async fn answers(&mut self, keys: &[String]) -> Result<Vec<Answer>> {
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let rows = query!(
            r#"SELECT key, fingerprint, body, at AS "at: PgTime", sees_all_channels FROM answers
               WHERE key = ANY($2) AND fleet = $1"#,
            self.fleet.0,
            keys
        );
        let answers = rows.map(|row| Answer {
            key: row.key,
            fingerprint: row.fingerprint,
            body: row.body,
            at: row.at.0,
            sees_all_channels: row.sees_all_channels.unwrap_or(false),
        });
        let answers = self.transaction.run(async |db| answers.fetch_all(db).await).await?;
        self.has_recalled |= !answers.is_empty();
        Ok(answers)
    }

    /// Stores what was done to keys or webhooks, with the answer to keep for a retry.
    pub async fn finish(mut self, answer: Option<Answer>) -> Result<()> {
        if let Some(Answer { key, fingerprint, body, at, sees_all_channels }) = answer {
            let insert = query!(
                "INSERT INTO answers (fleet, key, fingerprint, body, at, sees_all_channels)
                 VALUES ($1, $2, $3, $4, $5, $6)",
                self.fleet.0,
                key,
                fingerprint,
                body,
                PgTime(at) as _,
                sees_all_channels
            );
            self.transaction.run(async |db| insert.execute(db).await).await?;
        }
        self.transaction.commit().await
    }

    /// Ends a transaction that has changed nothing.
    pub async fn abandon(self) -> Result<()> {
        // A commit that was cut off while it waited for a synchronous standby can be read though the standby lacks it.
        // So its answer is given again only after another commit. Unlike that, a rollback waits for no disk.
        if self.has_recalled { self.transaction.commit().await } else { self.transaction.rollback().await }
    }

    /// As [`Session::commit`].
    pub async fn commit(mut self, head: &Head, change: &Change) -> Result<bool> {
        let current = self.transaction.run(async |db| write(db, self.fleet, head, change).await).await?;
        if current && !change.is_empty() {
            self.transaction.commit().await?;
        } else {
            self.abandon().await?;
        }
        Ok(current)
    }
}
