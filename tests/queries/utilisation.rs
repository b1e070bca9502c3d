//! How the cars' time is spent. The simulation counts it again minute by minute.

use serde_json::{Value, json};

use super::{but, fields};
use crate::support::{App, Client, id, request};

/// The key, and the car-days owned, in maintenance, rented, idle and turned down.
#[track_caller]
fn figures(fleet: &Client, query: &str) -> Value {
    let rows = fleet.list(&format!("/utilisation?{query}"));
    fields(&rows, &["key", "owned", "maintenance", "rented", "idle", "turned_down"])
}

#[test]
fn the_figures_are_the_same_before_and_after_the_bookings_have_left_memory() {
    let mut app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN"), ("S", "SUV"), ("Gone", "BUS")]);
    fleet.delete("/vehicles/Gone").expect(204);
    fleet.patch("/vehicles/B", json!({"in_service_from": "2031-06-03", "retired_from": "2031-06-09"})).expect(200);
    fleet.book("2031-05-30", 6, &["VAN"]);
    fleet
        .post("/bookings", json!({"starts_at": "2031-06-03T06:00", "ends_at": "2031-06-03T18:00", "vehicles": ["B"]}))
        .expect(201);
    let cancelled = fleet.book("2031-06-05", 2, &["SUV"]);
    fleet.post_empty(&format!("/bookings/{}/cancel", id(&cancelled))).expect(200);
    for date in ["2031-06-06", "2031-06-07"] {
        fleet.post("/maintenance", json!({"vehicle": "A", "start_date": date, "days": 2})).expect(201);
    }
    let too_many = but(&request("2031-06-09", 5, &["SUV", "VAN"]), json!({"quantity": 3}));
    fleet.post("/bookings", too_many).expect_problem(409, "infeasible");

    for time in ["2031-05-02T00:00Z", "2031-06-04T00:00Z", "2031-06-11T00:00Z", "2031-09-01T00:00Z"] {
        app.set_time(time);
        for _ in 0..2 {
            let by_model = json!([["VAN", 16.0, 3.0, 4.5, 8.5, 0.0], ["SUV", 10.0, 0.0, 0.0, 10.0, 6.0]]);
            assert_eq!(figures(&fleet, "start_date=2031-06-01&days=10"), by_model, "at {time}");
            let by_vehicle = json!([
                ["A", 10.0, 3.0, 4.0, 3.0, 0.0],
                ["B", 6.0, 0.0, 0.5, 5.5, 0.0],
                ["S", 10.0, 0.0, 0.0, 10.0, 0.0]
            ]);
            assert_eq!(figures(&fleet, "start_date=2031-06-01&days=10&by=vehicle"), by_vehicle, "at {time}");
            app.restart();
        }
    }
}

#[test]
fn a_swap_shares_a_rental_between_its_cars_and_rented_time_is_not_maintenance() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN")]);
    let booking =
        fleet.post("/bookings", json!({"start_date": "2031-06-01", "days": 4, "vehicles": ["A"]})).expect(201);
    let step = |time, step: &str, body| {
        app.set_time(time);
        fleet.post(&format!("/bookings/{}/{step}", id(&booking)), body).expect(200);
    };
    step("2031-06-01T00:00Z", "pickup", json!({}));
    fleet
        .post("/maintenance", json!({"vehicle": "A", "start_date": "2031-06-02", "days": 2, "force": true}))
        .expect(201);
    step("2031-06-02T12:00Z", "swap", json!({"vehicle": "A"}));
    step("2031-06-05T06:00Z", "return", json!({}));
    for time in ["2031-06-06T00:00Z", "2031-09-01T00:00Z"] {
        app.set_time(time);
        let expected = json!([["A", 10.0, 1.5, 1.5, 7.0, 0.0], ["B", 10.0, 0.0, 2.75, 7.25, 0.0]]);
        assert_eq!(figures(&fleet, "start_date=2031-06-01&days=10&by=vehicle"), expected, "at {time}");
    }
}

#[test]
fn time_counts_under_the_branch_where_the_car_is_or_was_picked_up() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    fleet.add_branches(&["LIS", "FAO"], &[("LIS", "FAO", 360, 60)]);
    let trip = |date, from, to| but(&request(date, 2, &["VAN"]), json!({"pickup_branch": from, "return_branch": to}));
    fleet.post("/bookings", trip("2031-06-02", "LIS", "FAO")).expect(201);
    fleet.post("/bookings", trip("2031-06-03", "FAO", "LIS")).expect_problem(409, "infeasible");
    // It is driven back for this, and arrives as it starts.
    fleet.post("/maintenance", json!({"vehicle": "A", "start_date": "2031-06-08", "days": 1})).expect(201);
    fleet.post("/bookings", trip("2031-07-01", "LIS", "FAO")).expect(201);

    for time in
        ["2031-05-02T00:00Z", "2031-06-03T00:00Z", "2031-06-07T20:00Z", "2031-06-13T00:00Z", "2031-09-01T00:00Z"]
    {
        app.set_time(time);
        let (lisbon, faro) = (json!(["LIS", 6.0, 1.0, 2.0, 3.0, 0.0]), json!(["FAO", 4.0, 0.0, 0.0, 4.0, 2.0]));
        assert_eq!(figures(&fleet, "start_date=2031-06-01&days=10&by=branch"), json!([lisbon, faro]), "at {time}");
        assert_eq!(figures(&fleet, "start_date=2031-06-01&days=10&by=branch&branch=fao"), json!([faro]));
        assert_eq!(
            figures(&fleet, "start_date=2031-06-01&days=10&branch=FAO"),
            json!([["VAN", 4.0, 0.0, 0.0, 4.0, 2.0]])
        );
        let standing = figures(&fleet, "start_date=2031-06-20&days=1&by=branch");
        assert_eq!((&standing[0][1], &standing[1][1]), (&json!(1.0), &json!(0.0)), "at {time}");
    }
}

