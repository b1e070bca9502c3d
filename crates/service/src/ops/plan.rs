//! Each vehicle's bookings, maintenance and transfers in a period.

use std::collections::BTreeSet;
use std::sync::Arc;

use fleetfit_store::{Block, Booking, BookingFilter, Head, Spell};
use fleetfit_units::{BranchId, CarId, Minute, ModelId, Period};
use fleetfit_wire::{GivenPeriod, ModelCount, Plan, PlanQuery, Status, VehiclePlan};
use rustc_hash::FxHashMap;

use super::transfers::Drive;
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::input::period;
use crate::solvers::blocking;
use crate::{Call, Result, Service};

/// Some cars over a period, as of one moment.
pub(super) struct Chart {
    pub fleet: Fleet,
    pub period: Period,
    pub branch: Option<BranchId>,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    pub car: CarId,
    pub bookings: Vec<Arc<Booking>>,
    pub blocks: Vec<Arc<Block>>,
    pub transfers: Vec<Drive>,
}

impl Row {
    /// The times for which its bookings have the car.
    pub fn spells(&self) -> impl Iterator<Item = Spell> {
        self.bookings.iter().flat_map(|booking| booking.spells(self.car))
    }
}

fn has_car_in(period: Period, car: CarId, booking: &Booking) -> bool {
    // A car that went back in the minute in which it left still counts for that minute.
    booking
        .spells(car)
        .any(|Spell { period: had, .. }| Period::new(had.start, had.end.max(had.start + 1)).overlaps(period))
}

impl Chart {
    /// With no rows yet.
    pub fn new(fleet: Fleet, given: GivenPeriod, branch: Option<&str>) -> Result<Self> {
        let period = period::read(&fleet.catalog.zone, given)?;
        Ok(Self { branch: fleet.catalog.branches.known_if_given("/branch", branch)?, fleet, period, rows: Vec::new() })
    }

    /// All that memory has of the car in the period.
    pub fn row(&self, car: CarId) -> Row {
        let (schedule, period) = (self.fleet.schedule(car), self.period);
        let gave_it_back = schedule.former.iter().filter(|booking| !booking.own_cars().contains(&car));
        let bookings = schedule.bookings.iter().chain(gave_it_back).filter(|booking| has_car_in(period, car, booking));
        Row {
            car,
            bookings: bookings.cloned().collect(),
            blocks: schedule.blocks.iter().filter(|block| block.period.overlaps(period)).cloned().collect(),
            transfers: Drive::all_of(&self.fleet, car).filter(|drive| drive.extent().overlaps(period)).collect(),
        }
    }

    /// Where the car is when the period begins, and each branch that it then comes to, with when it does.
    pub fn whereabouts(&self, row: &Row) -> Vec<(Minute, BranchId)> {
        whereabouts(row.spells(), &row.transfers, || self.fleet.branch_at(row.car, self.period.start))
    }
}

/// Where a car is before these journeys, and where and when each ends. One that makes none is `idle_at`.
pub(super) fn whereabouts(
    spells: impl Iterator<Item = Spell>,
    drives: &[Drive],
    idle_at: impl FnOnce() -> BranchId,
) -> Vec<(Minute, BranchId)> {
    let rented = spells.map(|spell| (spell.period, spell.from, spell.to));
    let driven =
        drives.iter().map(|it| (Period::new(it.planned.latest, it.extent().end), it.planned.from, it.planned.to));
    let mut journeys: Vec<_> = rented.chain(driven).collect();
    journeys.sort_unstable();
    let first = (Minute::DAWN, journeys.first().map_or_else(idle_at, |&(_, from, _)| from));
    std::iter::once(first).chain(journeys.into_iter().map(|(period, _, to)| (period.end, to))).collect()
}

