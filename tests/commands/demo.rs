use std::process::Command;

use jiff::SignedDuration;
use serde_json::Value;

use crate::support::{ADMIN_KEY, App, Client, Database, Process, request, serve, succeed};

#[test]
fn the_printed_curl_line_books_a_car_that_is_there_after_a_restart() {
    let database = Database::new();
    let start = || Process::start(serve().args(["--demo", "--print-admin-key"]).env("DATABASE_URL", database.url()));

    let mut process = start();
    assert_eq!(process.printed("Admin key:"), ADMIN_KEY);
    let line = format!("curl {} --noproxy '*'", process.printed("  curl "));
    let booking: Value = serde_json::from_str(&succeed(Command::new("sh").args(["-c", &line]))).unwrap();
    assert_eq!(booking["status"], "confirmed", "{booking}");
    process.stop();

    assert_eq!(start().in_fleet("demo").reread(&booking)["status"], "confirmed");
}

#[test]
fn the_demo_follows_today_and_keeps_what_visitors_booked() {
    let app = App::start();
    let visit = || app.block_on(fleetfit::demo::bring_up_to_date(app.service(), app.clock.now())).unwrap();
    let demo = app.in_fleet("demo");

    visit();
    assert_eq!(demo.list("/vehicles").len(), 40);
    assert!(!demo.list("/maintenance").is_empty());
    assert!(!demo.list("/turndowns?start_date=2031-05-01&days=30").is_empty());
    assert!(count(&demo, "completed") > 40 && count(&demo, "held") > 0);
    assert!(demo.list("/bookings?limit=1000").iter().any(|booking| booking["pinned"] == true));

    let mut group = request("2031-06-20", 20, &["Fiat 500"]);
    group["quantity"] = 6.into();
    let group = demo.post("/bookings", group).expect(201);
    let events = demo.list("/events?limit=1000").len();
    visit();
    assert_eq!(demo.list("/events?limit=1000").len(), events, "a second start on one day changes nothing");

    for days in [0, 3, 40] {
        app.advance(SignedDuration::from_hours(24 * days));
        visit();
        assert!(count(&demo, "active") > 15 && count(&demo, "confirmed") > 60, "after {days} days");
        assert_eq!(count(&demo, "displaced"), 0, "after {days} days");
        assert_eq!(demo.reread(&group)["status"], "confirmed");
    }
}

fn count(demo: &Client, status: &str) -> usize {
    demo.list(&format!("/bookings?status={status}&limit=1000")).len()
}
