//! Reads the samples in examples/files as they are, and as people and programs would have saved them.

mod dates;
mod headers;
mod refusals;
mod saved_as_text;
mod saved_as_workbook;
mod written;

use fleetfit_sheets::{Field, Kind, Options, Row, Sheet, Unreadable, Until};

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
    let show = |mut row: Row| {
        let values: Vec<_> = kind.fields().iter().filter_map(|&field| value(&mut row, field)).collect();
        let errors: Vec<_> = (row.finish().iter())
            .map(|error| format!("row {} {}: {}", error.row, error.field.map_or("", Field::name), error.detail))
            .collect();
        if errors.is_empty() { values.join(" / ") } else { errors.join("\n") }
    };
    sheet.rows().map(show).collect()
}

fn rows_of(kind: Kind, file: impl AsRef<[u8]>) -> Vec<String> {
    rows(kind, &read(kind, file).unwrap())
}

fn value(row: &mut Row, field: Field) -> Option<String> {
    match field {
        Field::Start => row.span().map(|span| match span.until {
            Until::End(end) => format!("{} to {end}", span.start),
            Until::Days(days) => format!("{} for {days}", span.start),
        }),
        Field::End | Field::Days | Field::StartTime | Field::EndTime => None,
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
            "01035 / CDMR / 2024-03-18",
            "01036 / CDMR / 2024-03-18",
            "01102 / CDMR / 2025-05-02 / 2033-01-31",
            "02001 / IDAR / 2025-05-02",
            "02002 / IDAR",
            "V7 / Škoda Octavia / 2025-11-24",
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
