//! The paper's split of supply into pools, with which every decision about requests begins.

use std::ops::Range;
use std::sync::Arc;

use fleetfit_units::{CarId, ModelId, Period};
use fleetfit_wire::{self as wire, Day};

use super::Fleet;
use crate::zone::date_numbered;

impl Fleet {
    /// For each model: the cars in service throughout the horizon (m_bT), and the others on each day (m_bd').
    pub fn split_supply(&self, models: &[ModelId], period: Period) -> wire::Supply {
        let zone = &self.catalog.zone;
        let (days, horizon) = (zone.days(period), zone.days(self.horizon().map_or(period, |live| live.hull(period))));
        let models = models.iter().map(|&model| {
            let split = self.supply.split(model, &horizon, &days);
            wire::ModelSupply {
                model: self.catalog.model_name(model).to_owned(),
                throughout: split.throughout,
                partial_by_day: split.partial_by_day,
                spanning: split.spanning,
            }
        });
        wire::Supply {
            start_date: Day(date_numbered(horizon.start)),
            days: horizon.len() as u32,
            models: models.collect(),
        }
    }

    pub(super) fn update_supply(&mut self, car: CarId) {
        let (model, owned) = (self.catalog.vehicle(car).model, self.catalog.days_owned(car));
        let mut stops: Vec<_> =
            self.schedule(car).blocks.iter().map(|block| self.catalog.zone.days(block.period)).collect();
        stops.sort_unstable_by_key(|stop| stop.start);

        let (mut runs, mut from) = (Vec::new(), owned.start);
        for stop in stops.into_iter().chain(std::iter::once(owned.end..owned.end)) {
            let run = from..stop.start.min(owned.end);
            from = from.max(stop.end);
            if !run.is_empty() {
                runs.push((model, run));
            }
        }
        self.set_runs_in_service(car, runs);
    }

    pub(super) fn set_runs_in_service(&mut self, car: CarId, runs: Vec<(ModelId, Range<i32>)>) {
        if runs == self.schedule(car).runs_in_service {
            return;
        }
        let known = std::mem::replace(&mut self.schedule_mut(car).runs_in_service, runs.clone());
        // Both lists are in order, and a change to a car's maintenance leaves most of its runs as they were.
        let key = |(model, run): &(ModelId, Range<i32>)| (*model, run.start, run.end);
        let is_in = |list: &[_], run: &_| list.binary_search_by_key(&key(run), key).is_ok();
        let supply = Arc::make_mut(&mut self.supply);
        known.iter().filter(|run| !is_in(&runs, run)).for_each(|(model, run)| supply.remove(*model, run));
        runs.iter().filter(|run| !is_in(&known, run)).for_each(|(model, run)| supply.add(*model, run));
    }
}
