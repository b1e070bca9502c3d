//! `update=true`, but for statuses.

use super::*;

const HEAD: &str = "Booking No,Pickup,Return,Class\n";

#[test]
fn all_edits_are_one_decision_and_a_dry_run_shows_them() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    import(&fleet, "bookings", format!("{HEAD}K1,2031-06-01,2031-06-03,CDMR\nK2,2031-06-04,2031-06-06,CDMR"))
        .expect(200);

    let overlapping = format!("{HEAD}K9,2031-07-01,2031-07-01,CDMR\nK1,2031-06-01,2031-06-04,CDMR");
    let refusal = import(&fleet, "bookings?update=true", &overlapping).expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["rows"], json!([3]));
    assert_eq!(outcome(import(&fleet, "bookings?update=true&skip_invalid=true", &overlapping)), (1, 0, vec![3]));

    let swapped = format!("{HEAD}K1,2031-06-04,2031-06-06,CDMR\nK2,2031-06-01,2031-06-03,CDMR");
    let events = fleet.list("/events").len();
    let preview = import(&fleet, "bookings?update=true&dry_run=true", &swapped).expect(200);
    let start = json!({"field": "start", "old": "2031-06-01", "new": "2031-06-04"});
    let end = json!({"field": "end", "old": "2031-06-03", "new": "2031-06-06"});
    assert_eq!(preview["changes"][0], json!({"row": 2, "name": "K1", "fields": [start, end]}));
    assert_eq!(fleet.list("/events").len(), events);

    assert_eq!(update(&fleet, "bookings", &swapped), [0, 2, 0]);
    assert_eq!(update(&fleet, "bookings", &swapped), [0, 0, 2]);
    assert_eq!(
        listed(&fleet, "/bookings", &["reference", "start_date"]),
        json!([["K1", "2031-06-04"], ["K2", "2031-06-01"], ["K9", "2031-07-01"]])
    );
    app.expect_memory_to_match("test");
}

#[test]
fn a_blank_clears_and_an_absent_column_keeps() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "IDAR")]);
    let request = json!({"start_date": "2031-06-01", "days": 3, "vehicles": ["B"], "pinned": true, "reference": "K1", "metadata": {"a": "b"}});
    let booking = fleet.post("/bookings", request).expect(201);
    let id = crate::support::id(&booking);
    let seen =
        || listed(&fleet, "/bookings", &["reference", "days", "models", "vehicles", "pinned", "metadata"])[0].clone();

    assert_eq!(update(&fleet, "bookings", "reference,days\nK1,5"), [0, 1, 0]);
    assert_eq!(seen(), json!(["K1", 5, ["CDMR"], ["B"], true, {"a": "b"}]));
    assert_eq!(update(&fleet, "bookings", "reference,vehicle\nK1,C"), [0, 1, 0]);
    assert_eq!(update(&fleet, "bookings", format!("id,reference,pinned\n{id},,")), [0, 1, 0]);
    assert_eq!(seen(), json!([null, 5, ["IDAR"], ["C"], false, {"a": "b"}]));
    assert_says(
        warnings(import(&fleet, "bookings?update=true", format!("id,models,vehicles\n{id},CDMR|IDAR,A"))),
        &["does not pin it"],
    );

    let file = format!("id,end\n{id},2031-05-30\nnobody,2031-06-09\n{id},");
    assert_eq!(faults(import(&fleet, "bookings?update=true", file)), json!([[2, "end"], [3, "id"], [4, "end"]]));
}

#[test]
fn a_reference_finds_a_booking_only_if_it_is_plain_which() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR")]);
    let file = |rows: &[(&str, u32)]| {
        rows.iter().fold(HEAD.to_owned(), |file, (name, end)| format!("{file}{name},2031-06-01,2031-06-0{end},CDMR\n"))
    };
    import(&fleet, "bookings", file(&[("007", 1)])).expect(200);

    assert_eq!(
        faults(import(&fleet, "bookings?update=true", file(&[("007", 2), ("007", 3)]))),
        json!([[2, "Booking No"], [3, "Booking No"]])
    );
    assert_says(warnings(import(&fleet, "bookings?update=true", file(&[("7", 2)]))), &["leading zeros"]);
    assert_eq!(update(&fleet, "bookings", file(&[("007", 4), ("007", 2)])), [1, 0, 1]);
    assert_eq!(faults(import(&fleet, "bookings?update=true", file(&[("007", 5)]))), json!([[2, "Booking No"]]));
    assert_eq!(listed(&fleet, "/bookings", &["reference", "days"]), json!([["007", 2], ["007", 4]]));
    assert_says(warnings(import(&fleet, "bookings?update=true", file(&[("", 1)]))), &["no id or reference", "row 2"]);
}