#[test]
fn intervals_follow_the_calendar_and_a_date_is_one_day_however_long() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "time_zone": "Europe/Lisbon"}), &[("A", "VAN"), ("S", "SUV")]);
    // The clocks go back on Sunday 26 October.
    fleet.book("2031-10-25", 9, &["VAN"]);
    let vans = |query: &str| {
        let rows = fleet.list(&format!("/utilisation?{query}"));
        fields(&rows[..rows.len() / 2], &["start_date", "days", "owned", "rented"])
    };
    let weeks = json!([["2031-10-24", 3, 3.0, 2.0], ["2031-10-27", 7, 7.0, 7.0], ["2031-11-03", 2, 2.0, 0.0]]);
    assert_eq!(vans("start_date=2031-10-24&days=12&interval=week"), weeks);
    assert_eq!(vans("start_date=2031-10-24&days=12&interval=week&limit=2"), weeks);
    let months = json!([["2031-10-24", 8, 8.0, 7.0], ["2031-11-01", 4, 4.0, 2.0]]);
    assert_eq!(vans("start_date=2031-10-24&days=12&interval=month"), months);
    let days = json!([["2031-10-25", 1, 0.25, 0.25], ["2031-10-26", 1, 1.0, 1.0], ["2031-10-27", 1, 0.5, 0.5]]);
    assert_eq!(vans("starts_at=2031-10-25T18:00&ends_at=2031-10-27T12:00&interval=day"), days);
}

#[test]
fn a_file_has_the_same_rows_and_runs_no_name_as_a_formula() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "=1+1")]);
    fleet
        .post("/bookings", json!({"starts_at": "2031-06-01T06:00", "ends_at": "2031-06-01T18:00", "vehicles": ["A"]}))
        .expect(201);
    let file = |format: &str| fleet.get(&format!("/utilisation?start_date=2031-06-01&days=2&format={format}"));
    let csv = file("csv");
    assert_eq!(csv.header("Content-Disposition"), Some("attachment; filename=\"utilisation.csv\""));
    assert_eq!(
        csv.text(),
        "key,start_date,days,owned,maintenance,rented,idle,turned_down\r\n'=1+1,2031-06-01,2,2,0,0.5,1.5,0\r\n"
    );

    // An import reads any workbook, so it shows what this one's cells hold.
    let as_vehicles =
        "/import/vehicles?dry_run=true&column.id=rented&column.model=key&column.in_service_from=start_date";
    let read = fleet.send_bytes("POST", as_vehicles, "application/octet-stream", &file("xlsx").bytes).expect(200);
    let rows = fields(read["rows"].as_array().unwrap(), &["model", "in_service_from", "id"]);
    assert_eq!(rows, json!([["=1+1", "2031-06-01", "0.50"]]));
}

#[test]
fn a_bad_value_and_a_file_that_is_too_long_are_named() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let vehicles: Vec<_> = (0..457).map(|car| json!({"id": format!("V{car}"), "model": "VAN"})).collect();
    fleet.post("/import", json!({"vehicles": vehicles})).expect(200);
    for (query, pointer) in [
        ("days=1097", "/days"),
        ("days=1&by=colour", "/by"),
        ("days=1&by=branch", "/by"),
        ("days=1&branch=FAO", "/branch"),
        ("days=1&interval=year", "/interval"),
        ("days=1&limit=10001", "/limit"),
        ("days=1&cursor=x", "/cursor"),
        ("days=1&format=pdf", "/format"),
        ("days=1&format=csv&limit=5", "/format"),
        ("days=1096&by=vehicle&interval=day&format=csv", "/interval"),
    ] {
        let problem = fleet.get(&format!("/utilisation?start_date=2031-06-01&{query}")).expect_problem(422, "invalid");
        assert_eq!(problem["errors"][0]["pointer"], pointer, "{query}");
    }
    let beyond = fleet.get(&format!("/utilisation?start_date=2031-06-01&days=1&cursor={}", i64::MAX));
    assert_eq!(beyond.expect(200), json!({"items": [], "next_cursor": null}));
}
