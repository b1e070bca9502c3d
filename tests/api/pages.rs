//! What browsers and monitors ask for: the console, the reference, CORS, request ids and metrics.

use crate::support::{ADMIN_KEY, App, Client, Database, Process, Response, request, serve};

#[track_caller]
fn page(client: &Client, path: &str) -> Response {
    let response = client.without_key().get(path);
    assert_eq!(response.status, 200, "{response:?}");
    let policy = response.header("Content-Security-Policy").unwrap();
    assert!(policy.starts_with("default-src 'self';"), "{policy}");
    assert!(!["unsafe-", "//", "*", "http"].iter().any(|source| policy.contains(source)), "{policy}");
    response
}

#[test]
fn the_console_and_the_reference_need_no_key_and_no_other_site() {
    let app = App::start();
    for path in ["/", "/docs", "/docs/"] {
        let html = page(&app, path);
        assert_eq!(html.header("Content-Type"), Some("text/html; charset=utf-8"));
        let text = html.text();
        let links = ["src=\"", "href=\""].into_iter().flat_map(|attribute| text.split(attribute).skip(1));
        let links: Vec<_> = links.filter_map(|rest| rest.split('"').next()).filter(|link| link.contains('.')).collect();
        assert!(links.iter().any(|link| link.ends_with(".js")), "{path} has no script");
        for link in links.iter().filter(|link| !link.starts_with("data:")) {
            page(&app, &format!("/{}", link.trim_start_matches(['.', '/'])));
        }
    }
    assert!(page(&app, "/docs/swagger-initializer.js").text().contains(r#""validatorUrl": "none""#));
    assert!(app.without_key().get("/openapi.json").text() == include_str!("../../openapi/fleetfit.json"));

    let cached = app.with_header("If-None-Match", page(&app, "/").header("ETag").unwrap());
    cached.get("/").expect(304);
    app.get("/../Cargo.toml").expect_problem(404, "not_found");
}

#[test]
fn cors_is_off_but_for_configured_origins() {
    const SHOP: &str = "https://shop.example";
    const ALLOWED: &str = "Access-Control-Allow-Origin";
    let preflight = |app: &App, origin| {
        let browser = app.without_key().with_header("Origin", origin);
        browser.with_header("Access-Control-Request-Method", "POST").send("OPTIONS", "/v1/fleets", None)
    };
    let closed = App::start();
    assert_eq!(preflight(&closed, SHOP).header(ALLOWED), None);
    assert_eq!(closed.with_header("Origin", SHOP).get("/v1/fleets").header(ALLOWED), None);

    let open = App::start_on(&closed.database, |settings| settings.api.cors_origins = vec![SHOP.parse().unwrap()]);
    let permission = preflight(&open, SHOP);
    assert_eq!((permission.status, permission.header(ALLOWED)), (200, Some(SHOP)));
    let headers = permission.header("Access-Control-Allow-Headers").unwrap();
    assert!(["authorization", "idempotency-key", "if-match"].iter().all(|name| headers.contains(name)), "{headers}");
    assert_eq!(preflight(&open, "https://other.example").header(ALLOWED), None);

    let refusal = open.without_key().with_header("Origin", SHOP).get("/v1/fleets");
    assert_eq!((refusal.status, refusal.header(ALLOWED)), (401, Some(SHOP)));
    assert!(refusal.header("Access-Control-Expose-Headers").unwrap().contains("etag"));
}

#[test]
fn the_log_has_request_ids_and_never_a_key() {
    let database = Database::new();
    let server = Process::start(serve().env("DATABASE_URL", database.url()).env("FLEETFIT_LOG", "trace"));
    let id_for =
        |sent| server.with_header("X-Request-Id", sent).get("/v1/fleets").header("X-Request-Id").unwrap().to_owned();
    let (kept, replaced) = (id_for("order-1041"), id_for("not \"plain\""));
    assert_eq!(kept, "order-1041");
    server.with_key("a-mistyped-key").get(&format!("/v1/fleets/{ADMIN_KEY}?key={ADMIN_KEY}")).expect(401);

    let log = server.log();
    assert!(log.contains(&kept) && log.contains(&replaced), "{log}");
    assert!(![ADMIN_KEY, "a-mistyped-key", "not \"plain\""].iter().any(|secret| log.contains(secret)), "{log}");
}

#[test]
fn metrics_count_requests_by_route_and_decisions_by_step() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    fleet.book("2031-06-01", 1, &["CDMR"]);
    fleet.book("2031-06-02", 1, &["CDMR"]);
    fleet.post("/bookings", request("2031-06-01", 1, &["CDMR"])).expect(409);
    app.send("BREW", "/made-up", None).expect(404);

    let text = app.get("/metrics").text();
    let requests = "fleetfit_http_request_duration_seconds_count";
    for line in [
        format!(r#"{requests}{{method="POST",route="/v1/fleets/{{fleet}}/bookings",status="201"}} 2"#),
        format!(r#"{requests}{{method="POST",route="/v1/fleets/{{fleet}}/bookings",status="409"}} 1"#),
        format!(r#"{requests}{{method="other",route="other",status="404"}} 1"#),
        r#"fleetfit_decisions_total{verdict="infeasible",step="counting"} 1"#.into(),
        "fleetfit_moves_total 0".into(),
        "fleetfit_undecided_total 0".into(),
        "fleetfit_queue_length 0".into(),
    ] {
        assert!(text.lines().any(|found| found == line), "{line} is not in\n{text}");
    }
}
