//! Shorthand for making fleets and bookings.

use serde_json::{Value, json};

use super::Client;

impl Client {
    /// Makes the fleet `test` from (vehicle, model) pairs, and gives a client whose paths are under it.
    #[track_caller]
    pub fn fleet(&self, vehicles: &[(&str, &str)]) -> Client {
        self.fleet_with(json!({"id": "test"}), vehicles)
    }

    /// The same, with the id and settings of `fleet`.
    #[track_caller]
    pub fn fleet_with(&self, fleet: Value, vehicles: &[(&str, &str)]) -> Client {
        let fleet = self.in_fleet(&id(&self.post("/v1/fleets", fleet).expect(201)));
        for (id, model) in vehicles {
            fleet.post("/vehicles", json!({"id": id, "model": model})).expect(201);
        }
        fleet
    }

    /// Gives this client's fleet branches, and routes as (from, to, minutes, cost).
    #[track_caller]
    pub fn add_branches(&self, ids: &[&str], routes: &[(&str, &str, u32, u64)]) {
        for id in ids {
            self.post("/branches", json!({"id": id})).expect(201);
        }
        self.send("PUT", "/routes", Some(table(routes))).expect(200);
    }

    /// A client whose paths are under a fleet that exists.
    pub fn in_fleet(&self, id: &str) -> Client {
        self.under(&format!("/v1/fleets/{id}"))
    }

    /// Books one car in this client's fleet, and gives the booking.
    #[track_caller]
    pub fn book(&self, start_date: &str, days: u32, models: &[&str]) -> Value {
        self.post("/bookings", request(start_date, days, models)).expect(201)
    }

    /// The booking as it is now.
    #[track_caller]
    pub fn reread(&self, booking: &Value) -> Value {
        self.get(&format!("/bookings/{}", id(booking))).expect(200)
    }
}

pub fn request(start_date: &str, days: u32, models: &[&str]) -> Value {
    json!({"start_date": start_date, "days": days, "models": models})
}

/// The body for `PUT /routes`, from (from, to, minutes, cost).
pub fn table(routes: &[(&str, &str, u32, u64)]) -> Value {
    let route = |(from, to, minutes, cost): &(&str, &str, u32, u64)| json!({"from": from, "to": to, "minutes": minutes, "cost": cost});
    json!({"routes": routes.iter().map(route).collect::<Vec<_>>()})
}

#[track_caller]
pub fn id(resource: &Value) -> String {
    resource["id"].as_str().unwrap_or_else(|| panic!("{resource} has no id")).to_owned()
}

/// A date for the real binary, whose clock cannot be set.
pub fn days_from_now(days: i64) -> String {
    let then = jiff::Timestamp::now() + jiff::SignedDuration::from_hours(24 * days);
    jiff::tz::TimeZone::UTC.to_datetime(then).date().to_string()
}
