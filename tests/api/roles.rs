//! Every route, held against every role.

use std::collections::BTreeMap;

use fleetfit_wire::Role;
use serde_json::{Value, json};

use crate::support::{App, Client, Receiver, Response, id, request};

struct Route {
    method: &'static str,
    path: String,
    /// `None` if it needs no key.
    least: Option<Role>,
    query: &'static str,
    body: String,
}

/// A request that succeeds for each route, in an order in which they can follow one another.
fn routes(new_fleet: &str) -> Vec<Route> {
    let [search, booking, manager, admin] = Role::ALL.map(Some);
    let route = |least, method, path: &str| {
        let path = path.replacen('~', "/v1/fleets/{fleet}", 1);
        Route { method, path, least, query: "", body: String::new() }
    };
    let dated = |least, path| Route { query: "?start_date=2031-06-01&days=3", ..route(least, "GET", path) };
    let sent = |least, method, path, body: Value| Route { body: body.to_string(), ..route(least, method, path) };
    let day = |date| request(date, 1, &["CDMR"]);
    vec![
        route(None, "GET", "/healthz"),
        route(None, "GET", "/readyz"),
        route(admin, "GET", "/metrics"),
        sent(manager, "POST", "/v1/feasibility", json!({})),
        sent(manager, "POST", "/v1/fleets", json!({"id": new_fleet})),
        route(search, "GET", "/v1/fleets"),
        route(search, "GET", "~"),
        sent(manager, "PATCH", "~", json!({"name": "Renamed"})),
        sent(manager, "POST", "~/vehicles", json!({"id": "B", "model": "CDMR"})),
        route(manager, "GET", "~/vehicles"),
        route(manager, "GET", "~/vehicles/{id}"),
        sent(manager, "PATCH", "~/vehicles/{id}", json!({"retired_from": "2035-01-01"})),
        route(manager, "POST", "~/vehicles/{id}/ready"),
        route(manager, "DELETE", "~/vehicles/{id}"),
        sent(manager, "POST", "~/maintenance", json!({"vehicle": "A", "start_date": "2031-09-01", "days": 1})),
        route(manager, "GET", "~/maintenance"),
        route(manager, "GET", "~/maintenance/{id}"),
        sent(manager, "PATCH", "~/maintenance/{id}", json!({"note": "Tyres"})),
        route(manager, "DELETE", "~/maintenance/{id}"),
        sent(manager, "POST", "~/branches", json!({"id": "OPO"})),
        route(search, "GET", "~/branches"),
        route(search, "GET", "~/branches/{id}"),
        sent(manager, "PATCH", "~/branches/{id}", json!({"name": "Madeira"})),
        route(manager, "DELETE", "~/branches/{id}"),
        route(manager, "GET", "~/routes"),
        sent(manager, "PUT", "~/routes", json!({"routes": [{"from": "LIS", "to": "FAO", "minutes": 170, "cost": 1}]})),
        sent(manager, "POST", "~/transfers", json!({"vehicle": "A", "to": "FAO", "departs_at": "2031-10-01T08:00"})),
        route(manager, "GET", "~/transfers"),
        route(manager, "GET", "~/transfers/{id}"),
        route(manager, "POST", "~/transfers/{id}/arrive"),
        route(manager, "DELETE", "~/transfers/{id}"),
        sent(booking, "POST", "~/bookings", day("2031-06-01")),
        sent(booking, "POST", "~/bookings/batch", json!({"requests": [day("2031-06-02")]})),
        route(booking, "GET", "~/bookings"),
        route(booking, "GET", "~/bookings/{id}"),
        sent(booking, "PATCH", "~/bookings/{id}", json!({"days": 2})),
        route(booking, "POST", "~/bookings/{id}/confirm"),
        route(booking, "POST", "~/bookings/{id}/pickup"),
        route(manager, "GET", "~/bookings/{id}/leeway"),
        sent(booking, "POST", "~/bookings/{id}/swap", json!({"vehicle": "A", "to": "S"})),
        route(booking, "POST", "~/bookings/{id}/return"),
        sent(booking, "POST", "~/bookings/{id}/undo", json!({"step": "return"})),
        route(booking, "POST", "~/bookings/{id}/cancel"),
        sent(booking, "POST", "~/checks", json!({"requests": [day("2031-06-03")]})),
        sent(booking, "POST", "~/alternatives", day("2031-06-01")),
        dated(search, "~/availability"),
        dated(search, "~/openings"),
        dated(manager, "~/calendar"),
        dated(manager, "~/plan"),
        dated(manager, "~/turndowns"),
        dated(manager, "~/utilisation"),
        Route {
            query: "?start_date=2031-06-01&days=3&length_days=1",
            ..route(manager, "GET", "~/vehicles/{id}/slots")
        },
        sent(manager, "POST", "~/scenarios", json!({"start_date": "2031-06-01", "days": 3, "remove": ["A"]})),
        route(manager, "POST", "~/replan"),
        route(booking, "GET", "~/events"),
        sent(manager, "POST", "~/webhooks", json!({"url": "{url}"})),
        route(manager, "GET", "~/webhooks"),
        route(manager, "GET", "~/webhooks/{id}"),
        sent(manager, "PATCH", "~/webhooks/{id}", json!({"enabled": false})),
        route(manager, "POST", "~/webhooks/{id}/rotate"),
        route(manager, "DELETE", "~/webhooks/{id}"),
        sent(admin, "POST", "/v1/keys", json!({"role": "search"})),
        route(admin, "GET", "/v1/keys"),
        route(admin, "GET", "/v1/keys/{id}"),
        route(admin, "DELETE", "/v1/keys/{id}"),
        sent(manager, "POST", "~/import", json!({"vehicles": [{"id": "C", "model": "CDMR"}]})),
        route(manager, "GET", "~/export"),
        Route { body: "id,model\nD,CDMR".into(), ..route(manager, "POST", "~/import/{kind}") },
        route(manager, "GET", "~/export/{kind}"),
        route(admin, "DELETE", "~"),
    ]
}

