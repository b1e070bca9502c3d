//! `ETag` and `If-Match`.

use serde_json::json;

use super::everything;
use crate::support::{App, Response, id, request};

#[track_caller]
fn etag(response: &Response) -> String {
    response.header("ETag").unwrap_or_else(|| panic!("no ETag: {response:?}")).to_owned()
}

#[test]
fn an_edit_from_an_old_version_is_refused() {
    let app = App::start();
    let fleet = app.in_fleet("test");
    for (collection, new, edit, rival) in [
        ("", json!({"id": "test"}), json!({"name": "One"}), json!({"name": "Two"})),
        (
            "/test/vehicles",
            json!({"id": "A", "model": "CDMR"}),
            json!({"retired_from": "2035-01-01"}),
            json!({"retired_from": null}),
        ),
        (
            "/test/maintenance",
            json!({"vehicle": "A", "start_date": "2031-08-01", "days": 1}),
            json!({"days": 2}),
            json!({"days": 3}),
        ),
        ("/test/bookings", request("2031-06-01", 1, &["CDMR"]), json!({"days": 2}), json!({"days": 3})),
    ] {
        let created = app.post(&format!("/v1/fleets{collection}"), new);
        let (old, path) = (etag(&created), created.header("Location").unwrap());
        assert_eq!(etag(&app.get(path)), old);

        let current = etag(&app.with_header("If-Match", &old).patch(path, edit.clone()));
        assert_eq!(etag(&app.get(path)), current);
        let before = everything(&fleet);
        for tag in [old.as_str(), "\"made up\""] {
            app.with_header("If-Match", tag).patch(path, rival.clone()).expect_problem(412, "stale");
        }
        assert_eq!(everything(&fleet), before);

        app.with_header("If-Match", &format!("{old}, W/{current}")).patch(path, rival).expect(200);
        app.with_header("If-Match", "*").patch(path, edit).expect(200);
    }

    let stale = fleet.with_header("If-Match", "\"999\"");
    stale.delete(&format!("/maintenance/{}", id(&fleet.list("/maintenance")[0]))).expect_problem(412, "stale");
    stale.post_empty(&format!("/bookings/{}/cancel", id(&fleet.list("/bookings")[0]))).expect_problem(412, "stale");
}

#[test]
fn a_reshuffle_is_not_an_edit() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let created = fleet.post("/bookings", request("2031-06-01", 3, &["CDMR", "IDAR"]));
    assert_eq!(fleet.book("2031-06-01", 1, &["CDMR"])["decision"]["moved"], 1);

    let path = created.header("Location").unwrap();
    let amended = app.with_header("If-Match", &etag(&created)).patch(path, json!({"reference": "R"})).expect(200);
    assert_eq!(amended["vehicles"], json!(["B"]));
}
