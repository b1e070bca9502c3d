//! TLS to PostgreSQL, with the certificates that people really make.

use std::fs::{self, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::{book_patiently, fleet_of, references};
use crate::support::{Cluster, Database, Process, Proxy, fail, fleetfit, serve, succeed};

const AUTHORITY: &str = "basicConstraints = critical, CA:TRUE";
const LOOPBACK: &str = "subjectAltName = IP:127.0.0.1";

/// A server of its own, in whose folder the certificates are.
struct Server(Database);

impl Server {
    fn new() -> Self {
        let server = Self(Database::in_cluster(Cluster::separate()));
        for name in ["root", "stranger"] {
            server.certify(name, name, AUTHORITY, name);
        }
        server
    }

    /// Writes NAME.key and NAME.crt, signed by the certificate called `issuer`.
    fn certify(&self, name: &str, common_name: &str, extensions: &str, issuer: &str) {
        fs::write(self.path("extensions"), extensions).unwrap();
        self.openssl(&format!(
            "req -new -newkey rsa:2048 -nodes -subj /CN={common_name} -keyout {name}.key -out request"
        ));
        let signer = match issuer == name {
            true => format!("-signkey {name}.key"),
            false => format!("-CA {issuer}.crt -CAkey {issuer}.key -CAcreateserial"),
        };
        self.openssl(&format!("x509 -req -in request -days 2 -extfile extensions {signer} -out {name}.crt"));
        self.protect(&format!("{name}.key"));
    }

    /// Copies one that OpenSSL can no longer be told to make.
    fn copy_fixture(&self, fixture: &str, name: &str) {
        let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/certificates");
        fs::copy(format!("{fixtures}/{fixture}"), self.path(name)).unwrap();
        self.protect(name);
    }

    fn protect(&self, name: &str) {
        fs::set_permissions(self.path(name), Permissions::from_mode(0o600)).unwrap();
        self.0.cluster().account.give(self.path(name).as_ref()).unwrap();
    }

    fn openssl(&self, arguments: &str) {
        succeed(Command::new("openssl").args(arguments.split(' ')).current_dir(&self.0.cluster().folder));
    }

    /// Restarts with server.crt. The role `test` can then come in only with TLS.
    fn require_tls(&self) {
        self.0.sql("ALTER SYSTEM SET ssl = on");
        self.0.cluster().restart_with_rules("hostssl all test all trust\nhostssl all all all cert");
    }

    fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.0.cluster().folder.display())
    }

    /// `parameters` name files by their paths in the server's folder, which is also the home folder.
    fn connect(&self, parameters: &str) -> Command {
        let mut command = fleetfit();
        command.arg("migrate").env("DATABASE_URL", format!("{}?{parameters}", self.0.url()));
        command.current_dir(self.path("")).env("HOME", self.path(""));
        command
    }

    #[track_caller]
    fn accepts(&self, parameters: &[&str]) {
        for parameters in parameters {
            succeed(&mut self.connect(parameters));
        }
    }

    #[track_caller]
    fn refuses(&self, parameters: &str, expected: &str) {
        let complaint = fail(&mut self.connect(parameters), 1);
        assert!(complaint.contains(expected), "{parameters}: {complaint}");
    }

    #[track_caller]
    fn warns(&self, parameters: &str, expected: &str) {
        let output = self.connect(parameters).output().unwrap();
        let warning = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && warning.contains(expected), "{parameters}: {warning}");
    }
}

const UNTRUSTED: &str = "is not signed by a trusted root. Set sslrootcert";

#[test]
fn bookings_pass_through_tls_and_a_silent_connection_is_replaced() {
    let server = Server::new();
    server.refuses("sslmode=require", "does not offer TLS");
    server.certify("server", "any", LOOPBACK, "root");
    server.require_tls();

    let proxy = Proxy::to(server.0.cluster().port);
    let url = format!("{}?sslmode=verify-full&sslrootcert={}", server.0.url_at(proxy.port), server.path("root.crt"));
    let process = Process::start(serve().env("DATABASE_URL", url));
    let fleet = fleet_of(&process, "test", 2_000);
    book_patiently(|| fleet.clone(), "before").expect(201);
    proxy.abandon_connections();
    book_patiently(|| fleet.clone(), "after").expect(201);
    assert_eq!(references(&fleet), ["after", "before"]);
}

