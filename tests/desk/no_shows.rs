//! Customers who do not come.

use super::*;
use crate::support::App;

fn strict(app: &App) -> Client {
    app.fleet_with(json!({"id": "test", "no_show_minutes": 60}), &[("V1", "A"), ("V2", "A"), ("V3", "A")])
}

#[test]
fn the_wait_counts_from_the_start_the_making_or_the_end_of_a_whole_first_day() {
    let app = App::start();
    let fleet = strict(&app);
    let requests = [between("01T07:00", "03T10:00"), between("01T10:00", "03T10:00"), in_may(1, 3)];
    for (booking, due) in requests.map(|it| fleet.take(it)).iter().zip(["01T10:00", "01T11:00", "02T01:00"]) {
        let due: jiff::Timestamp = may(due).as_str().unwrap().parse().unwrap();
        app.clock.set(due - jiff::SignedDuration::from_secs(1));
        assert_eq!(fleet.reread(booking)["status"], "confirmed");
        app.clock.set(due);
        assert_eq!(
            (fleet.state(booking).as_str(), &fleet.reread(booking)["cancel_reason"]),
            ("cancelled", &json!("no_show"))
        );
        let last = fleet.list(&format!("/events?booking={}", id(booking))).pop().unwrap();
        assert_eq!([&last["type"], &last["by"]], [&json!("booking.cancelled"), &Value::Null]);
    }
}

#[test]
fn a_customer_who_comes_after_all_gets_the_whole_wait_again() {
    let app = App::start();
    let fleet = strict(&app);
    let (late, hold) = (between("01T09:00", "03T10:00"), json!({"hold_seconds": 86_400}));
    let [given_up, held, out] = [fleet.take(late.clone()), fleet.take(with(late.clone(), hold)), fleet.hand_over(late)];
    app.set_time("2031-05-01T12:00Z");
    fleet.undo(&given_up, "cancel").expect(200);
    fleet.act(&held, "confirm").expect(200);
    fleet.undo(&out, "pickup").expect(200);

    let copy = copy_of(&app, &fleet);
    for (time, status) in [("2031-05-01T12:59Z", "confirmed"), ("2031-05-01T13:00Z", "cancelled")] {
        app.set_time(time);
        for fleet in [&fleet, &copy] {
            assert_eq!([&given_up, &held, &out].map(|it| fleet.reread(it)["status"].take()), [status; 3]);
        }
    }
}

#[test]
fn setting_it_spares_what_had_started() {
    let mut app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let [started, later] = ["01T09:00", "01T12:01"].map(|start| fleet.take(between(start, "03T10:00")));
    app.set_time("2031-05-01T12:00Z");
    fleet.patch("", json!({"no_show_minutes": 0})).expect_problem(422, "invalid");
    assert_eq!(fleet.patch("", json!({"no_show_minutes": 30})).expect(200)["no_show_minutes"], 30);
    app.expect_memory_to_match("test");
    let copy = copy_of(&app, &fleet);

    app.set_time("2031-05-02T12:00Z");
    app.restart();
    for fleet in [fleet, copy] {
        assert_eq!([&started, &later].map(|it| fleet.reread(it)["status"].take()), ["confirmed", "cancelled"]);
    }
}
