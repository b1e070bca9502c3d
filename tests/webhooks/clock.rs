//! What time alone does is sent though no request touches the fleet.

use serde_json::json;

use super::{Hook, start};
use crate::support::{App, Receiver, eventually, id, request};

/// Waits until no courier is at work, and every webhook knows when its fleet's clock is next due.
fn wait_until_at_rest(app: &App) {
    let busy = "SELECT count(*) FROM webhooks JOIN fleets ON number = fleet
                WHERE lease IS NOT NULL OR wake_at = 'epoch' OR delivered_seq < last_event";
    eventually("the webhooks are at rest", || (app.database.sql(busy) == "0").then_some(()));
}

#[test]
fn an_expiry_and_a_late_car_are_sent_for_a_fleet_that_is_not_in_memory() {
    let ((mut app, fleet), receiver) = (start(), Receiver::new());
    let out = fleet.book("2031-05-01", 1, &["CDMR"]);
    fleet.post_empty(&format!("/bookings/{}/pickup", id(&out))).expect(200);
    Hook::add(&fleet, &receiver, json!({"types": ["booking.expired", "booking.overdue"]}));
    let mut hold = request("2031-06-01", 1, &["CDMR"]);
    hold["hold_seconds"] = 600.into();
    let hold = fleet.post("/bookings", hold).expect(201);

    let steps = [("2031-05-01T09:10Z", "booking.expired", &hold), ("2031-05-02T00:00Z", "booking.overdue", &out)];
    for (index, (time, kind, booking)) in steps.into_iter().enumerate() {
        wait_until_at_rest(&app);
        app.restart();
        app.set_time(time);
        let event = receiver.wait_for(index + 1).remove(index).event;
        assert_eq!((&event["type"], &event["booking"]["id"]), (&json!(kind), &booking["id"]));
    }
}

#[test]
fn a_fleet_with_nothing_due_is_left_out_of_memory() {
    let ((mut app, fleet), receiver) = (start(), Receiver::new());
    let busy = app.fleet_with(json!({"id": "busy"}), &[("A", "CDMR")]);
    busy.book("2031-05-01", 1, &["CDMR"]);
    fleet.book("2031-06-01", 1, &["CDMR"]);
    for fleet in [&fleet, &busy] {
        Hook::add(fleet, &receiver, json!({}));
    }
    wait_until_at_rest(&app);
    app.restart();
    app.set_time("2031-05-03T00:00Z");
    assert_eq!(receiver.wait_for(1)[0].event["fleet_id"], "busy");
    wait_until_at_rest(&app);
    assert!(app.get("/metrics").text().contains("fleetfit_cached_fleets 1\n"));
}

#[test]
fn a_no_show_is_sent() {
    let ((app, fleet), receiver) = (start(), Receiver::new());
    Hook::add(&fleet, &receiver, json!({"types": ["booking.cancelled"]}));
    fleet
        .post("/bookings", json!({"starts_at": "2031-05-01T10:00", "ends_at": "2031-05-03T10:00", "models": ["CDMR"]}))
        .expect(201);
    fleet.patch("", json!({"no_show_minutes": 30})).expect(200);
    wait_until_at_rest(&app);
    app.set_time("2031-05-01T10:30Z");
    let event = receiver.wait_for(1).remove(0).event;
    assert_eq!([&event["booking"]["cancel_reason"], &event["by"]], [&json!("no_show"), &json!(null)]);
}