#[test]
fn without_it_a_row_that_differs_names_it() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    fleet
        .post("/bookings", json!({"start_date": "2031-06-01", "days": 1, "models": ["CDMR"], "hold_seconds": 600}))
        .expect(201);
    fleet.post("/maintenance", json!({"vehicle": "A", "start_date": "2031-07-01", "days": 1})).expect(201);
    let before = fleet.get("/export").expect(200);
    for (kind, old, new, status) in [
        ("bookings", "held", "confirmed", 200),
        ("bookings", "held", "cancelled", 422),
        ("bookings", "2031-06-01,CDMR", "2031-06-02,CDMR", 422),
        ("maintenance", "2031-07-01", "2031-07-08", 200),
        ("vehicles", "A,CDMR", "A,IDAR", 422),
        ("vehicles", "A,CDMR,,,", "A,CDMR,,,AA-11", 200),
    ] {
        let edited = fleet.get(&format!("/export/{kind}")).text().replace(old, new);
        assert_says(import(&fleet, kind, edited).expect(status), &["`update`"]);
    }
    assert_eq!(fleet.get("/export").expect(200), before);
}

#[test]
fn maintenance_is_moved_or_deleted_by_its_id() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let jobs = |rows: &str| format!("Job No,Vehicle,Date,Work,Status\n{rows}");
    let first = import(
        &fleet,
        "maintenance",
        jobs("1,A,2031-06-01,oil,open\n2,A,2031-06-09,tyres,\n3,B,2031-06-09,,cancelled"),
    )
    .expect(200);
    assert_eq!(first["created"], 2);
    assert_says(&first["warnings"], &["cancelled was left out: row 4"]);
    fleet.patch("/maintenance/1", json!({"days": 2})).expect(200);

    let next_week = jobs("1,B,2031-06-05,,open\n2,A,2031-06-09,tyres,cancelled");
    assert_eq!(update(&fleet, "maintenance", &next_week), [0, 2, 0]);
    assert_eq!(update(&fleet, "maintenance", &next_week), [0, 0, 1]);
    assert_eq!(
        listed(&fleet, "/maintenance", &["id", "vehicle", "start_date", "days", "note"]),
        json!([["1", "B", "2031-06-05", 2, null]])
    );

    fleet
        .post("/bookings", json!({"start_date": "2031-06-20", "days": 1, "vehicles": ["B"], "pinned": true}))
        .expect(201);
    let refusal = import(&fleet, "maintenance?update=true", "id,end\n1,2031-06-20").expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["rows"], json!([2]));
    assert_says(
        warnings(import(&fleet, "maintenance", "Vehicle,Date\nB,2031-06-06")),
        &["both now block the car", "`update`"],
    );
    // Another file's row numbers.
    assert_eq!(
        outcome(import(&fleet, "maintenance", "ID,Vehicle,Start,Days\n1,A,2031-08-01,1\n1,B,2031-08-01,1")),
        (2, 0, vec![])
    );
    app.expect_memory_to_match("test");
}

#[test]
fn vehicles_are_edited_and_their_bookings_move() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    import(&fleet, "vehicles", "id,model,plate,retired_from\n007,A,AA-11,2033-01-01\n008,A,BB-22,").expect(200);
    fleet.patch("/vehicles/007", json!({"metadata": {"a": "b"}})).expect(200);
    let booking =
        fleet.post("/bookings", json!({"start_date": "2031-06-01", "days": 1, "vehicles": ["007"]})).expect(201);

    let refusal = import(&fleet, "vehicles?update=true", "id,model\n007,B\n008,B").expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["rows"], json!([2, 3]));
    assert_eq!(
        outcome(import(&fleet, "vehicles?update=true&skip_invalid=true&dry_run=true", "id,model\n007,B\n008,B")),
        (0, 0, vec![3])
    );
    assert_eq!(update(&fleet, "vehicles", "id,model,plate,retired_from\n7,B,,\n8,A,BB-22,"), [0, 1, 1]);
    assert_eq!(fleet.reread(&booking)["vehicles"], json!(["008"]));
    assert_eq!(
        listed(&fleet, "/vehicles", &["id", "model", "plate", "retired_from", "metadata"])[0],
        json!(["007", "B", null, null, {"a": "b"}])
    );
    assert_eq!(
        faults(import(&fleet, "vehicles?update=true", "id,plate\n007,X\n007,Y\n9,Z")),
        json!([[3, "plate"], [4, "id"]])
    );
}

#[test]
fn a_row_that_fails_halfway_leaves_nothing_behind() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let held =
        json!({"start_date": "2031-05-01", "days": 2, "vehicles": ["A"], "reference": "K1", "hold_seconds": 600});
    fleet.post("/bookings", held).expect(201);
    import(&fleet, "bookings", "ref,start,days,vehicles\nK2,2031-06-01,1,A").expect(200);
    let file = "ref,status,quantity,pinned,vehicles\nK2,,1,yes,B\nK1,active,2,no,";
    assert_eq!(outcome(import(&fleet, "bookings?update=true&skip_invalid=true", file)), (0, 0, vec![3]));
    assert_eq!(listed(&fleet, "/bookings", &["status", "vehicles"]), json!([["held", ["A"]], ["confirmed", ["B"]]]));
    app.expect_memory_to_match("test");
}
