use rand::SeedableRng;
use rand::rngs::SmallRng;
use serde_json::json;

use super::{busy_fleet, but, fits, items, random_request};
use crate::support::App;

#[test]
fn bookable_is_the_most_that_a_booking_gets() {
    let app = App::start();
    for mut rng in (100..106).map(SmallRng::seed_from_u64) {
        let (fleet, asked) = (busy_fleet(&app, &mut rng), random_request(&mut rng));
        let path = format!("/availability?start_date={}&days={}", asked["start_date"].as_str().unwrap(), asked["days"]);
        let [exact, quick] = [30_000, 0].map(|budget| fleet.get(&format!("{path}&budget_ms={budget}")).expect(200));
        assert_eq!(items(&exact["models"]).len(), 3);
        for (exact, quick) in items(&exact["models"]).iter().zip(items(&quick["models"])) {
            let gets =
                |&cars: &u64| fits(&fleet, &[but(&asked, json!({"models": [exact["model"]], "quantity": cars}))]);
            let most = Some((1..).take_while(gets).count() as u64);
            assert_eq!([exact["bookable"].as_u64(), exact["at_most"].as_u64()], [most; 2], "{exact} for {asked}");
            assert!(quick["bookable"].as_u64() <= most && most <= quick["at_most"].as_u64(), "{quick} for {asked}");
        }
    }
}

#[test]
fn turnaround_counts_on_both_sides() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "test", "turnaround_minutes": 60}), &[("A", "CDMR")]);
    let booked = json!({"starts_at": "2031-06-01T12:00", "ends_at": "2031-06-01T14:00", "models": ["CDMR"]});
    fleet.post("/bookings", booked).expect(201);
    for (from, to, cars) in [("09:00", "11:00", 1), ("09:00", "11:01", 0), ("14:59", "16:00", 0), ("15:00", "16:00", 1)]
    {
        let answer =
            fleet.get(&format!("/availability?starts_at=2031-06-01T{from}&ends_at=2031-06-01T{to}")).expect(200);
        assert_eq!(answer["models"], json!([{"model": "CDMR", "bookable": cars, "at_most": cars}]), "{from} to {to}");
    }
}

#[test]
fn a_fleet_with_no_cars_has_no_models() {
    let app = App::start();
    assert_eq!(app.fleet(&[]).get("/availability?start_date=2031-06-01&days=7").expect(200)["models"], json!([]));
}
