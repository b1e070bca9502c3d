//! The longest rentals from today and tomorrow, against the model's brute force.

use serde_json::json;

use super::model::Booking;
use super::{Simulation, time};

const DAY: i64 = 24 * 60;

impl Simulation {
    pub(super) fn compare_openings(&self) {
        let today = self.model.now / DAY * DAY;
        let date = time(today).as_str().unwrap()[..10].to_owned();
        let query = format!("start_date={date}&days=2&max_days=2&pickup_time=18:00&return_time=03:00&budget_ms=60000");
        let answer = self.apps[0].in_fleet("test").get(&format!("/openings?{query}")).expect(200);
        for (midnight, day) in [today, today + DAY].into_iter().zip(answer["days"].as_array().unwrap()) {
            for entry in day["models"].as_array().unwrap() {
                let fits = |days: &i64| {
                    let (start, end) = ((midnight + 18 * 60).max(self.model.now), midnight + days * DAY + 3 * 60);
                    let (status, models) = ("confirmed".into(), vec![entry["model"].as_str().unwrap().into()]);
                    let (pinned, expires, cars, out_until) = Default::default();
                    let rental = Booking { status, start, end, models, quantity: 1, pinned, expires, cars, out_until };
                    let mut after = self.model.clone();
                    after.bookings.insert("rental".into(), rental);
                    after.is_feasible(None)
                };
                let longest = json!((1..=2).take_while(fits).count());
                assert_eq!([&entry["longest"], &entry["at_most"]], [&longest; 2], "{day}, {}", self.context);
            }
        }
    }
}
