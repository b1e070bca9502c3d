//! Storing a change, if the fleet is still as it was when the change was decided.

use sqlx::{PgConnection, query, query_scalar};

use crate::change::Change;
use crate::error::Result;
use crate::records::{FleetKey, Head};

/// Says whether it was stored. A change of several calls needs a transaction around this.
pub(crate) async fn write(db: &mut PgConnection, fleet: FleetKey, head: &Head, change: &Change) -> Result<bool> {
    if change.is_empty() {
        return is_current(db, fleet, head, &change.unused_keys).await;
    }
    if change.is_one_booking() {
        let call = change.call(0, head)?;
        let stored = query_scalar!(r#"SELECT commit_booking($1, $2::text::jsonb) AS "stored!""#, fleet.0, call);
        return Ok(stored.fetch_one(db).await?);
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
