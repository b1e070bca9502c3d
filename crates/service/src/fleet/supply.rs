//! The pool split that is reported with every decision about requests.

use fleetfit_units::{CarId, ModelId, Period};
use fleetfit_wire::{self as wire, Day};

use super::Fleet;
use crate::zone::date_numbered;

impl Fleet {
    pub fn supply(&self, models: &[ModelId], period: Period) -> wire::Supply {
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

    pub(super) fn refresh_supply(&mut self, car: CarId) {
        let (model, owned) = (self.catalog.vehicle(car).model, self.catalog.days_owned(car));
        let mut stops: Vec<_> =
            self.track(car).blocks.iter().map(|block| self.catalog.zone.days(block.period)).collect();
        stops.sort_unstable_by_key(|stop| stop.start);

        let (mut runs, mut from) = (Vec::new(), owned.start);
        for stop in stops.into_iter().chain(std::iter::once(owned.end..owned.end)) {
            let run = from..stop.start.min(owned.end);
            from = from.max(stop.end);
            if !run.is_empty() {
                runs.push((model, run));
            }
        }

        let known = &mut self.tracks[car.index()].runs_in_service;
        if runs != *known {
            known.iter().for_each(|(model, run)| self.supply.remove(*model, run));
            runs.iter().for_each(|(model, run)| self.supply.add(*model, run));
            *known = runs;
        }
    }
}
