//! Mixed operations on a fleet with branches, on two processes. The plan is read back as a client sees it and is audited,
//! and verdicts are held against a search of every way to give bookings cars.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::super::simulation::{first_seed, minute, time};
use super::*;

const STEPS: usize = 240;
const CARS: &[(&str, &str)] = &[("V1", "LIS"), ("V2", "LIS"), ("V3", "FAO"), ("V4", "OPO")];
const PLACES: [&str; 3] = ["LIS", "FAO", "OPO"];
const MINUTES: [[i64; 3]; 3] = [[0, 180, 120], [180, 0, 300], [120, 300, 0]];

#[test]
fn the_plan_can_always_be_driven_and_every_verdict_is_true() {
    let (mut events, mut verdicts) = (BTreeSet::new(), [0; 4]);
    for seed in first_seed()..first_seed() + 4 {
        let mut desk = Simulation::new(seed);
        for step in 0..STEPS {
            desk.context = format!("seed {seed}, step {step}");
            desk.step();
            if step % 10 == 0 {
                desk.compare_slots(step / 10);
            }
        }
        let log = desk.fleet().list("/events?limit=1000");
        events.extend(log.iter().map(|event| event["type"].as_str().unwrap().to_owned()));
        verdicts = std::array::from_fn(|index| verdicts[index] + desk.verdicts[index]);
    }
    for kind in ["transfer.fixed", "transfer.arrived", "transfer.cancelled", "booking.displaced", "booking.restored"] {
        assert!(events.contains(kind), "there was no {kind}");
    }
    for kind in ["booking.swapped", "booking.pickup_undone", "booking.return_undone", "booking.cancel_undone"] {
        assert!(events.contains(kind), "there was no {kind}");
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "too few verdicts were compared: {verdicts:?}");
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Stop {
    start: i64,
    end: i64,
    from: usize,
    to: usize,
}

fn place(id: &Value) -> usize {
    PLACES.iter().position(|place| id == place).unwrap()
}

impl Stop {
    fn of_booking(shown: &Value) -> Self {
        let (from, to) = (place(&shown["pickup_branch"]), place(&shown["return_branch"]));
        let (start, end) = (minute(&shown["starts_at"]).unwrap(), minute(&shown["ends_at"]).unwrap());
        Self { start, end: minute(&shown["out_until"]).unwrap_or(end).max(start + MINUTES[from][to]), from, to }
    }
}

fn can_be_driven(stops: &[Stop]) -> bool {
    let mut stops = stops.to_vec();
    stops.sort_unstable();
    stops.windows(2).all(|pair| pair[0].end + MINUTES[pair[0].to][pair[1].from] <= pair[1].start)
}

/// Whether the bookings can be shared out among cars that have these stops already.
fn fits(cars: &mut [Vec<Stop>], bookings: &[Stop]) -> bool {
    let Some((&booking, rest)) = bookings.split_first() else { return true };
    (0..cars.len()).any(|car| {
        cars[car].push(booking);
        let found = can_be_driven(&cars[car]) && fits(cars, rest);
        cars[car].pop();
        found
    })
}

/// A fleet as its `/plan` shows it.
#[derive(Clone, Debug, Default)]
struct Plan {
    /// For each car: where and when it is next free, and then its maintenance and fixed transfers.
    fixed: Vec<Vec<Stop>>,
    /// For each car, its bookings that have not begun.
    waiting: Vec<Vec<Stop>>,
    planned_transfers: Vec<usize>,
    /// A rental that got its car late keeps it for a whole drive from then, even past its end. The plan does not show that.
    may_hide_a_drive: bool,
}

impl Plan {
    fn read(fleet: &Client, now: i64) -> Self {
        let (mut plan, day) = (Self::default(), |minute| time(minute).as_str().unwrap()[..10].to_owned());
        let shown = fleet.get(&format!("/plan?start_date={}&days=9", day(now - 3 * 1440))).expect(200);
        for car in shown["vehicles"].as_array().unwrap() {
            let list = |name: &str| car[name].as_array().cloned().unwrap_or_default();
            let has_it =
                |it: &Value| it["status"] != "completed" && it["vehicles"].as_array().unwrap().contains(&car["id"]);
            let bookings = list("bookings").into_iter().filter(has_it);
            let (begun, waiting): (Vec<_>, Vec<_>) =
                bookings.map(|it| Stop::of_booking(&it)).partition(|stop| stop.start <= now);
            plan.may_hide_a_drive |= begun.iter().any(|stop| stop.end < now + MINUTES[stop.from][stop.to]);

            let ended =
                list("bookings").into_iter().filter(|it| it["status"] == "completed" && it["returned_at"].is_null());
            let mut ended = ended.map(|it| (minute(&it["ends_at"]).unwrap(), Stop::of_booking(&it)));
            plan.may_hide_a_drive |= ended.any(|(end, stop)| now < end + MINUTES[stop.from][stop.to]);

            let (planned, transfers): (Vec<_>, Vec<_>) =
                list("transfers").into_iter().partition(|it| it["status"] == "planned");
            let transfers = transfers.iter().filter(|it| it["status"] == "fixed").map(|it| {
                let (start, from, to) = (minute(&it["latest"]).unwrap(), place(&it["from"]), place(&it["to"]));
                Stop { start, end: start + MINUTES[from][to], from, to }
            });
            let (left, mut fixed): (Vec<_>, Vec<_>) = transfers.partition(|stop| stop.start <= now);
            let here = place(&car["branch"]);
            let free = begun.iter().chain(&left).map(|stop| stop.end).fold(now, i64::max);
            fixed.push(Stop { start: i64::MIN, end: free, from: here, to: here });
            fixed.extend(list("maintenance").iter().filter_map(|it| {
                let (start, end, at) = (minute(&it["starts_at"])?, minute(&it["ends_at"])?, place(&it["branch"]));
                (end > now).then_some(Stop { start: start.max(now), end, from: at, to: at })
            }));
            plan.fixed.push(fixed);
            plan.waiting.push(waiting);
            plan.planned_transfers.push(planned.len());
        }
        plan
    }

    /// Force and lateness can leave a block out of its car's reach. Such a car is not judged here.
    fn audit(&self, context: &str) {
        for car in (0..self.fixed.len()).filter(|&car| can_be_driven(&self.fixed[car])) {
            let mut stops = [&self.fixed[car][..], &self.waiting[car]].concat();
            stops.sort_unstable();
            assert!(can_be_driven(&stops), "{context}: car {car} cannot make {stops:?}");
            let drives = stops.windows(2).filter(|pair| pair[0].to != pair[1].from).count();
            assert_eq!(drives, self.planned_transfers[car], "{context}: car {car} has {stops:?}");
        }
    }

    fn can_tell(&self) -> bool {
        !self.may_hide_a_drive && self.fixed.iter().all(|stops| can_be_driven(stops))
    }

    /// `None` if this model cannot tell.
    fn has_room_for(mut self, booking: Stop) -> Option<bool> {
        let mut bookings = [self.waiting.concat(), vec![booking]].concat();
        bookings.sort_unstable();
        self.can_tell().then(|| fits(&mut self.fixed, &bookings))
    }

    /// The same for maintenance. Nor can it tell of one that would join another block.
    fn can_spare(mut self, car: usize, block: Stop) -> Option<bool> {
        let is_alike = |other: &&Stop| other.start > i64::MIN && (other.from, other.to) == (block.from, block.to);
        let joins = self.fixed[car].iter().filter(is_alike).any(|it| it.start < block.end && block.start < it.end);
        let (can_tell, mut bookings) = (self.can_tell() && !joins, self.waiting.concat());
        bookings.sort_unstable();
        self.fixed[car].push(block);
        can_tell.then(|| can_be_driven(&self.fixed[car]) && fits(&mut self.fixed, &bookings))
    }
}

struct Simulation {
    apps: [App; 2],
    rng: StdRng,
    now: i64,
    turnaround: i64,
    /// How many of each were compared: no and yes to a booking, and no and yes to a slot.
    verdicts: [usize; 4],
    copies: usize,
    context: String,
}

impl Simulation {
    fn new(seed: u64) -> Self {
        let (first, turnaround) =
            (App::start_with(|settings| settings.service.seed = Some(seed)), [0, 0, 0, 45][seed as usize % 4]);
        country(&first, json!({"turnaround_minutes": turnaround}), CARS);
        let now = crate::support::START.parse::<Timestamp>().unwrap().as_second() / 60;
        let (apps, rng) = ([first.another(), first], StdRng::seed_from_u64(seed));
        Self { apps, rng, now, turnaround, verdicts: [0; 4], copies: 0, context: String::new() }
    }

    fn fleet(&mut self) -> Client {
        self.apps[self.rng.random_range(0..2)].in_fleet("test")
    }

    fn step(&mut self) {
        let (car, branch) = (CARS.choose(&mut self.rng).unwrap().0, *PLACES.choose(&mut self.rng).unwrap());
        let (force, (start, end)) = (self.rng.random_bool(0.3), self.period());
        match self.rng.random_range(0..120) {
            0 => self.apps[self.rng.random_range(0..2)].restart(),
            1..4 => self.copy(),
            4..24 => {
                let minutes = *[10, 30, 60, 120, 300].choose(&mut self.rng).unwrap();
                self.apps[0].advance(SignedDuration::from_mins(minutes));
                self.now += minutes;
            }
            24..29 => {
                let period = json!({"starts_at": time(start), "ends_at": time(end), "force": force});
                self.send("POST", "/maintenance", with(period, json!({"vehicle": car, "branch": branch})));
            }
            29..35 => {
                let transfer = json!({"vehicle": car, "to": branch, "departs_at": time(start), "force": force});
                self.send("POST", "/transfers", transfer);
            }
            35..37 => self.send("PATCH", &format!("/vehicles/{car}"), json!({"branch": branch})),
            37..40 => self.with_one_of("/transfers", "status=fixed", "POST", "/arrive", json!({})),
            40..43 => self.with_one_of("/transfers", "status=fixed", "DELETE", "", json!({})),
            43..47 => self.with_one_of("/bookings", "status=confirmed", "POST", "/cancel", json!({})),
            47..54 => self.with_one_of("/bookings", "status=confirmed", "POST", "/pickup", json!({})),
            54..58 => self.with_one_of("/bookings", "status=active", "POST", "/return", json!({"branch": branch})),
            58..64 => self.with_one_of("/bookings", "status=active", "POST", "/return", json!({})),
            64..69 => {
                let patch = json!({"return_branch": branch, "force": force});
                self.with_one_of("/bookings", "status=confirmed&status=active", "PATCH", "", patch);
            }
            69 => self.send("POST", "/replan", json!({})),
            100..107 => {
                let repair = json!({"starts_at": time(self.now), "ends_at": time(end)});
                let swap = json!({"vehicle": car, "branch": branch, "maintenance": (end % 60 == 0).then_some(repair), "force": force});
                self.with_one_of("/bookings", &format!("status=active&vehicle={car}"), "POST", "/swap", swap);
            }
            107..117 => {
                let (step, status) = *[("pickup", "active"), ("return", "completed"), ("cancel", "cancelled")]
                    .choose(&mut self.rng)
                    .unwrap();
                self.with_one_of(
                    "/bookings",
                    &format!("status={status}"),
                    "POST",
                    "/undo",
                    json!({"step": step, "force": force}),
                );
            }
            117..119 => {
                let step = *["/pickup", "/return"].choose(&mut self.rng).unwrap();
                let late = json!({"at": time(self.now - 20), "correct": step == "/return", "force": force});
                self.with_one_of("/bookings", "status=completed", "POST", step, late);
            }
            119 => self.send("POST", &format!("/vehicles/{car}/ready"), json!({})),
            _ => self.book(branch, start, end),
        }
        Plan::read(&self.fleet(), self.now).audit(&self.context);
        self.apps[self.rng.random_range(0..2)].expect_memory_to_match("test");
    }

    /// On a grid of half hours, so that many stops can only just be made.
    fn period(&mut self) -> (i64, i64) {
        let start = (self.now / 30 + self.rng.random_range(1..30)) * 30;
        (start, start + 30 * self.rng.random_range(1..14))
    }

    fn send(&mut self, method: &str, path: &str, body: Value) {
        self.context += &format!(", {method} {path} {body}");
        let response = self.fleet().send(method, path, Some(body));
        if response.status >= 500 || response.json["code"] == "undecided" {
            let document = self.fleet().get("/export").text();
            panic!("{} at {}: {response:?} on {document}", self.context, time(self.now));
        }
    }

    fn with_one_of(&mut self, list: &str, filter: &str, method: &str, action: &str, body: Value) {
        if let Some(chosen) = self.fleet().list(&format!("{list}?{filter}")).choose(&mut self.rng) {
            self.send(method, &format!("{list}/{}{action}", id(chosen)), body);
        }
    }

    fn book(&mut self, from: &str, start: i64, end: i64) {
        let to = if self.rng.random_bool(0.5) { from } else { PLACES.choose(&mut self.rng).unwrap() };
        let request = trip(from, to, json!({"starts_at": time(start), "ends_at": time(end), "models": ["A"]}));
        let plan = Plan::read(&self.fleet(), self.now);
        self.context += &format!(", booking {request} on {plan:?}");
        let response = self.fleet().post("/bookings", request.clone());
        let is_taken = response.status == 201;
        assert!(is_taken || response.json["code"] == "infeasible", "{}: {response:?}", self.context);
        if let Some(has_room) = plan.has_room_for(Stop::of_booking(&request)).filter(|_| self.turnaround == 0) {
            let fleet = self.apps[0].in_fleet("test");
            assert_eq!(is_taken, has_room, "{}: {response:?} on {}", self.context, fleet.get("/export").json);
            self.verdicts[usize::from(has_room)] += 1;
        }
    }

    /// Asks about a different car and workshop at each `turn`.
    fn compare_slots(&mut self, turn: usize) {
        let (fleet, car, at) = (self.apps[0].in_fleet("test"), turn % CARS.len(), turn % PLACES.len());
        let (first, plan) = ((self.now / 60 + 1) * 60, Plan::read(&fleet, self.now));
        let [from, until] = [first, first + 12 * 60].map(|edge| time(edge).as_str().unwrap().to_owned());
        let query = format!("starts_at={from}&ends_at={until}&minutes=120&branch={}&limit=99", PLACES[at]);
        let answer = fleet.get(&format!("/vehicles/{}/slots?{query}", CARS[car].0)).expect(200);
        for start in (first..=first + 10 * 60).step_by(60).filter(|_| self.turnaround == 0) {
            let is_offered =
                answer["slots"].as_array().unwrap().iter().any(|it| minute(&it["starts_at"]) == Some(start));
            if let Some(fits) = plan.clone().can_spare(car, Stop { start, end: start + 120, from: at, to: at }) {
                assert_eq!(is_offered, fits, "{}: car {car} at {} for {query} on {plan:?}", self.context, time(start));
                self.verdicts[2 + usize::from(fits)] += 1;
            }
        }
    }

    /// Whatever state the fleet is in, its export imports, with each car where it was.
    fn copy(&mut self) {
        self.copies += 1;
        let (fleet, copy) =
            (self.fleet(), self.apps[0].fleet_with(json!({"id": format!("copy-{}", self.copies)}), &[]));
        let document = fleet.get("/export").expect(200);
        let response = copy.post("/import", document.clone());
        assert_eq!(response.status, 200, "{}: {response:?} of {document}", self.context);
        for (car, _) in CARS {
            assert_eq!(whereabouts(&copy, car), whereabouts(&fleet, car), "{}: {car} in {document}", self.context);
        }
    }
}
