//! Several processes behind HAProxy, set up as `packaging/haproxy.cfg` has it.

use super::{book_throughout, fleet_of};
use crate::support::{ADMIN_KEY, Client, Daemon, Database, Process, at_once};

const FLEETS: usize = 8;

fn haproxy(processes: &[Process]) -> Daemon {
    Daemon::start("haproxy", &["-db", "-f"], |port| {
        include_str!("../../packaging/haproxy.cfg")
            .replace(":443 ssl crt /etc/haproxy/fleetfit.pem", &format!("127.0.0.1:{port}"))
            .replace("127.0.0.1:8080", processes[0].address())
            .replace("127.0.0.1:8081", processes[1].address())
    })
}

fn fleets_in_memory(process: &Process) -> usize {
    let metrics = process.get("/metrics").text();
    metrics.lines().find_map(|line| line.strip_prefix("fleetfit_cached_fleets ")).unwrap().parse().unwrap()
}

#[test]
fn each_fleet_goes_to_one_process_and_to_the_other_when_that_dies() {
    let database = Database::new();
    let mut processes = at_once(2, |_| Process::on(&database));
    let balancer = haproxy(&processes);
    let front = Client::new(format!("http://127.0.0.1:{}", balancer.port)).with_key(ADMIN_KEY);
    let fleets = Vec::from_iter((0..FLEETS).map(|number| fleet_of(&front, &format!("fleet{number}"), 4)));

    for fleet in &fleets {
        for path in ["", "?", "/vehicles", "/bookings?limit=1", "/events"] {
            fleet.get(path).expect(200);
        }
    }
    let shares = [0, 1].map(|process| fleets_in_memory(&processes[process]));
    assert!(shares[0] + shares[1] == FLEETS && !shares.contains(&0), "{shares:?}");
    assert_eq!(front.with_header("X-Request-Id", "mine").get("/v1/fleets").header("X-Request-Id"), Some("mine"));

    book_throughout(&fleets, || processes.pop().unwrap().kill());
    assert_eq!(fleets_in_memory(&processes[0]), FLEETS);
}
