//! Reads the samples in examples/files as they are, and as people and programs would have saved them.

mod dates;
mod garbled;
mod headers;
mod kinds;
mod meanings;
mod other_workbooks;
mod refusals;
mod saved_as_text;
mod saved_as_workbook;
mod written;

use fleetfit_sheets::{CellError, Field, Kind, Options, Reading, Row, Sheet, Unreadable, Until};

const VEHICLES: &str = include_str!("../../../../examples/files/vehicles.csv");
const MAINTENANCE: &str = include_str!("../../../../examples/files/maintenance.csv");
const BOOKINGS: &str = include_str!("../../../../examples/files/bookings.csv");
const SAMPLES: [(Kind, &str); 3] =
    [(Kind::Vehicles, VEHICLES), (Kind::Maintenance, MAINTENANCE), (Kind::Bookings, BOOKINGS)];

fn options() -> Options {
    Options::new(2031)
}

fn read(kind: Kind, file: impl AsRef<[u8]>) -> Result<Sheet, Unreadable> {
    Sheet::read(file.as_ref(), kind, &options())
}

fn refusal(kind: Kind, file: impl AsRef<[u8]>) -> String {
    read(kind, file).unwrap_err().to_string()
}

/// Each row's values, or else its errors.
fn rows(kind: Kind, sheet: &Sheet) -> Vec<String> {
    let values = |row: &mut Row| Some(kind.fields().iter().filter_map(|&field| value(row, field)).collect::<Vec<_>>());
    let fault =
        |error: CellError| format!("row {} {}: {}", error.row, error.field.map_or("", Field::name), error.detail);
    let show = |reading: Reading<Vec<String>>| match reading.value {
        Ok(values) => values.join(" / "),
        Err(errors) => errors.into_iter().map(fault).collect::<Vec<_>>().join("\n"),
    };
    sheet.read_rows(values).map(show).collect()
}

fn warnings(kind: Kind, file: impl AsRef<[u8]>) -> String {
    read(kind, file).unwrap().warnings.join(" ")
}

fn pairs(pairs: &[(&str, &str)]) -> Vec<(String, String)> {
    pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect()
}

fn rows_of(kind: Kind, file: impl AsRef<[u8]>) -> Vec<String> {
    rows(kind, &read(kind, file).unwrap())
}

fn value(row: &mut Row, field: Field) -> Option<String> {
    match field {
        Field::Start => row.span().and_then(|span| match (span.start?, span.until) {
            (start, Some(Until::End(end))) => Some(format!("{start} to {end}")),
            (start, Some(Until::Days(days))) => Some(format!("{start} for {days}")),
            (start, None) => Some(start.to_string()),
        }),
        Field::End | Field::Days | Field::StartTime | Field::EndTime | Field::Hours => None,
        Field::Cancelled | Field::Retired | Field::InService => None,
        Field::Status => row.status().map(Into::into),
        Field::Minutes => row.minutes().map(|minutes| minutes.to_string()),
        Field::Cost => row.amount(field).map(|cost| cost.to_string()),
        Field::InServiceFrom | Field::RetiredFrom => row.date(field).map(|date| date.to_string()),
        Field::Quantity => row.count(field).map(|count| count.to_string()),
        Field::Pinned => row.flag(field).map(|flag| flag.to_string()),
        _ => row.text(field),
    }
}

fn cells(sample: &str) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(sample.as_bytes());
    reader.into_deserialize().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_says(text: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| text.contains(part)), "{text:?} lacks one of {parts:?}");
}

#[test]
fn the_samples_read_as_written() {
    assert_eq!(
        rows_of(Kind::Vehicles, VEHICLES),
        [
            "01035 / CDMR / AA-41-QT / 2024-03-18",
            "01036 / CDMR / AB-07-LM / 2024-03-18",
            "01102 / CDMR / BC-93-ZE / 2025-05-02 / 2033-01-31",
            "02001 / IDAR / BD-15-HX / 2025-05-02",
            "02002 / IDAR / BF-62-PA",
            "V7 / Škoda Octavia / BG-28-RN / 2025-11-24",
        ]
    );
    assert_eq!(
        rows_of(Kind::Maintenance, MAINTENANCE),
        [
            "01035 / 2031-06-16 to 2031-06-17 / Brakes, front and rear",
            "02001 / 2031-06-05 for 1 / Annual inspection",
            "V7 / 2031-06-13 08:30 to 2031-06-13 12:00 / Tyres at Müller's",
        ]
    );
    assert_eq!(
        rows_of(Kind::Bookings, BOOKINGS),
        [
            "2031-06-01 to 2031-06-03 / CDMR|IDAR / 2 / WEB-1041",
            "2031-06-02 10:00 to 2031-06-13 16:30 / IDAR / 1 / WEB-1042",
            "2031-06-14 to 2031-06-20 / Škoda Octavia / 1 / Café Aurora / V7 / true",
            "2031-06-21 to 2031-06-22 / CDMR / 1",
            "2031-06-21 to 2031-06-22 / CDMR / 1",
        ]
    );
}
