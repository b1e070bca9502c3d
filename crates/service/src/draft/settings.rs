//! Changing a fleet's settings.
//!
//! A new turnaround changes every booking in the engine's plan, which in a large fleet takes seconds. So that is done on
//! a snapshot, and the writer has only to add what has happened since.

use std::sync::Arc;

use fleetfit_store::Settings;
use fleetfit_units::CarId;

use super::Draft;
use super::edit::Edit;
use crate::checker::check_car;
use crate::fleet::Fleet;
use crate::zone::Zone;

/// A snapshot of a fleet, and the same fleet under other settings.
pub struct NewSettings {
    before: Fleet,
    after: Fleet,
    /// The cars that the checker does not pass under the new settings, until bookings have been moved.
    troubled: Vec<CarId>,
}

impl NewSettings {
    pub fn prepare(before: Fleet, settings: Settings, zone: Zone) -> Self {
        let mut after = before.clone();
        after.set_settings(settings, zone);
        after.update_plan();
        let cars = after.catalog.vehicles().iter().map(|vehicle| vehicle.number);
        let troubled = cars.filter(|&car| check_car(&after, car).is_err()).collect();
        Self { before, after, troubled }
    }
}

impl Draft<'_> {
    /// `prepared` saves the work, if it is for these settings and the fleet has the same vehicles as it had then.
    pub fn put_settings(&mut self, settings: Settings, zone: Zone, prepared: Option<&NewSettings>) {
        let still_applies = |prepared: &&NewSettings| {
            prepared.after.catalog.settings == settings && Arc::ptr_eq(&prepared.before.catalog, &self.catalog)
        };
        let afresh;
        let prepared = match prepared.filter(still_applies) {
            Some(prepared) => prepared,
            None => {
                afresh = NewSettings::prepare(self.fleet.clone(), settings, zone);
                &afresh
            }
        };
        let mut after = prepared.after.clone();
        self.step.cars_to_check.extend(after.repeat_changes(&prepared.before, self.fleet));
        self.step.cars_to_check.extend(&prepared.troubled);
        let before = Arc::new(std::mem::replace(self.fleet, after));
        self.journal.edits.push(Edit::Settings { before });
    }
}
