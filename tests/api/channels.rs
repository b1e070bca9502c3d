//! No sales channel sees another's business.

use fleetfit_wire::Role;
use serde_json::json;

use super::{each, everything, with};
use crate::support::{App, Client, id, request};

#[test]
fn a_booking_key_finds_only_the_bookings_of_its_channel() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR")]);
    let channel = |name| fleet.with_key(&app.key(Role::Booking, Some(name), &[]));
    let (web, broker) = (channel("web"), channel("broker"));
    let asked = with(&request("2031-05-01", 1, &["CDMR"]), json!({"reference": "R1"}));
    let [own, brokered, walk_in] =
        [&web, &broker, &fleet].map(|seller| seller.post("/bookings", asked.clone()).expect(201));
    assert_eq!(each(&json!(fleet.list("/bookings")), "channel"), json!(["web", "broker", null]));
    let before = everything(&fleet);

    for other in [&brokered, &walk_in] {
        let path = format!("/bookings/{}", id(other));
        web.get(&path).expect_problem(404, "not_found");
        web.patch(&path, json!({"days": 2})).expect_problem(404, "not_found");
        web.with_header("If-Match", "\"99\"").patch(&path, json!({})).expect_problem(404, "not_found");
        for step in ["cancel", "confirm", "pickup", "return"] {
            web.post_empty(&format!("{path}/{step}")).expect_problem(404, "not_found");
        }
        assert!(web.list(&format!("/bookings?vehicle={}", other["vehicles"][0].as_str().unwrap())).is_empty());
    }
    for list in ["/bookings", "/bookings?limit=1", "/bookings?reference=R1", "/bookings?status=confirmed"] {
        assert_eq!(web.list(list).iter().map(id).collect::<Vec<_>>(), [id(&own)], "{list}");
    }
    assert_eq!(everything(&fleet), before);
    assert_eq!(channel("web").reread(&own)["channel"], "web");
}

#[test]
fn a_reason_leaves_out_the_bookings_of_other_channels() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let channel = |name| fleet.with_key(&app.key(Role::Booking, Some(name), &[]));
    let (web, day) = (channel("web"), request("2031-06-01", 1, &["CDMR"]));
    let own = web.book("2031-06-01", 1, &["CDMR"]);
    let later = web.book("2031-07-01", 1, &["CDMR"]);
    let other = channel("broker").post("/bookings", with(&day, json!({"reference": "SECRET"}))).expect(201);

    for response in [
        web.post("/bookings", day.clone()),
        web.post("/bookings/batch", json!({"requests": [day]})),
        web.post("/checks", json!({"requests": [day]})),
        web.patch(&format!("/bookings/{}", id(&later)), json!({"start_date": "2031-06-01"})),
    ] {
        assert!(response.json["reason"]["bookings"].as_array().unwrap().contains(&own["id"]), "{response:?}");
        for secret in [id(&other).as_str(), "SECRET", "broker"] {
            assert!(!response.text().contains(secret), "{response:?}");
        }
    }
    let for_manager = fleet.post("/bookings", day).expect_problem(409, "infeasible");
    assert!(for_manager["reason"]["bookings"].as_array().unwrap().contains(&other["id"]));
}

#[test]
fn a_booking_key_cannot_force() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
    let path = format!("/bookings/{}", id(&web.book("2031-06-01", 1, &["CDMR"])));
    let next = fleet.book("2031-06-02", 1, &["CDMR"]);
    let (before, forced) = (everything(&fleet), json!({"days": 2, "force": true}));

    web.patch(&path, forced.clone()).expect_problem(403, "forbidden");
    assert_eq!(everything(&fleet), before);
    let manager = fleet.with_key(&app.key(Role::Manager, None, &[]));
    assert_eq!(manager.patch(&path, forced).expect(200)["displaced"], json!([id(&next)]));
}

#[test]
fn an_answer_kept_for_a_manager_is_not_given_to_a_booking_key_of_its_channel() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let theirs = fleet.with_key(&app.key(Role::Booking, Some("broker"), &[])).book("2031-06-01", 1, &["CDMR"]);
    let [manager, web] = [Role::Manager, Role::Booking].map(|role| fleet.with_key(&app.key(role, Some("web"), &[])));

    let refused = ("/bookings".to_owned(), request("2031-06-01", 1, &["CDMR"]));
    for (path, body) in [refused, (format!("/bookings/{}/confirm", id(&theirs)), json!({}))] {
        let send = |client: &Client| client.with_header("Idempotency-Key", &path).post(&path, body.clone());
        assert!(send(&manager).text().contains(&id(&theirs)));
        send(&web).expect_problem(422, "idempotency_mismatch");
    }
}

#[test]
fn no_error_tells_when_the_car_of_another_channel_came_back() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), &[("A", "CDMR")]);
    let web = fleet.with_key(&app.key(Role::Booking, Some("web"), &[]));
    let hire = |start, end| json!({"starts_at": format!("2031-05-01T{start}"), "ends_at": format!("2031-05-01T{end}"), "models": ["CDMR"]});
    fleet.post("/bookings", hire("09:00", "11:17")).expect(201);
    let own = web.post("/bookings", hire("15:00", "18:00")).expect(201);

    let too_soon = web.post("/bookings", hire("12:00", "13:00"));
    assert_eq!(too_soon.json["reason"]["starts_at"], "2031-05-01T11:00:00+00:00", "{too_soon:?}");
    app.set_time("2031-05-01T14:00Z");
    let pick_up =
        |client: &Client| client.post(&format!("/bookings/{}/pickup", id(&own)), json!({"at": "2031-05-01T10:00"}));
    assert!(pick_up(&fleet).text().contains("11:17"));
    assert!(!pick_up(&web).expect_problem(422, "invalid").to_string().contains("11:17"));
}

#[test]
fn a_booking_key_reads_and_waits_for_the_events_of_its_own_bookings() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "VAN")]);
    let [web, broker] = ["web", "broker"].map(|name| fleet.with_key(&app.key(Role::Booking, Some(name), &[])));
    let own = ["2031-06-01", "2031-06-02"].map(|day| {
        broker.book(day, 1, &["VAN"]);
        web.book(day, 1, &["CDMR"])
    });
    assert_eq!(each(&json!(web.list("/events?limit=1")), "seq"), json!([5, 7]));

    let breakdown = json!({"vehicle": "A", "start_date": "2031-06-01", "days": 1, "force": true});
    let answers = crate::support::at_once(2, |thread| match thread {
        0 => web.get("/events?after=7&wait_seconds=60").expect(200),
        _ => {
            broker.book("2031-06-03", 1, &["VAN"]);
            fleet.post("/maintenance", breakdown.clone()).expect(201)
        }
    });
    assert_eq!(each(&answers[0]["items"], "type"), json!(["booking.displaced"]));
    assert_eq!(answers[0]["items"][0]["booking"]["id"], own[0]["id"]);
    assert_eq!(
        [&answers[0]["items"][0]["by"], &fleet.list("/events").pop().unwrap()["by"]],
        [&json!(null), &json!("admin")]
    );
}
