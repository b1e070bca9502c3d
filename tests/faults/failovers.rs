//! The database loses its last commits, as when a standby that lagged takes over.

use std::process::Command;

use serde_json::json;

use crate::support::{App, Client, Cluster, Database, eventually, id, request, succeed};

const ONE_CAR: &[(&str, &str)] = &[("V1", "A")];

#[test]
fn a_process_whose_commit_was_lost_does_not_take_another_for_it() {
    for hold_seconds in [None, Some(60)] {
        let first = App::start();
        let (second, fleet) = (first.another(), first.fleet(ONE_CAR));
        let other = second.in_fleet("test");
        first.database.back_up();
        let lost = json!({"start_date": "2031-06-10", "days": 1, "models": ["A"], "hold_seconds": hold_seconds});
        let lost = other.post("/bookings", lost).expect(201);
        first.database.restore();

        // This brings the version, the last event and the last number back to what the second process has.
        let kept = fleet.book("2031-06-20", 1, &["A"]);
        first.set_time("2031-05-02T00:00Z");
        other.get(&format!("/bookings/{}", id(&lost))).expect_problem(404, "not_found");
        assert_eq!(fleet.reread(&kept)["status"], "confirmed");
        other.post("/bookings", request("2031-06-20", 1, &["A"])).expect_problem(409, "infeasible");
        other.book("2031-06-10", 1, &["A"]);
    }
}

#[test]
fn a_process_that_is_behind_another_history_does_not_catch_up_with_it() {
    let first = App::start();
    let (second, fleet) = (first.another(), first.fleet(ONE_CAR));
    first.database.back_up();
    second.in_fleet("test").post("/vehicles", json!({"id": "V2", "model": "B"})).expect(201);
    first.database.restore();
    for day in ["2031-06-01", "2031-06-02", "2031-06-03"] {
        fleet.book(day, 1, &["A"]);
    }
    assert_eq!(second.in_fleet("test").get("/export").expect(200), fleet.get("/export").expect(200));
    second.expect_memory_to_match("test");
}

#[test]
fn a_lost_fleet_is_forgotten_though_another_takes_its_number() {
    let database = Database::in_cluster(Cluster::separate());
    let (app, cluster, copy) = (App::start_on(&database, |_| {}), database.cluster(), tempfile::tempdir().unwrap());
    let while_stopped = |from: &std::path::Path, to: &std::path::Path| {
        cluster.stop("fast");
        std::fs::remove_dir_all(to).unwrap();
        succeed(Command::new("cp").arg("-a").args([from, to]));
        cluster.start();
        eventually("it is ready", || (app.get("/readyz").status == 200).then_some(()));
    };
    while_stopped(&cluster.folder, copy.path());
    let lost = patiently(&app, "lost", "V1");
    while_stopped(copy.path(), &cluster.folder);

    patiently(&app, "new", "SECRET");
    assert_eq!(database.sql("SELECT number, id FROM fleets"), "1|new");
    for path in ["", "/vehicles", "/events", "/bookings", "/turndowns"] {
        eventually("it answers", || Some(lost.get(path)).filter(|answer| answer.status != 503))
            .expect_problem(404, "not_found");
    }
    assert_eq!(patiently(&app, "lost", "V2").list("/vehicles").iter().map(id).collect::<Vec<_>>(), ["V2"]);
}

/// Makes a fleet of one car, though the first tries may meet connections that were closed.
fn patiently(app: &App, name: &str, car: &str) -> Client {
    let fleet = app.in_fleet(name);
    let steps = [(&**app, "/v1/fleets", json!({"id": name})), (&fleet, "/vehicles", json!({"id": car, "model": "A"}))];
    for (client, path, body) in steps {
        eventually("it answers", || Some(client.post(path, body.clone())).filter(|it| it.status != 503)).expect(201);
    }
    fleet
}

#[test]
fn a_reader_of_events_is_told_that_some_were_lost() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let after =
        |event: &serde_json::Value| fleet.get(&format!("/events?after={}&after_id={}", event["seq"], id(event)));
    app.database.back_up();
    fleet.book("2031-06-10", 1, &["A"]);
    let [.., kept, lost] = &fleet.list("/events")[..] else { panic!("there are three events") };
    assert_eq!(fleet.get("/plan?start_date=2031-06-01&days=1").expect(200)["event_id"], lost["id"]);
    assert_eq!(after(lost).expect(200)["items"], json!([]));

    app.database.restore();
    after(lost).expect_problem(409, "history_changed");
    fleet.book("2031-06-20", 1, &["A"]);
    after(lost).expect_problem(409, "history_changed");
    let next = &after(kept).expect(200)["items"][0];
    assert!(next["seq"] == lost["seq"] && next["id"] != lost["id"], "{next} in place of {lost}");
    fleet.get(&format!("/events?after_id={}", id(kept))).expect_problem(422, "invalid");
}

#[test]
fn a_model_with_no_vehicle_is_stored_and_seen_by_another_process() {
    let mut first = App::start();
    let (second, fleet) = (first.another(), first.fleet(ONE_CAR));
    let other = second.in_fleet("test");
    other.get("").expect(200);
    fleet.post("/import", json!({"former_models": ["X"]})).expect(200);
    fleet
        .post("/import", json!({"former_models": ["Y"], "bookings": [request("2031-06-01", 1, &["Y", "A"])]}))
        .expect(200);
    assert_eq!(other.list("/bookings")[0]["models"], json!(["Y", "A"]));
    assert_eq!(fleet.list("/events")[2]["model"], "X");

    other.post("/vehicles", json!({"id": "V2", "model": "x"})).expect(201);
    first.restart();
    assert_eq!(fleet.get("/vehicles/V2").expect(200)["model"], "X");
    second.expect_memory_to_match("test");
}
