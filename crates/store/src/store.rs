//! The handle on the database. The files about fleets, bookings, logs and keys each add their queries to it.

use std::sync::Arc;

use crate::connection::{Dialer, Pool};
use crate::error::Result;
use crate::schema;

/// Cheap to clone.
#[derive(Clone)]
pub struct Store {
    pub(crate) pool: Pool,
}

impl Store {
    /// Connects, and migrates if there is need.
    pub async fn open(url: &str, connections: u32) -> Result<Self> {
        let dialer = Arc::new(Dialer::new(url)?);
        schema::bring_up_to_date(&dialer).await?;
        Ok(Self { pool: Pool::new(dialer, connections) })
    }

    /// Fails, within seconds, unless a server that takes writes answers.
    pub async fn ping(&self) -> Result<()> {
        self.pool.check().await
    }

    pub async fn close(&self) {
        self.pool.close().await;
    }
}
