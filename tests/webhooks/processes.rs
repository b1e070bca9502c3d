//! The real binary.

use std::process::Command;
use std::sync::{Arc, Mutex};

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use serde_json::json;

use super::{Hook, add_car, seqs};
use crate::support::{Database, Process, Receiver, eventually, serve, succeed};

fn serve_on(database: &Database) -> Command {
    let mut command = serve();
    command.args(["--webhook-allow", "127.0.0.1/32"]).env("DATABASE_URL", database.url());
    command
}

#[test]
fn every_event_arrives_in_order_though_processes_are_killed_and_the_receiver_fails() {
    let database = Database::new();
    let (rng, acknowledged) = (Mutex::new(SmallRng::seed_from_u64(1)), Arc::new(Mutex::new(Vec::new())));
    let (gate, noted) = (Arc::new(Mutex::new(())), acknowledged.clone());
    let waiting = gate.clone();
    let receiver = Receiver::answering(move |delivery| {
        let status = [None, Some(500)].get(rng.lock().unwrap().random_range(..16usize)).copied().unwrap_or(Some(200));
        noted.lock().unwrap().extend((status == Some(200)).then(|| delivery.seq()));
        drop(waiting.lock());
        status
    });
    let mut processes = Vec::from([(); 2].map(|()| Process::start(&mut serve_on(&database))));
    let secret = Hook::add(&processes[0].fleet(&[]), &receiver, json!({"after": 0})).secret;

    for turn in 0..4 {
        // The process that made the events is the first to know of them, and is killed while it waits for an answer.
        let (closed, tries) = (gate.lock().unwrap(), receiver.deliveries().len());
        (0..8).for_each(|car| add_car(&processes[0].in_fleet("test"), &format!("V{turn}-{car}")));
        receiver.wait_for(tries + 1);
        processes.remove(0).kill();
        drop(closed);
        processes.push(Process::start(&mut serve_on(&database)));
        if turn % 2 == 1 {
            eventually("all so far is sent", || acknowledged.lock().unwrap().contains(&(9 + 8 * turn)).then_some(()));
        }
    }

    let deliveries = receiver.deliveries();
    assert!(seqs(&deliveries).is_sorted() && deliveries.len() > 33, "{:?}", seqs(&deliveries));
    assert!(deliveries.iter().all(|delivery| delivery.is_signed_by(&secret)));
    let mut acknowledged = acknowledged.lock().unwrap().clone();
    acknowledged.dedup();
    assert_eq!(acknowledged, Vec::from_iter(1..=33));
}

#[test]
fn https_needs_a_trusted_certificate_and_no_secret_is_logged() {
    let folder = tempfile::tempdir().unwrap();
    let receiver = |name: &str| {
        let request = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key \
             -out {name}.crt -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=critical,CA:FALSE"
        );
        succeed(Command::new("openssl").args(request.split_whitespace()).current_dir(&folder));
        let certificate = CertificateDer::from_pem_file(folder.path().join(format!("{name}.crt"))).unwrap();
        let key = PrivateKeyDer::from_pem_file(folder.path().join(format!("{name}.key"))).unwrap();
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, but needs no second library")]
        let builder = rustls::ServerConfig::builder_with_provider(rustls::crypto::ring::default_provider().into());
        let builder = builder.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        Receiver::with_tls(builder.with_single_cert(vec![certificate], key).unwrap())
    };
    let (trusted, stranger, database) = (receiver("trusted"), receiver("stranger"), Database::new());
    let roots = folder.path().join("trusted.crt");
    let process = Process::start(serve_on(&database).args(["--log", "trace"]).env("SSL_CERT_FILE", roots));
    let fleet = process.fleet(&[]);
    let [good, bad] = [&trusted, &stranger].map(|receiver| Hook::add(&fleet, receiver, json!({"after": 0})));

    assert!(trusted.wait_for(1)[0].is_signed_by(&good.secret));
    let failed = bad.wait_until(|webhook| webhook["last_error"].is_string());
    assert!(failed["last_error"].as_str().unwrap().contains("certificate"), "{failed}");
    assert!(stranger.deliveries().is_empty());

    let key = process.post("/v1/keys", json!({"role": "search"})).expect(201)["key"].clone();
    let log = process.log();
    assert!(log.contains("a webhook failed") && !log.contains("from=fleetfit"));
    assert!([good.secret, bad.secret, key].iter().all(|secret| !log.contains(&secret.as_str().unwrap()[20..])));
}
