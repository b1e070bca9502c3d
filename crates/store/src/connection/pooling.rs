//! Tells whether a connection has a session of its own on the server.
//!
//! A pooler in transaction mode serves each transaction from any of its sessions, so neither a setting nor a prepared
//! statement outlasts one. Nothing in the protocol says so. But only a session that is made for a connection can get
//! the options with which that connection logs in: a pooler refuses them, or drops them. So one is sent as a mark.

use sqlx::postgres::PgConnectOptions;
use sqlx::{AssertSqlSafe, PgConnection, Row};

use super::url::Parameters;
use crate::error::{Error, Result};

const MARK: &str = "fleetfit.own_session";

/// For how long a session is one connection's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PoolMode {
    /// Also where there is no pooler.
    Session,
    Transaction,
}

impl PoolMode {
    /// What the URL says, which spares finding out.
    pub fn take(parameters: &mut Parameters) -> Result<Option<Self>> {
        parameters.take_choice("pool_mode", &[("session", Self::Session), ("transaction", Self::Transaction)])
    }
}

pub fn with_mark(options: PgConnectOptions) -> PgConnectOptions {
    options.options([(MARK, "on")])
}

pub async fn has_mark(db: &mut PgConnection) -> Result<bool> {
    let query = format!("SELECT current_setting('{MARK}', true) IS NOT DISTINCT FROM 'on'");
    Ok(sqlx::raw_sql(AssertSqlSafe(query)).fetch_one(db).await?.try_get(0)?)
}

/// As in PgBouncer's "unsupported startup parameter: options". Its code is the same for every error.
pub fn refuses_mark(error: &Error) -> bool {
    error.to_string().contains("options")
}
