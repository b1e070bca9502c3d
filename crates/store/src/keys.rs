//! API keys, of which only hashes are stored.

use fleetfit_wire::{Key, Role};
use jiff::Timestamp;
use sqlx::{query, query_as};

use crate::error::Result;
use crate::session::Locked;
use crate::store::Store;
use crate::time::PgTime;

/// A checked query for whole keys, given what comes before and after the list of columns.
macro_rules! select_keys {
    ($before:tt, $after:tt $(, $($argument:tt)*)?) => {
        query_as!(
            KeyRow,
            $before + r#" id, name, role, channel, fleets, created_at AS "created_at: _", revoked_at AS "revoked_at: _" "# + $after
            $(, $($argument)*)?
        )
        .try_map(KeyRow::into_key)
    };
}

struct KeyRow {
    id: String,
    name: Option<String>,
    role: String,
    channel: Option<String>,
    fleets: Vec<String>,
    created_at: PgTime,
    revoked_at: Option<PgTime>,
}

impl KeyRow {
    fn into_key(self) -> sqlx::Result<Key> {
        let unknown = || sqlx::Error::Decode(format!("key {} has an unknown role", self.id).into());
        Ok(Key {
            role: Role::named(&self.role).ok_or_else(unknown)?,
            id: self.id,
            name: self.name,
            channel: self.channel,
            fleets: self.fleets,
            created_at: self.created_at.0,
            revoked_at: self.revoked_at.map(|time| time.0),
        })
    }
}

impl Store {
    pub async fn valid_key(&self, hash: &[u8]) -> Result<Option<Key>> {
        let key = select_keys!("SELECT", "FROM api_keys WHERE hash = $1 AND revoked_at IS NULL", hash);
        self.pool.run(async |db| key.fetch_optional(db).await).await
    }

    /// The key with this id or this hash, revoked or not.
    pub async fn key(&self, id: &str, hash: &[u8]) -> Result<Option<Key>> {
        let key = select_keys!("SELECT", "FROM api_keys WHERE id = $1 OR hash = $2", id, hash);
        self.pool.run(async |db| key.fetch_optional(db).await).await
    }

    /// Oldest first.
    pub async fn keys(&self) -> Result<Vec<Key>> {
        self.pool
            .run(async |db| select_keys!("SELECT", "FROM api_keys ORDER BY created_at, id").fetch_all(db).await)
            .await
    }
}

impl Locked<'_> {
    /// False if its id is taken.
    pub async fn create_key(&mut self, key: &Key, hash: &[u8]) -> Result<bool> {
        let insert = query!(
            "INSERT INTO api_keys (id, hash, name, role, channel, fleets, created_at) VALUES ($1, $2, $3, $4, $5, $6, $7)
             ON CONFLICT (id) DO NOTHING",
            key.id,
            hash,
            key.name,
            key.role.name(),
            key.channel,
            &key.fleets,
            PgTime(key.created_at) as _
        );
        Ok(self.transaction.run(async |db| insert.execute(db).await).await?.rows_affected() == 1)
    }

    /// The key must exist. To do so again changes nothing.
    pub async fn revoke_key(&mut self, id: &str, now: Timestamp) -> Result<Key> {
        let key = select_keys!(
            "UPDATE api_keys SET revoked_at = coalesce(revoked_at, $2) WHERE id = $1 RETURNING",
            "",
            id,
            PgTime(now) as _
        );
        self.transaction.run(async |db| key.fetch_one(db).await).await
    }
}
