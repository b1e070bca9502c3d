//! Branches, one-way rentals and transfers.

mod costs;
mod network;
mod simulation;
mod steps;
mod transfers;
mod trips;

use super::*;
use crate::support::{App, table};

/// Porto and Faro are joined only through Lisbon, and Madeira not at all.
const BRANCHES: &[&str] = &["LIS", "FAO", "OPO", "FNC"];
const ROUTES: &[(&str, &str, u32, u64)] = &[("LIS", "FAO", 180, 60), ("LIS", "OPO", 120, 40)];

/// The fleet `test`, with cars of model `A` given as (id, home).
fn country(app: &App, settings: Value, cars: &[(&str, &str)]) -> Client {
    let fleet = app.fleet_with(with(json!({"id": "test"}), settings), &[]);
    fleet.add_branches(BRANCHES, ROUTES);
    for (id, home) in cars {
        fleet.post("/vehicles", json!({"id": id, "model": "A", "home_branch": home})).expect(201);
    }
    fleet
}

fn trip(from: &str, to: &str, request: Value) -> Value {
    with(request, json!({"pickup_branch": from, "return_branch": to}))
}

fn at(branch: &str, request: Value) -> Value {
    with(request, json!({"pickup_branch": branch}))
}

/// Each as in `"planned V1 LIS-FAO 01T09:00 02T07:00"`, with its earliest and its latest departure.
fn drives(fleet: &Client) -> Vec<String> {
    let line = |it: &Value| {
        let [status, car, from, to, earliest, latest] =
            ["status", "vehicle", "from", "to", "earliest", "latest"].map(|field| it[field].as_str().unwrap());
        format!("{status} {car} {from}-{to} {} {}", &earliest[8..16], &latest[8..16])
    };
    fleet.list("/transfers").iter().map(line).collect()
}

fn whereabouts(fleet: &Client, car: &str) -> Value {
    fleet.get(&format!("/vehicles/{car}")).expect(200)["branch"].take()
}
