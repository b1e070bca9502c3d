use serde_json::Value;

use crate::support::{ADMIN_KEY, Database, Process, fail, fleetfit, serve, succeed};

#[test]
fn the_first_start_makes_an_admin_key_and_prints_it_once() {
    let database = Database::new();
    let start = || Process::start(serve().env_remove("FLEETFIT_ADMIN_KEY").env("DATABASE_URL", database.url()));

    let mut first = start();
    let key = first.printed("Admin key:");
    assert_eq!(first.printed("Console:"), first.url(&format!("/#key={key}")));
    assert!(!first.log().contains(&key));
    first.stop();

    let mut second = start();
    assert_eq!(second.printed("Console:"), second.url("/"));
    second.with_key(&key).get("/metrics").expect(200);
    second.with_key(ADMIN_KEY).get("/metrics").expect(401);
}

#[test]
fn every_flag_has_a_variable() {
    let help = succeed(fleetfit().args(["serve", "--help"]));
    let lines = help.lines().filter_map(|line| line.strip_prefix("      --"));
    let flags: Vec<_> = lines.filter_map(|line| line.split(' ').next()).collect();
    assert!(flags.contains(&"decision-budget-ms"));
    let manual = include_str!("../../docs/operations.md");
    for flag in flags {
        let variable = format!("FLEETFIT_{}", flag.to_uppercase().replace('-', "_"));
        assert!(help.contains(&format!("[env: {variable}")), "--{flag} has no variable");
        assert!(manual.contains(&format!("`--{flag}`")), "--{flag} is not in docs/operations.md");
    }
}

#[test]
fn json_logs_carry_the_request_id_and_no_key() {
    let database = Database::new();
    let settings = [("FLEETFIT_LOG_FORMAT", "json"), ("FLEETFIT_LOG", "info,fleetfit_api=debug")];
    let process = Process::start(serve().envs(settings).env("FLEETFIT_DATABASE_URL", database.url()));
    process.with_header("X-Request-Id", "trace-me").get("/v1/fleets").expect(200);

    let log = process.log();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["span"]["id"] == "trace-me" && line["status"] == 200), "{log}");
    assert!(!log.contains(ADMIN_KEY));
}

#[test]
fn a_bad_setting_is_named_before_anything_starts() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap().to_string();
    for (variable, value, code, expected) in [
        ("FLEETFIT_LISTEN", "8080", 2, "a host and a port"),
        ("FLEETFIT_LISTEN", &address, 1, "cannot listen on"),
        ("FLEETFIT_DECISION_BUDGET_MS", "60001", 2, "--decision-budget-ms"),
        ("FLEETFIT_CORS_ORIGIN", "example.com", 2, "a scheme and a host"),
        ("FLEETFIT_LOG", "verbose", 2, "must include a level"),
        ("FLEETFIT_ADMIN_KEY", "two words", 1, "no spaces"),
        ("DATABASE_URL", "fleet.sqlite", 1, "must start with postgres://"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let complaint = fail(serve().env("FLEETFIT_DATA_DIR", folder.path()).env(variable, value), code);
        assert!(complaint.contains(expected), "{variable}={value}: {complaint}");
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn openapi_prints_the_document_that_is_served() {
    let printed: Value = serde_json::from_str(&succeed(fleetfit().arg("openapi"))).unwrap();
    assert_eq!(printed, Process::on(&Database::new()).get("/openapi.json").expect(200));
}
