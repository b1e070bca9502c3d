//! Edits of maintenance and of vehicles.

use super::*;
use crate::support::{App, at_once};

#[test]
fn moving_or_lengthening_a_block_is_decided_like_a_new_one() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let booking = fleet.take(on("V1", in_may(7, 1)));
    fleet.take(with(in_may(9, 1), json!({"quantity": 2})));
    let path = format!("/maintenance/{}", id(&fleet.post("/maintenance", block("V1", in_may(5, 1))).expect(201)));

    fleet.patch(&path, json!({"days": 3})).expect(200);
    assert_eq!(fleet.state(&booking), "confirmed V2");
    fleet.patch(&path, json!({"vehicle": "V2"})).expect(200);
    assert_eq!(fleet.state(&booking), "confirmed V1");

    let before = fleet.get(&path).expect(200);
    fleet.patch(&path, json!({"start_date": "2031-05-08"})).expect_problem(409, "infeasible");
    assert_eq!(fleet.get(&path).expect(200), before);
}

#[test]
fn removing_one_of_two_overlapping_blocks_leaves_the_other() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let first = fleet.post("/maintenance", block("V1", in_may(5, 3))).expect(201);
    fleet.post("/maintenance", block("V1", in_may(6, 3))).expect(201);

    fleet.delete(&format!("/maintenance/{}", id(&first))).expect(204);
    fleet.refuse(in_may(6, 1));
    fleet.take(in_may(5, 1));
    let occupied = app.database.sql("SELECT upper(during) - lower(during) FROM occupancy WHERE booking IS NULL");
    assert_eq!(occupied, "3 days");
}

#[test]
fn a_change_of_dates_or_model_moves_the_cars_bookings_or_is_refused() {
    for patch in
        [json!({"in_service_from": "2031-05-06"}), json!({"retired_from": "2031-05-06"}), json!({"model": "B"})]
    {
        let app = App::start();
        let fleet = app.fleet(TWO_CARS);
        let booking = fleet.take(on("V1", in_may(5, 2)));

        assert_eq!(fleet.patch("/vehicles/V1", patch.clone()).expect(200)["decision"]["moved"], 1);
        fleet.patch("/vehicles/V2", patch.clone()).expect_problem(409, "infeasible");
        assert_eq!(fleet.state(&booking), "confirmed V2");
        assert_eq!(fleet.patch("/vehicles/V2", forced(patch)).expect(200)["displaced"], json!([id(&booking)]));

        fleet.patch("/vehicles/V1", json!({"model": "A", "in_service_from": null, "retired_from": null})).expect(200);
        assert_eq!(fleet.state(&booking), "confirmed V1");
    }
}

#[test]
fn a_refused_change_of_model_does_not_make_the_model() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    fleet.take(in_may(5, 2));
    fleet.patch("/vehicles/V1", json!({"model": "B"})).expect_problem(409, "infeasible");
    fleet.post("/bookings", with(in_may(9, 1), json!({"models": ["B"]}))).expect_problem(422, "invalid");
}

#[test]
fn past_bookings_keep_their_history() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let past = fleet.take(on("V1", in_may(2, 2)));
    app.set_time("2031-05-05T00:00Z");

    fleet.post("/maintenance", block("V1", in_may(2, 1))).expect(201);
    fleet.patch("/vehicles/V1", json!({"model": "B", "retired_from": "2031-05-01"})).expect(200);
    assert_eq!(fleet.state(&past), "completed V1");
    assert_eq!(fleet.reread(&past)["models"], json!(["A"]));
}

#[test]
fn bookings_made_while_the_turnaround_changes_are_held_to_the_new_one() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    at_once(2, |thread| {
        for round in 0..25 {
            // Back to back, so that they fit on one car only with no turnaround.
            let (turnaround, request) = (json!({"turnaround_minutes": round % 2 * 60}), in_may(round + 2, 1));
            if thread == 0 {
                fleet.patch("", turnaround).expect(200)
            } else {
                fleet.take(request)
            };
        }
    });
    app.expect_memory_to_match("test");
    assert_eq!(fleet.list("/bookings?status=confirmed").len(), 25);
}
