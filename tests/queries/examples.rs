//! The paper's cases in examples/, through `fleetfit check`.

use serde_json::{Value, json};

use super::items;
use crate::support::fleetfit;

/// The exit code and the answer.
fn check(example: &str, method: &str) -> (i32, Value) {
    let path = format!("{}/../../examples/{example}.json", env!("CARGO_MANIFEST_DIR"));
    let output = fleetfit().args(["check", &path, "--json", "--method", method]).output().unwrap();
    let answer = serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"));
    (output.status.code().unwrap(), answer)
}

/// Each booking's cars, in order of name.
fn cars(answer: &Value) -> Value {
    let sorted = |booking: &Value| {
        let mut cars: Vec<_> = items(&booking["vehicles"]).iter().map(|car| car.as_str().unwrap().to_owned()).collect();
        cars.sort();
        cars
    };
    items(&answer["bookings"]).iter().map(sorted).collect()
}

#[test]
fn case_8_1_gives_the_flexible_booking_the_model_that_is_left() {
    let (code, answer) = check("case-8-1", "exact");
    assert_eq!((code, cars(&answer)), (0, json!([["I1"], ["C1", "C2"], ["C1", "C2", "I1"]])));
    assert_eq!(check("case-8-1", "pools").0, 0);
}

#[test]
fn case_8_2_is_refused_though_each_day_alone_would_fit() {
    for method in ["exact", "pools"] {
        let (code, Value::Object(answer)) = check("case-8-2", method) else { panic!("an answer is an object") };
        let reason = &answer["reason"];
        assert_eq!((code, &reason["kind"], &reason["requests"]), (1, &json!("no_same_car"), &json!([0, 1, 2])));
        assert_eq!((&reason["start_date"], &reason["days"]), (&json!("2031-06-01"), &json!(3)));
    }
}

#[test]
fn case_8_3_keeps_the_one_car_that_spans_both_days_for_the_booking_that_does() {
    let (code, answer) = check("case-8-3", "exact");
    assert_eq!((code, cars(&answer)), (0, json!([["S1"], ["S2"], ["S3"]])));
    assert_eq!(check("case-8-3", "pools").0, 0);
}

#[test]
fn the_counterexample_passes_equation_12_and_has_no_plan() {
    let (code, answer) = check("counterexample", "pools");
    assert_eq!((code, &answer["bookings"]), (0, &Value::Null));
    assert!(answer["detail"].as_str().unwrap().contains("overbook"), "{answer}");

    let (code, answer) = check("counterexample", "exact");
    let reason = &answer["reason"];
    assert_eq!((code, &reason["kind"], &reason["requests"]), (1, &json!("no_same_car"), &json!([0, 1])));
}
