//! Taking back a pickup, a return or a cancellation.

use jiff::SignedDuration;

use super::*;
use crate::support::App;

#[test]
fn a_wrong_pickup_gives_back_the_months_that_it_took() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.take(in_may(28, 3));
    expect_detail(fleet.undo(&booking, "pickup"), 409, "wrong_status", "no `pickup` on record");
    assert_eq!(fleet.act(&booking, "pickup").expect(200)["days"], 30);

    for fleet in [copy_of(&app, &fleet), fleet] {
        let undone = fleet.undo(&booking, "pickup").expect(200);
        for field in ["status", "starts_at", "ends_at", "picked_up_at"] {
            assert_eq!(undone[field], booking[field], "{field}");
        }
        assert_eq!(fleet.undo(&booking, "pickup").expect(200)["revision"], undone["revision"]);
        fleet.take(in_may(1, 27));
    }
}

#[test]
fn a_wrong_return_takes_the_car_off_sale_again() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.hand_over(on("V1", in_may(1, 5)));
    app.set_time("2031-05-02T09:00Z");
    fleet.act(&booking, "return").expect(200);
    expect_detail(fleet.undo(&booking, "pickup"), 409, "wrong_status", "last step was `return`");
    let sold = fleet.take(on("V1", in_may(3, 1)));

    for fleet in [copy_of(&app, &fleet), fleet] {
        let undone = fleet.undo(&booking, "return").expect(200);
        assert_eq!([&undone["ends_at"], &undone["returned_at"]], [&booking["ends_at"], &Value::Null]);
        assert_eq!([fleet.state(&booking), fleet.state(&sold)], ["active V1", "confirmed V2"]);
        assert_eq!(fleet.undo(&booking, "pickup").expect(200)["status"], "confirmed");
    }
    app.expect_memory_to_match("test");
}

#[test]
fn force_undoes_a_return_against_those_who_wait_but_not_against_a_driver() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.hand_over(between("01T09:00", "01T10:00"));
    fleet.act(&booking, "return").expect(200);
    app.set_time("2031-05-01T11:00Z");
    let next = fleet.hand_over(between("01T11:00", "01T18:00"));
    let by_force = || fleet.step(&booking, "undo", forced(json!({"step": "return"})));

    expect_detail(by_force(), 409, "infeasible", "out with a customer");
    fleet.undo(&next, "pickup").expect(200);
    fleet.undo(&booking, "return").expect_problem(409, "infeasible");
    let undone = by_force().expect(200);
    assert_eq!([&undone["overdue"], &undone["displaced"]], [&json!(true), &json!([id(&next)])]);

    fleet.act(&booking, "return").expect(200);
    app.set_time("2031-05-01T12:00Z");
    ["pickup", "return"].into_iter().for_each(|step| drop(fleet.act(&next, step).expect(200)));
    expect_detail(by_force(), 409, "wrong_status", "another booking since");
}

#[test]
fn a_cancellation_is_undone_by_any_process_if_there_is_room() {
    let app = App::start();
    let (fleet, other) = (app.fleet(ONE_CAR), app.another());
    let hold = fleet.take(with(in_may(5, 3), json!({"hold_seconds": 600})));
    assert_eq!(fleet.step(&hold, "cancel", json!({"reason": "Ill"})).expect(200)["cancel_reason"], "Ill");
    let copy = copy_of(&app, &fleet);
    assert_eq!(copy.reread(&hold)["cancel_reason"], "Ill");

    let rival = fleet.take(in_may(6, 1));
    other.in_fleet("test").undo(&hold, "cancel").expect_problem(409, "infeasible");
    fleet.act(&rival, "cancel").expect(200);
    for fleet in [other.in_fleet("test"), copy] {
        let undone = fleet.undo(&hold, "cancel").expect(200);
        for field in ["status", "expires_at", "vehicles", "cancel_reason"] {
            assert_eq!(undone[field], hold[field], "{field}");
        }
    }
    fleet.refuse(in_may(6, 1));
    app.expect_memory_to_match("test");

    fleet.act(&hold, "cancel").expect(200);
    app.advance(SignedDuration::from_mins(10));
    expect_detail(fleet.undo(&hold, "cancel"), 409, "wrong_status", "Book it again");
}

#[test]
fn a_step_is_final_after_seven_days() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let [first, second] = [(); 2].map(|()| fleet.act(&fleet.take(in_may(20, 1)), "cancel").expect(200));
    app.set_time("2031-05-08T08:59Z");
    fleet.undo(&first, "cancel").expect(200);
    app.set_time("2031-05-08T09:00Z");
    expect_detail(fleet.undo(&second, "cancel"), 409, "wrong_status", "over 7 days ago");
    assert_eq!(fleet.get("/export").expect(200)["undoable"], Value::Null);
}

#[test]
fn a_booking_whose_pickup_is_undone_after_its_end_is_completed() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.hand_over(between("01T09:00", "01T10:00"));
    app.set_time("2031-05-01T12:00Z");
    assert_eq!(fleet.undo(&booking, "pickup").expect(200)["status"], "completed");
    fleet.take(between("01T12:00", "01T13:00"));
    app.expect_memory_to_match("test");
}
