//! A new status in an update is the step that leads to it. It is 1 May, 09:00.

use super::*;

const HEAD: &str = "Ref,Pickup,Return,Vehicle,Status\n";

fn set(fleet: &Client, status: &str) -> Response {
    import(fleet, "bookings?update=true", format!("Ref,Status\nK1,{status}"))
}

#[test]
fn each_status_is_reached_by_its_step_or_is_an_error() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let hold =
        json!({"start_date": "2031-05-01", "days": 3, "models": ["CDMR"], "reference": "K1", "hold_seconds": 600});
    let booking = fleet.post("/bookings", hold).expect(201);
    for (status, event, impossible) in [
        ("confirmed", "confirmed", "held"),
        ("cancelled", "cancelled", "displaced"),
        ("confirmed", "cancel_undone", "expired"),
        ("active", "picked_up", "cancelled"),
        ("confirmed", "pickup_undone", "displaced"),
        ("active", "picked_up", "held"),
        ("completed", "returned", "cancelled"),
        ("active", "return_undone", "expired"),
    ] {
        assert_eq!(set(&fleet, status).expect(200)["updated"], 1, "to {status}");
        assert_eq!(fleet.list("/events").pop().unwrap()["type"], format!("booking.{event}"));
        assert_eq!(set(&fleet, status).expect(200)["unchanged"], 1);
        assert_eq!(faults(set(&fleet, impossible)), json!([[2, "Status"]]), "from {status} to {impossible}");
        assert_eq!(fleet.reread(&booking)["status"], status);
        app.expect_memory_to_match("test");
    }
    assert_eq!(fleet.reread(&booking)["days"], 3);
}

#[test]
fn next_weeks_file_brings_the_fleet_up_to_date_whatever_the_clock_has_done() {
    let app = App::start();
    let fleet = app.fleet(&["A", "B", "C", "D", "E", "F"].map(|id| (id, "CDMR")));
    let this_week = "out,2031-04-29,2031-05-03,A,on hire\nextended,2031-05-02,2031-05-04,B,booked\n\
                     off,2031-05-02,2031-05-04,C,booked\nlate,2031-05-02,2031-05-04,D,booked\n\
                     early,2031-05-02,2031-05-20,E,booked\ndone,2031-05-02,2031-05-04,F,booked\nnext,2031-05-07,2031-05-09,A,booked";
    import(&fleet, "bookings", format!("{HEAD}{this_week}")).expect(200);
    app.set_time("2031-05-08T09:00:00Z");
    let next_week = format!(
        "{HEAD}next,2031-05-07,2031-05-10,A,on hire\nout,2031-04-29,2031-05-04,A,returned\nextended,2031-05-02,2031-05-12,B,booked\n\
         off,2031-05-02,2031-05-04,C,no show\nlate,2031-05-02,2031-05-04,D,on hire\nearly,2031-05-02,2031-05-06,E,returned\n\
         done,2031-05-02,2031-05-04,F,booked"
    );
    assert_eq!(update(&fleet, "bookings", &next_week), [0, 6, 1]);
    assert_eq!(update(&fleet, "bookings", &next_week), [0, 0, 7]);
    assert_eq!(
        listed(&fleet, "/bookings", &["reference", "status", "days", "vehicles", "overdue"]),
        json!([
            ["out", "completed", 6, ["A"], false],
            ["extended", "confirmed", 11, ["B"], false],
            ["off", "cancelled", 3, [], false],
            ["late", "active", 3, ["D"], true],
            ["early", "completed", 5, ["E"], false],
            ["done", "completed", 3, ["F"], false],
            ["next", "active", 4, ["A"], false]
        ])
    );
    app.expect_memory_to_match("test");
    assert_eq!(update(&fleet, "bookings", format!("{HEAD}done,2031-06-02,2031-06-04,F,booked")), [1, 0, 0]);
    assert_says(
        warnings(import(&fleet, "bookings?update=true", "ref,end\nearly,2031-05-05")),
        &["finished booking", "row 2"],
    );
}

#[test]
fn a_booking_that_is_out_keeps_its_car_and_one_far_ahead_is_not_picked_up() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    import(&fleet, "bookings", format!("{HEAD}K1,2031-04-25,2031-05-03,A,active\nK2,2031-06-01,2031-06-02,B,"))
        .expect(200);
    let refused = import(&fleet, "bookings?update=true", "ref,vehicle,status\nK1,B,\nK2,B,active");
    assert_says(refused.expect_problem(422, "invalid"), &["Swap a car", "has not started"]);
    assert_eq!(update(&fleet, "bookings", "ref,end\nK1,2031-04-29"), [0, 1, 0]);
    assert_eq!(by_reference(&fleet, "K1")["overdue"], true);
    app.expect_memory_to_match("test");
}

#[test]
fn a_sold_car_is_retired_from_today_once() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let list = |statuses: [&str; 2]| format!("Unit,Class,Status\n1,A,{}\n2,A,{}", statuses[0], statuses[1]);
    let retired = || listed(&fleet, "/vehicles", &["retired_from"]);
    assert_says(warnings(import(&fleet, "vehicles", list(["Active", "Sold"]))), &["retires it", "row 3"]);
    assert_eq!(retired(), json!([[null], ["2031-05-01"]]));

    app.set_time("2031-05-08T09:00:00Z");
    assert_says(warnings(import(&fleet, "vehicles", list(["Sold", "Sold"]))), &["`update`", "row 2"]);
    assert_eq!(update(&fleet, "vehicles", list(["Sold", "Sold"])), [0, 1, 1]);
    assert_eq!(retired(), json!([["2031-05-08"], ["2031-05-01"]]));
    assert_eq!(update(&fleet, "vehicles", list(["Sold", "Available"])), [0, 1, 1]);
    assert_eq!(retired(), json!([["2031-05-08"], [null]]));
}
