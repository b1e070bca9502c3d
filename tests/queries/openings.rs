//! Openings, held to what a check says of each rental.

use fleetfit_wire::Role;
use rand::SeedableRng;
use rand::rngs::SmallRng;
use serde_json::{Value, json};

use super::{DAYS, busy_fleet, but, day, fits, items};
use crate::support::{App, Client, id};

const MAX_DAYS: i64 = 4;

/// `rental` gives the period of a request, from the numbers of its first day and its last.
fn expect_exact(fleet: &Client, query: &str, trip: &Value, rental: impl Fn(i64, i64) -> Value) {
    let path = format!("/openings?start_date={}&days={DAYS}&max_days={MAX_DAYS}&budget_ms=60000{query}", day(0));
    let answer = fleet.get(&path).expect(200);
    assert_eq!(items(&answer["days"]).len(), DAYS as usize);
    for (start, entry) in (0..).zip(items(&answer["days"])) {
        assert_eq!(entry["date"], day(start));
        for row in items(&entry["models"]) {
            let request = |days| but(&but(trip, rental(start, start + days)), json!({"models": [row["model"]]}));
            let longest = row["longest"].as_i64().unwrap();
            assert_eq!(row["at_most"], longest, "{path}");
            assert!(longest == 0 || fits(fleet, &[request(longest)]), "{entry} for {path}");
            assert!(longest == MAX_DAYS || !fits(fleet, &[request(longest + 1)]), "{entry} for {path}");
        }
    }
}

fn whole_days(start: i64, end: i64) -> Value {
    json!({"start_date": day(start), "days": end - start})
}

fn between(out: &str, back: &str) -> impl Fn(i64, i64) -> Value {
    move |start, end| json!({"starts_at": format!("{}T{out}", day(start)), "ends_at": format!("{}T{back}", day(end))})
}

fn longest(fleet: &Client, query: &str) -> Vec<Value> {
    let answer = fleet.get(&format!("/openings?{query}")).expect(200);
    items(&answer["days"]).iter().map(|day| day["models"][0]["longest"].clone()).collect()
}

#[test]
fn the_longest_rental_fits_and_one_more_day_does_not() {
    let app = App::start();
    for mut rng in (0..3).map(SmallRng::seed_from_u64) {
        let fleet = busy_fleet(&app, &mut rng);
        expect_exact(&fleet, "", &json!({}), whole_days);
        expect_exact(&fleet, "&quantity=2&models=c&models=A", &json!({"quantity": 2}), whole_days);
        expect_exact(&fleet, "&pickup_time=16:00&return_time=09:30", &json!({}), between("16:00", "09:30"));
        expect_exact(&fleet, "&pickup_time=08:00&models=B", &json!({}), between("08:00", "08:00"));
    }
}

#[test]
fn with_branches_a_rental_must_leave_time_for_the_drives() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "VAN"), ("B", "VAN")]);
    // Longer than a day, so a short one-way rental keeps its car past its end.
    fleet.add_branches(&["LIS", "FAO"], &[("LIS", "FAO", 2_000, 60)]);
    for (start, branch) in [(3, "LIS"), (4, "LIS"), (9, "FAO")] {
        fleet
            .post("/bookings", but(&whole_days(start, start + 2), json!({"models": ["VAN"], "pickup_branch": branch})))
            .expect(201);
    }
    for (from, to) in [("LIS", "LIS"), ("LIS", "FAO"), ("FAO", "LIS"), ("FAO", "FAO")] {
        let trip = json!({"pickup_branch": from, "return_branch": to});
        expect_exact(&fleet, &format!("&pickup_branch={from}&return_branch={to}"), &trip, whole_days);
    }
    let free_of_cost =
        fleet.get("/openings?start_date=2031-07-01&days=1&quantity=2&max_transfer_cost=0&pickup_branch=FAO");
    assert_eq!(free_of_cost.expect(200)["days"][0]["models"], json!([{"model": "VAN", "longest": 0, "at_most": 28}]));
}

#[test]
fn an_answer_holds_until_any_process_or_the_clock_changes_the_fleet() {
    let app = App::start();
    let (fleet, other) = (app.fleet(&[("A", "CDMR")]), app.another());
    let page = fleet.with_key(&app.key(Role::Search, None, &[]));
    let ask = || longest(&page, "start_date=2031-06-01&days=4&max_days=3");
    assert_eq!([ask(), ask()], [[3, 3, 3, 3]; 2]);

    let booking = other.in_fleet("test").book("2031-06-03", 1, &["CDMR"]);
    assert_eq!(ask(), [2, 1, 0, 3]);
    fleet.post_empty(&format!("/bookings/{}/cancel", id(&booking))).expect(200);
    fleet
        .post("/bookings", json!({"start_date": "2031-06-02", "days": 1, "models": ["CDMR"], "hold_seconds": 5}))
        .expect(201);
    assert_eq!(ask(), [1, 0, 3, 3]);
    app.advance(jiff::SignedDuration::from_secs(5));
    assert_eq!(ask(), [3, 3, 3, 3]);
}

#[test]
fn a_year_is_answered_across_changes_of_the_clocks_and_up_to_the_horizon() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "time_zone": "Europe/Lisbon"}), &[("A", "CDMR")]);
    // The clocks skip this time on one night and repeat it on another.
    let year = "start_date=2031-05-01&days=366&max_days=90&pickup_time=01:30&budget_ms=60000";
    assert_eq!(longest(&fleet, year), [90; 366]);
    assert_eq!(longest(&fleet, "start_date=2041-04-29&days=3"), [3, 2, 1]);
    let empty = app.fleet_with(json!({"id": "empty"}), &[]).get("/openings?start_date=2031-06-01&days=1");
    assert_eq!(empty.expect(200), json!({"days": [{"date": "2031-06-01", "models": []}]}));
}

#[test]
fn a_bad_value_is_named() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let cases =
        [("days=0", "/days"), ("days=367", "/days"), ("max_days=3", "/days")].map(|(query, at)| (query.to_owned(), at));
    let others = [
        ("max_days=0", "/max_days"),
        ("max_days=91", "/max_days"),
        ("quantity=0", "/quantity"),
        ("models=VAN", "/models/0"),
        ("pickup_time=24:00", "/pickup_time"),
        ("return_time=9:00", "/return_time"),
        ("return_time=09:00:00", "/return_time"),
        ("pickup_branch=FAO", "/pickup_branch"),
        ("budget_ms=60001", "/budget_ms"),
    ];
    let queries = cases.into_iter().chain(others.map(|(query, at)| (format!("days=1&{query}"), at)));
    let queries = queries.map(|(query, at)| (format!("start_date=2031-06-01&{query}"), at));
    for (query, pointer) in queries.chain([("start_date=2031-04-30&days=9".into(), "/start_date")]) {
        let problem = fleet.get(&format!("/openings?{query}")).expect_problem(422, "invalid");
        assert_eq!(problem["errors"][0]["pointer"], pointer, "{query}");
    }
}
