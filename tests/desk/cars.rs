//! Cars that are renamed, deleted, cleaned early or serviced regularly, and fleets that are erased.

use super::*;
use crate::support::App;

#[test]
fn a_renamed_car_has_its_new_id_everywhere_and_keeps_its_history() {
    let app = App::start();
    let (fleet, other) = (app.fleet(TWO_CARS), app.another());
    let booking = fleet.take(pinned_to("V1", in_may(5, 1)));
    fleet.post("/maintenance", block("V1", in_may(9, 1))).expect(201);
    other.in_fleet("test").get("").expect(200);

    fleet.patch("/vehicles/V1", json!({"id": "v2"})).expect_problem(409, "already_exists");
    // The two change places.
    for (old, new) in [("V1", "X"), ("V2", "V1"), ("X", "V2")] {
        fleet.patch(&format!("/vehicles/{old}"), json!({"id": new, "plate": "BB-14-LO"})).expect(200);
    }
    other.expect_memory_to_match("test");
    let fleet = other.in_fleet("test");
    assert_eq!(fleet.state(&booking), "confirmed V2");
    assert_eq!(fleet.list("/maintenance?vehicle=V2")[0]["vehicle"], "V2");
    fleet.get("/vehicles/X").expect_problem(404, "not_found");

    let history = fleet.list("/events?vehicle=V2&limit=2");
    let kinds: Vec<_> = history.iter().map(|event| event["type"].as_str().unwrap()).collect();
    let renaming = "vehicle.updated booking.vehicle_renamed maintenance.updated";
    assert_eq!(kinds.join(" "), format!("vehicle.created booking.created maintenance.created {renaming} {renaming}"));
    assert_eq!([&history[3]["previous_id"], &history[3]["by"]], ["V1", "admin"]);
    // As an earlier release wrote them.
    app.database.sql(&format!("UPDATE events SET cars = NULL WHERE seq < {}", history[3]["seq"]));
    assert_eq!(fleet.list("/events?vehicle=V2"), history);
}

#[test]
fn a_deleted_car_takes_its_maintenance_and_an_unused_model_with_it() {
    let mut app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("Z1", "Typo"), ("V2", "A")]);
    let (moved, pinned) = (fleet.take(on("V1", in_may(5, 1))), fleet.take(pinned_to("V1", in_may(7, 1))));
    fleet.post("/maintenance", block("Z1", in_may(9, 1))).expect(201);
    let models = || {
        let shown = ["/availability", "/calendar", "/plan"]
            .map(|view| fleet.get(&format!("{view}?start_date=2031-05-20&days=1")));
        shown.map(|view| view.expect(200)["models"].as_array().unwrap().len())
    };

    fleet.delete("/vehicles/Z1").expect(204);
    assert_eq!((models(), fleet.list("/maintenance").len()), ([1; 3], 0));
    fleet.post("/bookings", with(in_may(5, 1), json!({"models": ["Typo"]}))).expect_problem(422, "invalid");
    expect_detail(fleet.delete("/vehicles/V1"), 409, "infeasible", "pinned");
    fleet.delete("/vehicles/V1?force=true").expect(204);
    assert_eq!([fleet.state(&moved), fleet.state(&pinned)], ["confirmed V2"; 2]);
    app.expect_memory_to_match("test");

    app.restart();
    assert_eq!(fleet.list("/vehicles?limit=1").iter().map(id).collect::<Vec<_>>(), ["V2"]);
    copy_of(&app, &fleet);
    assert_eq!(fleet.post("/vehicles", json!({"id": "Z1", "model": "TYPO"})).expect(201)["model"], "TYPO");
    assert_eq!(models(), [2; 3]);
    assert_eq!(fleet.delete("/vehicles/V2?force=true").expect(200)["displaced"].as_array().unwrap().len(), 2);
    assert_eq!(models(), [2; 3]);
    app.expect_memory_to_match("test");
}

