use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::{DAYS, MODELS, busy_fleet, but, day, fits, items, random_request};
use crate::support::{App, Client, id, request};

const KINDS: [&str; 4] = ["other_dates", "other_models", "fewer_cars", "with_swap"];

/// One field of one request of each offer.
fn each(offers: &Value, request: usize, field: &str) -> Vec<Value> {
    items(offers).iter().map(|offer| offer["requests"][request][field].clone()).collect()
}

/// Books each offer, and cancels it again.
fn book_each(fleet: &Client, answer: &Value) {
    for offer in KINDS.iter().flat_map(|kind| items(&answer[kind])) {
        for booking in items(&fleet.post("/bookings/batch", offer.clone()).expect(201)["bookings"]) {
            fleet.post_empty(&format!("/bookings/{}/cancel", id(booking))).expect(200);
        }
    }
}

#[test]
fn every_offer_can_be_booked_and_no_better_one_is_passed_over() {
    let (app, mut seen) = (App::start(), [0; 4]);
    for mut rng in (0..24).map(SmallRng::seed_from_u64) {
        let (fleet, start) = (busy_fleet(&app, &mut rng), rng.random_range(1..6));
        let (days, quantity) = (rng.random_range(2..=4), rng.random_range(1..=3));
        let asked =
            but(&random_request(&mut rng), json!({"start_date": day(start), "days": days, "quantity": quantity}));
        let answer = fleet.post("/alternatives", asked.clone()).expect(200);
        assert_eq!(answer["complete"], true);
        let fits_with = |changes| fits(&fleet, &[but(&asked, changes)]);

        let can_start = |&first: &i64| fits_with(json!({"start_date": day(first)}));
        let earlier = (0..start).rev().filter(can_start).take(2);
        let mut starts: Vec<_> = (start + 1..2 * DAYS).filter(can_start).take(2).chain(earlier).collect();
        starts.sort_by_key(|first| (first - start).abs());
        assert_eq!(each(&answer["other_dates"], 0, "start_date"), starts.into_iter().map(day).collect::<Vec<_>>());

        let others = MODELS.into_iter().filter(|&model| !items(&asked["models"]).contains(&json!(model)));
        let others: Vec<_> =
            others.map(|model| json!([model])).filter(|one| fits_with(json!({"models": one}))).collect();
        let offered = each(&answer["other_models"], 0, "models");
        assert!(offered.len() == others.len() && others.iter().all(|one| offered.contains(one)), "{answer}");

        let most = (1..quantity).rfind(|fewer| fits_with(json!({"quantity": fewer})));
        assert_eq!(each(&answer["fewer_cars"], 0, "quantity"), Vec::from_iter(most));

        let parts =
            |first: i64| [json!({"days": first}), json!({"start_date": day(start + first), "days": days - first})];
        let mut swaps: Vec<_> =
            (1..days).filter(|&first| fits(&fleet, &parts(first).map(|p| but(&asked, p)))).collect();
        swaps.sort_by_key(|first| (2 * first - days).abs());
        assert_eq!(each(&answer["with_swap"], 0, "days"), swaps);

        book_each(&fleet, &answer);
        seen.iter_mut().zip(KINDS).for_each(|(seen, kind)| *seen += items(&answer[kind]).len());
    }
    assert!(seen.iter().all(|&offers| offers > 0), "{seen:?}");
}

#[test]
fn other_dates_keep_the_time_of_day_and_are_never_in_the_past() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "time_zone": "Europe/Lisbon"}), &[("A", "CDMR")]);
    // The clocks go back on 26 October. On the 24th, 08:00 has passed.
    app.set_time("2031-10-24T09:00:00+01:00");
    let asked =
        json!({"starts_at": "2031-10-25T08:00", "ends_at": "2031-10-25T18:00", "models": ["CDMR"], "reference": "R"});
    fleet.post("/bookings", asked.clone()).expect(201);

    let answer = fleet.post("/alternatives", but(&asked, json!({"hold_seconds": 60}))).expect(200);
    assert_eq!(
        each(&answer["other_dates"], 0, "starts_at"),
        ["2031-10-26T08:00:00+00:00", "2031-10-27T08:00:00+00:00"]
    );
    assert_eq!(each(&answer["other_dates"], 0, "reference"), ["R", "R"]);
    book_each(&fleet, &answer);
}

#[test]
fn a_rental_within_one_day_swaps_on_the_hour() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    for (car, from, to) in [("A", "11:30", "18:00"), ("B", "06:00", "10:30")] {
        let block =
            json!({"vehicle": car, "starts_at": format!("2031-06-01T{from}"), "ends_at": format!("2031-06-01T{to}")});
        fleet.post("/maintenance", block).expect(201);
    }
    let asked = json!({"starts_at": "2031-06-01T09:00", "ends_at": "2031-06-01T17:00", "models": ["CDMR"]});
    let answer = fleet.post("/alternatives", asked).expect(200);
    assert_eq!(each(&answer["with_swap"], 1, "starts_at"), ["2031-06-01T11:00:00+00:00"]);
    book_each(&fleet, &answer);
}

#[test]
fn a_named_car_is_offered_on_other_dates() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "IDAR")]);
    fleet.post("/maintenance", json!({"vehicle": "A", "start_date": "2031-05-01", "days": 5})).expect(201);
    let asked = json!({"start_date": "2031-05-02", "days": 1, "vehicles": ["A"], "pinned": true});
    let answer = fleet.post("/alternatives", asked).expect(200);
    assert_eq!(each(&answer["other_dates"], 0, "start_date"), ["2031-05-06", "2031-05-07"]);
    assert_eq!(each(&answer["other_dates"], 0, "vehicles"), [json!(["A"]), json!(["A"])]);
    assert_eq!(each(&answer["other_models"], 0, "vehicles"), [Value::Null]);
    book_each(&fleet, &answer);
}

#[test]
fn no_offer_ends_beyond_the_horizon() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let answer = fleet.post("/alternatives", request("2041-05-01", 1, &["CDMR"])).expect(200);
    assert_eq!(each(&answer["other_dates"], 0, "start_date"), ["2041-04-30", "2041-04-29"]);
    book_each(&fleet, &answer);
}
