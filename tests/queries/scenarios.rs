//! What if the fleet had other cars? The simulation and the engine's tests hold the answers to brute force.

use serde_json::{Value, json};

use super::but;
use crate::support::{App, Client, id, request};

/// For June: the verdict, the turndowns, those won, and their car-days.
#[track_caller]
fn outcome(fleet: &Client, change: Value) -> Value {
    let answer = fleet.post("/scenarios", but(&json!({"start_date": "2031-06-01", "days": 30}), change)).expect(200);
    assert_eq!(answer["complete"], true);
    json!([answer["verdict"], answer["turndowns"], answer["won"], answer["won_car_days"]])
}

#[track_caller]
fn refuse(fleet: &Client, request: Value) {
    fleet.post("/bookings", request).expect_problem(409, "infeasible");
}

fn vans(quantity: u32) -> Value {
    json!({"add": [{"model": "van", "quantity": quantity}]})
}

#[test]
fn more_cars_win_turndowns_in_the_order_they_came_and_nothing_is_stored() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    fleet.book("2031-05-30", 40, &["VAN"]);
    // The last two would not end, and not start, while the added cars are there.
    for (date, days) in [("2031-06-03", 1), ("2031-06-02", 5), ("2031-06-28", 4), ("2031-05-31", 2)] {
        refuse(&fleet, request(date, days, &["VAN"]));
    }
    refuse(
        &fleet,
        json!({"starts_at": "2031-06-10T06:00", "ends_at": "2031-06-10T12:00", "models": ["VAN"], "quantity": 2}),
    );
    let before = (fleet.get("/export").expect(200), fleet.list("/events"), fleet.list("/turndowns"));
    assert_eq!(outcome(&fleet, json!({})), json!(["feasible", 5, 0, 0.0]));
    assert_eq!(outcome(&fleet, vans(1)), json!(["feasible", 5, 1, 1.0]));
    assert_eq!(outcome(&fleet, vans(2)), json!(["feasible", 5, 3, 6.5]));
    assert_eq!((fleet.get("/export").expect(200), fleet.list("/events"), fleet.list("/turndowns")), before);

    app.set_time("2031-06-02T09:00Z");
    assert_eq!(outcome(&fleet, vans(2)), json!(["feasible", 3, 2, 1.5]));
}

#[test]
fn a_car_can_go_if_others_can_take_its_bookings_and_the_reason_says_why_not() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN"), ("C", "VAN")]);
    let on = |car, date| but(&request(date, 2, &["VAN"]), json!({"vehicles": [car]}));
    for booking in [on("A", "2031-06-01"), on("B", "2031-06-02"), but(&on("C", "2031-06-20"), json!({"pinned": true}))]
    {
        fleet.post("/bookings", booking).expect(201);
    }
    assert_eq!(outcome(&fleet, json!({"remove": ["A"]}))[0], "feasible");
    assert_eq!(outcome(&fleet, but(&vans(1), json!({"remove": ["A", "B"]})))[0], "feasible");

    let why_not = |cars: Value| {
        let answer = fleet.post("/scenarios", json!({"start_date": "2031-06-01", "days": 30, "remove": cars}));
        assert_eq!((&answer.json["verdict"], &answer.json["complete"]), (&json!("infeasible"), &json!(true)));
        answer.json["reason"]["detail"].clone()
    };
    assert_eq!(why_not(json!(["A", "B"])), "On 2 June, 2 cars of VAN are needed and 1 is in service.");
    assert_eq!(why_not(json!(["C"])), "From 20 to 21 June, C cannot be had: it is pinned to a booking.");
}

#[test]
fn a_turndown_that_insisted_on_its_car_is_not_won_by_another() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    let pinned = json!({"start_date": "2031-06-01", "days": 2, "vehicles": ["A"], "pinned": true});
    fleet.post("/bookings", pinned.clone()).expect(201);
    refuse(&fleet, pinned);
    assert_eq!(outcome(&fleet, vans(1)), json!(["feasible", 1, 0, 0.0]));
}

#[test]
fn with_branches_added_cars_must_get_there_in_time_and_within_the_cost() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    fleet.add_branches(&["LIS", "FAO"], &[("LIS", "FAO", 180, 60)]);
    let all_june = json!({"start_date": "2031-06-01", "days": 30, "vehicles": ["A"], "pinned": true});
    let all_june = fleet.post("/bookings", all_june).expect(201);
    for date in ["2031-06-01", "2031-06-10"] {
        refuse(&fleet, but(&request(date, 2, &["VAN"]), json!({"pickup_branch": "FAO"})));
    }
    assert_eq!(outcome(&fleet, json!({"add": [{"model": "VAN", "branch": "FAO"}]})), json!(["feasible", 2, 2, 4.0]));
    assert_eq!(outcome(&fleet, vans(1)), json!(["feasible", 2, 1, 2.0]));
    fleet.patch("", json!({"max_transfer_cost": 59})).expect(200);
    assert_eq!(outcome(&fleet, vans(1)), json!(["feasible", 2, 0, 0.0]));
    assert_eq!(outcome(&fleet, but(&vans(1), json!({"max_transfer_cost": 60})))[2], 1);

    fleet.patch(&format!("/bookings/{}", id(&all_june)), json!({"pinned": false})).expect(200);
    let replaced_at = |branch| json!({"remove": ["A"], "add": [{"model": "VAN", "branch": branch}]});
    assert_eq!(["LIS", "FAO"].map(|at| outcome(&fleet, replaced_at(at))[0].clone()), ["feasible", "infeasible"]);
}

#[test]
fn with_no_time_it_says_that_it_is_not_complete() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    refuse(&fleet, but(&request("2031-06-01", 2, &["VAN"]), json!({"quantity": 2})));
    let hurried = but(&vans(1), json!({"start_date": "2031-06-01", "days": 30, "budget_ms": 0}));
    let answer = fleet.post("/scenarios", hurried).expect(200);
    assert_eq!(json!([answer["turndowns"], answer["won"], answer["complete"]]), json!([1, 0, false]));
}

#[test]
fn a_bad_value_is_named() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN")]);
    let many = json!({"model": "VAN", "quantity": 600});
    for (change, pointer) in [
        (json!({"add": [{"model": "SUV"}]}), "/add/0/model"),
        (json!({"add": [{"model": "VAN", "branch": "FAO"}]}), "/add/0/branch"),
        (vans(0), "/add/0/quantity"),
        (json!({"add": [many, many]}), "/add"),
        (json!({"remove": ["Z"]}), "/remove/0"),
        (json!({"remove": ["A", "a"]}), "/remove/1"),
        (json!({"start_date": "2031-04-01"}), "/days"),
        (json!({"budget_ms": 60_001}), "/budget_ms"),
    ] {
        let problem = fleet.post("/scenarios", but(&json!({"start_date": "2031-06-01", "days": 9}), change));
        assert_eq!(problem.expect_problem(422, "invalid")["errors"][0]["pointer"], pointer);
    }
}
