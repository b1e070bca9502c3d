//! The demo firm's branches, its cars and its endless diary. An entry depends on its date alone, so every start sees the same one.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime, date};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

/// Each model, how many cars it has, and another model that some of its customers accept.
const MODELS: [(&str, u64, Option<&str>); 8] = [
    ("Fiat 500", 6, Some("Renault Clio")),
    ("Renault Clio", 8, Some("Peugeot 208")),
    ("Peugeot 208", 6, Some("Renault Clio")),
    ("Volkswagen Golf", 6, Some("Škoda Octavia")),
    ("Škoda Octavia", 4, Some("Nissan Qashqai")),
    ("Nissan Qashqai", 4, None),
    ("Tesla Model 3", 3, None),
    ("Mercedes Vito", 3, None),
];

/// Ids and names. The first is the default.
pub const BRANCHES: [(&str, &str); 3] = [("LIS", "Lisbon Airport"), ("OPO", "Porto"), ("FAO", "Faro")];
/// From, to, minutes and euros. The way from Porto to Faro leads through Lisbon.
pub const ROUTES: [(&str, &str, u32, u64); 2] = [("LIS", "OPO", 190, 70), ("LIS", "FAO", 170, 60)];
/// The cars take these homes in turn.
const HOMES: [&str; 4] = ["LIS", "FAO", "LIS", "OPO"];

const JOBS: [&str; 5] = ["30,000 km service", "New tyres", "Annual inspection", "Brake pads", "Windscreen chip"];
const SOURCES: [&str; 5] = ["WEB", "WEB", "WEB", "DESK", "AGENT"];

/// Each car's diary is drawn this many days at a time.
const STRETCH_DAYS: i32 = 21;
const DAYS_OF_HISTORY: i32 = 14;
pub const DAYS_AHEAD: i32 = 45;
const EPOCH: Date = date(2020, 1, 1);

#[derive(Clone)]
pub struct Car {
    number: u64,
    pub plate: String,
    pub model: &'static str,
    pub home: &'static str,
    substitute: Option<&'static str>,
}

pub struct Entry {
    pub id: String,
    pub car: Car,
    pub start: DateTime,
    pub end: DateTime,
    /// The day on which the firm hears of it.
    pub known_from: Date,
    pub kind: Kind,
}

pub enum Kind {
    Rental { reference: String, models: Vec<String>, pinned: bool, one_way_to: Option<&'static str> },
    Workshop { job: &'static str },
}

pub fn cars() -> Vec<Car> {
    let models = MODELS.into_iter().flat_map(|model| (0..model.1).map(move |_| model));
    let car = |(number, (model, _, substitute))| {
        let mut random = SmallRng::seed_from_u64(number);
        let [a, b, c] = ['A'..='B', 'A'..='V', 'A'..='V'].map(|letters| random.random_range(letters));
        let home = HOMES[number as usize % HOMES.len()];
        Car { number, plate: format!("B{a}-{}-{b}{c}", 10 + number * 2), model, home, substitute }
    };
    (0..).zip(models).map(car).collect()
}

/// What the firm knows of on `today`, from two weeks back. Far days are emptier than near ones, as in life.
pub fn entries(today: Date) -> Vec<Entry> {
    let day = (today - EPOCH).get_days();
    let stretches = (day - DAYS_OF_HISTORY) / STRETCH_DAYS - 1..=(day + DAYS_AHEAD) / STRETCH_DAYS;
    let cars = cars();
    let all = stretches.flat_map(|stretch| cars.iter().flat_map(move |car| diary(car, stretch)));
    all.filter(|entry| entry.known_from <= today && entry.end.date() >= today - DAYS_OF_HISTORY.days()).collect()
}

/// Cars go out after noon and come back before it, so one car's entries never clash.
fn diary(car: &Car, stretch: i32) -> Vec<Entry> {
    let mut random = SmallRng::seed_from_u64((stretch as u64) << 16 | car.number);
    // Staggered, or the whole fleet would come home on the same day.
    let mut day = stretch * STRETCH_DAYS + car.number as i32 * 5 % STRETCH_DAYS;
    let last = day + STRETCH_DAYS;
    let mut entries = Vec::new();
    loop {
        day += [0, 0, 1, 1, 2, 5][random.random_range(0..6)];
        if day >= last {
            send_some_one_way(&mut entries, EPOCH + last.days(), &mut random);
            return entries;
        }
        let (kind, days, notice) = if random.random_bool(0.08) {
            let job = JOBS[random.random_range(0..JOBS.len())];
            (Kind::Workshop { job }, random.random_range(1..=3), DAYS_AHEAD)
        } else {
            (rental(car, &mut random), random.random_range(2..=7), random.random_range(3..=DAYS_AHEAD))
        };
        let (first_day, end) = (EPOCH + day.days(), last.min(day + days));
        entries.push(Entry {
            id: format!("demo-{day}-{}", car.number),
            car: car.clone(),
            start: first_day.at(random.random_range(13..=18), 30 * random.random_range(0..=1), 0, 0),
            end: (EPOCH + end.days()).at(random.random_range(8..=11), 30 * random.random_range(0..=1), 0, 0),
            known_from: first_day - notice.days(),
            kind,
        });
        day = end;
    }
}

/// Only where a night is left to bring the car home. Nothing after these entries starts before `until`.
fn send_some_one_way(entries: &mut [Entry], mut until: Date, random: &mut SmallRng) {
    for entry in entries.iter_mut().rev() {
        let (branch, _) = BRANCHES[random.random_range(0..BRANCHES.len())];
        let goes_one_way = entry.end.date() < until && branch != entry.car.home && random.random_bool(0.4);
        if let Kind::Rental { one_way_to, .. } = &mut entry.kind {
            *one_way_to = goes_one_way.then_some(branch);
        }
        until = entry.start.date();
    }
}

fn rental(car: &Car, random: &mut SmallRng) -> Kind {
    let source = SOURCES[random.random_range(0..SOURCES.len())];
    let substitute = car.substitute.filter(|_| random.random_bool(0.5));
    Kind::Rental {
        reference: format!("{source}-{}", random.random_range(10_000..100_000)),
        models: std::iter::once(car.model).chain(substitute).map(str::to_owned).collect(),
        pinned: random.random_bool(0.06),
        one_way_to: None,
    }
}
