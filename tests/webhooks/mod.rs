//! Webhooks: what is sent, when, and what a failure does. Every receiver is the test's own, on loopback.

mod clock;
mod failures;
mod processes;
mod sending;
mod settings;

use serde_json::{Value, json};

use crate::support::{App, Client, Delivery, Receiver, eventually, id};

/// A fleet whose three events are its own making and its two cars'.
fn start() -> (App, Client) {
    let app = App::start_with_webhooks(|_| {});
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    (app, fleet)
}

/// A webhook, and a client whose paths are under it.
struct Hook {
    client: Client,
    secret: Value,
}

impl Hook {
    #[track_caller]
    fn add(fleet: &Client, receiver: &Receiver, mut fields: Value) -> Self {
        fields["url"] = receiver.url().into();
        let made = fleet.post("/webhooks", fields).expect(201);
        Self { client: fleet.under(&format!("/webhooks/{}", id(&made))), secret: made["secret"].clone() }
    }

    #[track_caller]
    fn patch(&self, patch: Value) -> Value {
        self.client.patch("", patch).expect(200)
    }

    #[track_caller]
    fn wait_until(&self, is_so: impl Fn(&Value) -> bool) -> Value {
        eventually("the webhook changes", || Some(self.client.get("").expect(200)).filter(&is_so))
    }

    /// Waits until it has had every event that the fleet has now.
    #[track_caller]
    fn catch_up(&self, fleet: &Client) -> Value {
        let last = fleet.list("/events?limit=1000").pop().unwrap()["seq"].clone();
        self.wait_until(|webhook| webhook["delivered_seq"] == last)
    }
}

fn seqs(deliveries: &[Delivery]) -> Vec<u64> {
    deliveries.iter().map(Delivery::seq).collect()
}

/// Makes one event.
#[track_caller]
fn add_car(fleet: &Client, id: &str) {
    fleet.post("/vehicles", json!({"id": id, "model": "CDMR"})).expect(201);
}
