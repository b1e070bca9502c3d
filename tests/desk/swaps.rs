//! Swapping a car that is out, and returning some cars of several.

use fleetfit_wire::Role;

use super::*;
use crate::support::App;

#[test]
fn a_broken_car_goes_to_the_workshop_and_its_driver_goes_on_in_another() {
    let mut app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 30}), TWO_CARS);
    let booking = fleet.hand_over(on("V1", between("01T09:00", "04T09:00")));
    app.set_time("2031-05-02T10:05Z");

    let repair = json!({"starts_at": may("02T10:00"), "ends_at": may("03T00:00"), "note": "Clutch"});
    let swap = json!({"vehicle": "V1", "at": may("02T10:00"), "maintenance": repair});
    let swapped = fleet.step(&booking, "swap", swap.clone()).expect(200);
    let former =
        json!({"vehicle": "V1", "starts_at": may("01T09:00"), "ends_at": may("02T10:00"), "replaced_by": "V2"});
    assert_eq!((fleet.state(&booking).as_str(), &swapped["former_vehicles"]), ("active V2", &json!([former])));
    assert_eq!(fleet.step(&booking, "swap", swap).expect(200)["revision"], swapped["revision"]);
    assert_eq!(fleet.list("/maintenance").len(), 1);
    app.expect_memory_to_match("test");

    app.restart();
    for fleet in [copy_of(&app, &fleet), fleet] {
        fleet.refuse(between("02T23:00", "03T12:00"));
        assert_eq!(fleet.take(between("03T00:00", "03T12:00"))["vehicles"], json!(["V1"]));
    }
}

#[test]
fn a_fine_finds_its_driver_for_good() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.hand_over(on("V1", between("01T09:00", "04T09:00")));
    app.set_time("2031-05-02T10:00Z");
    fleet.step(&booking, "swap", json!({"vehicle": "V1"})).expect(200);
    app.set_time("2031-05-04T09:00Z");

    for now in ["2031-05-04T09:00Z", "2031-09-01T00:00Z"] {
        for (hour, cars) in [("02T09", [1, 0]), ("02T10", [0, 1]), ("05T09", [0, 0])] {
            let period = format!("starts_at=2031-05-{hour}:00&ends_at=2031-05-{hour}:59");
            let plan = fleet.get(&format!("/plan?{period}")).expect(200);
            assert_eq!([0, 1].map(|row| plan["vehicles"][row]["bookings"].as_array().unwrap().len()), cars, "{hour}");
            assert_eq!(["V1", "V2"].map(|car| fleet.list(&format!("/bookings?vehicle={car}&{period}")).len()), cars);
        }
        fleet.act(&booking, "return").expect(200);
        app.set_time(now);
    }
    let calendar = fleet.get("/calendar?start_date=2031-05-01&days=3").expect(200);
    assert_eq!([0, 1, 2].map(|day| calendar["models"][0]["days"][day]["booked"].clone()), [1, 2, 1]);
    expect_detail(fleet.delete("/vehicles/V1"), 409, "in_use", "Retire it");
}

#[test]
fn a_swap_with_no_car_to_be_had_changes_nothing_unless_it_is_forced() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.hand_over(on("V1", in_may(1, 3)));
    let waiting = fleet.take(pinned_to("V2", in_may(2, 1)));
    let swap = json!({"vehicle": "V1", "maintenance": {"start_date": "2031-05-01", "days": 5}});

    let events = fleet.list("/events").len();
    let refusal = fleet.step(&booking, "swap", swap.clone()).expect_problem(409, "infeasible");
    assert_eq!(refusal["booking"], fleet.reread(&booking));
    // The car that is given back is never its own replacement.
    fleet.step(&booking, "swap", json!({"vehicle": "V1"})).expect_problem(409, "infeasible");
    expect_detail(fleet.step(&booking, "swap", json!({"vehicle": "V1", "to": "V2"})), 409, "infeasible", "pinned");
    assert_eq!(fleet.list("/events").len(), events);

    assert_eq!(fleet.step(&booking, "swap", forced(swap)).expect(200)["displaced"], json!([id(&waiting)]));
    // Not even force takes a car from the workshop.
    let back = forced(json!({"vehicle": "V2", "to": "V1"}));
    expect_detail(fleet.step(&booking, "swap", back), 409, "infeasible", "workshop");
}

#[test]
fn a_named_replacement_may_be_of_another_model_and_bad_swaps_say_what_would_work() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "A"), ("V3", "B")]);
    let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
    let booking = web.take(with(in_may(1, 3), json!({"quantity": 2})));
    let swap = |body| web.step(&booking, "swap", body);

    expect_detail(swap(json!({"vehicle": "V1"})), 409, "wrong_status", "Amend its vehicles");
    web.act(&booking, "pickup").expect(200);
    expect_detail(swap(json!({"vehicle": "V3"})), 422, "invalid", "which has V1, V2");
    expect_detail(swap(json!({"vehicle": "V1", "to": "V2"})), 422, "invalid", "/to");
    expect_detail(swap(json!({"vehicle": "V1", "at": may("01T08:00")})), 422, "invalid", "before the pickup");
    swap(forced(json!({"vehicle": "V1"}))).expect_problem(403, "forbidden");
    swap(json!({"vehicle": "V1", "maintenance": {}})).expect_problem(403, "forbidden");

    let swapped = swap(json!({"vehicle": "V1", "to": "V3"})).expect(200);
    assert_eq!([&swapped["vehicles"], &swapped["models"]], [&json!(["V3", "V2"]), &json!(["A", "B"])]);
    web.undo(&booking, "pickup").expect_problem(409, "wrong_status");
}

#[test]
fn one_of_two_cars_comes_back_early_and_is_turned_around() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 30}), TWO_CARS);
    let booking = fleet.hand_over(with(between("01T09:00", "03T09:00"), json!({"quantity": 2})));
    app.set_time("2031-05-01T12:00Z");
    let give_back = |car| fleet.step(&booking, "return", json!({"vehicles": [car]})).expect(200);

    let rest = give_back("V1");
    assert_eq!((fleet.state(&booking).as_str(), &rest["quantity"]), ("active V2", &json!(1)));
    assert_eq!(give_back("V1"), rest);
    fleet.refuse(between("01T12:29", "01T18:00"));
    let next = fleet.take(between("01T12:30", "01T18:00"));
    fleet.undo(&booking, "return").expect_problem(409, "infeasible");
    fleet.act(&next, "cancel").expect(200);

    let again = fleet.undo(&booking, "return").expect(200);
    assert_eq!([&again["vehicles"], &again["former_vehicles"]], [&booking["vehicles"], &json!([])]);
    give_back("V2");
    let corrected = json!({"vehicles": ["V2"], "at": may("01T11:00"), "correct": true});
    assert_eq!(fleet.step(&booking, "return", corrected).expect(200)["former_vehicles"][0]["ends_at"], may("01T11:00"));
    assert_eq!(fleet.take(between("01T12:00", "01T18:00"))["vehicles"], json!(["V2"]));
    assert_eq!(give_back("V1")["status"], "completed");
    app.expect_memory_to_match("test");
}
