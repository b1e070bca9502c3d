//! Reading a fleet into memory: all of it, or what has changed.

use std::collections::BTreeMap;
use std::iter::zip;
use std::sync::Arc;

use fleetfit_units::{BranchId, CarId, ModelId, Route, Way};
use sqlx::types::Json;
use sqlx::{PgConnection, query};

use crate::bookings::select_bookings;
use crate::error::Result;
use crate::records::{Block, BlockId, Booking, Branch, FleetKey, Head, Model, Settings, Transfer, TransferId, Vehicle};
use crate::time::{PgDate, PgTime, minute_of};
use crate::transfers::select_transfers;
use crate::{fleets, logs};

/// Branches, models and vehicles are in the order of their numbers.
#[derive(Debug)]
pub struct Records {
    pub fleet: FleetKey,
    pub head: Head,
    pub settings: Settings,
    pub branches: Vec<Branch>,
    /// `None` if they have not changed, or there never were any.
    pub routes: Option<Arc<[Route]>>,
    pub models: Vec<Model>,
    pub vehicles: Vec<Vehicle>,
    /// Blocks that have changed; those of them that are not in `blocks` were deleted.
    pub changed_blocks: Vec<BlockId>,
    pub blocks: Vec<Arc<Block>>,
    /// As with the blocks.
    pub changed_transfers: Vec<TransferId>,
    pub transfers: Vec<Arc<Transfer>>,
    pub bookings: Vec<Arc<Booking>>,
}

impl Records {
    pub fn new(fleet: FleetKey, head: Head, settings: Settings) -> Self {
        let (branches, routes, models, vehicles, bookings) = Default::default();
        let (changed_blocks, blocks, changed_transfers, transfers) = Default::default();
        Self {
            fleet,
            head,
            settings,
            branches,
            routes,
            models,
            vehicles,
            changed_blocks,
            blocks,
            changed_transfers,
            transfers,
            bookings,
        }
    }
}

/// By the fleet's id, since after a failover its number may be another fleet's.
pub(crate) async fn all(db: &mut PgConnection, id: &str, keep_minutes: i32) -> Result<Option<Records>> {
    let Some(fleet) = fleets::find(db, id).await? else { return Ok(None) };
    let Some((head, settings)) = fleets::head_and_settings(db, fleet).await? else { return Ok(None) };
    let mut records = Records::new(fleet, head, settings);
    records.branches = branches(db, fleet).await?;
    records.routes = routes(db, fleet).await?;
    records.models = models(db, fleet).await?;
    records.vehicles = vehicles(db, fleet, None).await?;
    records.blocks = blocks(db, fleet, None).await?;
    // Each commit first finishes what is over, so every live booking and fixed transfer ends after the fleet's clock.
    let kept_from = PgTime::at(minute_of(head.clock) - keep_minutes);
    let transfers = select_transfers!("WHERE fleet = $1 AND ends_at > $2", fleet.0, kept_from as _);
    records.transfers = transfers.fetch_all(&mut *db).await?;
    records.bookings = select_bookings!(
        "WHERE fleet = $1 AND greatest(ends_at, needs_until) > $2 AND status NOT IN ('cancelled', 'expired')",
        fleet.0,
        kept_from as _
    )
    .fetch_all(db)
    .await?;
    Ok(Some(records))
}

/// `None` if `known` is not in the fleet's history, or so long ago that its event has been deleted.
pub(crate) async fn changed(db: &mut PgConnection, fleet: FleetKey, known: &Head) -> Result<Option<Records>> {
    let Some((head, settings)) = fleets::head_and_settings(db, fleet).await? else { return Ok(None) };
    let mut records = Records::new(fleet, head, settings);
    if head.commit == known.commit {
        return Ok(Some(records));
    }
    let subjects = query!(
        r#"SELECT subject, array_agg(DISTINCT number) AS "numbers!" FROM events WHERE fleet = $1 AND seq > $2
           GROUP BY subject"#,
        fleet.0,
        known.last_event as i64
    );
    let subjects = subjects.fetch_all(&mut *db).await?;
    // Only now: old events are deleted in order, so if this one is still there, none of the later ones was missed.
    let last_known = logs::events_from(db, fleet, known.last_event, 1).await?.pop();
    if last_known.is_none_or(|event| (event.seq, event.commit) != (known.last_event, known.commit)) {
        return Ok(None);
    }
    for row in subjects {
        let numbers = row.numbers.as_slice();
        match row.subject.as_str() {
            "branches" => records.branches = branches(db, fleet).await?,
            "routes" => records.routes = routes(db, fleet).await?,
            "models" => records.models = models(db, fleet).await?,
            "vehicles" => {
                records.models = models(db, fleet).await?;
                records.vehicles = vehicles(db, fleet, Some(numbers)).await?;
            }
            "maintenance" => {
                records.changed_blocks = numbers.iter().map(|&number| BlockId(number as u64)).collect();
                records.blocks = blocks(db, fleet, Some(numbers)).await?;
            }
            "transfers" => {
                records.changed_transfers = numbers.iter().map(|&number| TransferId(number as u64)).collect();
                let rows = select_transfers!("WHERE fleet = $1 AND number = ANY($2)", fleet.0, numbers);
                records.transfers = rows.fetch_all(&mut *db).await?;
            }
            "bookings" => {
                let rows = select_bookings!("WHERE fleet = $1 AND number = ANY($2)", fleet.0, numbers);
                records.bookings = rows.fetch_all(&mut *db).await?;
            }
            // The settings are always read.
            _ => {}
        }
    }
    Ok(Some(records))
}

