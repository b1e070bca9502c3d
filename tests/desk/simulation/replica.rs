//! A copy of a fleet kept from its events alone, as a front-end would keep it.

use std::collections::BTreeMap;

use serde_json::Value;

use super::minute;
use crate::support::{Client, id};

pub type ById = BTreeMap<String, Value>;

#[derive(Debug, Default)]
pub struct Replica {
    pub seq: u64,
    /// That event's.
    id: Option<String>,
    pub fleet: Value,
    pub vehicles: ById,
    pub maintenance: ById,
    pub bookings: ById,
    /// The minute of each booking's last event, moves aside.
    pub changed_at: BTreeMap<String, i64>,
}

impl Replica {
    pub fn start_again_if_events_were_lost(&mut self, fleet: &Client) {
        if fleet.get(&self.next_events()).json["code"] == "history_changed" {
            *self = Self::default();
        }
    }

    fn next_events(&self) -> String {
        let after = self.id.as_ref().map(|id| format!("&after={}&after_id={id}", self.seq));
        format!("/events?limit=1000{}", after.unwrap_or_default())
    }

    pub fn follow(&mut self, fleet: &Client) {
        for event in fleet.list(&self.next_events()) {
            (self.seq, self.id) = (self.seq + 1, Some(id(&event)));
            assert_eq!(event["seq"], self.seq);
            let (kind, what) = event["type"].as_str().unwrap().split_once('.').unwrap();
            let resource = event[kind].clone();
            if kind == "booking" && what != "moved" {
                self.changed_at.insert(id(&resource), minute(&event["at"]).unwrap());
            }
            let resources = match kind {
                "vehicle" => &mut self.vehicles,
                "maintenance" => &mut self.maintenance,
                "booking" => &mut self.bookings,
                "model" => continue,
                _ => {
                    self.fleet = resource;
                    continue;
                }
            };
            let renamed = event["previous_id"].as_str().and_then(|id| resources.remove(id));
            let before = if what == "deleted" {
                resources.remove(&id(&resource))
            } else {
                resources.insert(id(&resource), resource)
            };
            assert_eq!(before.or(renamed).is_none(), what == "created", "{event}");
        }
    }
}

pub fn by_id(resources: Vec<Value>) -> ById {
    resources.into_iter().map(|resource| (id(&resource), resource)).collect()
}
