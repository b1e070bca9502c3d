use fleetfit_wire::Role;
use jiff::SignedDuration;
use serde_json::json;

use super::{Hook, add_car, seqs, start};
use crate::support::{Receiver, id};

#[test]
fn each_event_is_sent_in_order_as_the_log_has_it_and_signed() {
    let ((_app, fleet), receiver) = (start(), Receiver::new());
    let hook = Hook::add(&fleet, &receiver, json!({}));
    let booking = fleet.book("2031-06-01", 3, &["CDMR"]);
    fleet.patch(&format!("/bookings/{}", id(&booking)), json!({"reference": "Zoë \"1\""})).expect(200);
    let cars: Vec<_> = (0..450).map(|car| json!({"id": format!("V{car}"), "model": "VAN"})).collect();
    fleet.post("/import", json!({"vehicles": cars})).expect(200);
    assert!(hook.catch_up(&fleet)["last_error"].is_null());

    let (deliveries, events) = (receiver.deliveries(), fleet.list("/events?after=3"));
    assert_eq!((deliveries.len(), events.len()), (452, 452));
    for (delivery, mut event) in deliveries.into_iter().zip(events) {
        assert_eq!(delivery.request_line, "POST /hook?from=fleetfit HTTP/1.1");
        assert_eq!(delivery.headers["content-type"], "application/json");
        assert_eq!(delivery.headers["webhook-id"], id(&event));
        assert!(delivery.is_signed_by(&hook.secret) && !delivery.is_signed_by(&json!("whsec_c3RyYW5nZXI=")));
        event["fleet_id"] = "test".into();
        assert_eq!(delivery.event, event);
    }
}

#[test]
fn types_and_a_channel_narrow_what_is_sent() {
    let (app, fleet) = start();
    let [of_type, of_channel] = [(); 2].map(|()| Receiver::new());
    let hooks = [
        Hook::add(&fleet, &of_type, json!({"types": ["booking.cancelled", "vehicle.created"], "after": 0})),
        Hook::add(&fleet, &of_channel, json!({"channel": "web", "after": 0})),
    ];
    let [web, broker] = ["web", "broker"].map(|name| fleet.with_key(&app.key(Role::Booking, Some(name), &[])));
    for seller in [&web, &broker, &fleet] {
        let booking = seller.book("2031-06-01", 1, &["CDMR"]);
        seller.post_empty(&format!("/bookings/{}/cancel", id(&booking))).expect(200);
    }
    hooks.iter().for_each(|hook| drop(hook.catch_up(&fleet)));

    assert_eq!(seqs(&of_type.deliveries()), [2, 3, 5, 7, 9]);
    let mut readable = web.list("/events");
    readable.iter_mut().for_each(|event| event["fleet_id"] = "test".into());
    assert_eq!(seqs(&of_channel.deliveries()), [4, 5]);
    assert_eq!(Vec::from_iter(of_channel.deliveries().into_iter().map(|it| it.event)), readable);
}

#[test]
fn a_webhook_can_be_paused_replayed_moved_and_removed() {
    let ((_app, fleet), first, second, witness) = (start(), Receiver::new(), Receiver::new(), Receiver::new());
    let (hook, witness_hook) = (Hook::add(&fleet, &first, json!({})), Hook::add(&fleet, &witness, json!({})));
    hook.patch(json!({"enabled": false}));
    add_car(&fleet, "C");
    witness_hook.catch_up(&fleet);
    assert!(first.deliveries().is_empty());

    hook.patch(json!({"enabled": true}));
    hook.catch_up(&fleet);
    assert_eq!(hook.patch(json!({"after": 2}))["delivered_seq"], 2);
    hook.catch_up(&fleet);
    hook.patch(json!({"url": second.url()}));
    add_car(&fleet, "D");
    hook.catch_up(&fleet);

    hook.client.delete("").expect(204);
    add_car(&fleet, "E");
    witness_hook.catch_up(&fleet);
    assert_eq!([seqs(&first.deliveries()), seqs(&second.deliveries())], [vec![4, 3, 4], vec![5]]);
    hook.client.get("").expect_problem(404, "not_found");
}

#[test]
fn after_a_rotation_both_secrets_sign_for_a_day() {
    let ((app, fleet), receiver) = (start(), Receiver::new());
    let hook = Hook::add(&fleet, &receiver, json!({}));
    let secrets = [hook.secret.clone(), hook.client.post_empty("/rotate").expect(200)["secret"].clone()];
    for (car, minutes, expected) in [("C", 24 * 60 - 1, [true, true]), ("D", 1, [false, true])] {
        app.advance(SignedDuration::from_mins(minutes));
        add_car(&fleet, car);
        hook.catch_up(&fleet);
        let delivery = receiver.deliveries().pop().unwrap();
        assert_eq!(secrets.each_ref().map(|secret| delivery.is_signed_by(secret)), expected);
    }
}
