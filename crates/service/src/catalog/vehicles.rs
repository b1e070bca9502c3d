//! A fleet's vehicles, by number and by id.

use std::collections::HashMap;

use fleetfit_store::Vehicle;
use fleetfit_units::CarId;

use crate::text::fold;

#[derive(Clone, Debug, Default)]
pub struct Vehicles {
    /// By number, the deleted ones too.
    all: Vec<Vehicle>,
    by_id: HashMap<String, CarId>,
}

impl Vehicles {
    /// Oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &Vehicle> + Clone {
        self.all.iter().filter(|vehicle| !vehicle.deleted)
    }

    pub fn len(&self) -> usize {
        self.by_id.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_id.is_empty()
    }

    /// By number, the deleted ones too. The engine has those as retired.
    pub fn all(&self) -> &[Vehicle] {
        &self.all
    }

    pub(super) fn named(&self, id: &str) -> Option<CarId> {
        self.by_id.get(&fold(id)).copied()
    }

    /// Replaces a vehicle, or adds the next.
    pub(super) fn set(&mut self, vehicle: Vehicle) -> Option<Vehicle> {
        let (number, id) = (vehicle.number, (!vehicle.deleted).then(|| fold(&vehicle.id)));
        let before = match self.all.get_mut(number.index()) {
            Some(known) => Some(std::mem::replace(known, vehicle)),
            None => {
                self.all.push(vehicle);
                None
            }
        };
        before.iter().for_each(|before| self.forget_id_of(before));
        self.by_id.extend(id.map(|id| (id, number)));
        before
    }

    pub(super) fn pop(&mut self) {
        if let Some(vehicle) = self.all.pop() {
            self.forget_id_of(&vehicle);
        }
    }

    /// While another process's changes are taken in, a car may have taken this one's id already.
    fn forget_id_of(&mut self, vehicle: &Vehicle) {
        if self.named(&vehicle.id) == Some(vehicle.number) {
            self.by_id.remove(&fold(&vehicle.id));
        }
    }
}
