//! A simple model of a fleet, with the manual's rules and a brute-force search. Times are minutes since 1970.

use std::collections::BTreeMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Car {
    pub model: String,
    pub retired: Option<i64>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    pub car: String,
    pub start: i64,
    pub end: i64,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Booking {
    pub status: String,
    pub start: i64,
    pub end: i64,
    pub models: Vec<String>,
    pub quantity: usize,
    pub pinned: bool,
    pub expires: Option<i64>,
    /// These two are the service's choice, which the model audits.
    pub cars: Vec<String>,
    pub out_until: Option<i64>,
}

impl Booking {
    pub fn holds_cars(&self) -> bool {
        ["held", "confirmed", "active"].contains(&self.status.as_str())
    }

    pub fn is_out(&self) -> bool {
        self.status == "active"
    }

    pub fn until(&self) -> i64 {
        self.out_until.unwrap_or(self.end)
    }

    pub fn former_status(&self) -> &'static str {
        if self.expires.is_some() { "held" } else { "confirmed" }
    }
}

/// A booking's last step, and the booking as it was before it.
#[derive(Clone, Debug)]
pub struct Taken {
    pub step: &'static str,
    pub at: i64,
    pub before: Booking,
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub now: i64,
    pub turnaround: i64,
    pub freeze: i64,
    pub no_show: Option<i64>,
    pub cars: BTreeMap<String, Car>,
    pub blocks: BTreeMap<String, Block>,
    /// The live ones.
    pub bookings: BTreeMap<String, Booking>,
    /// When each car last came back.
    pub returned: BTreeMap<String, i64>,
    /// By booking.
    pub undoable: BTreeMap<String, Taken>,
}

impl Model {
    /// Before the step is taken.
    pub fn note_step(&mut self, id: &str, step: &'static str) {
        self.undoable.retain(|_, taken| taken.at > self.now - 600);
        self.undoable.insert(id.into(), Taken { step, at: self.now, before: self.bookings[id].clone() });
    }

    /// What force leaves in the way of a booking: those that are out.
    pub fn cleared_for(&self, id: &str, force: bool) -> Self {
        let mut cleared = self.clone();
        cleared.bookings.retain(|other, booking| !force || other == id || booking.is_out());
        cleared
    }

    pub fn finish(&mut self, id: &str, returned: Option<i64>) {
        for car in self.bookings.remove(id).unwrap().cars {
            if let Some(at) = returned {
                self.returned.entry(car).and_modify(|last| *last = at.max(*last)).or_insert(at);
            }
        }
    }

    pub fn is_frozen(&self, start: i64) -> bool {
        start - self.freeze <= self.now
    }

    pub fn is_fixed(&self, booking: &Booking) -> bool {
        booking.pinned || booking.is_out() || self.is_frozen(booking.start)
    }

    /// Whether the car is with a driver at some time in this period.
    pub fn is_out(&self, car: &String, start: i64, end: i64) -> bool {
        let mut out = self.bookings.values().filter(|booking| booking.is_out() && booking.cars.contains(car));
        out.any(|booking| start < booking.until() && end > self.now)
    }

    pub fn audit(&self) {
        let mut seated = Vec::new();
        for (id, booking) in self.bookings.iter().filter(|(_, booking)| booking.holds_cars()) {
            assert_eq!(booking.cars.len(), booking.quantity, "{id} in {self:#?}");
            assert!(
                !booking.is_out() || booking.end > self.now || booking.until() >= self.now + 15,
                "{id} in {self:#?}"
            );
            for car in &booking.cars {
                assert!(self.may_have(booking, car, &seated), "{id} may not have {car} in {self:#?}");
                seated.push((booking, car));
            }
        }
    }

    /// Whether some plan serves every booking. The one called `loose` need not keep its cars, even if it is fixed.
    pub fn is_feasible(&self, loose: Option<&str>) -> bool {
        let mut wanted = Vec::new();
        for (id, booking) in self.bookings.iter().filter(|(_, booking)| booking.holds_cars()) {
            let is_fixed = self.is_fixed(booking) && loose != Some(id);
            wanted.extend((0..booking.quantity).map(|unit| (booking, booking.cars.get(unit).filter(|_| is_fixed))));
        }
        wanted.sort_by_key(|(booking, car)| (car.is_none(), booking.start));
        self.search(&wanted, &mut Vec::new())
    }

    fn search<'a>(
        &'a self,
        wanted: &[(&'a Booking, Option<&String>)],
        seated: &mut Vec<(&'a Booking, &'a String)>,
    ) -> bool {
        let Some((&(booking, only), rest)) = wanted.split_first() else { return true };
        self.cars.keys().filter(|&car| only.is_none_or(|only| only == car)).any(|car| {
            if !self.may_have(booking, car, seated) {
                return false;
            }
            seated.push((booking, car));
            let found = self.search(rest, seated);
            seated.pop();
            found
        })
    }

    fn may_have(&self, booking: &Booking, car: &String, seated: &[(&Booking, &String)]) -> bool {
        let (from, until) = (booking.start.max(self.now), booking.until());
        let is_apart = |other: &Booking| {
            other.until() + self.turnaround <= from || until + self.turnaround <= other.start.max(self.now)
        };
        let is_clear = |block: &Block| until <= block.start || block.end.max(block.start + self.turnaround) <= from;
        seated.iter().all(|&(other, its)| its != car || is_apart(other))
            && (booking.is_out()
                || booking.models.contains(&self.cars[car].model)
                    && self.cars[car].retired.is_none_or(|retired| until <= retired)
                    && self.returned.get(car).is_none_or(|back| back + self.turnaround <= from)
                    && self.blocks.values().filter(|block| block.car == *car).all(is_clear))
    }
}
