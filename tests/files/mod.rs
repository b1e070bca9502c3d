//! Importing and exporting spreadsheets. The ways in which a file can be saved are tested in crates/sheets.

mod bookings;
mod branches;
mod commands;
mod libreoffice;
mod maintenance;
mod other_systems;
mod round_trip;
mod statuses;
mod updates;
mod vehicles;

use serde_json::{Value, json};

use crate::support::{App, Client, Response};

const VEHICLES: &str = include_str!("../../examples/files/vehicles.csv");
const MAINTENANCE: &str = include_str!("../../examples/files/maintenance.csv");
const BOOKINGS: &str = include_str!("../../examples/files/bookings.csv");
const SAMPLES: [(&str, &str); 3] = [("vehicles", VEHICLES), ("maintenance", MAINTENANCE), ("bookings", BOOKINGS)];

/// `kind` may have a query.
#[track_caller]
fn import(fleet: &Client, kind: &str, file: impl AsRef<[u8]>) -> Response {
    fleet.send_bytes("POST", &format!("/import/{kind}"), "application/octet-stream", file.as_ref())
}

/// Created, unchanged, and the numbers of the rows skipped.
#[track_caller]
fn outcome(response: Response) -> (u64, u64, Vec<u64>) {
    let report = response.expect(200);
    let skipped = items(&report["skipped"]).iter().map(|skipped| skipped["row"].as_u64().unwrap()).collect();
    (report["created"].as_u64().unwrap(), report["unchanged"].as_u64().unwrap(), skipped)
}

/// Created, updated and unchanged.
#[track_caller]
fn update(fleet: &Client, kind: &str, file: impl AsRef<[u8]>) -> [u64; 3] {
    let report = import(fleet, &format!("{kind}?update=true"), file).expect(200);
    ["created", "updated", "unchanged"].map(|count| report[count].as_u64().unwrap())
}

#[track_caller]
fn warnings(response: Response) -> String {
    items(&response.expect(200)["warnings"])
        .iter()
        .map(|warning| warning.as_str().unwrap())
        .collect::<Vec<_>>()
        .join(" ")
}

#[track_caller]
fn by_reference(fleet: &Client, reference: &str) -> Value {
    fleet.list(&format!("/bookings?reference={reference}")).pop().unwrap()
}

/// These fields of each record at a path.
#[track_caller]
fn listed(fleet: &Client, path: &str, fields: &[&str]) -> Value {
    fleet.list(path).iter().map(|record| fields.iter().map(|&field| record[field].clone()).collect::<Value>()).collect()
}

/// The row and the column of each error.
#[track_caller]
fn faults(response: Response) -> Value {
    let problem = response.expect_problem(422, "invalid");
    items(&problem["errors"]).iter().map(|error| json!([error["row"], error["column"]])).collect()
}

#[track_caller]
fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is not a list"))
}

#[track_caller]
fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    assert!(parts.iter().all(|part| text.contains(part)), "{text} lacks one of {parts:?}");
}

#[test]
fn the_samples_import_once_however_often_they_are_sent() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "lisbon", "time_zone": "Europe/Lisbon"}), &[]);
    for ((kind, sample), rows) in SAMPLES.into_iter().zip([6, 3, 5]) {
        let events = fleet.list("/events").len();
        let preview = import(&fleet, &format!("{kind}?dry_run=true"), sample).expect(200);
        assert_eq!((&preview["created"], items(&preview["rows"]).len()), (&json!(rows), rows as usize));
        assert_eq!((fleet.list(&format!("/{kind}")).len(), fleet.list("/events").len()), (0, events));

        assert_eq!(outcome(import(&fleet, kind, sample)), (rows, 0, vec![]));
        assert_eq!(outcome(import(&fleet, kind, sample)), (0, rows, vec![]));
        assert_eq!(fleet.list(&format!("/{kind}")).len(), rows as usize);
    }
}

#[test]
fn what_is_no_table_is_refused_by_name() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    assert_says(import(&fleet, "vehicles", "%PDF-1.7\n").expect_problem(400, "malformed"), &["a PDF"]);
    assert_says(import(&fleet, "vehicles", "").expect_problem(400, "malformed"), &["empty"]);
    assert_says(import(&fleet, "vehicles", "V1,CDMR").expect_problem(422, "invalid"), &["No header", "column.id"]);
    import(&fleet, "drivers", VEHICLES).expect_problem(404, "not_found");
    import(&fleet, "vehicles?dryrun=true", VEHICLES).expect_problem(422, "invalid");
    fleet.get("/export/vehicles?format=pdf").expect_problem(422, "invalid");

    // The unpacked size of the last part, in the archive's directory.
    let mut workbook = fleet.get("/export/vehicles?format=xlsx").bytes;
    let entry = workbook.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    workbook[entry + 24..entry + 28].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    assert_says(import(&fleet, "vehicles", workbook).expect_problem(413, "too_large"), &["256 MiB"]);
    assert_eq!(fleet.list("/vehicles").len(), 0);
}

#[test]
fn a_retry_gets_the_first_answer_and_a_dry_run_spends_no_key() {
    let app = App::start();
    let fleet = app.fleet(&[]).with_header("Idempotency-Key", "first");
    import(&fleet, "vehicles?dry_run=true", VEHICLES).expect(200);
    for _ in 0..2 {
        assert_eq!(outcome(import(&fleet, "vehicles", VEHICLES)), (6, 0, vec![]));
    }
    import(&fleet, "vehicles", "id,model\nA,B").expect_problem(422, "idempotency_mismatch");
}
