use std::sync::atomic::{AtomicU16, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};

use super::{Hook, add_car, seqs, start};
use crate::support::{App, Receiver};

/// A receiver, and the status that it answers with. 0 hangs up.
fn switchable(status: u16) -> (Receiver, Arc<AtomicU16>) {
    let status = Arc::new(AtomicU16::new(status));
    let current = status.clone();
    (Receiver::answering(move |_| Some(current.load(Ordering::SeqCst)).filter(|&it| it > 0)), status)
}

fn time(value: &Value) -> Option<Timestamp> {
    value.as_str()?.parse().ok()
}

/// Waits for a try to fail at the present time.
#[track_caller]
fn failure(app: &App, hook: &Hook) -> Value {
    hook.wait_until(|webhook| time(&webhook["last_error_at"]) == Some(app.clock.now()))
}

#[test]
fn a_failure_is_tried_again_ever_later_and_holds_back_what_follows() {
    let ((app, fleet), (receiver, status)) = (start(), switchable(500));
    let hook = Hook::add(&fleet, &receiver, json!({"after": 1}));
    for (wait, error, next) in [(1, "500", 307), (2, "307", 0), (4, "The request failed", 200)] {
        let failed = failure(&app, &hook);
        assert!(failed["last_error"].as_str().unwrap().contains(error), "{failed}");
        assert_eq!(time(&failed["next_try_at"]), Some(app.clock.now() + SignedDuration::from_secs(wait)));
        assert_eq!((&failed["delivered_seq"], &failed["enabled"]), (&json!(1), &json!(true)));
        status.store(next, Ordering::SeqCst);
        app.advance(SignedDuration::from_secs(wait));
    }
    assert!(hook.catch_up(&fleet)["last_error"].is_null());

    let deliveries = receiver.deliveries();
    assert_eq!(seqs(&deliveries), [2, 2, 2, 2, 3]);
    assert!(deliveries[..4].iter().all(|it| it.headers["webhook-id"] == deliveries[0].headers["webhook-id"]));
    assert!(deliveries.iter().all(|it| !it.request_line.contains("elsewhere")), "a redirect was followed");
}

#[test]
fn a_410_disables_it_until_it_is_enabled_and_goes_on() {
    let ((_app, fleet), (receiver, status)) = (start(), switchable(410));
    let hook = Hook::add(&fleet, &receiver, json!({"after": 2}));
    let gone = hook.wait_until(|webhook| webhook["enabled"] == false);
    assert_eq!((&gone["last_error"], &gone["next_try_at"]), (&json!("The receiver answered 410 Gone."), &json!(null)));

    status.store(204, Ordering::SeqCst);
    add_car(&fleet, "C");
    assert!(hook.patch(json!({"enabled": true}))["last_error"].is_null());
    hook.catch_up(&fleet);
    assert_eq!(seqs(&receiver.deliveries()), [3, 3, 4]);
}

#[test]
fn three_days_of_failure_disable_it() {
    let ((app, fleet), (receiver, _)) = (start(), switchable(503));
    let hook = Hook::add(&fleet, &receiver, json!({"after": 0}));
    for (minutes, enabled) in [(0, true), (72 * 60 - 1, true), (1, false)] {
        app.advance(SignedDuration::from_mins(minutes));
        assert_eq!(failure(&app, &hook)["enabled"], enabled);
    }
}

#[test]
fn a_slow_receiver_delays_nobody_else_and_no_other_process_calls_it() {
    let app = App::start_with_webhooks(|settings| {
        settings.service.webhook_timeout = Duration::from_secs(600);
        settings.service.database_connections = 2;
    });
    let (fleet, other) = (app.fleet(&[("A", "CDMR")]), app.another());
    let gate = Arc::new(Mutex::new(()));
    let (closed, waiting) = (gate.lock().unwrap(), gate.clone());
    let (slow, quick) = (Receiver::answering(move |_| waiting.lock().ok().map(|_| 204)), Receiver::new());
    let slow_hooks = [(); 5].map(|()| Hook::add(&fleet, &slow, json!({})));
    let quick_hook = Hook::add(&fleet, &quick, json!({}));

    add_car(&fleet, "B");
    slow.wait_for(5);
    // Until the first leases would have run out, had they not been renewed.
    let leased_until = app.database.sql("SELECT max(leased_until) + '2 s' FROM webhooks WHERE delivered_seq = 2");
    let is_over = format!("SELECT now() > '{leased_until}'");
    other.in_fleet("test").book("2031-06-01", 1, &["CDMR"]);
    quick_hook.catch_up(&fleet);
    crate::support::eventually("the first leases are over", || (app.database.sql(&is_over) == "t").then_some(()));
    assert_eq!(seqs(&slow.deliveries()), [3; 5]);

    drop(closed);
    slow_hooks.iter().for_each(|hook| drop(hook.catch_up(&fleet)));
    assert_eq!(slow.deliveries().len(), 10);
}

#[test]
fn a_receiver_that_does_not_answer_in_time_has_failed() {
    let app = App::start_with_webhooks(|settings| settings.service.webhook_timeout = Duration::from_millis(200));
    let gate = Arc::new(Mutex::new(()));
    let (_closed, waiting) = (gate.lock().unwrap(), gate.clone());
    let receiver = Receiver::answering(move |_| waiting.lock().ok().map(|_| 204));
    let hook = Hook::add(&app.fleet(&[]), &receiver, json!({"after": 0}));
    assert_eq!(failure(&app, &hook)["last_error"], "The receiver did not answer within 200ms.");
}

#[test]
fn the_address_is_judged_at_each_connection() {
    let ((app, fleet), receiver) = (start(), Receiver::new());
    let hook = Hook::add(&fleet, &receiver, json!({}));
    hook.patch(json!({"enabled": false, "after": 0}));
    let (database, path) = (app.database.clone(), hook.client.url("").replace(&app.url(""), ""));
    drop(app);

    let strict = App::start_on(&database, |_| {});
    let hook = Hook { client: strict.under(&path), ..hook };
    hook.patch(json!({"enabled": true}));
    assert!(failure(&strict, &hook)["last_error"].as_str().unwrap().contains("no public address"));
    assert!(receiver.deliveries().is_empty());
}
