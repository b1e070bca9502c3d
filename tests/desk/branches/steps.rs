//! Swaps, undone returns and early cleaning, where it matters where cars are.

use super::*;

#[test]
fn a_replacement_must_be_where_they_meet_and_the_broken_car_stays_there() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS"), ("V2", "FAO")]);
    let booking = fleet.hand_over(trip("LIS", "OPO", between("01T09:00", "04T09:00")));
    app.set_time("2031-05-02T09:00Z");
    let swap = |branch| {
        let repair = json!({"starts_at": may("02T09:00"), "ends_at": may("03T09:00")});
        fleet.step(&booking, "swap", json!({"vehicle": "V1", "branch": branch, "maintenance": repair}))
    };

    swap(Value::Null).expect_problem(409, "infeasible");
    expect_detail(swap(json!("FNC")), 422, "invalid", "no chain of routes");
    assert_eq!(swap(json!("FAO")).expect(200)["former_vehicles"][0]["branch"], "FAO");
    app.expect_memory_to_match("test");
    for fleet in [copy_of(&app, &fleet), fleet] {
        assert_eq!([whereabouts(&fleet, "V1"), whereabouts(&fleet, "V2")], ["FAO", "OPO"]);
        assert_eq!(fleet.list("/maintenance")[0]["branch"], "FAO");
        assert_eq!(fleet.take(at("FAO", between("03T09:00", "03T12:00")))["decision"]["transfer_cost"], 0);
    }
}

#[test]
fn an_undone_return_puts_the_car_back_on_its_trip_and_force_calls_off_its_transfer() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.hand_over(trip("LIS", "FAO", between("01T09:00", "04T09:00")));
    fleet.step(&booking, "return", json!({"branch": "OPO"})).expect(200);
    fleet.step(&booking, "return", json!({"branch": "LIS", "at": may("01T09:00"), "correct": true})).expect(200);
    assert_eq!(whereabouts(&fleet, "V1"), "LIS");
    fleet.post("/transfers", json!({"vehicle": "V1", "to": "OPO"})).expect(201);

    expect_detail(fleet.undo(&booking, "return"), 409, "infeasible", "on a transfer");
    assert_eq!(fleet.step(&booking, "undo", forced(json!({"step": "return"}))).expect(200)["return_branch"], "FAO");
    assert_eq!((whereabouts(&fleet, "V1"), drives(&fleet).len()), (json!("FAO"), 0));
    app.expect_memory_to_match("test");
}

#[test]
fn a_car_that_left_before_its_turnaround_can_be_ready_on_arrival() {
    let app = App::start();
    let fleet = country(&app, json!({"turnaround_minutes": 60}), &[("V1", "LIS")]);
    fleet.act(&fleet.hand_over(between("01T09:00", "01T12:00")), "return").expect(200);
    fleet.post("/transfers", json!({"vehicle": "V1", "to": "OPO"})).expect(201);
    let on_arrival = at("OPO", between("01T11:00", "01T15:00"));

    fleet.refuse(on_arrival.clone());
    fleet.post_empty("/vehicles/V1/ready").expect(200);
    app.expect_memory_to_match("test");
    fleet.take(on_arrival);
}
