//! Finding bookings and cars, and their metadata.

use fleetfit_wire::Role;

use super::*;
use crate::support::App;

fn references(fleet: &Client, query: &str) -> Vec<String> {
    let found = fleet.list(&format!("/bookings?{query}"));
    found.iter().map(|booking| booking["reference"].as_str().unwrap().to_owned()).collect()
}

fn named(reference: &str, request: Value) -> Value {
    with(request, json!({"reference": reference}))
}

#[test]
fn any_part_of_a_name_an_id_or_a_plate_finds_a_booking() {
    let app = App::start();
    let fleet = app.fleet(TWO_CARS);
    fleet.patch("/vehicles/V2", json!({"plate": "BB-14-LO", "metadata": {"colour": "Vert Été"}})).expect(200);
    let maria = fleet.take(named("Maria Silva", on("V1", in_may(5, 1))));
    fleet.take(with(
        named("50% Søren", on("V2", in_may(5, 1))),
        json!({"metadata": {"phone": "+351 (91) 234", "guest": "JOÃO Weiß"}}),
    ));

    let (first, second, none) = (&["Maria Silva"][..], &["50% Søren"][..], &[][..]);
    for (search, expected) in [
        ("silva", first),
        ("A%20SIL", first),
        (&id(&maria)[24..].to_uppercase(), first),
        ("v1", first),
        ("bb14", second),
        ("soren", second),
        ("joao%20weiss", second),
        ("91234", second),
        ("%25", second),
        ("phone", none),
        ("sorenjoao", none),
        ("_", none),
        ("-", none),
    ] {
        assert_eq!(references(&fleet, &format!("search={search}")), expected, "{search}");
    }
    for (search, expected) in [("bb%2014", 1), ("ete", 1), ("V", 2), ("silva", 0)] {
        assert_eq!(fleet.list(&format!("/vehicles?search={search}")).len(), expected, "{search}");
    }
    copy_of(&app, &fleet);
}

#[test]
fn a_search_sees_other_processes_finished_bookings_and_a_restore_but_no_other_channel() {
    let app = App::start();
    let (fleet, other) = (app.fleet(TWO_CARS), app.another());
    let web = other.in_fleet("test").with_key(&app.key(Role::Booking, Some("web"), &[]));
    let first = fleet.take(named("Silva 1", in_may(5, 1)));
    assert_eq!(references(&fleet, "search=silva"), ["Silva 1"]);
    app.database.back_up();

    web.act(&web.take(named("Silva 2", in_may(5, 1))), "cancel").expect(200);
    other.in_fleet("test").amend(&first, json!({"reference": "Costa"})).expect(200);
    assert_eq!(references(&fleet, "search=silva"), ["Silva 2"]);
    assert_eq!(references(&fleet, "search=silva&status=confirmed"), [""; 0]);
    assert_eq!((references(&web, "search=s"), references(&fleet, "search=s").len()), (vec!["Silva 2".to_owned()], 2));

    app.database.restore();
    (3..6).for_each(|day| drop(fleet.take(named("Other", in_may(day * 2, 1)))));
    assert_eq!(references(&fleet, "search=silva"), ["Silva 1"]);
}

#[test]
fn lists_are_sorted_and_paged_and_can_be_kept_to_the_overdue() {
    let app = App::start();
    let fleet = app.fleet(&[("V1", "A"), ("V2", "A"), ("V3", "A")]);
    fleet.take(named("a", in_may(5, 9)));
    fleet.hand_over(named("b", in_may(1, 1)));
    fleet.take(named("c", in_may(7, 1)));
    fleet.take(named("d", in_may(5, 1)));
    app.set_time("2031-05-02T09:00Z");

    for (query, expected) in [
        ("sort=starts_at", "badc"),
        ("sort=-starts_at", "cdab"),
        ("sort=ends_at", "bdca"),
        ("sort=-ends_at", "acdb"),
        ("sort=created_at", "abcd"),
        ("sort=-created_at", "dcba"),
        ("sort=-created_at&reference=a", "a"),
        ("sort=ends_at&overdue=false&start_date=2031-05-06&days=9", "ca"),
        ("overdue=true", "b"),
    ] {
        for limit in [1, 3, 100] {
            assert_eq!(references(&fleet, &format!("{query}&limit={limit}")).concat(), expected, "{query}");
        }
    }
    for query in ["sort=id", "sort=starts_at&cursor=7", "cursor=1_2"] {
        fleet.get(&format!("/bookings?{query}")).expect_problem(422, "invalid");
    }
}

#[test]
fn metadata_is_kept_within_its_limits_and_is_replaced_whole() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let values =
        |count: usize, length| Value::Object((0..count).map(|n| (n.to_string(), json!("é".repeat(length)))).collect());
    let booking = fleet.take(with(in_may(5, 1), json!({"metadata": values(50, 500)})));
    assert_eq!(fleet.amend(&booking, json!({"days": 2})).expect(200)["metadata"], values(50, 500));

    for bad in [values(51, 1), values(1, 501), json!({"a": 1}), json!({"": "x"}), json!({"a": "\0"}), json!(["a"])] {
        expect_detail(fleet.amend(&booking, json!({"metadata": bad})), 422, "invalid", "/metadata");
        expect_detail(fleet.patch("/vehicles/V1", json!({"metadata": bad})), 422, "invalid", "/metadata");
    }
    for (given, kept) in [(json!({"a": ""}), json!({"a": ""})), (Value::Null, json!({}))] {
        fleet.amend(&booking, json!({"metadata": given})).expect(200);
        assert_eq!(fleet.list("/bookings")[0]["metadata"], kept);
    }
}

#[test]
fn a_long_list_comes_in_order_and_whole() {
    let app = App::start();
    let fleet = app.fleet(ONE_CAR);
    let day = |n: i64| jiff::civil::date(2027, 1, 1) + jiff::Span::new().days(n * 37 % 1201);
    let past = |n| json!({"start_date": day(n), "days": 1, "vehicles": ["V1"], "reference": format!("{} {}", day(n), ["red", "blue"][n as usize % 2])});
    fleet.post("/import", json!({"bookings": (0..1201).map(past).collect::<Vec<_>>()})).expect(200);

    let mut expected: Vec<_> = (0..1201).step_by(2).map(|n| format!("{} red", day(n))).collect();
    assert_eq!(references(&fleet, "search=red&limit=250"), expected);
    expected.sort_unstable();
    assert_eq!(references(&fleet, "search=red&sort=starts_at&limit=70"), expected);
    expected.reverse();
    assert_eq!(references(&fleet, "search=red&sort=-ends_at&limit=70"), expected);
}
