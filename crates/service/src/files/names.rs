//! The cars and branches that cells name. A firm's other systems may know them by a plate or a name, and not by their ids.

use std::collections::HashMap;

use fleetfit_sheets::{Field, Row, is_nothing, plain};
use fleetfit_units::{BranchId, CarId, Minute};

use super::cells;
use crate::catalog::Catalog;

const ALIKE: &str = "A car's id lacks its zeros or has other punctuation, and was read as the fleet's";

pub struct Names<'a> {
    pub catalog: &'a Catalog,
    pub now: Minute,
    cars_by_outline: Unique<CarId>,
    cars_by_plate: Unique<CarId>,
    branches_by_name: Unique<BranchId>,
}

impl<'a> Names<'a> {
    pub fn new(catalog: &'a Catalog, now: Minute) -> Self {
        let cars = || catalog.vehicles().iter();
        Self {
            catalog,
            now,
            cars_by_outline: cars().map(|car| (outline(&car.id), car.number)).collect(),
            cars_by_plate: cars().filter_map(|car| Some((plain(car.plate.as_deref()?), car.number))).collect(),
            branches_by_name: catalog.branches.iter().map(|branch| (plain(&branch.name), branch.number)).collect(),
        }
    }

    /// By its id, or else by a plate or a look-alike id that only one has.
    pub fn car(&self, name: &str) -> Option<CarId> {
        let by_plate = || self.cars_by_plate.get(&plain(name));
        self.catalog.car_named(name).or_else(by_plate).or_else(|| self.cars_by_outline.get(&outline(name)))
    }

    /// The same, with a remark if that was a guess.
    pub fn car_in(&self, row: &mut Row, name: &str) -> Option<CarId> {
        let car = self.car(name)?;
        if self.catalog.car_named(name).is_none() && self.cars_by_plate.get(&plain(name)).is_none() {
            row.remark(ALIKE);
        }
        Some(car)
    }

    /// By its id, or else by a name that only one has, or by its id without its zeros.
    pub fn branch(&self, name: &str) -> Option<BranchId> {
        let branches = &self.catalog.branches;
        let bare = || branches.iter().find(|branch| lost_its_zeros(name, &branch.id)).map(|branch| branch.number);
        branches.named(name).or_else(|| self.branches_by_name.get(&plain(name))).or_else(bare)
    }

    /// A fleet with no branches passes over the cell.
    pub fn branch_in(&self, row: &mut Row, field: Field) -> Option<BranchId> {
        if self.catalog.branches.is_empty() && field.holds_branches() {
            return None;
        }
        let name = row.text(field)?;
        match self.branch(&name) {
            None if !is_nothing(&name) || !field.holds_branches() => {
                cells::check(row, field, self.catalog.branches.known("", &name))
            }
            branch => branch,
        }
    }
}

/// Equal for names that differ only in spaces, punctuation, accents or leading zeros.
pub fn outline(name: &str) -> String {
    plain(name).trim_start_matches('0').into()
}

/// What a spreadsheet makes of a number with leading zeros. `None` for any other name.
pub fn without_zeros(name: &str) -> Option<&str> {
    let is_padded = name.len() > 1 && name.starts_with('0') && name.bytes().all(|byte| byte.is_ascii_digit());
    is_padded.then(|| &name[name.len() - name.trim_start_matches('0').len().max(1)..])
}

pub fn lost_its_zeros(name: &str, known: &str) -> bool {
    without_zeros(known) == Some(name)
}

/// A map that knows nothing of a key that it was given twice, or of an empty one.
pub struct Unique<T>(HashMap<String, Option<T>>);

impl<T: Clone> Unique<T> {
    pub fn get(&self, key: &str) -> Option<T> {
        self.0.get(key)?.clone()
    }
}

impl<T> FromIterator<(String, T)> for Unique<T> {
    fn from_iter<I: IntoIterator<Item = (String, T)>>(pairs: I) -> Self {
        let mut map = HashMap::new();
        for (key, value) in pairs.into_iter().filter(|(key, _)| !key.is_empty()) {
            map.entry(key).and_modify(|known| *known = None).or_insert(Some(value));
        }
        Self(map)
    }
}
