//! The columns that name branches. A fleet with no branches takes a file that has them, and passes over their cells.

use fleetfit_sheets::{Field, Kind, Row, Sheet};
use fleetfit_units::BranchId;

use super::cells;
use crate::catalog::Branches;
use crate::text::{fold, quoted};

pub fn read(row: &mut Row, field: Field, branches: &Branches) -> Option<BranchId> {
    if branches.is_empty() {
        return None;
    }
    let id = row.text(field)?;
    cells::check(row, field, branches.known("", &id))
}

/// A warning, if only one of the file and the fleet has several places.
pub fn mismatch(sheet: &Sheet, kind: Kind, branches: &Branches) -> Option<String> {
    let columns: Vec<_> = sheet.columns.iter().filter(|column| column.field.holds_branches()).collect();
    if columns.is_empty() {
        let field = match kind {
            Kind::Vehicles => Field::HomeBranch,
            Kind::Bookings => Field::PickupBranch,
            // It is at each car's home, which is seldom a surprise.
            Kind::Maintenance => return None,
        };
        let (field, default) = (field.name(), quoted(&branches.id(branches.default_branch())));
        return (branches.len() > 1).then(|| {
            format!("No column gives a branch, so every new row is at {default}. `column.{field}` names one.")
        });
    }
    if !branches.is_empty() {
        return None;
    }
    let places_in = |row: Row| -> Vec<String> {
        columns.iter().filter_map(|column| row.peek(column.field)).map(str::to_owned).collect()
    };
    let mut places = sheet.rows().flat_map(places_in);
    let first = places.next()?;
    let other = places.find(|place| fold(place) != fold(&first))?;
    let headers: Vec<_> = columns.iter().map(|column| quoted(&column.header)).collect();
    Some(format!(
        "There are several places under {}, such as {} and {}. The fleet has no branches, so all are taken as one place.",
        headers.join(" and "),
        quoted(&first),
        quoted(&other),
    ))
}
