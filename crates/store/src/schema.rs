//! Brings the database's tables up to date.

use std::sync::Arc;

use sqlx::migrate::{Migration, Migrator};
use sqlx::{PgConnection, Row};

use crate::connection::{Connection, Dialer};
use crate::error::{Error, Result, lacks_right};

/// Applies the migrations that are missing, and counts them. Any number of processes may do so at once: they take turns.
pub async fn migrate(url: &str) -> Result<usize> {
    bring_up_to_date(&Arc::new(Dialer::new(url)?)).await
}

pub(crate) async fn bring_up_to_date(dialer: &Arc<Dialer>) -> Result<usize> {
    let mut connection = Connection::for_migrating(dialer).await?;
    let applied = connection.run(apply_missing).await;
    connection.close().await;
    applied
}

async fn apply_missing(db: &mut PgConnection) -> Result<usize> {
    // Any other would work until the first name that it cannot spell. SQL_ASCII stores bytes as they come.
    let encoding: String = sqlx::raw_sql("SHOW server_encoding").fetch_one(&mut *db).await?.try_get(0)?;
    if !matches!(encoding.as_str(), "UTF8" | "SQL_ASCII") {
        return Err(Error::Rejected(format!("its encoding is {encoding}, and fleetfit needs UTF8")));
    }

    let mut migrator = sqlx::migrate!("../../migrations");
    // The migrator needs the right to create tables even when it has nothing to do, so it is only called when it has.
    let missing = count_missing(db, &migrator).await?;
    if missing > 0 {
        // During an upgrade, a process of the older release may restart on the newer schema.
        let outcome = migrator.set_ignore_missing(true).run_direct(None, db, false).await;
        outcome.map_err(|error| match lacks_right(&error) {
            Some(cause) => Error::Rejected(format!(
                "its tables are missing or out of date, and this role may not change them ({cause}). Run `fleetfit \
                 migrate` as the role that owns the database. If that is done, grant this role USAGE on the schema"
            )),
            None => error.into(),
        })?;
    }
    Ok(missing)
}

async fn count_missing(db: &mut PgConnection, migrator: &Migrator) -> Result<usize> {
    let has_list = sqlx::raw_sql("SELECT to_regclass('_sqlx_migrations') IS NOT NULL").fetch_one(&mut *db).await?;
    let mut applied: Vec<(i64, Vec<u8>)> = Vec::new();
    if has_list.try_get(0)? {
        for row in sqlx::raw_sql("SELECT version, checksum FROM _sqlx_migrations WHERE success").fetch_all(db).await? {
            applied.push((row.try_get(0)?, row.try_get(1)?));
        }
    }
    let is_applied = |migration: &Migration| applied.contains(&(migration.version, migration.checksum.to_vec()));
    Ok(migrator.iter().filter(|migration| !is_applied(migration)).count())
}
