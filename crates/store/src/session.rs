//! Committing a change: at once if nobody else has written, or else under the fleet's lock.

use sqlx::pool::PoolConnection;
use sqlx::{Connection, PgConnection, PgTransaction, Postgres, query_as, query_scalar};

use crate::time::PgTime;
use crate::{Answer, Change, FleetKey, Head, Records, Result, fleets, load};

/// One connection, kept for as long as a fleet's writer is busy.
#[derive(Debug)]
pub struct Session(pub(crate) PoolConnection<Postgres>);

/// A transaction in which no other process can change the fleet.
#[derive(Debug)]
pub struct Locked<'a> {
    fleet: FleetKey,
    transaction: PgTransaction<'a>,
}

impl Session {
    /// Stores the change if the fleet is still at `head.version` and its keys are unused, and says whether it was.
    /// A change that is not empty raises the version by one.
    pub async fn commit(&mut self, fleet: FleetKey, head: &Head, change: &Change) -> Result<bool> {
        if change.is_empty() || change.calls() == 1 {
            return write(&mut self.0, fleet, head, change).await;
        }
        Locked { fleet, transaction: self.0.begin().await? }.commit(head, change).await
    }

    pub async fn lock(&mut self, fleet: FleetKey) -> Result<Locked<'_>> {
        let mut transaction = self.0.begin().await?;
        query_scalar!("SELECT number FROM fleets WHERE number = $1 FOR NO KEY UPDATE", fleet.0)
            .fetch_one(&mut *transaction)
            .await?;
        Ok(Locked { fleet, transaction })
    }

    /// One snapshot of all that a process keeps in memory: everything but the bookings that were cancelled, expired, or
    /// completed more than `keep_minutes` ago.
    pub async fn load(&mut self, fleet: FleetKey, keep_minutes: i32) -> Result<Records> {
        let mut snapshot = self.0.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
        let records = load::all(&mut snapshot, fleet, keep_minutes).await?;
        snapshot.commit().await?;
        Ok(records)
    }

    /// For a connection in an unknown state: it does not go back to the pool.
    pub fn discard(self) {
        drop(self.0.detach());
    }
}

impl Locked<'_> {
    /// The records that have changed since `known`, as they now are.
    pub async fn changes_since(&mut self, known: &Head) -> Result<Records> {
        let (head, settings) = fleets::head_and_settings(&mut self.transaction, self.fleet).await?;
        let mut records = Records::new(head, settings);
        if head.last_event > known.last_event {
            load::changed(&mut self.transaction, self.fleet, known.last_event, &mut records).await?;
        }
        Ok(records)
    }

    pub async fn answers(&mut self, keys: &[String]) -> Result<Vec<Answer>> {
        struct Row {
            key: String,
            fingerprint: String,
            body: String,
            at: PgTime,
        }
        if keys.is_empty() {
            return Ok(Vec::new());
        }
        let rows = query_as!(
            Row,
            r#"SELECT key, fingerprint, body, at AS "at: _" FROM answers WHERE key = ANY($2) AND fleet = $1"#,
            self.fleet.0,
            keys
        );
        let answer = |Row { key, fingerprint, body, at }| Answer { key, fingerprint, body, at: at.0 };
        Ok(rows.map(answer).fetch_all(&mut *self.transaction).await?)
    }

    /// As [`Session::commit`].
    pub async fn commit(mut self, head: &Head, change: &Change) -> Result<bool> {
        let current = write(&mut self.transaction, self.fleet, head, change).await?;
        if current && !change.is_empty() {
            self.transaction.commit().await?;
        } else {
            // Unlike a commit, this does not wait for the disk.
            self.transaction.rollback().await?;
        }
        Ok(current)
    }
}

pub(crate) async fn write(db: &mut PgConnection, fleet: FleetKey, head: &Head, change: &Change) -> Result<bool> {
    if change.is_empty() {
        return is_current(db, fleet, head.version, &change.unused_keys).await;
    }
    for index in 0..change.calls() {
        let call = change.call(index, head)?;
        let stored = query_scalar!(r#"SELECT commit_change($1, $2::text::jsonb) AS "stored!""#, fleet.0, call);
        if !stored.fetch_one(&mut *db).await? {
            return Ok(false);
        }
    }
    Ok(true)
}

async fn is_current(db: &mut PgConnection, fleet: FleetKey, version: i64, unused_keys: &[String]) -> Result<bool> {
    if unused_keys.is_empty() {
        return Ok(
            query_scalar!("SELECT version FROM fleets WHERE number = $1", fleet.0).fetch_one(db).await? == version
        );
    }
    let current = query_scalar!(
        r#"SELECT version = $2 AND NOT EXISTS (SELECT FROM answers WHERE key = ANY($3) AND fleet = $1) AS "current!"
           FROM fleets WHERE number = $1"#,
        fleet.0,
        version,
        unused_keys
    );
    Ok(current.fetch_one(db).await?)
}
