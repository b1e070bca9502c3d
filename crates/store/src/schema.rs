//! Brings the database's tables up to date, and shards them.

use std::sync::Arc;

use sqlx::migrate::{Migration, Migrator};
use sqlx::{Connection as _, PgConnection, PgTransaction, Row};

use crate::citus::{self, Sharding};
use crate::connection::{Connection, Dialer};
use crate::error::{Error, Result, lacks_right};

/// The lock is the transaction's, where sqlx's own is the session's, which a pooler may give to another client. Its
/// number spells "fleetfit".
const TAKE_TURN: &str = "SET TRANSACTION ISOLATION LEVEL READ COMMITTED; SET LOCAL client_min_messages = warning;
    SELECT pg_advisory_xact_lock(x'666c656574666974'::bigint)";

/// Applies the migrations that are missing, and counts them. Any number of processes may do so at once: they take turns.
pub async fn migrate(url: &str) -> Result<usize> {
    bring_up_to_date(&Arc::new(Dialer::new(url)?)).await
}

/// Migrates a Citus coordinator's database, and distributes it by fleet: whole, or not at all. Later migrations keep it so.
pub async fn shard(url: &str, shards: Option<u16>) -> Result<Sharding> {
    on_own_connection(&Arc::new(Dialer::new(url)?), async |db| {
        citus::check(db, shards).await?;
        apply_missing(db).await?;
        // Ahead of the rest, for the calls that begin while the rows are copied, and end when they are distributed.
        let mut turn = take_turn(db).await?;
        citus::configure_functions(&mut turn).await?;
        turn.commit().await?;

        let mut turn = take_turn(db).await?;
        let distributed = citus::distribute(&mut turn, shards).await?;
        turn.commit().await?;
        citus::delete_leftovers(db).await?;
        let (shards, nodes) = citus::count_shards_and_nodes(db).await?;
        Ok(Sharding { distributed, shards, nodes })
    })
    .await
}

pub(crate) async fn bring_up_to_date(dialer: &Arc<Dialer>) -> Result<usize> {
    on_own_connection(dialer, apply_missing).await
}

async fn on_own_connection<T>(
    dialer: &Arc<Dialer>,
    work: impl AsyncFnOnce(&mut PgConnection) -> Result<T>,
) -> Result<T> {
    let mut connection = Connection::for_migrating(dialer).await?;
    let outcome = connection.run(work).await;
    connection.close().await;
    outcome
}

/// A transaction in which no other process changes the schema.
async fn take_turn(db: &mut PgConnection) -> Result<PgTransaction<'_>> {
    let mut turn = db.begin().await?;
    sqlx::raw_sql(TAKE_TURN).execute(&mut *turn).await?;
    citus::go_step_by_step(&mut turn).await?;
    Ok(turn)
}

async fn apply_missing(db: &mut PgConnection) -> Result<usize> {
    // Any other would work until the first name that it cannot spell. SQL_ASCII stores bytes as they come.
    let encoding: String = sqlx::raw_sql("SHOW server_encoding").fetch_one(&mut *db).await?.try_get(0)?;
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Err(Error::Rejected(format!("its encoding is {encoding}, and fleetfit needs UTF8")));
    }

    let mut migrator = sqlx::migrate!("../../migrations");
    // During an upgrade, a process of the older release may restart on the newer schema.
    migrator.set_ignore_missing(true).set_locking(false);
    // The migrator needs the right to create tables even when it has nothing to do, so it is only called when it has.
    let missing = missing_versions(db, &migrator).await?;
    for &version in &missing {
        let mut turn = take_turn(db).await?;
        let outcome = migrator.run_direct(Some(version), &mut *turn, false).await;
        outcome.map_err(|error| match lacks_right(&error) {
            Some(cause) => Error::Rejected(format!(
                "its tables are missing or out of date, and this role may not change them ({cause}). Run `fleetfit \
                 migrate` as the role that owns the database. If that is done, grant this role USAGE on the schema"
            )),
            None => error.into(),
        })?;
        if citus::is_sharded(&mut turn).await? {
            citus::distribute(&mut turn, None).await?;
        }
        turn.commit().await?;
    }
    Ok(missing.len())
}

async fn missing_versions(db: &mut PgConnection, migrator: &Migrator) -> Result<Vec<i64>> {
    let has_list = sqlx::raw_sql("SELECT to_regclass('_sqlx_migrations') IS NOT NULL").fetch_one(&mut *db).await?;
    let mut applied: Vec<(i64, Vec<u8>)> = Vec::new();
    if has_list.try_get(0)? {
        for row in sqlx::raw_sql("SELECT version, checksum FROM _sqlx_migrations WHERE success").fetch_all(db).await? {
            applied.push((row.try_get(0)?, row.try_get(1)?));
        }
    }
    let is_applied = |migration: &Migration| applied.contains(&(migration.version, migration.checksum.to_vec()));
    Ok(migrator.iter().filter(|migration| !is_applied(migration)).map(|migration| migration.version).collect())
}
