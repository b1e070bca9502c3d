//! A random fleet, exported in each format and imported into an empty one.

use std::cell::Cell;

use jiff::ToSpan;
use jiff::civil::date;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;
use crate::support::{START, id};

const NAME: &str = "([=+@'\"|;,<Šß -]|A|B|007|#N/A|1\\.5E\\+12|TRUE|model|Total|2031-06-01|車){1,3}";
const TEXT: &str = "([=+@'\"|;,<é \t\r\n-]|SUM\\(A1\\)|_x000D_|007){1,5}";

/// Whole days or times of day, around the night on which Lisbon's clocks go back.
fn period() -> impl Strategy<Value = Value> {
    let days = (0..20, 1..5_u32).prop_map(|(day, days): (i32, u32)| {
        json!({"start_date": date(2031, 10, 15).saturating_add(day.days()).to_string(), "days": days})
    });
    let times = (-6..6, 1..100).prop_map(|(start, length): (i32, i32)| {
        let at = |steps: i32| "2031-10-26T01:00Z".parse::<jiff::Timestamp>().unwrap() + (steps * 30).minutes();
        json!({"starts_at": at(start).to_string(), "ends_at": at(start + length).to_string()})
    });
    prop_oneof![days, times]
}

#[derive(Debug)]
struct Fleet {
    /// An id, a model, and whether it has dates.
    vehicles: Vec<(String, String, bool)>,
    maintenance: Vec<(Index, Value, Option<String>)>,
    /// Cars whose models it takes, its period, its reference, and what sort of booking it is.
    bookings: Vec<(Vec<Index>, Value, Option<String>, u8)>,
}

fn fleets() -> impl Strategy<Value = Fleet> {
    use proptest::collection::vec;
    let text = || proptest::option::of(TEXT);
    (
        vec((NAME, NAME, any::<bool>()), 4..10),
        vec((any::<Index>(), period(), text()), 0..4),
        vec((vec(any::<Index>(), 1..4), period(), text(), 0..6_u8), 4..12),
    )
        .prop_map(|(vehicles, maintenance, bookings)| Fleet { vehicles, maintenance, bookings })
}

/// Sends it all through the JSON routes, which refuse what is invalid or does not fit.
fn fill(fleet: &Client, random: &Fleet) {
    fleet.post("/vehicles", json!({"id": "01035", "model": "A|B"})).expect(201);
    for (id, model, dated) in &random.vehicles {
        let (from, until) = (dated.then_some("1996-01-01"), dated.then_some("2033-12-31"));
        fleet.post("/vehicles", json!({"id": id, "model": model, "in_service_from": from, "retired_from": until}));
    }
    let cars = fleet.list("/vehicles");
    for (car, period, note) in &random.maintenance {
        let mut block = period.clone();
        (block["vehicle"], block["note"]) = (json!(id(car.get(&cars))), json!(note));
        fleet.post("/maintenance", block);
    }
    for (wanted, period, reference, sort) in &random.bookings {
        let mut request = period.clone();
        request["models"] = wanted.iter().map(|car| car.get(&cars)["model"].clone()).collect();
        request["reference"] = json!(reference);
        match sort {
            0 => request["quantity"] = json!(wanted.len()),
            1 => request["hold_seconds"] = json!(3600),
            2 | 3 => {
                request["vehicles"] = wanted.iter().map(|car| id(car.get(&cars))).collect();
                request["pinned"] = json!(true);
            }
            _ => {}
        }
        fleet.post("/bookings", request);
    }
}

/// All but what a table has no column for.
fn contents(fleet: &Client) -> Value {
    let mut document = fleet.get("/export").expect(200);
    document["bookings"].as_array_mut().unwrap().iter_mut().for_each(|booking| booking["created_at"] = Value::Null);
    for kind in ["maintenance", "bookings"] {
        document[kind].as_array_mut().unwrap().sort_by_key(Value::to_string);
    }
    document
}

