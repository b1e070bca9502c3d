//! The parameters of a database URL, and the variables that stand for them.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::{Cluster, Database, Process, fail, fleetfit, serve, succeed};

fn migrate(url: &str) -> Command {
    let mut command = fleetfit();
    command.arg("migrate").env("DATABASE_URL", url);
    command
}

#[test]
fn a_guard_that_fleetfit_cannot_keep_stops_the_start() {
    let url = Database::plain().url();
    for (parameter, variable, value) in [
        ("channel_binding", "PGCHANNELBINDING", "require"),
        ("gssencmode", "PGGSSENCMODE", "require"),
        ("require_auth", "PGREQUIREAUTH", "scram-sha-256"),
        ("requirepeer", "PGREQUIREPEER", "postgres"),
        ("sslcertmode", "PGSSLCERTMODE", "require"),
        ("sslcrl", "PGSSLCRL", "revoked.crl"),
        ("sslcrldir", "PGSSLCRLDIR", "revoked"),
        ("sslmode", "PGSSLMODE", "verify_full"),
        ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION", "TLSv9"),
    ] {
        let in_url = fail(&mut migrate(&format!("{url}?{parameter}={value}")), 1);
        assert!(in_url.contains(&format!("{parameter} (or {variable})")), "{in_url}");
        assert_eq!(fail(migrate(&url).env(variable, value), 1), in_url);
    }
    for demand in ["ssl=true", "requiressl=1"] {
        assert!(fail(&mut migrate(&format!("{url}?{demand}")), 1).contains("does not offer TLS"));
    }
    succeed(migrate(&format!("{url}?channel_binding=prefer&gssencmode=disable")).env("PGCHANNELBINDING", "require"));
}

#[test]
fn other_parameters_are_followed_or_warned_of() {
    let database = Database::plain();
    database.sql("CREATE SCHEMA own");
    let parameters = "application_name=mine&options=-c%20search_path%3Down&options[work_mem]=8MB&connect_timeout=30\
                      &statement-cache-capacity=50&ssl-mode=DISABLE&sslmdoe=require&sslpassword=s3cret";
    let process = Process::start(serve().env("DATABASE_URL", format!("{}?{parameters}", database.url())));
    process.fleet(&[]);

    assert_eq!(database.sql("SELECT id FROM own.fleets"), "test");
    let named = "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND application_name";
    assert_eq!(database.sql(&format!("{named} = 'mine'")), "t");
    let log = process.log();
    assert_eq!(log.matches("does not follow").count(), 2, "{log}");
    assert!(log.contains("sslmdoe") && log.contains("sslpassword") && !log.contains("s3cret"), "{log}");
}

#[test]
fn a_password_is_taken_from_wherever_psql_takes_it() {
    let database = Database::in_cluster(Cluster::separate());
    let cluster = database.cluster();
    database.sql("CREATE ROLE owner LOGIN SUPERUSER PASSWORD 's3c#r?t'");
    cluster.restart_with_rules("host all test all trust\nhost all owner all scram-sha-256");
    let url = |login: &str| database.url().replace("test@", login);

    assert!(fail(&mut migrate(&url("owner@")), 1).contains("password authentication failed"));
    succeed(&mut migrate(&url("owner:s3c%23r%3Ft@")));
    succeed(&mut migrate(&url("owner:s3c#r?t@")));
    succeed(migrate(&url("owner@")).env("PGPASSWORD", "s3c#r?t"));
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, format!("127.0.0.1:{}:*:owner:s3c#r?t\n", cluster.port)).unwrap();
    fs::set_permissions(&file, Permissions::from_mode(0o600)).unwrap();
    succeed(migrate(&url("owner@")).env("PGPASSFILE", file.path()));
}

#[test]
fn a_url_that_cannot_be_read_is_not_repeated() {
    for (url, expected) in [
        ("postgres://user:s3cret/x@127.0.0.1/name", "percent-encoded"),
        ("postgres://user:s3cret%ff@127.0.0.1/name", "its password is not UTF-8"),
        ("postgres://user:s3cret%00@127.0.0.1/name", "%00"),
        ("postgres://user:s3cret@127.0.0.1/name?port=1,2", "one for each host"),
        ("postgres://user:s3cret@127.0.0.1/name?hostaddr=s3cret", "not an IP address"),
        ("postgres://user:s3cret@/name?service=shop", "Write its settings into the URL"),
    ] {
        let complaint = fail(&mut migrate(url), 1);
        assert!(complaint.contains(expected) && !complaint.contains("s3cret"), "{complaint}");
    }
}
