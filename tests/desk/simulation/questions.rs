//! A manager's questions, against the model's brute force.

use std::cmp::Reverse;

use serde_json::{Value, json};

use super::model::{Block, Booking, Car, Model};
use super::{START, Simulation, minute, time};

const HOUR: i64 = 60;
const DAY: i64 = 24 * HOUR;

impl Model {
    /// With the car off the road for a period. `None` if it is with a driver then.
    fn without(&self, car: &String, start: i64, end: i64) -> Option<Self> {
        let mut after = self.clone();
        after.blocks.insert(format!("without {car}"), Block { car: car.clone(), start, end });
        (!self.is_out(car, start, end)).then_some(after)
    }

    /// How many other cars of its model are free at a moment, less one if its booking needs one of them.
    fn free_without(&self, car: &String, moment: i64) -> i64 {
        let has = |it: &Booking, car| it.holds_cars() && it.cars.contains(car);
        let is_booked = |car| self.bookings.values().any(|it| has(it, car) && (it.start..it.until()).contains(&moment));
        let blocks = |it: &Block| (it.start..it.end.max(it.start + self.turnaround)).contains(&moment);
        let is_free = |&(id, other): &(_, &Car)| {
            other.model == self.cars[car].model
                && other.retired.is_none_or(|retired| moment < retired)
                && !is_booked(id)
                && !self.blocks.values().any(|it| it.car == *id && blocks(it))
        };
        self.cars.iter().filter(|(id, _)| *id != car).filter(is_free).count() as i64 - i64::from(is_booked(car))
    }
}

impl Simulation {
    /// Asks about a different car and length at each `turn`.
    pub(super) fn compare_slots(&self, turn: usize) {
        let (model, length) = (&self.model, [45, 120, 300][turn % 3]);
        let (id, car) = model.cars.iter().nth(turn % model.cars.len()).unwrap();
        let (from, until) = (model.now, model.now + 14 * HOUR);
        let starts = (from..=until.min(car.retired.unwrap_or(until)) - length).filter(|start| start % HOUR == 0);
        let fits = |&start: &i64| model.without(id, start, start + length).is_some_and(|it| it.is_feasible(None));
        let free = |start| (start..start + length).map(|moment| model.free_without(id, moment).max(0)).min().unwrap();
        let mut best: Vec<_> = starts.filter(fits).map(|start| (Reverse(free(start)), start)).collect();
        best.sort_unstable();
        best.truncate(5);

        let [from, until] = [from, until].map(|edge| time(edge).as_str().unwrap().to_owned());
        let path = format!("/vehicles/{id}/slots?starts_at={from}&ends_at={until}&minutes={length}");
        let answer = self.apps[0].in_fleet("test").get(&path).expect(200);
        let found = |slot: &Value| (Reverse(slot["free"].as_i64().unwrap()), minute(&slot["starts_at"]).unwrap());
        let slots: Vec<_> = answer["slots"].as_array().unwrap().iter().map(found).collect();
        assert_eq!((slots, &answer["complete"]), (best, &json!(true)), "{}: {path} of {model:#?}", self.context);
    }

