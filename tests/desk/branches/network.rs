//! Making and changing branches and routes.

use super::*;

fn put(fleet: &Client, body: Value) -> Response {
    fleet.send("PUT", "/routes", Some(body))
}

#[test]
fn all_that_is_stored_is_at_the_first_branch() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let booking = fleet.take(in_may(2, 1));
    assert_eq!((booking.get("pickup_branch"), booking["decision"].get("transfer_cost")), (None, None));
    fleet.post("/bookings", at("LIS", in_may(5, 1))).expect_problem(422, "invalid");

    fleet.add_branches(BRANCHES, ROUTES);
    assert_eq!(fleet.reread(&booking)["return_branch"], "LIS");
    assert_eq!(whereabouts(&fleet, "V1"), "LIS");
    assert_eq!(fleet.take(in_may(5, 1))["pickup_branch"], "LIS");
    fleet.post("/branches", json!({"id": " lis "})).expect_problem(409, "already_exists");
    app.expect_memory_to_match("test");
}

#[test]
fn a_bad_table_names_its_fault_and_changes_nothing() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[]);
    for (route, pointer) in [
        (("LIS", "Madrid", 300, 1), "/routes/1/to"),
        (("FAO", "fao", 1, 1), "/routes/1/to"),
        (("FAO", "OPO", 0, 1), "/routes/1/minutes"),
        (("FAO", "OPO", 1, u64::MAX), "/routes/1/cost"),
        (("LIS", "FAO", 5, 5), "/routes/1"),
    ] {
        let problem = put(&fleet, table(&[ROUTES[0], route])).expect_problem(422, "invalid");
        assert_eq!(problem["errors"][0]["pointer"], pointer);
    }
    assert_eq!(fleet.get("/routes").expect(200), table(ROUTES));
}

#[test]
fn a_slower_route_is_decided_like_any_other_change() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.take(at("FAO", between("01T13:00", "01T18:00")));
    let slower = table(&[("LIS", "FAO", 241, 60)]);
    put(&fleet, slower.clone()).expect_problem(409, "infeasible");
    assert_eq!(fleet.get("/routes").expect(200), table(ROUTES));

    assert_eq!(put(&fleet, forced(slower)).expect(200)["displaced"], json!([id(&booking)]));
    put(&fleet, table(&[("LIS", "FAO", 240, 60)])).expect(200);
    assert_eq!(fleet.state(&booking), "confirmed V1");
    app.expect_memory_to_match("test");
}

#[test]
fn what_is_in_use_stays() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.take(trip("LIS", "FAO", in_may(3, 1)));
    put(&fleet, forced(table(&ROUTES[1..]))).expect_problem(409, "in_use");
    for branch in ["LIS", "FAO"] {
        fleet.delete(&format!("/branches/{branch}")).expect_problem(409, "in_use");
    }

    fleet.act(&booking, "cancel").expect(200);
    fleet.delete("/branches/fao").expect(204);
    assert_eq!(fleet.get("/routes").expect(200), table(&ROUTES[1..]));
    assert_eq!(fleet.reread(&booking)["return_branch"], "FAO");
    fleet.get("/branches/FAO").expect_problem(404, "not_found");
    app.expect_memory_to_match("test");
}

#[test]
fn a_document_with_branches_is_decided_without_a_fleet() {
    let app = App::start();
    let verdict = |second_starts: &str| {
        let bookings = [trip("LIS", "FAO", between("01T08:00", "01T12:00")), between(second_starts, "01T20:00")];
        let document = json!({"branches": [{"id": "LIS"}, {"id": "FAO"}], "routes": table(&ROUTES[..1])["routes"],
            "vehicles": [{"id": "V1", "model": "A"}], "bookings": bookings});
        app.post("/v1/feasibility", document).expect(200)["verdict"].take()
    };
    assert_eq!([verdict("01T15:00"), verdict("01T14:59")], ["feasible", "infeasible"]);
}
