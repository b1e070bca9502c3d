//! A transfer's life: planned, fixed and done.

use super::*;

fn order(fleet: &Client, to: &str, departs: &str) -> Response {
    fleet.post("/transfers", json!({"vehicle": "V1", "to": to, "departs_at": format!("2031-05-{departs}")}))
}

#[test]
fn a_desk_that_records_nothing_still_has_a_true_plan() {
    let mut app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.take(at("FAO", between("02T12:00", "02T18:00")));
    app.set_time("2031-05-02T09:00Z");
    assert_eq!(drives(&fleet), ["fixed V1 LIS-FAO 02T09:00 02T09:00"]);
    assert_eq!(whereabouts(&fleet, "V1"), "FAO");

    fleet.act(&booking, "cancel").expect(200);
    fleet.refuse(between("02T14:59", "02T18:00"));
    app.set_time("2031-05-20T00:00Z");
    for _ in 0..2 {
        assert_eq!(drives(&fleet), ["done V1 LIS-FAO 02T09:00 02T09:00"]);
        assert_eq!(whereabouts(&fleet, "V1"), "FAO");
        app.restart();
    }
    let events = fleet.list("/events").into_iter().filter(|event| event["transfer"].is_object());
    let told: Vec<_> = events.map(|event| json!([event["type"], event["at"].as_str().unwrap()[8..16]])).collect();
    assert_eq!(told, [json!(["transfer.fixed", "02T09:00"]), json!(["transfer.arrived", "02T12:00"])]);
}

#[test]
fn an_ordered_transfer_is_decided_like_maintenance_and_can_be_called_off() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let booking = fleet.take(between("02T12:00", "02T18:00"));
    order(&fleet, "FAO", "02T06:01").expect_problem(409, "infeasible");
    order(&fleet, "LIS", "02T06:00").expect_problem(422, "invalid");
    order(&fleet, "FNC", "02T06:00").expect_problem(422, "invalid");
    let transfer = order(&fleet, "FAO", "02T06:00").expect(201);
    assert_eq!(transfer["decision"]["transfer_cost"], 120);
    assert_eq!(drives(&fleet), ["fixed V1 LIS-FAO 02T06:00 02T06:00", "planned V1 FAO-LIS 02T09:00 02T09:00"]);

    let path = format!("/transfers/{}", id(&transfer));
    fleet.post_empty(&format!("{path}/arrive")).expect_problem(409, "wrong_status");
    fleet.delete(&path).expect(204);
    fleet.get(&path).expect_problem(404, "not_found");
    assert_eq!((fleet.state(&booking).as_str(), drives(&fleet).len()), ("confirmed V1", 0));
}

#[test]
fn an_early_arrival_frees_the_car_and_a_late_one_is_recorded() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS")]);
    let path = format!("/transfers/{}", id(&order(&fleet, "FAO", "01T09:00").expect(201)));
    fleet.delete(&path).expect_problem(409, "wrong_status");
    app.set_time("2031-05-01T11:00Z");
    fleet.refuse(at("FAO", between("01T11:00", "01T13:00")));
    let arrived = fleet.post_empty(&format!("{path}/arrive")).expect(200);
    assert_eq!(fleet.post_empty(&format!("{path}/arrive")).expect(200), arrived);
    fleet.take(at("FAO", between("01T11:00", "01T13:00")));

    let path = format!("/transfers/{}", id(&order(&fleet, "LIS", "01T13:00").expect(201)));
    app.set_time("2031-05-01T17:00Z");
    assert_eq!(fleet.post_empty(&format!("{path}/arrive")).expect(200)["arrived_at"], "2031-05-01T17:00:00+00:00");
    app.expect_memory_to_match("test");
}

#[test]
fn a_stranded_transfer_is_called_off_in_the_step_that_gives_its_time_to_a_booking() {
    let app = App::start();
    let fleet = country(&app, json!({}), &[("V1", "LIS"), ("V2", "FAO")]);
    fleet.post("/transfers", json!({"vehicle": "V1", "to": "FAO", "departs_at": may("01T11:00")})).expect(201);
    let booking = fleet.take(at("FAO", between("01T09:30", "01T15:00")));
    fleet.post("/maintenance", forced(block("V2", in_may(1, 1)))).expect(201);

    fleet.patch("/vehicles/V1", json!({"branch": "FAO"})).expect(200);
    assert_eq!((fleet.state(&booking).as_str(), drives(&fleet).len()), ("confirmed V1", 0));
}