    /// Takes a car away at one `turn`, adds one at the next, and does both at the third. Gives how many are won.
    pub(super) fn compare_scenario(&self, turn: usize) -> u64 {
        let (fleet, start) = (self.apps[1].in_fleet("test"), self.model.now + [0, 90][turn % 2]);
        let (end, added) = (start + 10 * HOUR, (!turn.is_multiple_of(3)).then_some("A"));
        let removed = self.model.cars.keys().nth(turn % self.model.cars.len()).filter(|_| turn % 3 != 1);
        let mut supposed = removed.map_or(Some(self.model.clone()), |car| self.model.without(car, start, end));
        if let Some((supposed, model)) = supposed.as_mut().zip(added) {
            supposed.cars.insert("added".into(), Car { model: model.into(), retired: Some(end) });
            supposed.blocks.insert("added".into(), Block { car: "added".into(), start: 0, end: start });
        }
        supposed = supposed.filter(|supposed| supposed.is_feasible(None));

        let (mut turndowns, mut won, mut car_minutes) = (0, 0, 0);
        for shown in fleet.list("/turndowns?limit=1000") {
            let request = asked_again(&shown);
            if request.start < self.model.now || request.end <= start || end <= request.start {
                continue;
            }
            turndowns += 1;
            let Some(mut with_it) = supposed.clone() else { continue };
            let length = (request.end - request.start) * request.quantity as i64;
            with_it.bookings.insert(format!("turndown {turndowns}"), request);
            if with_it.is_feasible(None) {
                (supposed, won, car_minutes) = (Some(with_it), won + 1, car_minutes + length);
            }
        }

        let add = Vec::from_iter(added.map(|model| json!({"model": model})));
        let body =
            json!({"starts_at": time(start), "ends_at": time(end), "add": add, "remove": Vec::from_iter(removed)});
        let answer = fleet.post("/scenarios", body.clone()).expect(200);
        let minutes = (answer["won_car_days"].as_f64().unwrap() * DAY as f64).round() as i64;
        assert_eq!(
            json!([answer["verdict"], answer["turndowns"], answer["won"], minutes, answer["complete"]]),
            json!([if supposed.is_some() { "feasible" } else { "infeasible" }, turndowns, won, car_minutes, true]),
            "{}: {body} of {:#?}",
            self.context,
            self.model
        );
        won
    }

    /// Marks each minute of each car, from the records that the events gave.
    pub(super) fn compare_utilisation(&self) {
        let first = minute(&json!(START)).unwrap() / DAY * DAY;
        let days = (self.model.now - first) / DAY + 3;
        let path = format!("/utilisation?start_date={}&days={days}&by=vehicle", &START[..10]);
        for row in self.apps[0].in_fleet("test").list(&path) {
            let (car, mut uses) = (&row["key"], vec!["idle"; (days * DAY) as usize]);
            let mut mark = |used, start: &Value, end: &Value| {
                let within = |time| (minute(time).unwrap() - first).clamp(0, days * DAY) as usize;
                uses[within(start)..within(end).max(within(start))].fill(used);
            };
            for block in self.replica.maintenance.values().filter(|block| block["vehicle"] == *car) {
                mark("maintenance", &block["starts_at"], &block["ends_at"]);
            }
            for booking in self.replica.bookings.values() {
                let former = booking["former_vehicles"].as_array().map_or(&[][..], Vec::as_slice);
                for spell in former.iter().filter(|spell| spell["vehicle"] == *car) {
                    mark("rented", &spell["starts_at"], &spell["ends_at"]);
                }
                if booking["vehicles"].as_array().unwrap().contains(car) {
                    let swap = former.iter().rfind(|spell| spell["replaced_by"] == *car);
                    let end = if booking["overdue"] == true { "out_until" } else { "ends_at" };
                    mark("rented", swap.map_or(&booking["starts_at"], |swap| &swap["ends_at"]), &booking[end]);
                }
            }
            let retired = self.model.cars[car.as_str().unwrap()].retired;
            uses.truncate(retired.map_or(usize::MAX, |retired| (retired - first) as usize));
            for used in ["rented", "maintenance", "idle"] {
                let minutes = (row[used].as_f64().unwrap() * DAY as f64).round() as usize;
                assert_eq!(minutes, uses.iter().filter(|&&it| it == used).count(), "{}: {used} of {row}", self.context);
            }
        }
    }
}

fn asked_again(turndown: &Value) -> Booking {
    Booking {
        status: "confirmed".into(),
        start: minute(&turndown["starts_at"]).unwrap(),
        end: minute(&turndown["ends_at"]).unwrap(),
        models: serde_json::from_value(turndown["models"].clone()).unwrap(),
        quantity: turndown["quantity"].as_u64().unwrap() as usize,
        pinned: true,
        expires: None,
        cars: serde_json::from_value(turndown["vehicles"].clone()).unwrap_or_default(),
        out_until: None,
    }
}
