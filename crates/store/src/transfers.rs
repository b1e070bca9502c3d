//! Finding transfers, done ones too.

use std::sync::Arc;

use fleetfit_units::{BranchId, CarId, Minute, Period};

use crate::error::Result;
use crate::records::{FleetKey, Transfer, TransferId};
use crate::store::Store;
use crate::time::PgTime;

/// A checked query for whole transfers, given what follows `FROM transfers`.
macro_rules! select_transfers {
    ($rest:tt, $($argument:tt)*) => {
        sqlx::query_as!(
            $crate::transfers::TransferRow,
            r#"SELECT number, id, car, origin, destination, starts_at AS "starts_at: _", ends_at AS "ends_at: _", minutes,
               cost, turnaround_left, done, arrival_recorded FROM transfers "# + $rest,
            $($argument)*
        )
        .map($crate::transfers::TransferRow::into_record)
    };
}
pub(crate) use select_transfers;

pub(crate) struct TransferRow {
    pub number: i64,
    pub id: String,
    pub car: i32,
    pub origin: i32,
    pub destination: i32,
    pub starts_at: PgTime,
    pub ends_at: PgTime,
    pub minutes: i32,
    pub cost: i64,
    pub turnaround_left: i32,
    pub done: bool,
    pub arrival_recorded: bool,
}

impl TransferRow {
    pub fn into_record(self) -> Arc<Transfer> {
        Arc::new(Transfer {
            number: TransferId(self.number as u64),
            id: self.id.into(),
            car: CarId(self.car as u32),
            from: BranchId(self.origin as u32),
            to: BranchId(self.destination as u32),
            period: self.starts_at.until(self.ends_at),
            minutes: self.minutes,
            cost: self.cost as u64,
            turnaround_left: self.turnaround_left,
            done: self.done,
            arrival_recorded: self.arrival_recorded,
        })
    }
}

impl Store {
    /// Those that overlap the period and had arrived by a moment, in no order.
    pub async fn transfers_done_by(&self, fleet: FleetKey, by: Minute, period: Period) -> Result<Vec<Arc<Transfer>>> {
        let rows = select_transfers!(
            "WHERE fleet = $1 AND done AND ends_at <= $2 AND ends_at > $3 AND starts_at < $4",
            fleet.0,
            PgTime::at(by) as _,
            PgTime::at(period.start) as _,
            PgTime::at(period.end) as _
        );
        self.pool.run(async |db| rows.fetch_all(db).await).await
    }

    pub async fn transfer_with_id(&self, fleet: FleetKey, id: &str) -> Result<Option<Arc<Transfer>>> {
        let row = select_transfers!("WHERE id = $2 AND fleet = $1", fleet.0, id);
        self.pool.run(async |db| row.fetch_optional(db).await).await
    }
}