#[test]
fn a_root_that_is_given_is_the_only_one_trusted() {
    let server = Server::new();
    server.certify("server", "any", LOOPBACK, "root");
    server.require_tls();
    server.accepts(&["", "sslmode=allow", "sslmode=require", "sslmode=require&sslrootcert=root.crt"]);
    server.refuses("sslmode=disable", "no encryption");
    server.refuses("sslmode=verify-full&sslrootcert=absent.crt", "cannot read the file in sslrootcert");
    server.refuses("sslmode=require&sslrootcert=root.key", "holds no PEM certificate");
    server.warns("sslmode=require&sslrootcert=absent.crt", "the server is not verified");
    server.warns("sslrootcert=stranger.crt", "is not checked");

    let with_system_root = |parameters: &str| {
        let mut command = server.connect(parameters);
        command.env("SSL_CERT_FILE", server.path("root.crt"));
        command
    };
    for parameters in ["sslrootcert=system", "sslmode=verify-full", "sslmode=require&sslrootcert=system"] {
        succeed(&mut with_system_root(parameters));
        server.refuses(parameters, UNTRUSTED);
    }
    for mode in ["require", "verify-ca", "verify-full"] {
        assert!(
            fail(&mut with_system_root(&format!("sslmode={mode}&sslrootcert=stranger.crt")), 1).contains(UNTRUSTED)
        );
    }

    let root_itself = fs::read_to_string(server.path("root.crt")).unwrap();
    succeed(server.connect("sslmode=verify-full").env("PGSSLROOTCERT", root_itself));
    fs::create_dir(server.path(".postgresql")).unwrap();
    fs::copy(server.path("stranger.crt"), server.path(".postgresql/root.crt")).unwrap();
    server.refuses("sslmode=require", UNTRUSTED);
}

#[test]
fn the_hosts_name_is_checked_as_psql_checks_it() {
    let server = Server::new();
    let as_host = |host, mode| format!("host={host}&hostaddr=127.0.0.1&sslmode={mode}&sslrootcert=root.crt");
    for (common_name, extensions, right, wrong) in [
        ("db.test", "subjectAltName = DNS:other.test", "other.test", "db.test"),
        ("*.db.test", "basicConstraints = CA:FALSE", "a.db.test", "a.b.db.test"),
    ] {
        server.certify("server", common_name, extensions, "root");
        server.require_tls();
        server.accepts(&[&as_host(right, "verify-full"), &as_host(wrong, "verify-ca")]);
        server.refuses(&as_host(wrong, "verify-full"), "is for another host");
    }
}

#[test]
fn a_self_signed_certificate_is_its_own_root() {
    let server = Server::new();
    server.certify("server", "127.0.0.1", AUTHORITY, "server");
    server.require_tls();
    server.accepts(&["", "sslmode=require&sslrootcert=server.crt", "sslmode=verify-full&sslrootcert=server.crt"]);
    server.refuses("sslmode=require&sslrootcert=stranger.crt", UNTRUSTED);
}

#[test]
fn a_version_1_certificate_works_and_is_still_checked() {
    let server = Server::new();
    server.copy_fixture("root.crt", "root.crt");
    server.copy_fixture("v1.key", "server.key");
    server.copy_fixture("v1.crt", "server.crt");
    server.require_tls();
    for version in ["TLSv1.2", "TLSv1.3"] {
        let only = format!("ssl_min_protocol_version={version}&ssl_max_protocol_version={version}");
        for parameters in ["", "sslmode=require", "sslmode=verify-full&sslrootcert=root.crt"] {
            server.accepts(&[&format!("{only}&{parameters}")]);
        }
    }
    server.refuses("sslmode=verify-ca&sslrootcert=stranger.crt", UNTRUSTED);
    server.refuses("host=db.test&hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=root.crt", "is for another host");

    server.copy_fixture("v1-expired.crt", "server.crt");
    server.require_tls();
    for root in ["root.crt", "server.crt"] {
        server.refuses(&format!("sslmode=verify-ca&sslrootcert={root}"), "has expired");
    }
}

#[test]
fn a_client_certificate_logs_in() {
    let server = Server::new();
    server.certify("server", "any", LOOPBACK, "root");
    server.certify("client", "holder", "basicConstraints = CA:FALSE", "root");
    server.0.sql("CREATE ROLE holder LOGIN SUPERUSER; ALTER SYSTEM SET ssl_ca_file = 'root.crt'");
    server.require_tls();
    server.accepts(&["user=holder&sslcert=client.crt&sslkey=client.key"]);
    server.refuses("user=holder&sslcert=client.crt&sslkey=client.key&sslcertmode=disable", "client certificate");
    server.refuses("user=holder&sslcert=client.crt", "must be given together");
}

#[test]
fn tls_that_cannot_be_agreed_on_is_done_without_only_if_sslmode_allows() {
    let server = Server::new();
    server.certify("server", "any", LOOPBACK, "root");
    server.0.sql("ALTER SYSTEM SET ssl = on; ALTER SYSTEM SET ssl_max_protocol_version = 'TLSv1.2'");
    server.0.cluster().restart_with_rules("host all all all trust");
    server.refuses("sslmode=require&ssl_min_protocol_version=TLSv1.3", "TLS failed");
    server.warns("ssl_min_protocol_version=TLSv1.3", "without TLS");

    server.0.cluster().restart_with_rules("hostnossl all all all trust");
    server.accepts(&[""]);
    server.refuses("sslmode=require", "pg_hba.conf");
}
