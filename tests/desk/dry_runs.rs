//! Trying a write.

use super::*;
use crate::support::App;

#[test]
fn a_dry_run_gives_the_answer_of_the_write_and_stores_nothing() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    let (out, next) = (fleet.hand_over(on("V1", in_may(1, 2))), fleet.take(on("V1", in_may(3, 2))));
    fleet.take(pinned_to("V2", in_may(2, 3)));
    let rows = || {
        app.database.sql("SELECT version, (SELECT count(*) FROM answers), (SELECT count(*) FROM turndowns) FROM fleets")
    };

    let [out, next] = [out, next].map(|booking| format!("/bookings/{}", id(&booking)));
    let writes = [
        ("POST", "/bookings".into(), in_may(3, 1), 409),
        ("POST", "/bookings/batch".into(), json!({"requests": [in_may(9, 1)]}), 201),
        ("PATCH", out.clone(), json!({"days": 3}), 409),
        ("PATCH", out.clone(), forced(json!({"days": 3})), 200),
        ("POST", format!("{out}/return"), json!({}), 200),
        ("POST", format!("{out}/undo"), forced(json!({"step": "return"})), 200),
        ("POST", format!("{next}/cancel"), json!({}), 200),
        ("POST", "/maintenance".into(), forced(block("V2", in_may(2, 9))), 201),
        ("POST", "/vehicles".into(), json!({"id": "V3", "model": "A"}), 201),
        ("DELETE", "/vehicles/V3".into(), forced(json!({})), 200),
    ];
    for (turn, (method, path, body, status)) in writes.into_iter().enumerate() {
        let (before, fleet) = (rows(), fleet.with_header("Idempotency-Key", &turn.to_string()));
        let tried = fleet.send(method, &format!("{path}?dry_run=true"), Some(body.clone())).expect(status);
        assert_eq!(rows(), before, "{method} {path}");
        let done = fleet.send(method, &path, Some(body)).expect(status);
        for field in ["displaced", "status", "vehicles", "reason", "decision", "revision"] {
            assert_eq!(tried[field], done[field], "{field} of {method} {path}");
        }
    }
    fleet.patch("?dry_run=true", json!({"name": "Other"})).expect_problem(422, "invalid");
}
