//! The simulation's random operations. Each works out in the model what should happen, and then asks the service.

use rand::RngExt;
use rand::seq::IteratorRandom;
use serde_json::{Value, json};

use super::model::{Block, Booking, Model};
use super::{Licence, Simulation, time};
use crate::support::{Response, id};

/// The id in the model of what is about to be made.
pub(super) const NEW: &str = "new";
const DAY: i64 = 24 * 60;

impl Simulation {
    pub(super) fn operate(&mut self) -> Licence {
        let booking =
            self.model.bookings.iter().choose(&mut self.rng).map(|(id, booking)| (id.clone(), booking.clone()));
        let force = self.rng.random_bool(0.35);
        match (self.rng.random_range(0..100), booking) {
            (0..12, Some((id, booking))) if booking.status != "displaced" => return self.amend(id, booking, force),
            (12..17, Some((id, booking))) if !booking.is_out() => self.cancel(&id),
            (17..40, Some((id, booking))) => return self.hand_over(id, booking),
            (40..52, _) => return self.block(force),
            (52..56, _) => self.unblock(),
            (56..59, _) => return self.change_car(force),
            (59..61, _) => self.change_settings(),
            (61..62, _) => self.import_model(),
            _ => self.book(),
        }
        Licence::default()
    }

    /// Sends a change. It must succeed exactly if `fits`, and then the model becomes `after`.
    pub(super) fn attempt(&mut self, method: &str, path: &str, body: Value, after: Model, fits: bool) -> Option<Value> {
        let seq = self.replica.seq;
        self.context += &format!(", {method} {path} {body}");
        let can_be_tried = !["", "/import"].contains(&path);
        let tried = (can_be_tried && self.rng.random_bool(0.2))
            .then(|| self.fleet().send(method, &format!("{path}?dry_run=true"), Some(body.clone())));
        let response = self.fleet().send(method, path, Some(body.clone()));
        let gist = |it: &Response| (it.status, it.json["displaced"].as_array().map(Vec::len));
        assert!(
            tried.as_ref().is_none_or(|it| gist(it) == gist(&response)),
            "{}: {tried:?} and {response:?}",
            self.context
        );
        assert_eq!(response.status < 300, fits, "{}: {response:?} on {:#?}", self.context, self.model);
        if fits {
            self.model = after;
            return Some(response.json);
        }
        response.expect_problem(409, "infeasible");
        assert!(
            self.fleet().list(&format!("/events?after={seq}")).is_empty(),
            "{}: a refusal changed the fleet",
            self.context
        );
        None
    }

    /// On a grid of half hours, so that many periods just touch.
    fn period(&mut self, longest: i64) -> (i64, i64) {
        let start = (self.model.now / 30 + self.rng.random_range(0..40)) * 30;
        (start, start + 30 * self.rng.random_range(1..=longest))
    }

    fn models(&mut self) -> Vec<String> {
        [&["A"][..], &["B"], &["A", "B"], &["B", "A"]][self.rng.random_range(0..4)]
            .iter()
            .map(|&model| model.into())
            .collect()
    }

    pub(super) fn car(&mut self) -> String {
        self.model.cars.keys().choose(&mut self.rng).unwrap().clone()
    }

    pub(super) fn book(&mut self) {
        let ((start, end), pinned) = (self.period(24), self.rng.random_bool(0.1));
        let cars = if pinned { vec![self.car()] } else { Vec::new() };
        let models = if pinned { vec![self.model.cars[&cars[0]].model.clone()] } else { self.models() };
        let (quantity, hold) = (1 + usize::from(self.rng.random_bool(0.15)), self.rng.random_bool(0.2).then_some(90));
        let body = json!({"starts_at": time(start), "ends_at": time(end), "models": models, "quantity": quantity,
            "vehicles": cars, "pinned": pinned, "hold_seconds": hold.map(|minutes| minutes * 60)});
        let (status, expires) =
            (if hold.is_some() { "held" } else { "confirmed" }, hold.map(|hold| self.model.now + hold));
        let booking =
            Booking { status: status.into(), start, end, models, quantity, pinned, expires, cars, out_until: None };

        let mut after = self.model.clone();
        after.bookings.insert(NEW.into(), booking);
        let fits = after.is_feasible(None);
        if let Some(made) = self.attempt("POST", "/bookings", body, after, fits) {
            let booking = self.model.bookings.remove(NEW).unwrap();
            self.model.bookings.insert(id(&made), booking);
        }
    }

