//! Committing a change: at once if nobody else has written, or else under the fleet's lock.

use sqlx::pool::PoolConnection;
use sqlx::{Connection, PgConnection, PgTransaction, Postgres, query, query_scalar};

use crate::time::PgTime;
use crate::{Answer, Change, FleetKey, Head, Records, Result, load};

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
    /// Stores the change if the fleet is still at the version and the commit of `head`, and the change's keys are
    /// unused. Says whether it was; if so, see [`Change::advance`].
    pub async fn commit(&mut self, fleet: FleetKey, head: &Head, change: &Change) -> Result<bool> {
        if change.is_empty() || change.calls() == 1 {
            return write(&mut self.0, fleet, head, change).await;
        }
        Locked { fleet, transaction: self.0.begin().await? }.commit(head, change).await
    }

    pub async fn lock(&mut self, fleet: FleetKey) -> Result<Locked<'_>> {
        let mut transaction = self.0.begin().await?;
        query_scalar!("SELECT number FROM fleets WHERE number = $1 FOR NO KEY UPDATE", fleet.0)
            .fetch_optional(&mut *transaction)
            .await?;
        Ok(Locked { fleet, transaction })
    }

    /// One snapshot of all that a process keeps in memory: everything but the bookings that were cancelled, expired, or
    /// completed more than `keep_minutes` ago. `None` if there is no such fleet.
    pub async fn load(&mut self, id: &str, keep_minutes: i32) -> Result<Option<Records>> {
        let mut snapshot = self.0.begin_with("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY").await?;
        let records = load::all(&mut snapshot, id, keep_minutes).await?;
        snapshot.commit().await?;
        Ok(records)
    }

    /// For a connection in an unknown state: it does not go back to the pool.
    pub fn discard(self) {
        drop(self.0.detach());
    }
}

impl Locked<'_> {
    /// The records that have changed since `known`, as they now are. `None` if the database has lost that commit, or
    /// the whole fleet.
    pub async fn changes_since(&mut self, known: &Head) -> Result<Option<Records>> {
        load::changed(&mut self.transaction, self.fleet, known).await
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
        Ok(answers.fetch_all(&mut *self.transaction).await?)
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
        return is_current(db, fleet, head, &change.unused_keys).await;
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

async fn is_current(db: &mut PgConnection, fleet: FleetKey, head: &Head, unused_keys: &[String]) -> Result<bool> {
    // Every read asks this, so it is kept as plain as it can be.
    if unused_keys.is_empty() {
        let row = query!("SELECT version, commit_id FROM fleets WHERE number = $1", fleet.0).fetch_optional(db).await?;
        return Ok(row.is_some_and(|row| (row.version, row.commit_id) == (head.version, head.commit.0)));
    }
    let current = query_scalar!(
        "SELECT number FROM fleets WHERE number = $1 AND version = $2 AND commit_id = $3
         AND NOT EXISTS (SELECT FROM answers WHERE key = ANY($4) AND fleet = $1)",
        fleet.0,
        head.version,
        head.commit.0,
        unused_keys
    );
    Ok(current.fetch_optional(db).await?.is_some())
}
