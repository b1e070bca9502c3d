//! One row of a file of maintenance.

use fleetfit_sheets::Field;
use fleetfit_store::Block;
use fleetfit_units::{BranchId, CarId, Period};
use fleetfit_wire::DocumentMaintenance;

use crate::Result;
use crate::files::table::File;
use crate::files::when::When;
use crate::fleet::Fleet;

/// What two blocks must share to be equal, with their branch if the row gives one.
pub type Key = (CarId, Period, Option<Box<str>>);

pub struct BlockRow {
    pub id: Option<String>,
    pub car: Option<CarId>,
    pub when: When,
    pub note: Option<Box<str>>,
    pub branch: Option<BranchId>,
    pub is_cancelled: bool,
}

impl BlockRow {
    /// `None` if the row lacks what a new block needs.
    pub fn key(&self, fleet: &Fleet) -> Option<Key> {
        Some((self.car?, self.when.or_its_day(&fleet.catalog.zone)?, self.note.clone()))
    }

    pub fn in_document(&self, fleet: &Fleet) -> DocumentMaintenance {
        let catalog = &fleet.catalog;
        let car = self.car.or_else(|| Some(fleet.block_with_id(self.id.as_deref()?)?.car));
        let block = DocumentMaintenance {
            id: self.id.clone(),
            vehicle: car.map(|car| catalog.vehicle(car).id.clone()).unwrap_or_default(),
            note: self.note.as_deref().map(Into::into),
            branch: self.branch.map(|branch| catalog.branches.id(branch)),
            ..Default::default()
        };
        self.when
            .or_its_day(&catalog.zone)
            .into_iter()
            .fold(block, |block, period| block.during(catalog.zone.show(period)))
    }

    /// The block as the row would have it.
    pub fn laid_over(&self, known: &Block, fleet: &Fleet, file: &File<Self>) -> Result<Block> {
        let (catalog, car) = (&fleet.catalog, self.car.unwrap_or(known.car));
        // In a list of jobs with one date each, a new date moves the job.
        let when = if self.car.is_some() { self.when.lasting_as(known.period, &catalog.zone)? } else { self.when };
        let [home, new_home] = [known.car, car].map(|car| catalog.vehicle(car).home);
        let is_cleared = file.update && file.has(Field::Branch) && !catalog.branches.is_deleted(known.branch);
        let usual = if known.branch == home || is_cleared { new_home } else { known.branch };
        let is_new_note =
            file.has(Field::Note) && self.note.as_deref() != known.note.as_deref().filter(|note| !note.is_empty());
        Ok(Block {
            car,
            period: when.over(known.period, &catalog.zone)?,
            note: if is_new_note { self.note.clone() } else { known.note.clone() },
            branch: self.branch.unwrap_or(usual),
            ..known.clone()
        })
    }
}
