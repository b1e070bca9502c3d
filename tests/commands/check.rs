use std::fs::{self, File};
use std::process::Output;

use serde_json::Value;

use crate::support::{fail, fleetfit, succeed};

const ONE_CAR: &str = r#"{
  "vehicles": [{"id": "Š1", "model": "Škoda"}],
  "bookings": [
    {"start_date": "2019-06-01", "days": 2, "models": ["Škoda"], "reference": "first"},
    {"start_date": "2019-06-03", "days": 1, "models": ["Škoda"]}
  ]
}"#;

/// Car B is there on the second day only, so both bookings need car A on that day.
const COUNTEREXAMPLE: &str = r#"{
  "vehicles": [
    {"id": "A", "model": "M", "retired_from": "2031-06-04"},
    {"id": "B", "model": "M", "in_service_from": "2031-06-02", "retired_from": "2031-06-03"},
    {"id": "C", "model": "N"}
  ],
  "bookings": [
    {"start_date": "2031-06-01", "days": 2, "models": ["M"]},
    {"start_date": "2031-06-02", "days": 2, "models": ["M"]},
    {"start_date": "2031-06-09", "days": 1, "models": ["N"]}
  ]
}"#;

struct Answer {
    code: i32,
    printed: String,
    complaint: String,
}

fn check(file: impl AsRef<[u8]>, options: &[&str]) -> Answer {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("fleet.json"), file).unwrap();
    let Output { status, stdout, stderr } =
        fleetfit().current_dir(&folder).args(["check", "fleet.json"]).args(options).output().unwrap();
    let [printed, complaint] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Answer { code: status.code().unwrap(), printed, complaint }
}

#[test]
fn a_feasible_document_prints_its_plan() {
    let answer = check(ONE_CAR, &[]);
    assert_eq!(answer.code, 0, "{}", answer.complaint);
    assert!(answer.printed.starts_with("Feasible."));
    let plan = "\
BOOKING  PERIOD              QUANTITY  MODELS  CARS
first    2019-06-01, 2 days  1         Škoda   Š1
#2       2019-06-03, 1 day   1         Škoda   Š1
";
    assert!(answer.printed.ends_with(plan), "{}", answer.printed);
}

#[test]
fn an_infeasible_document_exits_with_1_and_shows_the_bookings_that_clash() {
    let document = ONE_CAR.replace("06-03", "06-02");
    let answer = check(&document, &[]);
    assert_eq!(answer.code, 1);
    for part in ["Infeasible.", "2 June", "first", "#2"] {
        assert!(answer.printed.contains(part), "{}", answer.printed);
    }

    let answer = check(&document, &["--json"]);
    let json: Value = serde_json::from_str(&answer.printed).unwrap();
    assert_eq!((answer.code, json["reason"]["kind"].as_str()), (1, Some("shortage")));
}

#[test]
fn a_document_with_branches_shows_each_trip() {
    let document = r#"{
      "branches": [{"id": "LIS"}, {"id": "FAO"}],
      "routes": [{"from": "LIS", "to": "FAO", "minutes": 180, "cost": 60}],
      "vehicles": [{"id": "V1", "model": "A"}],
      "bookings": [
        {"start_date": "2031-06-01", "days": 2, "models": ["A"], "return_branch": "FAO"},
        {"start_date": "2031-06-04", "days": 1, "models": ["A"]}
      ]
    }"#;
    let plan = "\
BOOKING  PERIOD              QUANTITY  MODELS  CARS  BRANCH
#1       2031-06-01, 2 days  1         A       V1    LIS to FAO
#2       2031-06-04, 1 day   1         A       V1    LIS

CAR  TRANSFER    LEAVES BY         COST
V1   FAO to LIS  2031-06-03 21:00  60
";
    let answer = check(document, &[]);
    assert!(answer.printed.ends_with(plan), "{}{}", answer.printed, answer.complaint);
    assert_eq!(check(document.replace("06-04", "06-03"), &[]).code, 1, "there is no time to drive back");
}

#[test]
fn the_pools_method_passes_what_the_exact_one_refuses_and_says_that_it_may() {
    assert_eq!(check(COUNTEREXAMPLE, &["--method", "exact"]).code, 1);
    let answer = check(COUNTEREXAMPLE, &["--method", "pools"]);
    assert_eq!(answer.code, 0);
    assert!(answer.printed.contains("overbook"), "{}", answer.printed);
}

#[test]
fn running_out_of_time_exits_with_3() {
    let answer = check(COUNTEREXAMPLE, &["--budget-ms", "0"]);
    assert_eq!(answer.code, 3, "{}", answer.printed);
    assert!(answer.printed.starts_with("Undecided."));
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let expected = check(ONE_CAR, &[]).printed;
    for text in [ONE_CAR.to_owned(), format!("\u{feff}{}", ONE_CAR.replace('\n', "\r\n"))] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [little, big, text.into_bytes()] {
            assert_eq!(check(bytes, &[]).printed, expected);
        }
    }

    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, ONE_CAR).unwrap();
    assert_eq!(succeed(fleetfit().args(["check", "-"]).stdin(File::open(&file).unwrap())), expected.trim());
}

#[test]
fn a_broken_file_exits_with_2_and_gives_line_and_column() {
    let edit = |from: &str, to: &str| ONE_CAR.replacen(from, to, 1).into_bytes();
    let cases: [(Vec<u8>, &str); 9] = [
        (edit(r#""Škoda"}"#, r#""Škoda";}"#), "line 2, column 45: expected `,` or `}`"),
        (edit(r#""days": 2"#, r#""days": "2""#), "line 4, column 42: /bookings/0/days"),
        (edit(r#""days": 1"#, r#""days": 0"#), "line 5, column 42: /bookings/1/days"),
        (edit(r#"["Škoda"]"#, r#"["Seat"]"#), "line 4, column 56: /bookings/0/models/0"),
        (edit(r#""reference""#, r#""ref""#), "/bookings/0/ref"),
        (edit("  ]\n}", "  ]"), "line 6, column 3: EOF"),
        (b"{\n\"time_zone\": \"\x8Akoda\"}".into(), "line 2, column 15: this is not UTF-8"),
        (b" id,model\n".into(), "line 1, column 2: a fleet document is a JSON object"),
        (Vec::new(), "fleet.json is empty"),
    ];
    for (file, expected) in cases {
        let answer = check(file, &[]);
        assert_eq!((answer.code, answer.printed.as_str()), (2, ""), "{expected}");
        assert!(answer.complaint.contains(expected), "{expected:?} is not in {:?}", answer.complaint);
    }
    assert!(fail(fleetfit().args(["check", "no-such-file.json"]), 2).contains("cannot read no-such-file.json"));
}
