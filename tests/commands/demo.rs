use std::process::Command;

use jiff::SignedDuration;
use serde_json::{Value, json};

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
    assert_eq!(demo.list("/branches").len(), 3);
    assert!(demo.list("/bookings?limit=1000").iter().any(|it| it["pickup_branch"] != it["return_branch"]));
    assert!(demo.list("/transfers?status=planned").len() > 5);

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

#[test]
fn a_demo_with_no_branches_is_given_them() {
    let app = App::start();
    let demo = app.fleet_with(json!({"id": "demo", "time_zone": "Europe/Lisbon"}), &[("V1", "Fiat 500")]);
    let booking = demo.book("2031-06-01", 3, &["Fiat 500"]);
    app.block_on(fleetfit::demo::bring_up_to_date(app.service(), app.clock.now())).unwrap();
    assert_eq!(demo.list("/branches").len(), 3);
    assert_eq!(demo.reread(&booking)["pickup_branch"], "LIS");
}

fn count(demo: &Client, status: &str) -> usize {
    demo.list(&format!("/bookings?status={status}&limit=1000")).len()
}