    fn amend(&mut self, id: String, before: Booking, force: bool) -> Licence {
        let (mut booking, (start, end)) = (before.clone(), self.period(24));
        let mut body = match self.rng.random_range(0..3) {
            _ if before.is_out() && end == before.end => return Licence::default(),
            _ if before.is_out() => {
                (booking.end, booking.out_until) = (end, None);
                json!({"ends_at": time(end)})
            }
            0 => {
                (booking.start, booking.end) = (start, end);
                json!({"starts_at": time(start), "ends_at": time(end)})
            }
            1 => {
                (booking.models, booking.quantity) = (self.models(), self.rng.random_range(1..=2));
                booking.cars.retain(|car| booking.models.contains(&self.model.cars[car].model));
                booking.cars.truncate(booking.quantity);
                json!({"models": booking.models, "quantity": booking.quantity})
            }
            _ => {
                booking.pinned = !booking.pinned;
                json!({"pinned": booking.pinned})
            }
        };
        body["force"] = json!(force);

        let stays_frozen = self.model.is_frozen(before.start) && self.model.is_frozen(booking.start) && !force;
        let keeps_cars = booking.pinned || booking.is_out() || stays_frozen;
        let runs_into_outage =
            before.is_out() && booking.cars.iter().any(|car| self.has_outage(car, before.end.max(self.model.now), end));
        let mut after = self.model.clone();
        after.bookings.insert(id.clone(), booking);
        after.undoable.remove(&id);
        let fits = !runs_into_outage && after.cleared_for(&id, force).is_feasible((!keeps_cars).then_some(&id));
        let done = self.attempt("PATCH", &format!("/bookings/{id}"), body, after, fits).is_some();
        Licence { force: force && done, subject: (done && !keeps_cars).then_some(id), minutes: 0 }
    }

    /// Whether a car that is out until `from` could not stay out until `until`.
    pub(super) fn has_outage(&self, car: &String, from: i64, until: i64) -> bool {
        let (model, turnaround) = (&self.model, self.model.turnaround);
        let is_in_the_way = |block: &Block| block.start < until && from < block.end.max(block.start + turnaround);
        from < until
            && (model.cars[car].retired.is_some_and(|retired| retired < until)
                || model.blocks.values().any(|block| block.car == *car && is_in_the_way(block)))
    }

    fn cancel(&mut self, id: &str) {
        let mut after = self.model.clone();
        after.note_step(id, "cancel");
        after.finish(id, None);
        self.attempt("POST", &format!("/bookings/{id}/cancel"), json!({}), after, true);
    }

    /// Takes a booking one step on: confirms it, picks it up or returns it.
    fn hand_over(&mut self, id: String, before: Booking) -> Licence {
        let (mut after, now) = (self.model.clone(), self.model.now);
        if before.is_out() || before.status == "confirmed" {
            after.note_step(&id, if before.is_out() { "return" } else { "pickup" });
        }
        let booking = after.bookings.get_mut(&id).unwrap();
        let (mut fits, mut subject) = (true, None);
        let action = if before.is_out() {
            after.finish(&id, Some(now));
            "return"
        } else if before.status == "confirmed" {
            booking.start = booking.start.min(now);
            subject = (!self.model.is_fixed(&before)).then(|| id.clone());
            fits = after.is_feasible(subject.as_deref());
            after.bookings.get_mut(&id).unwrap().status = "active".into();
            "pickup"
        } else if before.status != "held" && before.expires.is_some() {
            self.fleet().post_empty(&format!("/bookings/{id}/confirm")).expect_problem(409, "wrong_status");
            return Licence::default();
        } else {
            (booking.status, booking.expires) = (before.status.replace("held", "confirmed"), None);
            "confirm"
        };
        self.attempt("POST", &format!("/bookings/{id}/{action}"), json!({}), after, fits);
        Licence { subject, ..Licence::default() }
    }