/// A fleet with something for each `{id}` to name. Its bookings belong to the channel `web`.
struct Scene {
    fleet: &'static str,
    maintenance: String,
    under_way: String,
    to_call_off: String,
    today: String,
    to_cancel: String,
    key: String,
    webhook: String,
    receiver: Receiver,
}

impl Scene {
    fn new(app: &App, name: &'static str) -> Self {
        let fleet = app.fleet_with(json!({"id": name}), &[("A", "CDMR"), ("T", "VAN"), ("S", "SUV"), ("X", "SUV")]);
        fleet.add_branches(&["LIS", "FAO", "FNC"], &[("LIS", "FAO", 180, 60)]);
        let transfer = |body| id(&fleet.post("/transfers", body).expect(201));
        let under_way = transfer(json!({"vehicle": "T", "to": "FAO"}));
        let to_call_off = transfer(json!({"vehicle": "T", "to": "LIS", "departs_at": "2031-08-01T08:00"}));
        let block = fleet.post("/maintenance", json!({"vehicle": "A", "start_date": "2031-08-01", "days": 1}));
        let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
        let [today, to_cancel] = ["2031-05-01", "2031-07-01"].map(|day| id(&web.book(day, 1, &["CDMR"])));
        let (key, receiver) = (id(&app.post("/v1/keys", json!({"role": "search"})).expect(201)), Receiver::new());
        let webhook = id(&fleet.post("/webhooks", json!({"url": receiver.url()})).expect(201));
        Self {
            key,
            webhook,
            receiver,
            fleet: name,
            maintenance: id(&block.expect(201)),
            under_way,
            to_call_off,
            today,
            to_cancel,
        }
    }

