//! What transfers cost, and the limit on it.

use fleetfit_wire::Role;

use super::*;

fn capped(limit: u64, request: Value) -> Value {
    with(request, json!({"max_transfer_cost": limit}))
}

#[test]
fn too_costly_is_no_refusal_and_stores_nothing() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "OPO"), ("V2", "LIS")]);
    let request = at("FAO", in_may(3, 1));
    let problem = fleet.post("/bookings", capped(59, request.clone())).expect_problem(409, "too_costly");
    assert_eq!((&problem["transfer_cost"], problem.get("reason")), (&json!(60), None));
    let checked = fleet.post("/checks", json!({"requests": [capped(59, request.clone())]})).expect(200);
    assert_eq!((&checked["verdict"], &checked["too_costly"]), (&json!("undecided"), &json!(true)));
    assert!(fleet.list("/bookings").is_empty() && fleet.list("/turndowns").is_empty());

    assert_eq!(fleet.take(capped(60, request))["vehicles"], json!(["V2"]));
}

#[test]
fn others_move_if_that_brings_a_request_within_its_limit() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS"), ("V2", "OPO")]);
    let first = fleet.take(in_may(3, 1));
    fleet.post("/vehicles", json!({"id": "V3", "model": "B"})).expect(201);
    fleet.amend(&first, json!({"models": ["A", "B"]})).expect(200);
    assert_eq!(fleet.take(capped(0, in_may(3, 1)))["vehicles"], json!(["V1"]));
    assert_eq!(fleet.state(&first), "confirmed V3");
}

#[test]
fn a_booking_key_may_lower_the_fleets_limit_and_not_raise_it() {
    let app = App::start();
    let fleet = country(&app, json!({"max_transfer_cost": 50}), &[("V1", "LIS")]);
    let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
    web.post("/bookings", at("FAO", in_may(3, 1))).expect_problem(409, "too_costly");
    web.post("/bookings", capped(60, at("FAO", in_may(3, 1)))).expect_problem(403, "forbidden");
    web.post("/bookings", capped(39, at("OPO", in_may(3, 1)))).expect_problem(409, "too_costly");
    let counts = web.get("/availability?pickup_branch=FAO&start_date=2031-05-03&days=1").expect(200);
    assert_eq!((&counts["models"][0]["bookable"], &counts["models"][0]["at_most"]), (&json!(0), &json!(1)));

    let booking = web.take(at("OPO", in_may(3, 1)));
    web.amend(&booking, trip("FAO", "FAO", json!({}))).expect(200);
    fleet.take(capped(100, at("OPO", in_may(5, 1))));
    fleet.post("/maintenance", with(block("V1", in_may(9, 1)), json!({"branch": "FAO"}))).expect(201);
}

#[test]
fn a_replan_weighs_upgrades_against_transfers() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    fleet.post("/vehicles", json!({"id": "V2", "model": "B", "home_branch": "FAO"})).expect(201);
    let booking = fleet.take(with(at("FAO", in_may(3, 2)), json!({"models": ["A", "B"]})));
    for (upgrade, cost, state) in [(31, 60, "confirmed V1"), (29, 58, "confirmed V2"), (0, 0, "confirmed V2")] {
        fleet.patch("", json!({"upgrade_cost_per_day": upgrade})).expect(200);
        let replanned = fleet.post_empty("/replan").expect(200);
        assert_eq!([&replanned["cost_after"], &replanned["lower_bound"]], [cost, cost]);
        assert_eq!(fleet.state(&booking), state);
    }
}
