//! The API as a front-end's developer meets it: routes, roles, errors and limits.

mod bad_input;
mod bookings;
mod channels;
mod connections;
mod documents;
mod edits;
mod keys;
mod limits;
mod lists;
mod pages;
mod retention;
mod retries;
mod roles;
mod supply;

use serde_json::{Value, json};

use crate::support::{Client, Response};

/// All that is stored of a fleet. If it is the same before and after a request, the request changed nothing.
#[track_caller]
fn everything(fleet: &Client) -> Value {
    json!([fleet.get("").expect(200), fleet.get("/export").expect(200), fleet.list("/bookings"), fleet.list("/events")])
}

/// One field of each item.
#[track_caller]
fn each(items: &Value, field: &str) -> Value {
    items.as_array().expect("it should be a list").iter().map(|item| item[field].clone()).collect()
}

/// `base`, with the fields of `changes` added or replaced.
fn with(base: &Value, changes: Value) -> Value {
    let (mut merged, Value::Object(changes)) = (base.clone(), changes) else { panic!("changes are an object") };
    merged.as_object_mut().unwrap().extend(changes);
    merged
}

/// Asserts a 422 that points at `pointer`, and gives its cause.
#[track_caller]
fn invalid_at(response: Response, pointer: &str) -> String {
    let seen = format!("{response:?}");
    let error = &response.expect_problem(422, "invalid")["errors"][0];
    assert_eq!(error["pointer"], pointer, "{seen}");
    error["detail"].as_str().filter(|detail| !detail.is_empty()).expect("an error has a cause").to_owned()
}