#[test]
fn an_export_imports_to_the_same_fleet() {
    let app = App::start();
    let (made, bookings) = (Cell::new(0), Cell::new(0));
    let new_fleet = || {
        made.set(made.get() + 1);
        app.fleet_with(json!({"id": format!("f{}", made.get()), "time_zone": "Europe/Lisbon"}), &[])
    };
    let config = Config {
        cases: 24,
        rng_seed: RngSeed::Fixed(7),
        max_shrink_iters: 32,
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&fleets(), |random| {
        let original = new_fleet();
        fill(&original, &random);
        let expected = contents(&original);
        bookings.set(bookings.get() + items(&expected["bookings"]).len());
        for format in ["csv", "tsv", "xlsx"] {
            let copy = new_fleet();
            for (kind, _) in SAMPLES {
                let file = original.get(&format!("/export/{kind}?format={format}")).bytes;
                import(&copy, kind, &file).expect(200);
                prop_assert_eq!(outcome(import(&original, kind, &file)).0, 0);
                prop_assert_eq!(&update(&original, kind, &file)[..2], [0, 0]);
            }
            prop_assert_eq!(&contents(&copy), &expected, "as {}", format);
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(bookings.get() > 80, "only {} bookings were made", bookings.get());
}

#[test]
fn an_export_is_a_download_in_which_nothing_runs() {
    let app = App::start();
    let file = app.fleet(&[("=1+1", "@SUM(A1)")]).get("/export/vehicles");
    assert_eq!(file.text(), "id,model,in_service_from,retired_from,plate\r\n'=1+1,'@SUM(A1),,,\r\n");
    assert_eq!(file.header("Content-Type"), Some("text/csv; charset=utf-8"));
    assert_eq!(file.header("Content-Disposition"), Some("attachment; filename=\"vehicles.csv\""));
}

#[test]
fn an_export_of_a_busy_day_imports_then_and_later() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR"), ("C", "FVMR")]);
    let out = fleet.book("2031-05-01", 2, &["CDMR"]);
    fleet.post_empty(&format!("/bookings/{}/pickup", id(&out))).expect(200);
    fleet.book("2031-05-10", 10, &["CDMR"]);
    fleet.book("2031-05-01", 5, &["IDAR"]);
    fleet.book("2031-06-01", 2, &["IDAR"]);
    fleet
        .post("/bookings", json!({"start_date": "2031-07-01", "days": 1, "models": ["IDAR"], "hold_seconds": 90}))
        .expect(201);
    for (vehicle, day) in [("A", "2031-05-02"), ("B", "2031-06-01")] {
        fleet
            .post("/maintenance", json!({"vehicle": vehicle, "start_date": day, "days": 1, "force": true}))
            .expect(201);
    }
    let files = SAMPLES.map(|(kind, _)| (kind, fleet.get(&format!("/export/{kind}")).bytes));
    let document = fleet.get("/export").expect(200);

    let statuses = |fleet: &Client| {
        fleet.list("/bookings").iter().map(|booking| booking["status"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    let times = [
        (START, "active confirmed confirmed displaced held"),
        ("2031-05-04T12:00Z", "active confirmed confirmed displaced expired"),
        ("2031-05-12T12:00Z", "active displaced completed displaced expired"),
        ("2032-01-01T00:00Z", "active completed completed expired expired"),
    ];
    for (day, (time, expected)) in times.into_iter().enumerate() {
        app.set_time(time);
        let [tables, whole] = ["tables", "whole"].map(|way| app.fleet_with(json!({"id": format!("{way}{day}")}), &[]));
        files.iter().for_each(|(kind, file)| drop(import(&tables, kind, file).expect(200)));
        whole.post("/import", document.clone()).expect(200);
        assert_eq!([statuses(&tables), statuses(&whole)], [expected; 2], "at {time}");
    }
}

#[test]
fn a_document_keeps_a_model_that_has_lost_its_last_car() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    fleet.book("2031-06-01", 1, &["CDMR"]);
    fleet.patch("/vehicles/A", json!({"model": "IDAR", "force": true})).expect(200);
    let (document, copy) = (fleet.get("/export").expect(200), app.fleet_with(json!({"id": "copy"}), &[]));
    assert_eq!(document["former_models"], json!(["CDMR"]));
    copy.post("/import", document.clone()).expect(200);
    assert_eq!(copy.get("/export").expect(200), document);
}
