//! What the fleet's own names show of a file's columns: places that would be lost, and a better column for a field.

use fleetfit_sheets::{Field, Kind, Row, Sheet, Unread, is_nothing};

use super::names::Names;
use crate::text::{fold, quoted};

/// Warnings of places that the file gives and the import does not take.
pub fn about_places(sheet: &Sheet, names: &Names) -> Vec<String> {
    let Some(field) = branch_field(sheet) else { return Vec::new() };
    if names.catalog.branches.is_empty() {
        let several = |column: &&Unread| column.names_places() && column.values.len() > 1;
        let unread =
            sheet.unread.iter().filter(several).map(|it| pooled(&quoted(it.header()), &it.values[0], &it.values[1]));
        return several_places_read(sheet).into_iter().chain(unread).collect();
    }
    // A branch may be called 1, and so may anything.
    let is_branch = |column: &Unread, name: &str| {
        names.branch(name).is_some() && (column.names_places() || name.parse::<u32>().is_err())
    };
    let lacks_one = sheet.header(field).is_none();
    let doubtful =
        |column: &&Unread| column.mostly(|name| is_branch(column, name)) || (lacks_one && column.names_places());
    let warning = |column: &Unread| {
        let (header, example) = (quoted(column.header()), quoted(&column.values[0]));
        format!(
            "{header} was not read, though it names places, such as {example}. To read it, set {}.",
            column.option_for(field)
        )
    };
    sheet.unread.iter().filter(doubtful).map(warning).collect()
}

/// A warning for a file that adds rows to a fleet with several branches, and names none.
pub fn about_no_branch(sheet: &Sheet, names: &Names) -> Option<String> {
    let branches = &names.catalog.branches;
    // Maintenance is at each car's home, which is seldom a surprise.
    let field = branch_field(sheet).filter(|_| sheet.kind != Kind::Maintenance && branches.len() > 1)?.name();
    let default = quoted(&branches.id(branches.default_branch()));
    (!sheet.columns().iter().any(|column| column.field.holds_branches()))
        .then(|| format!("No column gives a branch, so every new row is at {default}. `column.{field}` names one."))
}

/// For each field whose column has none of the fleet's names while another column has: the advice to read that one.
pub fn better_columns(sheet: &Sheet, names: &Names) -> Vec<(Field, String)> {
    let advice = |field: Field| {
        let is_known = |name: &str| match field {
            Field::Models => names.catalog.model_named(name).is_some(),
            _ => names.car(name).is_some(),
        };
        let mut read = sheet.rows().filter_map(|row| row.peek(field)).take(100).peekable();
        if read.peek().is_none() || read.any(|cell| cell.split(['|', ';', ',']).chain([cell]).any(is_known)) {
            return None;
        }
        let better =
            sheet.unread.iter().filter(|column| column.mostly(is_known)).max_by_key(|column| column.values.len())?;
        let (header, option) = (quoted(better.header()), better.option_for(field));
        Some((
            field,
            format!("{header} has the names that the fleet knows. To read `{}` from it, set {option}.", field.name()),
        ))
    };
    [Field::Vehicle, Field::Vehicles, Field::Models].into_iter().filter_map(advice).collect()
}

/// The first of the kind's fields for a branch that has no column, or else its last.
fn branch_field(sheet: &Sheet) -> Option<Field> {
    let mut fields = sheet.kind.fields().iter().copied().filter(|field| field.holds_branches());
    fields.clone().find(|&field| sheet.header(field).is_none()).or_else(|| fields.next_back())
}

fn several_places_read(sheet: &Sheet) -> Option<String> {
    let columns: Vec<_> = sheet.columns().iter().filter(|column| column.field.holds_branches()).collect();
    let places_in =
        |row: Row| -> Vec<String> { columns.iter().filter_map(|it| row.peek(it.field)).map(Into::into).collect() };
    let mut places = sheet.rows().flat_map(places_in).filter(|place| !is_nothing(place));
    let first = places.next()?;
    let other = places.find(|place| fold(place) != fold(&first))?;
    let headers: Vec<_> = columns.iter().map(|column| quoted(&column.header)).collect();
    Some(pooled(&headers.join(" and "), &first, &other))
}

fn pooled(headers: &str, first: &str, other: &str) -> String {
    let (first, other) = (quoted(first), quoted(other));
    format!(
        "There are several places under {headers}, such as {first} and {other}. The fleet has no branches, so all are taken \
         as one place."
    )
}
