use rand::SeedableRng;
use rand::rngs::SmallRng;
use serde_json::{Value, json};

use super::{busy_fleet, but, items, random_request};
use crate::support::{App, Client, id, request};

fn reason(fleet: &Client, asked: Value) -> Value {
    fleet.post("/bookings", asked).expect_problem(409, "infeasible")["reason"].clone()
}

/// What is left of a booking within a reason's period.
fn clipped(booking: &Value, reason: &Value) -> Value {
    let [starts, ends] = ["starts_at", "ends_at"].map(|edge| [booking, reason].map(|it| it[edge].as_str().unwrap()));
    let (start, end) = (starts[0].max(starts[1]), ends[0].min(ends[1]));
    json!({"starts_at": start, "ends_at": end, "models": booking["models"], "quantity": booking["quantity"]})
}

#[test]
fn what_a_reason_cites_is_infeasible_by_itself() {
    let (app, mut kinds) = (App::start(), Vec::new());
    for mut rng in (400..406).map(SmallRng::seed_from_u64) {
        let fleet = busy_fleet(&app, &mut rng);
        for _ in 0..8 {
            let asked = but(&random_request(&mut rng), json!({"quantity": 2}));
            if fleet.post("/bookings", asked).status == 201 {
                continue;
            }
            let turndown = fleet.list("/turndowns").pop().unwrap();
            let (reason, mut document) = (&turndown["reason"], fleet.get("/export").expect(200));
            assert_eq!(reason["requests"], json!([0]));
            let cited = items(&document["bookings"]).iter().filter(|it| items(&reason["bookings"]).contains(&it["id"]));
            // A document has no clock, so those under way must be pinned to keep their cars.
            let keep_if_started = |booking: &Value| match booking["start_date"] == "2031-05-01" && booking != &turndown
            {
                true => but(&clipped(booking, reason), json!({"vehicles": booking["vehicles"], "pinned": true})),
                false => clipped(booking, reason),
            };
            document["bookings"] = cited.chain([&turndown]).map(keep_if_started).collect();
            assert_eq!(app.post("/v1/feasibility", document).expect(200)["verdict"], "infeasible", "{reason}");
            kinds.push(reason["kind"].clone());
        }
    }
    assert!(kinds.contains(&json!("shortage")) && kinds.contains(&json!("no_same_car")), "{kinds:?}");
}

#[test]
fn a_shortage_names_its_day_its_models_and_both_numbers() {
    let app = App::start();
    let fleet = app.fleet(&[("C1", "CDMR"), ("C2", "CDMR"), ("I", "IDAR"), ("L", "LDAR")]);
    let cited = [fleet.book("2031-06-01", 3, &["CDMR", "IDAR"]), fleet.book("2031-06-02", 1, &["IDAR"])];
    fleet.book("2031-06-02", 1, &["LDAR"]);

    let reason = reason(&fleet, but(&request("2031-06-01", 4, &["CDMR"]), json!({"quantity": 2})));
    let expected = json!({
        "kind": "shortage", "detail": "On 2 June, 4 cars of CDMR or IDAR are needed and 3 are in service.",
        "start_date": "2031-06-02", "days": 1, "models": ["CDMR", "IDAR"], "needed": 4, "available": 3,
        "bookings": cited.map(|booking| id(&booking)), "bookings_total": 2, "requests": [0],
    });
    assert_eq!(reason, but(&reason, expected));
}

#[test]
fn a_shortage_within_a_day_gives_the_time_and_counts_turnaround() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), &[("C", "CDMR")]);
    let from = |time: &str, to: &str| json!({"starts_at": format!("2031-06-02T{time}"), "ends_at": format!("2031-06-02T{to}"), "models": ["CDMR"]});
    fleet.post("/bookings", from("08:00", "10:00")).expect(201);
    assert_eq!(
        reason(&fleet, from("10:30", "12:00"))["detail"],
        "At 10:30 on 2 June, 2 cars of CDMR are needed, counting the turnaround, and 1 is in service."
    );
}

