//! The event log.

use jiff::SignedDuration;

use super::*;
use crate::support::{App, at_once};

#[test]
fn every_change_is_listed_in_order_with_no_gaps() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.take(on("V1", in_may(1, 2)));
    fleet.take(with(in_may(2, 2), json!({"hold_seconds": 600})));
    fleet.refuse(in_may(2, 1));
    let broken = fleet.post("/maintenance", forced(block("V1", in_may(2, 1)))).expect(201);
    fleet.delete(&format!("/maintenance/{}", id(&broken))).expect(204);
    fleet.act(&booking, "pickup").expect(200);
    app.advance(SignedDuration::from_hours(48));
    fleet.act(&booking, "return").expect(200);

    let events = fleet.list("/events?limit=3");
    let kinds: Vec<_> = events.iter().map(|event| event["type"].as_str().unwrap()).collect();
    let expected = "fleet.created vehicle.created vehicle.created booking.created booking.created maintenance.created \
        booking.moved booking.displaced maintenance.deleted booking.restored booking.picked_up booking.expired \
        booking.overdue booking.overdue booking.returned";
    assert_eq!(kinds.join(" "), expected);
    assert!(events.iter().zip(1..).all(|(event, seq)| event["seq"] == seq));
    assert_eq!([&events[6]["previous_vehicles"], &events[6]["booking"]["vehicles"]], [&json!(["V1"]), &json!(["V2"])]);
    // Once as it became late, and once more as the next look found it still out.
    assert_eq!([&events[12]["at"], &events[13]["at"]], ["2031-05-03T00:00:00+00:00", "2031-05-03T09:00:00+00:00"]);
    assert_eq!(fleet.list("/events?after=12"), events[12..]);
}

#[test]
fn a_waiting_request_hears_of_this_process_another_and_the_clock() {
    let app = App::start();
    let (fleet, other) = (app.fleet(TWO_CARS), app.another());
    let changes: [(&str, &(dyn Fn() + Sync)); 3] = [
        ("booking.created", &|| drop(fleet.take(in_may(5, 1)))),
        ("booking.created", &|| drop(other.in_fleet("test").take(with(in_may(5, 1), json!({"hold_seconds": 60}))))),
        ("booking.expired", &|| app.advance(SignedDuration::from_secs(60))),
    ];
    for (last, (kind, change)) in (3..).zip(changes) {
        at_once(2, |thread| match thread {
            0 => assert_eq!(
                fleet.get(&format!("/events?after={last}&wait_seconds=60")).expect(200)["items"][0]["type"],
                kind
            ),
            _ => change(),
        });
    }
}