    fn send(&self, client: &Client, route: &Route) -> Response {
        let id = match &route.path {
            path if path.contains("/vehicles/") && route.method == "DELETE" => "X",
            path if path.contains("/vehicles/") => "A",
            path if path.contains("/maintenance/") => &self.maintenance,
            path if path.contains("/keys/") => &self.key,
            path if path.contains("/webhooks/") => &self.webhook,
            path if path.contains("/branches/") => "FNC",
            path if path.ends_with("/arrive") => &self.under_way,
            path if path.contains("/transfers/") => &self.to_call_off,
            path if path.ends_with("/cancel") => &self.to_cancel,
            _ => &self.today,
        };
        let path =
            route.path.replace("{fleet}", self.fleet).replace("{id}", id).replace("{kind}", "vehicles") + route.query;
        match route.body.replace("{url}", &self.receiver.url()).as_bytes() {
            [] => client.send(route.method, &path, None),
            body => client.send_bytes(route.method, &path, "application/octet-stream", body),
        }
    }
}

#[test]
fn every_route_has_an_entry_here_with_the_role_that_its_reference_gives() {
    let document = serde_json::to_value(fleetfit_api::openapi()).unwrap();
    let mut documented = BTreeMap::new();
    for (path, operations) in document["paths"].as_object().unwrap() {
        for (method, operation) in operations.as_object().unwrap() {
            let least = operation["security"][0]["key"][0].as_str().and_then(Role::named);
            documented.insert(format!("{} {path}", method.to_uppercase()), least);
        }
    }
    let listed = routes("").into_iter().map(|route| (format!("{} {}", route.method, route.path), route.least));
    assert_eq!(listed.collect::<BTreeMap<_, _>>(), documented);
}

#[test]
fn each_role_may_use_its_routes_and_no_others() {
    let app = App::start_with_webhooks(|_| {});
    for role in Role::ALL {
        let (scene, client) = (Scene::new(&app, role.name()), app.with_key(&app.key(role, Some("web"), &[])));
        for route in routes(&format!("made-by-{}", role.name())) {
            let response = scene.send(&client, &route);
            if route.least > Some(role) {
                response.expect_problem(403, "forbidden");
            } else {
                assert!((200..300).contains(&response.status), "as {role:?}, {response:?}");
            }
        }
    }
}

#[test]
fn without_a_valid_key_only_the_health_checks_answer() {
    let app = App::start_with_webhooks(|_| {});
    let scene = Scene::new(&app, "test");
    let revoked = app.key(Role::Admin, None, &[]);
    app.delete(&format!("/v1/keys/{}", revoked.split('_').nth(1).unwrap())).expect(204);
    let basic = app.with_header("Authorization", &format!("Basic {}", crate::support::ADMIN_KEY));

    for client in [app.without_key(), app.with_key(""), app.with_key("wrong"), app.with_key(&revoked), basic] {
        for route in routes("new") {
            let response = scene.send(&client, &route);
            if route.least.is_none() {
                response.expect(200);
            } else {
                assert_eq!(response.header("WWW-Authenticate"), Some("Bearer"), "{response:?}");
                response.expect_problem(401, "unauthenticated");
            }
        }
    }
}

#[test]
fn a_key_limited_to_one_fleet_finds_no_other() {
    let app = App::start_with_webhooks(|_| {});
    let (_, theirs) = (Scene::new(&app, "mine"), Scene::new(&app, "theirs"));
    for role in Role::ALL {
        let client = app.with_key(&app.key(role, Some("web"), &["mine"]));
        for route in routes("").iter().filter(|route| route.path.contains("{fleet}")) {
            theirs.send(&client, route).expect_problem(404, "not_found");
        }
        assert_eq!(client.in_fleet("mine").list("/branches").len(), 3);
    }

    let manager = app.with_key(&app.key(Role::Manager, None, &["mine"]));
    assert_eq!(manager.list("/v1/fleets").iter().map(id).collect::<Vec<_>>(), ["mine"]);
    // The same for both, or it would learn which ids are taken.
    for name in ["theirs", "unused"] {
        manager.post("/v1/fleets", json!({"id": name})).expect_problem(403, "forbidden");
    }
}
