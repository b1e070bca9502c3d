//! Files as other systems write them.

use super::*;

#[test]
fn an_unknown_status_is_one_error_with_its_count_and_its_option() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let file = "Pickup,Days,Class,Status\n2031-06-01,1,CDMR,Open\n2031-06-02,1,CDMR,open\n2031-06-02,1,CDMR,Cancelled by guest";
    assert_eq!(faults(import(&fleet, "bookings", file)), json!([[2, "Status"]]));
    assert_says(import(&fleet, "bookings", file).text(), &["Open", "2 rows", "status.confirmed=Open"]);

    let report = import(&fleet, "bookings?skip_invalid=true&dry_run=true", file).expect(200);
    assert_says(&report["warnings"], &["Open", "2 rows", "status.confirmed=Open"]);
    assert_eq!(report["statuses"][0], json!({"word": "Open", "rows": 2, "status": null}));
    assert_eq!(outcome(import(&fleet, "bookings?status.confirmed=open", file)), (3, 0, vec![]));
    assert_eq!(listed(&fleet, "/bookings", &["status"]), json!([["confirmed"], ["confirmed"], ["cancelled"]]));
}

#[test]
fn a_column_that_the_file_could_do_without_gives_no_error_unless_it_is_vouched_for() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let file = "Pickup,Time,Return,Time,Class,Trip status,Kennzeichen,Trip ID\n\
                2031-06-01,noonish,2031-06-01,,CDMR,Completed,Z,T1\n2031-06-05,15:00,2031-06-05,09:00,CDMR,Mystery,,T2";
    for query in ["update=true", "column.status=Trip+status", "column.vehicles=Kennzeichen"] {
        import(&fleet, &format!("bookings?{query}"), file).expect_problem(422, "invalid");
    }
    assert_says(
        warnings(import(&fleet, "bookings?dry_run=true", file)),
        &["noonish", "Mystery", "\"Kennzeichen\"", "has not started", "row 3"],
    );
    assert_eq!(outcome(import(&fleet, "bookings", file)), (2, 0, vec![]));
    assert_eq!(outcome(import(&fleet, "bookings", file)), (0, 2, vec![]));
    assert_eq!(
        listed(&fleet, "/bookings", &["reference", "status"]),
        json!([["T1", "confirmed"], ["T2", "confirmed"]])
    );
}

#[test]
fn what_was_stored_without_some_columns_is_not_stored_again_with_them() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let file = "Pickup,Time,Return,Time,Class,Trip ID\n2031-06-01,10:00,2031-06-03,09:00,CDMR,T1";
    import(&fleet, "bookings?column.start_time=&column.end_time=&column.reference=", file).expect(200);
    assert_says(warnings(import(&fleet, "bookings", file)), &["`update`"]);
    assert_eq!(update(&fleet, "bookings", file), [0, 1, 0]);
    assert_eq!(listed(&fleet, "/bookings", &["reference", "ends_at"]), json!([["T1", "2031-06-03T09:00:00+00:00"]]));
}

#[test]
fn a_booking_may_name_only_its_car_and_history_a_car_that_is_gone() {
    let app = App::start();
    let fleet = app.fleet(&[("007", "CDMR"), ("B", "IDAR")]);
    fleet.patch("/vehicles/B", json!({"plate": "BB-14-LO"})).expect(200);
    let file = "Pickup,Days,Vehicle,Class\n2031-06-01,1,bb 14 lo,\n2031-06-01,1,7,-\n2030-06-01,1,Z,CDMR\n2030-06-01,1,Z,Van\n2030-06-01,1,Z,";
    assert_says(
        warnings(import(&fleet, "bookings", file)),
        &["lacks its zeros", "rows 4, 5 and 6", "of a model that the fleet does not have"],
    );
    assert_eq!(outcome(import(&fleet, "bookings", file)), (0, 5, vec![]));
    assert_eq!(
        listed(&fleet, "/bookings", &["models", "vehicles"]),
        json!([[["IDAR"], ["B"]], [["CDMR"], ["007"]], [["CDMR"], []], [["Van"], []], [["unknown"], []]])
    );
    let described = "Pickup,Days,Vehicle,VIN\n2031-07-01,1,Blue Golf,007";
    assert_says(
        import(&fleet, "bookings", described).expect_problem(422, "invalid"),
        &["Unknown vehicle", "`column.vehicles=VIN`"],
    );

    let history = fleet.get("/export/bookings?start_date=2030-01-01&days=365").text();
    assert_eq!(outcome(import(&fleet, "bookings", &history)), (0, 3, vec![]));
    assert_eq!(fleet.get("/export/bookings?status=completed&status=cancelled").text(), history);
    fleet.get("/export/vehicles?status=completed").expect_problem(422, "invalid");
    app.expect_memory_to_match("test");
}

#[test]
fn names_that_nearly_match_are_pointed_out() {
    let app = App::start();
    let fleet = app.fleet(&[("00417", "City Van"), ("AB-12", "City Van")]);
    let said = warnings(import(&fleet, "vehicles", "id,model\n417,City Van\nAB 12,City  Van"));
    assert_says(
        said,
        &["leading zeros, and was read as that vehicle: row 2", "A new vehicle's id", "A new model differs"],
    );
    assert_eq!(listed(&fleet, "/vehicles", &["id"]), json!([["00417"], ["AB-12"], ["AB 12"]]));
}

#[test]
fn places_under_any_header_are_not_pooled_in_silence() {
    let app = App::start();
    let file = "Unit,Class,City\n1,A,Faro\n2,A,Lisbon";
    assert_says(warnings(import(&app.fleet(&[]), "vehicles", file)), &["several places under \"City\""]);
    let country = app.fleet_with(json!({"id": "country"}), &[]);
    country.add_branches(&["Lisbon", "Faro"], &[]);
    assert_says(
        warnings(import(&country, "vehicles", file.replace("City", "Parked"))),
        &["`column.home_branch=Parked`"],
    );
}

#[test]
fn a_refusal_says_what_there_is_to_choose_from() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let problem = import(&fleet, "auto", "Make,Wagon,Class\nVW,1,A").expect_problem(422, "invalid");
    assert_eq!(problem["errors"][0]["pointer"], "/column.id");
    assert_eq!(
        problem["file"],
        json!({"kind": "vehicles", "headers": ["Make", "Wagon", "Class"], "columns": {"model": "Class"}})
    );
    assert_says(&problem["detail"], &["`column.id=Wagon`"]);
    fleet.get("/export/auto").expect_problem(404, "not_found");
}
