//! Paging and filters.

use serde_json::{Value, json};

use super::{each, invalid_at, with};
use crate::support::{App, id, request};

#[test]
fn pages_of_any_size_hold_each_item_once() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    for number in 0..5 {
        let car = format!("Car &{number}");
        app.post("/v1/fleets", json!({"id": format!("fleet-{number}")})).expect(201);
        fleet.post("/vehicles", json!({"id": car, "model": "CDMR"})).expect(201);
        fleet.post("/maintenance", json!({"vehicle": car, "start_date": "2031-07-01", "days": 1})).expect(201);
        fleet.book("2031-06-01", 1, &["CDMR"]);
    }

    for (list, count) in [("", 6), ("/test/vehicles", 5), ("/test/maintenance", 5), ("/test/bookings", 5)] {
        let path = format!("/v1/fleets{list}");
        let whole = app.get(&format!("{path}?limit={count}")).expect(200);
        assert_eq!((whole["items"].as_array().unwrap().len(), &whole["next_cursor"]), (count, &Value::Null), "{path}");
        for limit in [1, 2] {
            assert_eq!(app.get(&format!("{path}?limit={limit}")).expect(200)["items"].as_array().unwrap().len(), limit);
            assert_eq!(json!(app.list(&format!("{path}?limit={limit}"))), whole["items"], "{path}");
        }
        invalid_at(app.get(&format!("{path}?limit=0")), "/limit");
        invalid_at(app.get(&format!("{path}?limit=1001")), "/limit");
    }
    for list in ["/vehicles", "/maintenance", "/bookings", "/events"] {
        invalid_at(fleet.get(&format!("{list}?cursor=nonsense")), "/cursor");
    }
}

#[test]
fn a_change_between_pages_neither_skips_nor_repeats_the_rest() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let ids = ["2031-06-01", "2031-06-02", "2031-06-03", "2031-06-04"].map(|day| id(&fleet.book(day, 1, &["CDMR"])));
    let first = fleet.get("/bookings?status=confirmed&limit=2").expect(200);
    fleet.post_empty(&format!("/bookings/{}/cancel", ids[0])).expect(200);
    let cursor = first["next_cursor"].as_str().unwrap();
    let second = fleet.get(&format!("/bookings?status=confirmed&limit=2&cursor={cursor}")).expect(200);
    assert_eq!([each(&first["items"], "id"), each(&second["items"], "id")], [json!(ids[..2]), json!(ids[2..])]);
}

#[test]
fn filters_narrow_a_list() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let book = |day, model, more| id(&fleet.post("/bookings", with(&request(day, 2, &[model]), more)).expect(201));
    let early = book("2031-06-01", "CDMR", json!({"reference": "100% é"}));
    let held = book("2031-06-03", "IDAR", json!({"reference": "100", "hold_seconds": 600}));
    let cancelled = book("2031-06-03", "CDMR", json!({}));
    fleet.post_empty(&format!("/bookings/{cancelled}/cancel")).expect(200);
    let block =
        |car, day| id(&fleet.post("/maintenance", json!({"vehicle": car, "start_date": day, "days": 1})).expect(201));
    let (july, august) = (block("A", "2031-07-01"), block("B", "2031-08-01"));

    for (path, expected) in [
        ("/bookings", json!([early, held, cancelled])),
        ("/bookings?status=held&status=cancelled", json!([held, cancelled])),
        ("/bookings?reference=100%25+%C3%A9", json!([early])),
        ("/bookings?reference=100%25", json!([])),
        ("/bookings?vehicle=b", json!([held])),
        ("/bookings?start_date=2031-06-02&days=1", json!([early])),
        ("/bookings?starts_at=2031-06-03T01:00:00%2B01:00&ends_at=2031-06-09T00:00:00Z&status=held", json!([held])),
        ("/maintenance?vehicle=A", json!([july])),
        ("/maintenance?start_date=2031-07-02&days=31", json!([august])),
        ("/vehicles?model=idar", json!(["B"])),
    ] {
        assert_eq!(each(&fleet.get(path).expect(200)["items"], "id"), expected, "{path}");
    }
}
