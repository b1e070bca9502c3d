//! The simulation's operations that put things right: swaps, returns of one car, undoing, and mending the list of cars.

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};
use serde_json::json;

use super::model::{Block, Booking, Car, Taken};
use super::operations::NEW;
use super::{Licence, Simulation, booking_of, time};
use crate::support::id;

impl Simulation {
    pub(super) fn put_right(&mut self) -> Licence {
        let out = self.model.bookings.iter().filter(|(_, booking)| booking.is_out());
        let out = out.max_by_key(|(_, it)| it.quantity).map(|(id, booking)| (id.clone(), booking.clone()));
        let force = self.rng.random_bool(0.35);
        match (self.rng.random_range(0..100), out) {
            (0..22, Some((id, booking))) if booking.quantity > 1 => self.return_one(id, booking),
            (0..35, Some((id, booking))) => return self.swap(id, booking, force),
            (35..50, _) => self.clean_early(),
            (50..57, _) => self.rename_and_back(),
            (57..60, _) => return self.add_and_delete_car(force),
            _ => return self.undo(force),
        }
        Licence::default()
    }

    fn return_one(&mut self, id: String, mut booking: Booking) {
        let (mut after, car) = (self.model.clone(), booking.cars.remove(0));
        after.note_step(&id, "return");
        after.returned.insert(car.clone(), after.now);
        after.bookings.insert(id.clone(), Booking { quantity: booking.cars.len(), ..booking });
        self.attempt("POST", &format!("/bookings/{id}/return"), json!({"vehicles": [car]}), after, true);
    }

    fn swap(&mut self, id: String, booking: Booking, force: bool) -> Licence {
        let (car, now) = (booking.cars.choose(&mut self.rng).unwrap().clone(), self.model.now);
        let to = Some(self.car()).filter(|to| !booking.cars.contains(to) && self.rng.random_bool(0.4));
        let (mut after, mut body) = (self.model.clone(), json!({"vehicle": car, "to": to, "force": force}));
        after.undoable.remove(&id);
        after.returned.insert(car.clone(), now);
        if self.rng.random_bool(0.5) {
            after.blocks.insert(NEW.into(), Block { car: car.clone(), start: now, end: now + 120 });
            body["maintenance"] = json!({"starts_at": time(now), "ends_at": time(now + 120)});
        }

        let will_do = |(new, it): (&String, &Car)| {
            let (mut judged, mut rest) = (after.cleared_for(&id, force), booking.clone());
            rest.cars.retain(|own| *own != car);
            let (status, models, cars) = ("confirmed".into(), vec![it.model.clone()], vec![new.clone()]);
            judged
                .bookings
                .insert(NEW.into(), Booking { status, start: now, models, quantity: 1, cars, ..booking.clone() });
            judged.bookings.insert(id.clone(), Booking { quantity: rest.cars.len(), ..rest });
            let is_asked_for = to.as_ref().map_or(booking.models.contains(&it.model), |to| to == new);
            is_asked_for && *new != car && judged.is_feasible(None)
        };
        let fits = after.cars.iter().any(will_do);
        let Some(answer) = self.attempt("POST", &format!("/bookings/{id}/swap"), body, after, fits) else {
            return Licence::default();
        };
        let Booking { cars, models, .. } = booking_of(&answer);
        assert!(!cars.contains(&car) && to.is_none_or(|to| cars.contains(&to)), "{}: {answer}", self.context);
        self.model.bookings.insert(id, Booking { cars, models, ..booking });
        if let Some(block) = self.model.blocks.remove(NEW) {
            let made = self.fleet().list(&format!("/maintenance?vehicle={car}&limit=1000")).pop().unwrap();
            self.model.blocks.insert(self::id(&made), block);
        }
        Licence { force, ..Licence::default() }
    }

    /// Only where the model can tell what should come of it.
    fn undo(&mut self, force: bool) -> Licence {
        let chosen = self.model.undoable.iter().choose(&mut self.rng).map(|(id, taken)| (id.clone(), taken.clone()));
        let Some((id, Taken { step, at, mut before })) = chosen else { return Licence::default() };
        let (mut after, now) = (self.model.clone(), self.model.now);
        let current = self.model.bookings.get(&id);
        let is_back = |car: &&String| current.is_none_or(|it| !it.cars.contains(car));
        let back: Vec<_> = before.cars.iter().filter(|car| step == "return" && is_back(car)).cloned().collect();
        let can_tell = match step {
            "return" => back.iter().all(|car| after.returned.get(car) == Some(&at) && !after.is_out(car, now, now + 1)),
            _ => before.status != "displaced" && before.end.min(before.expires.unwrap_or(i64::MAX)) > now,
        };
        if !can_tell || at < now - 600 {
            return Licence::default();
        }
        if step == "return" {
            let late_until = (before.end <= now).then_some(((now + 15) / 5 + 1) * 5);
            before.out_until = current.map_or(late_until, |it| it.out_until);
        }
        let is_off_the_road = back.iter().any(|car| self.has_outage(car, now, before.until()));
        let subject = (step != "return" && !before.pinned).then(|| id.clone());
        after.undoable.remove(&id);
        after.bookings.insert(id.clone(), before);
        let fits = (force || !is_off_the_road) && after.cleared_for(&id, force).is_feasible(subject.as_deref());
        let body = json!({"step": step, "force": force});
        let done = self.attempt("POST", &format!("/bookings/{id}/undo"), body, after, fits).is_some();
        Licence { force: force && done, subject, minutes: 0 }
    }

    fn clean_early(&mut self) {
        let (mut after, now) = (self.model.clone(), self.model.now);
        let waits = |(car, back): &(&String, &i64)| *back + after.turnaround > now && !after.is_out(car, now, now + 1);
        let Some(car) = self.model.returned.iter().filter(waits).map(|(car, _)| car.clone()).next() else { return };
        after.returned.remove(&car);
        self.attempt("POST", &format!("/vehicles/{car}/ready"), json!({}), after, true);
    }

    fn rename_and_back(&mut self) {
        let car = self.car();
        for (old, new) in [(car.as_str(), "renamed"), ("renamed", &car)] {
            let fleet = self.fleet();
            fleet.patch(&format!("/vehicles/{old}"), json!({"id": new})).expect(200);
            self.replica.follow(&fleet);
            for booking in fleet.list(&format!("/bookings?vehicle={new}&status=confirmed&status=active")) {
                assert_eq!(self.replica.bookings[&id(&booking)], booking, "{}", self.context);
            }
        }
    }

    fn add_and_delete_car(&mut self, force: bool) -> Licence {
        let mut after = self.model.clone();
        after.cars.insert("X".into(), Car { model: "A".into(), retired: None });
        self.attempt("POST", "/vehicles", json!({"id": "X", "model": "A"}), after, true);
        self.compare(&Licence::default());
        self.book();
        self.compare(&Licence::default());

        let mut after = self.model.clone();
        after.cars.remove("X");
        let fits = force || after.is_feasible(None);
        if self.attempt("DELETE", "/vehicles/X", json!({"force": force}), after.clone(), fits).is_none() {
            self.attempt("DELETE", "/vehicles/X", json!({"force": true}), after, true);
        }
        Licence { force: force || !fits, ..Licence::default() }
    }
}