#[test]
fn a_car_that_is_cleaned_early_is_on_sale_until_it_next_comes_back() {
    let mut app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), ONE_CAR);
    let soon = between("01T09:00", "01T12:00");
    for _ in 0..2 {
        let booking = fleet.hand_over(soon.clone());
        expect_detail(fleet.post_empty("/vehicles/V1/ready"), 409, "wrong_status", "return");
        fleet.act(&booking, "return").expect(200);
        for request in [soon.clone(), pinned_to("V1", soon.clone())] {
            expect_detail(fleet.post("/bookings", request), 409, "infeasible", "in turnaround");
        }
        assert_eq!(fleet.post_empty("/vehicles/V1/ready").expect(200)["ready_at"], may("01T09:00"));
        app.expect_memory_to_match("test");
        app.restart();
    }
    copy_of(&app, &fleet).take(soon);
}

#[test]
fn a_series_keeps_its_local_time_and_is_added_whole_or_not_at_all() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "time_zone": "Europe/Lisbon"}), ONE_CAR);
    let wash = |times| {
        let repeat = json!({"every_days": 7, "times": times});
        fleet.post(
            "/maintenance",
            json!({"vehicle": "V1", "starts_at": "2031-10-20T08:00", "ends_at": "2031-10-20T09:00", "repeat": repeat}),
        )
    };
    fleet.book("2031-11-10", 1, &["A"]);
    wash(4).expect_problem(409, "infeasible");
    expect_detail(wash(1000), 422, "invalid", "/repeat/times");
    assert_eq!(fleet.list("/maintenance").len(), 0);

    let (first, blocks) = (wash(3).expect(201), fleet.list("/maintenance"));
    assert_eq!(first["series"], json!(blocks.iter().map(id).collect::<Vec<_>>()));
    assert_eq!(
        [&blocks[0]["starts_at"], &blocks[1]["starts_at"]],
        ["2031-10-20T08:00:00+01:00", "2031-10-27T08:00:00+00:00"]
    );
    for fleet in [copy_of(&app, &fleet), fleet] {
        fleet.post("/maintenance", json!({"vehicle": "V1", "start_date": "2031-12-01", "days": 1})).expect(201);
        fleet.delete(&format!("/maintenance/{}?following=true", id(&blocks[1]))).expect(204);
        let left = fleet.list("/maintenance");
        assert_eq!((left.len(), &left[0]["id"]), (2, &first["id"]));
    }
}

#[test]
fn an_erased_fleet_leaves_no_row_and_is_gone_for_every_process() {
    let app = App::start();
    let (other, kept) = (app.another(), app.fleet_with(json!({"id": "kept"}), ONE_CAR));
    kept.take(in_may(1, 1));
    let rows = || {
        let count = "SELECT format('SELECT %L, count(*) FROM %I', tablename, tablename) FROM pg_tables WHERE schemaname = 'public' ORDER BY 1";
        app.database.sql(&format!("{count} \\gexec"))
    };
    let (before, fleet) = (rows(), app.fleet(TWO_CARS));
    fleet.add_branches(&["LIS", "FAO"], &[("LIS", "FAO", 180, 60)]);
    fleet.post("/transfers", json!({"vehicle": "V1", "to": "FAO"})).expect(201);
    fleet.post("/maintenance", block("V2", in_may(5, 1))).expect(201);
    fleet.with_header("Idempotency-Key", "once").take(in_may(5, 1));
    other.in_fleet("test").refuse(in_may(5, 1));

    fleet.with_header("If-Match", "\"9\"").delete("").expect_problem(412, "stale");
    fleet.delete("").expect(204);
    assert_eq!(rows(), before);
    for fleet in [&fleet, &other.in_fleet("test")] {
        fleet.post("/bookings", in_may(9, 1)).expect_problem(404, "not_found");
        fleet.delete("").expect_problem(404, "not_found");
    }
    app.fleet(&[]);
    assert_eq!(other.in_fleet("test").list("/vehicles").len(), 0);
}
