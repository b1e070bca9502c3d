//! Counts of cars by model and day.

use std::ops::Range;

use fleetfit_units::{BranchId, Period};
use fleetfit_wire::{Calendar, CalendarDay, CalendarQuery, Day, GivenPeriod, ModelCalendar};

use super::plan::{Chart, Row};
use crate::solvers::blocking;
use crate::zone::date_numbered;
use crate::{Call, Result, Service};

impl Service {
    pub async fn calendar(&self, call: Call, query: CalendarQuery) -> Result<Calendar> {
        let given =
            GivenPeriod { start_date: Some(query.start_date), days: Some(query.days), starts_at: None, ends_at: None };
        let drawn = self.with_snapshot(&call, |fleet| {
            let mut chart = Chart::new(fleet, given, query.branch.as_deref())?;
            chart.rows = chart.fleet.catalog.vehicles().iter().map(|vehicle| chart.row(vehicle.number)).collect();
            Ok(chart)
        });
        let mut chart = drawn.await?;
        self.add_history(&mut chart).await?;
        Ok(Calendar { start_date: query.start_date, days: query.days, models: blocking(|| count(&chart)) })
    }
}

fn count(chart: &Chart) -> Vec<ModelCalendar> {
    let (catalog, days) = (&chart.fleet.catalog, chart.fleet.catalog.zone.days(chart.period));
    let blank =
        |day| CalendarDay { date: Day(date_numbered(day)), in_service: 0, in_maintenance: 0, booked: 0, free: 0 };
    let calendar =
        |model| ModelCalendar { model: catalog.model_name(model).into(), days: days.clone().map(blank).collect() };
    let mut models: Vec<_> = catalog.all_models().iter().map(|model| calendar(model.number)).collect();

    for row in &chart.rows {
        let vehicle = catalog.vehicle(row.car);
        let serviced = touched(chart, &days, row.blocks.iter().map(|block| block.period));
        let booked = touched(chart, &days, row.spells().map(|spell| spell.period));
        let (owned, branches) = (catalog.days_owned(row.car), chart.branch.map(|_| branch_by_day(chart, &days, row)));
        for (place, (day, counts)) in days.clone().zip(&mut models[vehicle.model.index()].days).enumerate() {
            if branches.as_ref().map(|branches| branches[place]) != chart.branch {
                continue;
            }
            let in_service = owned.contains(&day) && !serviced[place];
            counts.in_service += u32::from(in_service);
            counts.in_maintenance += u32::from(owned.contains(&day) && serviced[place]);
            counts.booked += u32::from(booked[place]);
            counts.free += u32::from(in_service && !booked[place]);
        }
    }
    models.into_iter().zip(catalog.all_models()).filter(|(_, model)| !model.deleted).map(|(days, _)| days).collect()
}

/// Under which branch the car counts on each day: that of the day's first booking or block, or else where it stands.
fn branch_by_day(chart: &Chart, days: &Range<i32>, row: &Row) -> Vec<BranchId> {
    let (zone, whereabouts) = (&chart.fleet.catalog.zone, chart.whereabouts(row));
    let at = |moment| whereabouts.iter().take_while(|(since, _)| *since <= moment).last().map(|&(_, branch)| branch);
    let mut branches: Vec<_> =
        days.clone().map(|day| at(zone.start_of(date_numbered(day))).unwrap_or_default()).collect();
    let rented = row.spells().map(|spell| (spell.period, spell.from));
    let mut uses: Vec<_> = rented.chain(row.blocks.iter().map(|block| (block.period, block.branch))).collect();
    uses.sort_unstable();
    for (period, branch) in uses.into_iter().rev() {
        for day in zone.days(period.clip(chart.period)).filter(|day| days.contains(day)) {
            branches[(day - days.start) as usize] = branch;
        }
    }
    branches
}

/// For each day, whether any of the periods touches it.
fn touched(chart: &Chart, days: &Range<i32>, periods: impl Iterator<Item = Period>) -> Vec<bool> {
    let mut touched = vec![false; days.len()];
    for day in periods.flat_map(|period| chart.fleet.catalog.zone.days(period.clip(chart.period))) {
        if let Some(mark) = touched.get_mut((day - days.start) as usize) {
            *mark = true;
        }
    }
    touched
}
