//! Holds and cancellations.

use jiff::SignedDuration;

use super::*;
use crate::support::App;

fn held(request: Value, seconds: u32) -> Value {
    with(request, json!({"hold_seconds": seconds}))
}

#[test]
fn a_hold_keeps_its_car_until_the_moment_that_it_expires() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let hold = fleet.take(held(in_may(5, 2), 90));
    assert_eq!([&hold["status"], &hold["expires_at"]], ["held", "2031-05-01T09:01:30+00:00"]);

    app.advance(SignedDuration::from_millis(89_999));
    fleet.refuse(in_may(5, 1));
    app.advance(SignedDuration::from_millis(1));
    fleet.take(in_may(5, 1));
    assert_eq!(fleet.state(&hold), "expired");
}

#[test]
fn a_hold_expires_while_the_service_is_down() {
    let mut app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(held(in_may(5, 2), 60));
    app.restart();
    app.advance(SignedDuration::from_hours(24 * 30));
    assert_eq!(fleet.list("/bookings?status=expired").len(), 1);
}

#[test]
fn a_confirmed_hold_does_not_expire() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let hold = fleet.take(held(in_may(5, 2), 60));
    let confirmed = fleet.act(&hold, "confirm").expect(200);
    assert_eq!(confirmed["expires_at"], Value::Null);

    app.advance(SignedDuration::from_hours(1));
    assert_eq!(fleet.act(&hold, "confirm").expect(200), confirmed);
    assert_eq!(fleet.state(&hold), "confirmed V1");
}

#[test]
fn confirming_revives_nothing() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let (expired, cancelled) = (fleet.take(held(in_may(5, 2), 60)), fleet.take(held(in_may(5, 2), 600)));
    fleet.act(&cancelled, "cancel").expect(200);
    app.advance(SignedDuration::from_secs(60));

    for booking in [&expired, &cancelled] {
        fleet.act(booking, "confirm").expect_problem(409, "wrong_status");
        fleet.amend(booking, json!({"days": 1})).expect_problem(409, "wrong_status");
    }
    fleet.take(with(in_may(5, 2), json!({"quantity": 2})));
}

#[test]
fn a_clock_that_goes_back_revives_nothing() {
    let mut app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let hold = fleet.take(held(in_may(5, 2), 60));
    app.advance(SignedDuration::from_secs(60));
    fleet.take(in_may(5, 2));

    app.advance(SignedDuration::from_hours(-1));
    app.restart();
    fleet.act(&hold, "confirm").expect_problem(409, "wrong_status");
}

#[test]
fn a_second_cancel_frees_nothing_more() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let first = fleet.take(in_may(5, 2));
    let cancelled = fleet.act(&first, "cancel").expect(200);
    let second = fleet.take(in_may(5, 2));

    assert_eq!(fleet.act(&first, "cancel").expect(200), cancelled);
    fleet.refuse(in_may(5, 2));
    assert_eq!([fleet.state(&first), fleet.state(&second)], ["cancelled", "confirmed V1"]);
}