async fn branches(db: &mut PgConnection, fleet: FleetKey) -> Result<Vec<Branch>> {
    let rows =
        query!("SELECT number, id, name, deleted, revision FROM branches WHERE fleet = $1 ORDER BY number", fleet.0);
    let branches = rows.map(|row| Branch {
        number: BranchId(row.number as u32),
        id: row.id,
        name: row.name,
        deleted: row.deleted,
        revision: row.revision as u32,
    });
    Ok(branches.fetch_all(db).await?)
}

async fn routes(db: &mut PgConnection, fleet: FleetKey) -> Result<Option<Arc<[Route]>>> {
    let row = query!("SELECT origins, destinations, minutes, costs FROM routes WHERE fleet = $1", fleet.0);
    Ok(row.fetch_optional(db).await?.map(|row| {
        let ends = zip(row.origins, row.destinations).map(|(from, to)| (BranchId(from as u32), BranchId(to as u32)));
        let ways = zip(row.minutes, row.costs).map(|(minutes, cost)| Way { minutes, cost: cost as u64 });
        zip(ends, ways).map(|((from, to), way)| Route { from, to, way }).collect()
    }))
}

async fn models(db: &mut PgConnection, fleet: FleetKey) -> Result<Vec<Model>> {
    let rows = query!("SELECT number, name, deleted FROM models WHERE fleet = $1 ORDER BY number", fleet.0);
    let models = rows.map(|row| Model { number: ModelId(row.number as u32), name: row.name, deleted: row.deleted });
    Ok(models.fetch_all(db).await?)
}

async fn vehicles(db: &mut PgConnection, fleet: FleetKey, only: Option<&[i64]>) -> Result<Vec<Vehicle>> {
    let rows = query!(
        r#"SELECT number, id, model, in_service_from AS "in_service_from: PgDate", retired_from AS "retired_from: PgDate",
           home, branch, plate, metadata AS "metadata: Json<Arc<BTreeMap<String, String>>>",
           ready_at AS "ready_at: PgTime", deleted, revision FROM vehicles
           WHERE fleet = $1 AND ($2::bigint[] IS NULL OR number = ANY($2)) ORDER BY number"#,
        fleet.0,
        only
    );
    let vehicles = rows.map(|row| Vehicle {
        number: CarId(row.number as u32),
        id: row.id,
        model: ModelId(row.model as u32),
        plate: row.plate,
        metadata: row.metadata.map(|json| json.0),
        in_service_from: row.in_service_from.map(|date| date.0),
        retired_from: row.retired_from.map(|date| date.0),
        home: BranchId(row.home as u32),
        branch: BranchId(row.branch as u32),
        ready_at: row.ready_at.map(|time| time.0),
        deleted: row.deleted,
        revision: row.revision as u32,
    });
    Ok(vehicles.fetch_all(db).await?)
}

async fn blocks(db: &mut PgConnection, fleet: FleetKey, only: Option<&[i64]>) -> Result<Vec<Arc<Block>>> {
    let rows = query!(
        r#"SELECT number, id, car, starts_at AS "starts_at: PgTime", ends_at AS "ends_at: PgTime", branch, note, series,
           revision FROM maintenance WHERE fleet = $1 AND ($2::bigint[] IS NULL OR number = ANY($2))"#,
        fleet.0,
        only
    );
    let blocks = rows.map(|row| {
        Arc::new(Block {
            number: BlockId(row.number as u64),
            id: row.id.into(),
            car: CarId(row.car as u32),
            period: row.starts_at.until(row.ends_at),
            branch: BranchId(row.branch as u32),
            note: row.note.map(Into::into),
            series: row.series.map(Into::into),
            revision: row.revision as u32,
        })
    });
    Ok(blocks.fetch_all(db).await?)
}
