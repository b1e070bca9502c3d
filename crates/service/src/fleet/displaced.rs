//! The displaced bookings, and which of them are worth deciding again.
//!
//! A refusal's proof names a period and some models, and holds until a car of one of those models comes free in that
//! period. None of this is stored: without it a process would reach the same answers, only more slowly.

use std::collections::BTreeSet;
use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::{BookingId, CarId, Minute, ModelId, Period};
use imbl::{OrdMap, OrdSet};
use rustc_hash::FxHashMap;

use super::Fleet;

/// Where a displaced booking found no room.
#[derive(Clone, Debug)]
pub struct Obstacle {
    pub period: Period,
    pub models: Arc<[ModelId]>,
}

impl Obstacle {
    /// For a booking that was not proved not to fit: the cars that would help it most directly.
    pub fn guess(booking: &Booking) -> Self {
        Self { period: booking.period, models: booking.models.as_slice().into() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Displaced {
    /// Each displaced booking is in one of these two.
    to_decide: OrdSet<BookingId>,
    obstacles: OrdMap<BookingId, Obstacle>,
    /// Of those with an obstacle, the ones that the writer had no time for.
    put_off: OrdSet<BookingId>,
    /// By model, when cars have come free since the obstacles were last looked at.
    freed: FxHashMap<ModelId, Period>,
    times_freed: u64,
    /// A booking with a higher number was made after every obstacle, and is part of none.
    last_number: u64,
}

impl Displaced {
    pub(super) fn add(&mut self, number: BookingId) {
        self.remove(number);
        self.to_decide.insert(number);
    }

    pub(super) fn remove(&mut self, number: BookingId) {
        self.to_decide.remove(&number);
        self.obstacles.remove(&number);
        self.put_off.remove(&number);
    }

    pub fn all(&self) -> BTreeSet<BookingId> {
        self.to_decide.iter().chain(self.obstacles.keys()).copied().collect()
    }

    pub(super) fn note_freed(&mut self, model: ModelId, period: Period) {
        if !self.obstacles.is_empty() {
            self.freed.entry(model).and_modify(|known| *known = known.hull(period)).or_insert(period);
            self.times_freed += 1;
        }
    }

    /// Rises whenever cars come free, so that a refusal found on a snapshot can be known to hold still.
    pub fn times_freed(&self) -> u64 {
        self.times_freed
    }

    /// The oldest booking for which there may now be room.
    pub fn next_to_decide(&mut self, now: Minute) -> Option<BookingId> {
        let freed = std::mem::take(&mut self.freed);
        if !freed.is_empty() {
            // What stood in the way in the past may have gone on standing there, and be freed only from now on.
            self.drop_obstacles(|Obstacle { period, models }| {
                period.start < now
                    || models.iter().any(|model| freed.get(model).is_some_and(|freed| freed.overlaps(*period)))
            });
        }
        self.to_decide.get_min().copied()
    }

    /// The oldest booking that was put off.
    pub fn next_put_off(&self) -> Option<BookingId> {
        self.put_off.get_min().copied()
    }

    /// Nobody needs cars in the past, so an obstacle that has begun may be gone.
    pub fn drop_obstacles_before(&mut self, now: Minute) {
        self.drop_obstacles(|obstacle| obstacle.period.start < now);
    }

    fn drop_obstacles(&mut self, is_gone: impl Fn(&Obstacle) -> bool) {
        let gone = self.obstacles.iter().filter(|(_, obstacle)| is_gone(obstacle)).map(|(&number, _)| number);
        gone.collect::<Vec<_>>().into_iter().for_each(|number| self.add(number));
    }
}

impl Fleet {
    /// Says why a displaced booking stays so.
    pub fn note_obstacle(&mut self, number: BookingId, obstacle: Obstacle) {
        self.displaced.remove(number);
        self.displaced.obstacles.insert(number, obstacle);
        self.displaced.last_number = self.head.last_number;
    }

    /// Leaves a displaced booking to be decided away from the writer.
    pub fn put_off(&mut self, booking: &Booking) {
        self.note_obstacle(booking.number, Obstacle::guess(booking));
        self.displaced.put_off.insert(booking.number);
    }

    /// A displaced booking that is under way needs less with each minute, but can come to fit only as a car comes
    /// free. This is the next such moment, if it could be by `limit`.
    pub fn when_displaced_may_fit(&self, limit: Minute) -> Option<Minute> {
        if limit <= self.now() {
            return None;
        }
        let displaced = self.displaced.all().into_iter().filter_map(|number| self.booking(number));
        let started: Vec<_> = displaced.filter(|booking| booking.period.start < limit).collect();
        let after = started.iter().map(|booking| booking.period.start).min()?.max(self.now());
        let models: BTreeSet<_> = started.iter().flat_map(|booking| &booking.models).collect();
        let cars = models.into_iter().flat_map(|&model| self.plan.cars_of(model));
        cars.filter_map(|&car| self.next_comes_free(car, after)).min()
    }

    /// Notes what a change to a booking may have freed.
    pub(super) fn note_freed_by(&mut self, before: &Booking, after: Option<&Booking>) {
        let needs_as_much = |after: &Booking| {
            after.status.holds_cars()
                && after.needs.encloses(self.still_ahead(before.needs))
                && (&after.models, after.quantity) == (&before.models, before.quantity)
                && (after.pickup_branch, after.return_branch) == (before.pickup_branch, before.return_branch)
                && (!self.is_fixed(before) || (self.is_fixed(after) && after.cars == before.cars))
        };
        let may_be_in_the_way =
            before.number.0 <= self.displaced.last_number && !self.padded(self.time_kept(before)).is_empty();
        if may_be_in_the_way && !after.is_some_and(needs_as_much) {
            self.note_freed(before.own_cars(), self.time_kept(before));
        }
        if after.is_none_or(|after| after.trail().former != before.trail().former) {
            before.trail().former.iter().for_each(|former| self.note_freed(&[former.car], former.period));
        }
    }

    pub(super) fn note_freed(&mut self, cars: &[CarId], period: Period) {
        // With the turnaround, and a minute more, since in the plan a short block has no length.
        let period = Period::new(period.start - 1, period.end + self.catalog.turnaround() + 1);
        for &car in cars {
            self.displaced.note_freed(self.catalog.vehicle(car).model, period);
        }
    }
}
