//! Making and revoking keys over HTTP, and what a `search` key sees.

use fleetfit_wire::Role;
use serde_json::{Value, json};

use super::{each, invalid_at};
use crate::support::{App, Client, at_once, id};

fn holder(app: &App, made: &Value) -> Client {
    app.with_key(made["key"].as_str().unwrap())
}

#[test]
fn a_key_is_shown_once_works_at_once_and_stops_when_revoked() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let answer = app.post("/v1/keys", json!({"role": "booking", "name": " Web site ", "fleets": ["test"]}));
    let path = answer.header("Location").unwrap().to_owned();
    let mut made = answer.expect(201);
    let web = holder(&app, &made).in_fleet("test");
    web.book("2031-06-01", 1, &["CDMR"]);
    assert_eq!(fleet.list("/events")[2]["by"], "Web site");

    made.as_object_mut().unwrap().remove("key");
    assert_eq!([&made["name"], &made["channel"]], [&json!("Web site"), &made["id"]]);
    assert_eq!((app.get(&path).expect(200), app.list("/v1/keys")), (made.clone(), vec![made]));
    for _ in 0..2 {
        app.delete(&path).expect(204);
        web.get("/bookings").expect_problem(401, "unauthenticated");
    }
    assert!(app.get(&path).expect(200)["revoked_at"].is_string());
    app.delete("/v1/keys/nothing").expect_problem(404, "not_found");
}

#[test]
fn copies_of_a_request_make_one_key_and_only_one_is_shown_it() {
    let app = App::start();
    let other = app.another();
    let servers = [&app, &other].map(|app| app.with_header("Idempotency-Key", "one"));
    let answers = at_once(6, |index| servers[index % 2].post("/v1/keys", json!({"role": "search"})).expect(201));
    assert!(answers.iter().all(|answer| answer["id"] == answers[0]["id"]));
    assert_eq!((answers.iter().filter(|it| it["key"].is_string()).count(), app.list("/v1/keys").len()), (1, 1));
    assert!(!app.database.sql("SELECT body FROM answers").contains("ff_"));
    servers[0].post("/v1/keys", json!({"role": "admin"})).expect_problem(422, "idempotency_mismatch");
}

#[test]
fn an_admin_of_some_fleets_has_to_do_only_with_keys_within_them() {
    let app = App::start();
    let make = |client: &Client, fleets| client.post("/v1/keys", json!({"role": "admin", "fleets": fleets}));
    let limited = make(&app, json!(["north", "south"])).expect(201);
    let admin = holder(&app, &limited);
    let within = make(&admin, json!(["south"])).expect(201);
    for fleets in [json!(null), json!([]), json!(["east"]), json!(["north", "east"])] {
        make(&admin, fleets.clone()).expect_problem(403, "forbidden");
        let path = format!("/v1/keys/{}", id(&make(&app, fleets).expect(201)));
        admin.get(&path).expect_problem(404, "not_found");
        admin.delete(&path).expect_problem(404, "not_found");
    }
    let mut seen: Vec<_> = admin.list("/v1/keys?limit=1").iter().map(id).collect();
    seen.retain(|seen| *seen != id(&limited));
    assert_eq!(seen, [id(&within)]);
    admin.delete(&format!("/v1/keys/{}", id(&within))).expect(204);
    assert_eq!(app.list("/v1/keys").iter().filter(|key| key["revoked_at"].is_string()).count(), 1);
}

#[test]
fn a_bad_value_is_named_and_makes_no_key() {
    let app = App::start();
    assert!(invalid_at(app.post("/v1/keys", json!({"role": "clerk"})), "/role").contains("search"));
    invalid_at(app.post("/v1/keys", json!({})), "/role");
    invalid_at(app.post("/v1/keys", json!({"role": "search", "name": " "})), "/name");
    invalid_at(app.post("/v1/keys", json!({"role": "search", "fleets": ["a", ""]})), "/fleets/1");
    assert!(app.list("/v1/keys").is_empty());
}

#[test]
fn the_lower_roles_see_only_a_fleets_name_and_zone() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "name": "Lisbon", "max_transfer_cost": 5}), &[("A", "CDMR")]);
    app.fleet_with(json!({"id": "other"}), &[]);
    let summary = json!({"id": "test", "name": "Lisbon", "time_zone": "UTC"});
    for role in [Role::Search, Role::Booking] {
        let client = app.with_key(&app.key(role, None, &["test"]));
        assert_eq!(
            (client.get("/v1/fleets/test").expect(200), client.list("/v1/fleets")),
            (summary.clone(), vec![summary.clone()])
        );
        for route in ["availability", "openings"] {
            let path = format!("/v1/fleets/test/{route}?start_date=2031-06-01&days=1");
            client.get(&format!("{path}&budget_ms=60000&max_transfer_cost=5")).expect(200);
            client.get(&format!("{path}&max_transfer_cost=6")).expect_problem(403, "forbidden");
        }
    }
    assert_eq!(each(&json!(app.list("/v1/fleets")), "max_transfer_cost"), json!([null, 5]));
    assert_eq!(fleet.get("").header("ETag"), Some("\"1\""));
}