    /// Adds a block, or moves one that has not begun.
    fn block(&mut self, force: bool) -> Licence {
        let ((start, end), car) = (self.period(12), self.car());
        let movable = self.model.blocks.iter().filter(|(_, block)| block.start > self.model.now && block.car != car);
        let moved = movable.map(|(id, _)| id.clone()).choose(&mut self.rng).filter(|_| self.rng.random_bool(0.3));
        let body = json!({"vehicle": car, "starts_at": time(start), "ends_at": time(end), "force": force});
        let mut after = self.model.clone();
        let is_out = after.is_out(&car, start, end);
        after.blocks.insert(moved.clone().unwrap_or(NEW.into()), Block { car, start, end });
        let fits = force || (!is_out && after.is_feasible(None));

        let (method, path) =
            moved.map_or(("POST", "/maintenance".into()), |id| ("PATCH", format!("/maintenance/{id}")));
        if let Some((made, block)) = self.attempt(method, &path, body, after, fits).zip(self.model.blocks.remove(NEW)) {
            self.model.blocks.insert(id(&made), block);
        }
        Licence { force, ..Licence::default() }
    }

    fn unblock(&mut self) {
        let ahead = self.model.blocks.iter().filter(|(_, block)| block.end > self.model.now);
        if let Some(id) = ahead.map(|(id, _)| id.clone()).choose(&mut self.rng) {
            self.fleet().delete(&format!("/maintenance/{id}")).expect(204);
            self.model.blocks.remove(&id);
        }
    }

    /// Brings a retired car back, or else retires a car from tomorrow or changes its model.
    fn change_car(&mut self, force: bool) -> Licence {
        let retired = self.model.cars.iter().find(|(_, car)| car.retired.is_some()).map(|(id, _)| id.clone());
        let (id, mut after) = (retired.unwrap_or_else(|| self.car()), self.model.clone());
        let (car, tomorrow) = (after.cars.get_mut(&id).unwrap(), (self.model.now / DAY + 1) * DAY);
        let driver = self.model.bookings.values().find(|booking| booking.is_out() && booking.cars.contains(&id));
        let driver = driver.filter(|driver| driver.models.contains(&car.model));
        let (mut body, hurts_driver) = if car.retired.take().is_some() {
            (json!({"retired_from": null}), false)
        } else if self.rng.random_bool(0.5) {
            car.retired = Some(tomorrow);
            (
                json!({"retired_from": time(tomorrow).as_str().unwrap()[..10]}),
                driver.is_some_and(|driver| driver.until() > tomorrow),
            )
        } else {
            car.model = if car.model == "A" { "B" } else { "A" }.into();
            (json!({"model": car.model}), driver.is_some_and(|driver| !driver.models.contains(&car.model)))
        };
        body["force"] = json!(force);
        let fits = force || (!hurts_driver && after.is_feasible(None));
        self.attempt("PATCH", &format!("/vehicles/{id}"), body, after, fits);
        Licence { force, ..Licence::default() }
    }

    fn import_model(&mut self) {
        let name = format!("former {}", self.replica.seq);
        self.attempt("POST", "/import", json!({"former_models": [name]}), self.model.clone(), true);
    }

    fn change_settings(&mut self) {
        let (turnaround, freeze) = ([0, 30, 90][self.rng.random_range(0..3)], [0, 120][self.rng.random_range(0..2)]);
        let after = Model { turnaround, freeze, ..self.model.clone() };
        let fits = after.is_feasible(None);
        self.attempt("PATCH", "", json!({"turnaround_minutes": turnaround, "freeze_minutes": freeze}), after, fits);
    }
}
