//! Bookings that start or end away from where their cars are.

use super::*;

#[test]
fn a_car_must_get_there_in_time_and_be_turned_around() {
    let app = App::start();
    let fleet = country(&app, json!({"turnaround_minutes": 30}), &[("V1", "OPO")]);
    let reason = fleet.refuse(at("FAO", between("01T13:59", "01T16:00")))["reason"].take();
    assert_eq!((&reason["kind"], &reason["branches"]), (&json!("out_of_reach"), &json!(["FAO"])));
    fleet.refuse(at("FNC", in_may(20, 1)));
    fleet.post("/bookings", trip("LIS", "FNC", in_may(20, 1))).expect_problem(422, "invalid");

    assert_eq!(fleet.take(at("FAO", between("01T15:00", "01T16:00")))["decision"]["transfer_cost"], 100);
    fleet.refuse(between("01T19:29", "01T22:00"));
    fleet.take(between("01T19:30", "01T22:00"));
    assert_eq!(drives(&fleet), ["planned V1 OPO-FAO 01T09:00 01T10:00", "planned V1 FAO-LIS 01T16:30 01T16:30"]);
}

#[test]
fn a_one_way_rental_stands_in_for_a_transfer_and_keeps_its_car_as_long() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    fleet.take(at("FAO", between("02T12:00", "02T18:00")));
    fleet.refuse(trip("LIS", "FAO", between("02T09:01", "02T10:00")));
    let one_way = fleet.take(trip("LIS", "FAO", between("02T09:00", "02T10:00")));
    assert_eq!((&one_way["decision"]["transfer_cost"], drives(&fleet).len()), (&json!(-60), 0));

    fleet.act(&one_way, "cancel").expect(200);
    assert_eq!(drives(&fleet), ["planned V1 LIS-FAO 01T09:00 02T09:00"]);
}

#[test]
fn a_car_stays_where_its_last_booking_leaves_it() {
    let mut app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    fleet.take(trip("LIS", "OPO", in_may(2, 1)));
    app.set_time("2031-05-02T01:00Z");
    assert_eq!(whereabouts(&fleet, "V1"), "OPO");
    app.set_time("2031-05-20T00:00Z");
    fleet.get("").expect(200);
    app.restart();
    assert_eq!(fleet.list("/vehicles?branch=OPO")[0]["home_branch"], "LIS");
    assert_eq!(fleet.take(at("OPO", between("20T00:05", "20T05:00")))["decision"]["transfer_cost"], 0);
}

#[test]
fn a_return_at_another_branch_takes_effect_and_counts_as_force() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let [out, soon, later] = [("01T09:00", "01T14:00"), ("01T15:00", "01T16:00"), ("01T20:00", "01T21:00")]
        .map(|(start, end)| fleet.take(between(start, end)));
    fleet.act(&out, "pickup").expect(200);
    app.set_time("2031-05-01T13:00Z");

    let returned = fleet.post(&format!("/bookings/{}/return", id(&out)), json!({"branch": "FAO"})).expect(200);
    assert_eq!((&returned["return_branch"], &returned["displaced"]), (&json!("FAO"), &json!([id(&soon)])));
    assert_eq!(fleet.state(&later), "confirmed V1");
    assert_eq!(drives(&fleet), ["planned V1 FAO-LIS 01T13:00 01T17:00"]);

    fleet.patch("/vehicles/V1", json!({"branch": "LIS"})).expect(200);
    assert_eq!((fleet.state(&soon).as_str(), drives(&fleet).len()), ("confirmed V1", 0));
    app.expect_memory_to_match("test");
}

#[test]
fn a_late_car_leaves_for_nowhere_and_does_not_fill_the_log() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let out = fleet.take(between("01T09:00", "01T14:00"));
    fleet.post("/maintenance", with(block("V1", in_may(2, 9)), json!({"branch": "FAO"}))).expect(201);
    fleet.act(&out, "pickup").expect(200);
    app.set_time("2031-05-08T00:00Z");
    assert!(fleet.list("/events").iter().filter(|event| event["type"] == "booking.overdue").count() <= 3);
    assert!(fleet.list("/transfers?status=fixed&status=done").is_empty());

    fleet.act(&out, "return").expect(200);
    assert_eq!(drives(&fleet), ["fixed V1 LIS-FAO 08T00:00 08T00:00"]);
    assert_eq!(fleet.get("/plan?start_date=2031-05-20&days=1").expect(200)["vehicles"][0]["first_branch"], "FAO");
}

#[test]
fn maintenance_is_at_a_branch() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let in_faro = |start, end| with(block("V1", between(start, end)), json!({"branch": "FAO"}));
    fleet.post("/maintenance", in_faro("01T11:59", "01T15:00")).expect_problem(409, "infeasible");
    fleet.post("/maintenance", in_faro("02T10:00", "02T15:00")).expect(201);
    fleet.post("/maintenance", in_faro("02T14:00", "02T16:00")).expect(201);
    fleet.post("/maintenance", block("V1", between("02T15:00", "02T20:00"))).expect_problem(409, "infeasible");

    fleet.refuse(between("02T01:00", "02T07:01"));
    fleet.take(between("02T01:00", "02T07:00"));
    assert_eq!(drives(&fleet), ["planned V1 LIS-FAO 02T07:00 02T07:00"]);
}

#[test]
fn an_amendment_may_change_the_branches() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.take(between("02T08:00", "02T12:00"));
    fleet.take(between("02T14:00", "02T18:00"));
    fleet.amend(&booking, json!({"return_branch": "FAO"})).expect_problem(409, "infeasible");
    assert_eq!(fleet.amend(&booking, json!({"return_branch": "OPO"})).expect(200)["decision"]["transfer_cost"], 40);
    assert_eq!(fleet.list("/bookings?branch=OPO").len(), 1);
}

#[test]
fn availability_alternatives_and_turndowns_know_the_branch() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS"), ("V2", "OPO")]);
    let bookable = |branch, start| {
        let query = format!("pickup_branch={branch}&starts_at=2031-05-{start}&ends_at=2031-05-01T20:00");
        fleet.get(&format!("/availability?{query}")).expect(200)["models"][0]["bookable"].take()
    };
    assert_eq!(["01T11:00", "01T12:00", "01T14:00"].map(|start| bookable("FAO", start)), [0, 1, 2]);

    let request = at("FAO", between("01T10:00", "01T20:00"));
    fleet.refuse(request.clone());
    assert_eq!(["FAO", "LIS"].map(|branch| fleet.list(&format!("/turndowns?branch={branch}")).len()), [1, 0]);
    let offer = fleet.post("/alternatives", request).expect(200)["other_branches"][0].take();
    assert_eq!(fleet.post("/bookings/batch", offer).expect(201)["bookings"][0]["pickup_branch"], "LIS");
}