impl Service {
    pub async fn plan(&self, call: Call, query: PlanQuery) -> Result<Plan> {
        let drawn = self.with_snapshot(&call, |fleet| {
            let mut chart = Chart::new(fleet, query.period(), query.branch.as_deref())?;
            let comes_by = |car, branch| chart.whereabouts(&chart.row(car)).iter().any(|&(_, at)| at == branch);
            let vehicles = chart.fleet.catalog.vehicles().iter();
            let vehicles =
                vehicles.filter(|vehicle| chart.branch.is_none_or(|branch| comes_by(vehicle.number, branch)));
            let mut cars: Vec<_> = vehicles.map(|vehicle| (vehicle.model, vehicle.number)).collect();
            cars.sort_unstable();
            let shown =
                cars.iter().skip(query.offset.unwrap_or(0) as usize).take(query.limit.unwrap_or(u32::MAX) as usize);
            chart.rows = shown.map(|&(_, car)| chart.row(car)).collect();
            Ok((chart, cars))
        });
        let (mut chart, cars) = drawn.await?;
        self.add_history(&mut chart).await?;
        Ok(blocking(|| show(chart, &cars)))
    }

    /// Adds to the chart's rows what has left memory.
    pub(super) async fn add_history(&self, chart: &mut Chart) -> Result<()> {
        let (fleet, forgotten_by) = (&chart.fleet, chart.fleet.now() - KEEP_COMPLETED_MINUTES);
        if chart.period.start > forgotten_by {
            return Ok(());
        }
        let forgotten = Period::new(chart.period.start, chart.period.end.min(forgotten_by + 1));
        let filter = BookingFilter { statuses: vec![Status::Completed], ..BookingFilter::overlapping(forgotten) };
        let bookings = self.context.store.bookings(fleet.key, &filter).await?;
        let transfers = self.forgotten_transfers(fleet, chart.period).await?;

        let mut rows: FxHashMap<_, _> = chart.rows.iter_mut().map(|row| (row.car, row)).collect();
        for booking in bookings.iter().filter(|it| fleet.booking(it.number).is_none() && fleet.catalog.covers(it)) {
            for car in
                booking.cars_ever().filter(|&car| has_car_in(chart.period, car, booking)).collect::<BTreeSet<_>>()
            {
                rows.entry(car).and_modify(|row| row.bookings.push(booking.clone()));
            }
        }
        for drive in transfers {
            rows.entry(drive.planned.car).and_modify(|row| row.transfers.push(drive));
        }
        Ok(())
    }
}

/// `cars` are all that the chart could show, whichever of them it has rows for.
fn show(mut chart: Chart, cars: &[(ModelId, CarId)]) -> Plan {
    let (rows, Chart { fleet, period, .. }) = (std::mem::take(&mut chart.rows), &chart);
    let catalog = &fleet.catalog;
    let mut counts = vec![0; catalog.all_models().len()];
    cars.iter().for_each(|(model, _)| counts[model.index()] += 1);
    let count =
        |model: ModelId| ModelCount { model: catalog.model_name(model).into(), vehicles: counts[model.index()] };
    let models = catalog.models().map(count).collect();
    let vehicles = rows.into_iter().map(|mut row| {
        row.bookings.sort_unstable_by_key(|booking| (booking.period, booking.number));
        row.blocks.sort_unstable_by_key(|block| (block.period, block.number));
        row.transfers.sort_by_key(|drive| drive.planned.latest);
        VehiclePlan {
            vehicle: fleet.show_vehicle(row.car),
            first_branch: (!catalog.branches.is_empty()).then(|| catalog.branches.id(chart.whereabouts(&row)[0].1)),
            bookings: row.bookings.iter().map(|booking| catalog.show_booking(booking)).collect(),
            maintenance: row.blocks.iter().map(|block| catalog.show_block(block)).collect(),
            transfers: row.transfers.iter().map(|drive| drive.show(catalog)).collect(),
        }
    });
    let Head { commit, last_event: seq, clock, .. } = fleet.head;
    let (period, now) = (catalog.zone.show(*period), catalog.zone.show_time(clock));
    Plan { period, now, seq, event_id: commit.event_id(seq), models, vehicles: vehicles.collect() }
}
