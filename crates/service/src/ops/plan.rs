//! Each vehicle's bookings and maintenance in a period.

use std::sync::Arc;

use fleetfit_store::{Block, Booking, BookingFilter, Head};
use fleetfit_units::{CarId, Minute, Period};
use fleetfit_wire::{GivenPeriod, ModelCount, Plan, PlanQuery, Status, VehiclePlan};
use rustc_hash::FxHashMap;

use crate::catalog::Catalog;
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::input::period;
use crate::solvers::blocking;
use crate::{Call, Result, Service};

/// Some cars over a period, as of one moment.
pub(super) struct Chart {
    pub catalog: Arc<Catalog>,
    pub period: Period,
    pub rows: Vec<Row>,
    head: Head,
    /// Bookings that were completed before this are only in the database.
    remembers_from: Minute,
}

pub(super) struct Row {
    pub car: CarId,
    pub bookings: Vec<Arc<Booking>>,
    pub blocks: Vec<Arc<Block>>,
}

impl Chart {
    /// Of the cars grouped by model, `limit` from `offset` on.
    pub fn new(fleet: &Fleet, given: GivenPeriod, offset: Option<u32>, limit: Option<u32>) -> Result<Self> {
        let period = period::read(&fleet.catalog.zone, given)?;
        let mut vehicles: Vec<_> = fleet.catalog.vehicles().iter().collect();
        vehicles.sort_by_key(|vehicle| vehicle.model);
        let shown = vehicles.into_iter().skip(offset.unwrap_or(0) as usize).take(limit.unwrap_or(u32::MAX) as usize);
        let rows = shown.map(|vehicle| {
            let schedule = fleet.schedule(vehicle.number);
            Row {
                car: vehicle.number,
                bookings: schedule
                    .bookings
                    .iter()
                    .filter(|booking| booking.extent().overlaps(period))
                    .cloned()
                    .collect(),
                blocks: schedule.blocks.iter().filter(|block| block.period.overlaps(period)).cloned().collect(),
            }
        });
        Ok(Self {
            catalog: fleet.catalog.clone(),
            period,
            rows: rows.collect(),
            head: fleet.head,
            remembers_from: fleet.now() - KEEP_COMPLETED_MINUTES,
        })
    }
}

impl Service {
    pub async fn plan(&self, call: Call, query: PlanQuery) -> Result<Plan> {
        let chart =
            self.chart(&call, move |fleet| Chart::new(fleet, query.period(), query.offset, query.limit)).await?;
        Ok(blocking(|| show(chart)))
    }

    /// The chart, with the history that has left memory.
    pub(super) async fn chart(&self, call: &Call, draw: impl FnOnce(&Fleet) -> Result<Chart>) -> Result<Chart> {
        let (fleet, mut chart) = self.with_snapshot(call, |fleet| Ok((fleet.key, draw(&fleet)?))).await?;
        if chart.period.start > chart.remembers_from {
            return Ok(chart);
        }
        let forgotten = Period::new(chart.period.start, chart.period.end.min(chart.remembers_from + 1));
        let filter = BookingFilter { statuses: vec![Status::Completed], ..BookingFilter::overlapping(forgotten) };
        let history = self.context.store.bookings(fleet, &filter).await?;
        let mut rows: FxHashMap<_, _> = chart.rows.iter_mut().map(|row| (row.car, row)).collect();
        for booking in
            history.iter().filter(|booking| booking.needs.end <= chart.remembers_from && chart.catalog.covers(booking))
        {
            for car in &booking.cars {
                if let Some(row) = rows.get_mut(car) {
                    row.bookings.push(booking.clone());
                }
            }
        }
        Ok(chart)
    }
}

fn show(chart: Chart) -> Plan {
    let catalog = &chart.catalog;
    let count = |model| ModelCount { model: catalog.model_name(model).into(), vehicles: 0 };
    let mut models: Vec<_> = catalog.models().map(count).collect();
    catalog.vehicles().iter().for_each(|vehicle| models[vehicle.model.index()].vehicles += 1);
    let vehicles = chart.rows.into_iter().map(|mut row| {
        row.bookings.sort_unstable_by_key(|booking| (booking.period, booking.number));
        row.blocks.sort_unstable_by_key(|block| (block.period, block.number));
        VehiclePlan {
            vehicle: catalog.show_vehicle(catalog.vehicle(row.car)),
            bookings: row.bookings.iter().map(|booking| catalog.show_booking(booking)).collect(),
            maintenance: row.blocks.iter().map(|block| catalog.show_block(block)).collect(),
        }
    });
    let (period, now) = (catalog.zone.show(chart.period), catalog.zone.show_time(chart.head.clock));
    let Head { commit, last_event: seq, .. } = chart.head;
    Plan { period, now, seq, event_id: commit.event_id(seq), models, vehicles: vehicles.collect() }
}
