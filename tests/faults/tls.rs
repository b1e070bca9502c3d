//! TLS to PostgreSQL.

use std::fs;
use std::process::Command;

use super::{fleet_of, wish};
use crate::support::{Cluster, Database, Process, fail, serve, succeed};

#[test]
fn tls_is_used_and_the_certificate_is_verified() {
    let database = Database::in_cluster(Cluster::separate());
    let cluster = database.cluster();
    let url = |options: &str| format!("{}?{options}", database.url());
    let refusal = |options: &str| fail(serve().env("DATABASE_URL", url(options)), 1);
    assert!(refusal("sslmode=require").contains("TLS"));

    for name in ["server", "stranger"] {
        certify(cluster, name);
    }
    database.sql("ALTER SYSTEM SET ssl = on");
    cluster.stop("fast");
    cluster.start();
    let trusting = |name: &str| format!("sslmode=verify-full&sslrootcert={}/{name}.crt", cluster.folder.display());
    assert!(refusal(&trusting("stranger")).contains("certificate"));

    let process = Process::start(serve().env("DATABASE_URL", url(&trusting("server"))));
    fleet_of(&process, "test", 1).post("/bookings", wish("in private")).expect(201);
    let encrypted = "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)
                     WHERE datname = current_database() AND application_name <> 'psql'";
    assert_eq!(database.sql(encrypted), "t");
}

/// Writes NAME.key and a self-signed NAME.crt for 127.0.0.1 into the cluster's folder.
fn certify(cluster: &Cluster, name: &str) {
    let settings = format!(
        "[req]\nprompt = no\ndistinguished_name = subject\nx509_extensions = extensions\n\
         [subject]\nCN = {name}\n[extensions]\nsubjectAltName = IP:127.0.0.1\n"
    );
    fs::write(cluster.folder.join("openssl.cnf"), settings).unwrap();
    let (key, certificate) = (format!("{name}.key"), format!("{name}.crt"));
    let mut openssl = Command::new("openssl");
    openssl.args(["req", "-x509", "-config", "openssl.cnf", "-newkey", "rsa:2048", "-nodes", "-days", "2"]);
    succeed(openssl.args(["-keyout", &key, "-out", &certificate]).current_dir(&cluster.folder));
    for file in [key, certificate] {
        let path = cluster.folder.join(file);
        fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
        cluster.account.give(&path).unwrap();
    }
}
