//! What the tests share: a real PostgreSQL, the server inside the test ([`App`]) or as a child ([`Process`]), and a client.
//!
//! ```ignore
//! let app = App::start(); // Its clock stands at `START` until the test moves it.
//! let fleet = app.fleet(&[("A", "CDMR")]);
//! let booking = fleet.book("2031-06-01", 3, &["CDMR"]);
//! fleet.post("/bookings", request("2031-06-02", 1, &["CDMR"])).expect_problem(409, "infeasible");
//! app.set_time("2031-06-04T00:00Z");
//! assert_eq!(fleet.reread(&booking)["status"], "completed");
//! ```
#![allow(dead_code, unused_imports)]

mod app;
pub mod citus;
mod client;
mod cluster;
mod daemon;
mod database;
mod fleets;
mod process;
mod proxy;
mod receiver;

use std::thread;
use std::time::{Duration, Instant};

pub use self::app::{App, START, Settings};
pub use self::client::{Client, Response};
pub use self::cluster::Cluster;
pub use self::daemon::Daemon;
pub use self::database::{Database, HeldCommits};
pub use self::fleets::{days_from_now, id, request, table};
pub use self::process::{Process, fail, fleetfit, serve, succeed, without_settings};
pub use self::proxy::{Cut, Proxy};
pub use self::receiver::{Delivery, Receiver};

pub const ADMIN_KEY: &str = "the-admin-key-of-the-tests";

/// Waits for something that another process or thread does. The limit is there only to end a test that has failed.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(90);
    loop {
        if let Some(outcome) = attempt() {
            return outcome;
        }
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        thread::sleep(Duration::from_millis(20));
    }
}

/// Runs `work(0)` to `work(count - 1)`, each on its own thread, all let go together.
pub fn at_once<T: Send>(count: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (gate, work) = (&std::sync::Barrier::new(count), &work);
    thread::scope(|scope| {
        let start = |index| {
            scope.spawn(move || {
                gate.wait();
                work(index)
            })
        };
        let threads: Vec<_> = (0..count).map(start).collect();
        threads.into_iter().map(|thread| thread.join().unwrap()).collect()
    })
}
