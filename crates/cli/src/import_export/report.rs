//! An import's answer, as a person would read it.

use fleetfit_wire::{Day, Document, FieldChange, FileReport, FileRow, GivenPeriod, Imported, Problem, Time};

use crate::output::{printable, table, table_with_branches, trip};

/// `--json` gives them all.
const ROWS_SHOWN: usize = 50;

pub fn table_import(report: &FileReport, dry_run: bool) -> String {
    let columns = report.file.columns.iter().map(|(field, header)| [field.clone(), header.clone()]);
    let kind = report.file.kind.map(|kind| format!("Read as {}.", kind.name()));
    let mut parts: Vec<_> = kind.into_iter().chain([table(["FIELD", "READ FROM"], columns)]).collect();
    if !report.ignored_columns.is_empty() {
        parts.push(format!("Not read: {}", printable(&report.ignored_columns.join(", "))));
    }
    if let Some(rows) = report.rows.as_ref().filter(|rows| !rows.is_empty()) {
        parts.push(preview(&rows[..rows.len().min(ROWS_SHOWN)]) + &more(rows.len()));
    }
    if let Some(changes) = report.changes.as_ref().filter(|changes| !changes.is_empty()) {
        let lines = changes.iter().take(ROWS_SHOWN).flat_map(|change| {
            change.fields.iter().cloned().map(|FieldChange { field, old, new }| {
                [change.row.to_string(), change.name.clone(), field, old.unwrap_or_default(), new.unwrap_or_default()]
            })
        });
        parts.push(table(["ROW", "CHANGES", "FIELD", "FROM", "TO"], lines) + &more(changes.len()));
    }
    if !report.skipped.is_empty() {
        let skipped = report.skipped.iter().map(|row| (row.row, row.column.as_deref(), row.detail.as_str()));
        parts.push(format!("Skipped:\n{}", by_row(skipped)));
    }
    if !report.warnings.is_empty() {
        let lines: Vec<_> = report.warnings.iter().map(|warning| format!("warning: {}", as_flags(warning))).collect();
        parts.push(lines.join("\n"));
    }
    let (created, unchanged, skipped) = (report.created, report.unchanged, report.skipped.len());
    let updated = if report.updated > 0 { format!("{} updated, ", report.updated) } else { String::new() };
    parts.push(match dry_run {
        true => format!("Dry run: {created} would be created, {updated}{unchanged} unchanged, {skipped} skipped."),
        false => format!("{created} created, {updated}{unchanged} unchanged, {skipped} skipped."),
    });
    parts.join("\n\n")
}

pub fn document_import(document: &Document, imported: &Imported, dry_run: bool) -> String {
    let Imported { vehicles, maintenance, bookings, .. } = imported;
    let verb = if dry_run { "Dry run: would add" } else { "Added" };
    let counts = [
        (document.branches.len(), "branches"),
        (document.routes.len(), "routes"),
        (document.transfers.len(), "transfers"),
    ];
    let others: Vec<_> =
        counts.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!("{count} {what}, ")).collect();
    let others = others.concat();
    format!("{verb} {others}{vehicles} vehicles, {maintenance} blocks of maintenance and {bookings} bookings.")
}

pub fn problem(problem: &Problem) -> String {
    let (in_rows, others): (Vec<_>, Vec<_>) = problem.errors.iter().partition(|error| error.row.is_some());
    if in_rows.is_empty() {
        return as_flags(others.first().map_or(&problem.detail, |error| &error.detail));
    }
    let errors = in_rows.iter().map(|error| (error.row.unwrap_or(0), error.column.as_deref(), error.detail.as_str()));
    let mut lines =
        vec!["Nothing was stored. Mend these rows, or leave them out with --skip-invalid.".into(), by_row(errors)];
    lines.extend(others.iter().map(|error| as_flags(&error.detail)));
    lines.join("\n\n")
}

fn by_row<'a>(faults: impl ExactSizeIterator<Item = (u32, Option<&'a str>, &'a str)>) -> String {
    let rest = more(faults.len());
    let cells = |(row, column, detail): (u32, Option<&str>, &str)| {
        [row.to_string(), column.unwrap_or_default().to_owned(), as_flags(detail)]
    };
    table(["ROW", "COLUMN", "WHY"], faults.take(ROWS_SHOWN).map(cells)) + &rest
}

