use fleetfit_wire::Role;
use serde_json::{Value, json};

use super::{but, items};
use crate::support::{App, request};

#[test]
fn refused_bookings_are_listed_with_their_reasons_and_totalled_by_model_and_day() {
    let mut app = App::start();
    let fleet = app.fleet(&[("C", "CDMR"), ("I", "IDAR")]);
    fleet.book("2031-06-01", 10, &["CDMR"]);
    let refused = [
        but(&request("2031-06-01", 2, &["CDMR"]), json!({"reference": "first"})),
        but(&request("2031-06-02", 2, &["CDMR", "IDAR"]), json!({"quantity": 2})),
        but(&request("2031-06-09", 1, &["IDAR"]), json!({"quantity": 3})),
    ];
    let reasons =
        refused.map(|asked| fleet.post("/bookings", asked).expect_problem(409, "infeasible")["reason"].clone());

    let all = fleet.list("/turndowns?start_date=2031-06-01&days=30&limit=2");
    assert_eq!(all.iter().map(|turndown| turndown["reason"].clone()).collect::<Vec<_>>(), reasons);
    assert_eq!((&all[0]["reference"], &all[1]["quantity"]), (&json!("first"), &json!(2)));

    app.restart();
    let page = fleet.get("/turndowns?start_date=2031-06-02&days=5&limit=1").expect(200);
    let totals = json!([
        {"model": "CDMR", "date": "2031-06-02", "requests": 2, "cars": 3},
        {"model": "CDMR", "date": "2031-06-03", "requests": 1, "cars": 2},
    ]);
    assert_eq!((items(&page["items"]).len(), &page["totals"]), (1, &totals));
}

#[test]
fn questions_and_retries_are_not_turndowns_and_each_request_of_a_batch_is() {
    let app = App::start();
    let fleet = app.fleet(&[("C", "CDMR")]);
    let (asked, count) = (request("2031-06-01", 1, &["CDMR"]), || fleet.list("/turndowns").len());
    let both: Value = json!({"requests": [asked, asked]});
    assert_eq!(fleet.post("/checks", both.clone()).expect(200)["verdict"], "infeasible");
    fleet.post("/alternatives", but(&asked, json!({"quantity": 2}))).expect(200);
    fleet.post("/bookings", but(&asked, json!({"days": 0}))).expect_problem(422, "invalid");
    assert_eq!(count(), 0);

    for _ in 0..2 {
        fleet
            .with_header("Idempotency-Key", "basket")
            .post("/bookings/batch", both.clone())
            .expect_problem(409, "infeasible");
        assert_eq!(count(), 2);
    }
}

#[test]
fn a_check_counts_its_refusal_if_asked_to_and_once_for_its_retries() {
    let app = App::start();
    let fleet = app.fleet(&[("C", "CDMR"), ("D", "CDMR")]);
    let pinned = but(&request("2031-06-01", 2, &["CDMR"]), json!({"vehicles": ["C"], "pinned": true}));
    let check = json!({"requests": [but(&pinned, json!({"reference": "phone"}))], "count_turndown": true});
    let desk = fleet.with_key(&app.key(Role::Booking, Some("desk"), &[])).with_header("Idempotency-Key", "call");
    assert_eq!(desk.post("/checks", check.clone()).expect(200)["verdict"], "feasible");
    assert_eq!((fleet.list("/turndowns").len(), fleet.list("/bookings").len()), (0, 0));

    let booking = fleet.post("/bookings", pinned).expect(201);
    let [first, again] = [(); 2].map(|()| desk.post("/checks", check.clone()).expect(200));
    assert_eq!((&first["verdict"], &first["reason"]["bookings"]), (&json!("infeasible"), &json!([])));
    assert_eq!(again, first);
    let [turndown] = &fleet.list("/turndowns")[..] else { panic!("it was not counted once") };
    let seen = ["reference", "channel", "vehicles"].map(|field| turndown[field].clone());
    assert_eq!(seen, [json!("phone"), json!("desk"), json!(["C"])]);
    assert_eq!(turndown["reason"]["bookings"], json!([booking["id"]]));
}
