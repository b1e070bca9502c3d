use serde_json::{Value, json};

use super::{Hook, start};
use crate::support::{App, Receiver, id};

#[test]
fn a_secret_is_shown_once_and_not_to_a_retry() {
    let ((app, fleet), receiver) = (start(), Receiver::new());
    let once = |key| fleet.with_header("Idempotency-Key", key);
    let new = json!({"url": receiver.url(), "types": ["booking.created", "booking.created"], "channel": " web "});
    let mut made = once("make").post("/webhooks", new.clone()).expect(201);
    let secret = made.as_object_mut().unwrap().remove("secret").unwrap();
    assert_eq!([&made["types"], &made["channel"]], [&json!(["booking.created"]), &json!("web")]);
    assert_eq!(once("make").post("/webhooks", new).expect(201), made);
    assert_eq!(fleet.list("/webhooks"), [made.clone()]);
    once("make").post("/webhooks", json!({"url": receiver.url()})).expect_problem(422, "idempotency_mismatch");

    let rotate = format!("/webhooks/{}/rotate", id(&made));
    let [first, again] = [(); 2].map(|()| once("rotate").post_empty(&rotate).expect(200));
    assert!(first["secret"].is_string() && first["secret"] != secret && again["secret"].is_null());
    assert_eq!([&first["revision"], &again["revision"]], [2, 2]);
    for text in [app.database.sql("SELECT body FROM answers"), fleet.get("/export").text(), fleet.get("/events").text()]
    {
        assert!(!text.is_empty() && !text.contains("whsec_"), "{text}");
    }
}

#[test]
fn a_bad_value_is_named_and_changes_nothing() {
    let ((_app, fleet), receiver) = (start(), Receiver::new());
    let hook = Hook::add(&fleet, &receiver, json!({}));
    let before = fleet.list("/webhooks");
    for (field, value, pointer, cause) in [
        ("url", json!("no URL"), "/url", "http or https"),
        ("url", json!(receiver.url().replace("http", "ftp")), "/url", "http or https"),
        ("url", json!(receiver.url().replace("//", "//me:secret@")), "/url", "password"),
        ("types", json!([]), "/types", "at least one"),
        ("types", json!(["booking.created", "booking.canceled"]), "/types/1", "not a type of event"),
        ("after", json!(4), "/after", "at most 3"),
        ("after", json!(u64::MAX), "/after", "at most 3"),
    ] {
        let mut body = json!({"url": receiver.url()});
        body[field] = value;
        for answer in [fleet.post("/webhooks", body.clone()), hook.client.patch("", body)] {
            let error = answer.expect_problem(422, "invalid")["errors"][0].clone();
            assert!(error["pointer"] == pointer && error["detail"].as_str().unwrap().contains(cause), "{error}");
        }
    }
    hook.client.with_header("If-Match", "\"2\"").patch("", json!({"enabled": false})).expect_problem(412, "stale");
    hook.client.with_header("If-Match", "\"2\"").delete("").expect_problem(412, "stale");
    assert_eq!(fleet.list("/webhooks"), before);
}

#[test]
fn loopback_is_refused_unless_it_is_allowed() {
    let (app, receiver) = (App::start(), Receiver::new());
    let refusal = app.fleet(&[]).post("/webhooks", json!({"url": receiver.url()})).expect_problem(422, "invalid");
    assert!(refusal["detail"].as_str().unwrap().contains("--webhook-allow"), "{refusal}");
}

#[test]
fn a_fleet_has_its_own_webhooks_up_to_a_limit() {
    let ((app, fleet), receiver) = (start(), Receiver::new());
    let add = || fleet.post("/webhooks", json!({"url": receiver.url()}));
    let made: Vec<Value> = (0..100).map(|_| add().expect(201)).collect();
    assert!(add().expect_problem(422, "invalid")["detail"].as_str().unwrap().contains("at most 100 webhooks"));
    assert_eq!(fleet.list("/webhooks?limit=7").len(), 100);

    let other = app.fleet_with(json!({"id": "other"}), &[]);
    assert!(other.list("/webhooks").is_empty());
    other.delete(&format!("/webhooks/{}", id(&made[0]))).expect_problem(404, "not_found");
}