fn more(rows: usize) -> String {
    match rows.saturating_sub(ROWS_SHOWN) {
        0 => String::new(),
        more => format!("\nAnd {more} more, which --json lists."),
    }
}

/// The service names its options as a query spells them.
fn as_flags(message: &str) -> String {
    let options = [
        ("`column.", "`--column "),
        ("`status.", "`--status "),
        ("`update`", "`--update`"),
        ("`date_order`", "`--date-order`"),
        ("`encoding`", "`--encoding`"),
        ("`sheet`", "`--sheet`"),
        ("`skip_invalid`", "`--skip-invalid`"),
    ];
    options.iter().fold(printable(message), |message, (query, flag)| message.replace(query, flag))
}

fn preview(rows: &[FileRow]) -> String {
    let day = |day: Option<Day>| day.map(|day| day.to_string()).unwrap_or_default();
    let list = |names: &Option<Vec<String>>| names.as_deref().unwrap_or_default().join(" | ");
    let (mut vehicles, mut blocks, mut bookings) = (Vec::new(), Vec::new(), Vec::new());
    let (mut branches, mut routes) = (Vec::new(), Vec::new());
    for row in rows.iter().cloned() {
        match row {
            FileRow::Vehicle(car) => {
                let branch = match (car.home_branch, car.branch) {
                    (Some(home), Some(at)) if home != at => format!("{home}, now at {at}"),
                    (home, at) => home.or(at).unwrap_or_default(),
                };
                vehicles.push([
                    car.id,
                    car.model,
                    car.plate.unwrap_or_default(),
                    day(car.in_service_from),
                    day(car.retired_from),
                    branch,
                ]);
            }
            FileRow::Maintenance(block) => {
                let [start, end] = edges(block.period());
                blocks.push([
                    block.vehicle,
                    start,
                    end,
                    block.note.unwrap_or_default(),
                    block.branch.unwrap_or_default(),
                ]);
            }
            FileRow::Branch(branch) => branches.push([branch.id, branch.name.unwrap_or_default()]),
            FileRow::Route(route) => {
                routes.push([route.from, route.to, route.minutes.to_string(), route.cost.to_string()])
            }
            FileRow::Booking(booking) => {
                let [start, end] = edges(booking.period());
                let quantity = booking.quantity.unwrap_or(1).to_string();
                let cars = list(&booking.vehicles) + if booking.pinned == Some(true) { " (pinned)" } else { "" };
                let status = booking.status.map_or("", |status| status.name()).to_owned();
                let models = list(&booking.models);
                let branch = trip(booking.pickup_branch.as_deref(), booking.return_branch.as_deref());
                let reference = booking.reference.unwrap_or_default();
                bookings.push([reference, start, end, quantity, models, cars, status, branch]);
            }
        }
    }
    match rows.first() {
        Some(FileRow::Vehicle(_)) => {
            table_with_branches(["ID", "MODEL", "PLATE", "IN SERVICE FROM", "RETIRED FROM", "BRANCH"], vehicles)
        }
        Some(FileRow::Maintenance(_)) => table_with_branches(["VEHICLE", "FROM", "BACK AT", "NOTE", "BRANCH"], blocks),
        Some(FileRow::Branch(_)) => table(["ID", "NAME"], branches),
        Some(FileRow::Route(_)) => table(["FROM", "TO", "MINUTES", "COST"], routes),
        _ => table_with_branches(
            ["REFERENCE", "FROM", "BACK AT", "QUANTITY", "MODELS", "CARS", "STATUS", "BRANCH"],
            bookings,
        ),
    }
}

fn edges(period: GivenPeriod) -> [String; 2] {
    let local = |Time(time): &Time| time.get(.."2031-06-01T10:00".len()).unwrap_or(time).replace('T', " ");
    [period.starts_at, period.ends_at].map(|edge| edge.map(local).unwrap_or_default())
}
