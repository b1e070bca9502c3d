use super::*;

#[test]
fn periods_are_read_in_the_fleets_zone() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "lisbon", "time_zone": "Europe/Lisbon"}), &[("A", "CDMR")]);
    let file =
        "vehicle,start,end,days\na,2031-06-01,2031-06-03,\nA,2031-10-25 09:00,,2\nA,2030-01-05,,1\nA,2031-06-01,,3";
    let report = import(&fleet, "maintenance?dry_run=true", file).expect(200);
    let ends: Vec<_> = items(&report["rows"]).iter().map(|row| row["ends_at"].as_str().unwrap()).collect();
    assert_eq!(ends[..3], ["2031-06-04T00:00:00+01:00", "2031-10-27T09:00:00+00:00", "2030-01-06T00:00:00+00:00"]);
    assert_eq!((&report["created"], &report["unchanged"]), (&json!(3), &json!(1)));
    assert_says(&report["warnings"], &["last day taken"]);

    let bad = "Car,From,To\nB,2031-03-30 01:30,2031-04-01\nA,2031-10-01,2031-10-26 01:30\nA,2031-06-02,2031-06-01";
    assert_eq!(faults(import(&fleet, "maintenance", bad)), json!([[2, "Car"], [2, "From"], [3, "To"], [4, "To"]]));
}

#[test]
fn bookings_move_out_of_the_way_or_the_rows_in_their_way_are_named() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let booking =
        fleet.post("/bookings", json!({"start_date": "2031-06-01", "days": 3, "vehicles": ["A"]})).expect(201);
    let file = "vehicle,start,days\nA,2031-06-02,1\nB,2031-06-02,1\nB,2031-07-01,1";

    let refusal = import(&fleet, "maintenance", file).expect_problem(409, "infeasible");
    assert_eq!(refusal["reason"]["rows"], json!([2, 3]));
    assert_eq!(fleet.list("/maintenance").len(), 0);

    assert_eq!(outcome(import(&fleet, "maintenance?skip_invalid=true", file)), (2, 0, vec![3]));
    assert_eq!(fleet.reread(&booking)["vehicles"], json!(["B"]));
}
