//! Changing a fleet's settings or its routes.
//!
//! A new turnaround or a slower route changes every booking in the engine's plan, which in a large fleet takes seconds.
//! So that is done on a snapshot, and the writer has only to add what has happened since.

use std::sync::Arc;

use fleetfit_store::{Settings, Subject};
use fleetfit_units::{CarId, Route};

use super::Draft;
use super::edit::Edit;
use crate::checker::check_car;
use crate::fleet::Fleet;
use crate::text::quoted;
use crate::zone::Zone;
use crate::{Error, Result};

/// What every decision about a fleet goes by.
pub enum Rules {
    Settings(Settings, Zone),
    Routes(Arc<[Route]>),
}

/// A snapshot of a fleet, and the same fleet under other rules.
pub struct NewRules {
    before: Fleet,
    after: Fleet,
    subject: Subject,
    /// The cars that the checker does not pass under the new rules, until bookings have been moved.
    troubled: Vec<CarId>,
}

impl NewRules {
    pub fn prepare(before: Fleet, rules: Rules) -> Self {
        let mut after = before.clone();
        let subject = match rules {
            Rules::Settings(settings, zone) => {
                after.set_settings(settings, zone);
                Subject::Fleet(0)
            }
            Rules::Routes(routes) => {
                after.set_routes(routes);
                Subject::Routes(0)
            }
        };
        after.update_plan();
        let cars = after.catalog.vehicles().iter().map(|vehicle| vehicle.number);
        let troubled = cars.filter(|&car| check_car(&after, car).is_err()).collect();
        Self { before, after, subject, troubled }
    }
}

impl Draft<'_> {
    /// Prepares them here and now.
    pub fn put_rules(&mut self, rules: Rules) -> Result<()> {
        self.put_prepared_rules(&NewRules::prepare(self.fleet.clone(), rules))
    }

    /// The zone that the fleet had, if the operation has just given it another.
    pub fn former_zone(&self) -> Option<Zone> {
        self.journal.edits[self.start.edits..].iter().find_map(|edit| match edit {
            Edit::Rules { before, .. } if before.catalog.zone.name() != self.catalog.zone.name() => {
                Some(before.catalog.zone.clone())
            }
            _ => None,
        })
    }

    /// The fleet must still have the catalog that their snapshot had.
    pub fn put_prepared_rules(&mut self, rules: &NewRules) -> Result<()> {
        let branches = &rules.after.catalog.branches;
        if let Some((from, to)) = self.trips().find(|&(from, to)| branches.way(from, to).is_none()) {
            let (from, to) = (quoted(&branches.id(from)), quoted(&branches.id(to)));
            return Err(Error::InUse(format!(
                "A live booking goes from {from} to {to}, and no routes would lead there."
            )));
        }
        let mut after = rules.after.clone();
        self.step.cars_to_check.extend(after.repeat_changes(&rules.before, self.fleet));
        self.step.cars_to_check.extend(&rules.troubled);
        let before = Arc::new(std::mem::replace(self.fleet, after));
        self.journal.edits.push(Edit::Rules { subject: rules.subject, before });
        Ok(())
    }
}
