//! Counts of cars by model and day.

use std::ops::Range;

use fleetfit_units::Period;
use fleetfit_wire::{Calendar, CalendarDay, Day, DaysQuery, GivenPeriod, ModelCalendar};

use super::plan::Chart;
use crate::solvers::blocking;
use crate::zone::date_numbered;
use crate::{Call, Result, Service};

impl Service {
    pub async fn calendar(&self, call: Call, query: DaysQuery) -> Result<Calendar> {
        let given =
            GivenPeriod { start_date: Some(query.start_date), days: Some(query.days), starts_at: None, ends_at: None };
        let chart = self.chart(&call, move |fleet| Chart::new(fleet, given, None, None)).await?;
        Ok(Calendar { start_date: query.start_date, days: query.days, models: blocking(|| count(&chart)) })
    }
}

fn count(chart: &Chart) -> Vec<ModelCalendar> {
    let (catalog, days) = (&chart.catalog, chart.catalog.zone.days(chart.period));
    let blank =
        |day| CalendarDay { date: Day(date_numbered(day)), in_service: 0, in_maintenance: 0, booked: 0, free: 0 };
    let calendar =
        |model| ModelCalendar { model: catalog.model_name(model).into(), days: days.clone().map(blank).collect() };
    let mut models: Vec<_> = catalog.models().map(calendar).collect();

    for row in &chart.rows {
        let vehicle = catalog.vehicle(row.car);
        let serviced = touched(chart, &days, row.blocks.iter().map(|block| block.period));
        let booked = touched(chart, &days, row.bookings.iter().map(|booking| booking.extent()));
        let owned = catalog.days_owned(row.car);
        for (place, (day, counts)) in days.clone().zip(&mut models[vehicle.model.index()].days).enumerate() {
            let in_service = owned.contains(&day) && !serviced[place];
            counts.in_service += u32::from(in_service);
            counts.in_maintenance += u32::from(owned.contains(&day) && serviced[place]);
            counts.booked += u32::from(booked[place]);
            counts.free += u32::from(in_service && !booked[place]);
        }
    }
    models
}

/// For each day, whether any of the periods touches it.
fn touched(chart: &Chart, days: &Range<i32>, periods: impl Iterator<Item = Period>) -> Vec<bool> {
    let mut touched = vec![false; days.len()];
    for day in periods.flat_map(|period| chart.catalog.zone.days(period.clip(chart.period))) {
        if let Some(mark) = touched.get_mut((day - days.start) as usize) {
            *mark = true;
        }
    }
    touched
}