#[test]
fn no_same_car_is_narrowed_to_the_days_that_matter() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    for (car, day) in [("A", "2031-06-30"), ("B", "2031-07-01")] {
        fleet.post("/maintenance", json!({"vehicle": car, "start_date": day, "days": 1})).expect(201);
    }
    let reason = reason(&fleet, request("2031-06-20", 20, &["CDMR"]));
    let detail = "From 30 June to 1 July, there are enough cars of CDMR at any one time, but none stays free throughout: \
        some are in the workshop.";
    let expected = json!({"kind": "no_same_car", "start_date": "2031-06-30", "days": 2, "detail": detail});
    assert_eq!(reason, but(&reason, expected));
    assert!(reason.get("needed").is_none() && reason.get("available").is_none());
}

#[test]
fn a_named_car_that_cannot_be_had_is_named() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR")]);
    let named = |cars: &[&str]| json!({"start_date": "2031-06-01", "days": 2, "vehicles": cars, "pinned": true});
    let first = fleet.post("/bookings", named(&["A"])).expect(201);

    let reason = reason(&fleet, named(&["A", "B"]));
    let expected = json!({"kind": "vehicle_unavailable", "vehicles": ["A"], "bookings": [id(&first)]});
    assert_eq!(reason, but(&reason, expected));
    assert_eq!(reason["detail"], "From 1 to 2 June, A cannot be had: it is pinned to a booking.");
}

#[test]
fn a_reason_names_what_keeps_the_cars() {
    let app = App::start();
    let fleet =
        app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), &[("7", "CDMR"), ("8", "CDMR"), ("9", "CDMR")]);
    let today = |from: &str, to: &str, car: Option<&str>| {
        let (starts_at, ends_at) = (format!("2031-05-01T{from}"), format!("2031-05-01T{to}"));
        json!({"starts_at": starts_at, "ends_at": ends_at, "models": ["CDMR"], "vehicles": Vec::from_iter(car), "pinned": true})
    };
    for (car, steps) in [("7", &["pickup"][..]), ("8", &["pickup", "return"])] {
        let booking = fleet.post("/bookings", today("09:00", "12:00", Some(car))).expect(201);
        steps.iter().for_each(|step| drop(fleet.post_empty(&format!("/bookings/{}/{step}", id(&booking))).expect(200)));
    }
    fleet.post("/maintenance", json!({"vehicle": "9", "start_date": "2031-05-01", "days": 1})).expect(201);

    for (from, car, why) in [
        ("09:30", "7", "out with a customer"),
        ("12:30", "7", "in turnaround"),
        ("09:30", "8", "in turnaround"),
        ("09:30", "9", "in the workshop"),
    ] {
        let detail = format!("On 1 May, {car} cannot be had: it is {why}.");
        assert_eq!(reason(&fleet, today(from, "14:00", Some(car)))["detail"], detail);
    }
    assert_eq!(
        reason(&fleet, today("09:30", "14:00", None))["detail"],
        "At 09:30 on 1 May, 2 cars of CDMR are needed and 1 is in service. \
         At that time 1 car is out with a customer, 1 car is in turnaround and 1 car is in the workshop."
    );
}

#[test]
fn the_pools_method_refuses_times_of_day_and_loses_a_day_to_any_maintenance() {
    let app = App::start();
    let hour = json!({"starts_at": "2031-06-01T10:00", "ends_at": "2031-06-01T11:00"});
    let mut document = json!({
        "vehicles": [{"id": "A", "model": "CDMR"}],
        "maintenance": [but(&hour, json!({"vehicle": "A"}))],
        "bookings": [request("2031-06-01", 1, &["CDMR"])],
    });
    let answer = app.post("/v1/feasibility?method=pools", document.clone()).expect(200);
    assert_eq!(answer["reason"]["detail"], "On 1 June, 1 car of CDMR is needed and none is in service.");

    document["bookings"][0] = but(&hour, json!({"models": ["CDMR"]}));
    let problem = app.post("/v1/feasibility?method=pools", document).expect_problem(422, "invalid");
    assert_eq!(problem["errors"][0]["pointer"], "/bookings/0/starts_at");
}
