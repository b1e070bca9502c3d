//! The fleet in the engine's terms.
//!
//! The engine knows no turnaround. Each booking is lengthened by it, so that two on one car are that far apart. Each
//! block starts later by it, so that a block may still begin as a booking ends; a block shorter than the turnaround
//! thus shrinks to a wall of no length, which is why it counts as lasting at least the turnaround.
//!
//! A car that is on the road is given to the engine as being at its destination already, and its booking as a round trip
//! from there. Otherwise what is left of that booking could be shorter than its drive.

use fleetfit_engine::{self as engine, Outage, Precedence};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, BranchId, CarId, Minute, ModelId, Period};
use fleetfit_wire::Status;

use super::Fleet;
use super::outlook::Outlook;
use crate::input::request::Request;

impl Fleet {
    /// Tells the plan of changed cars, then puts back each unplanned booking that still fits on its cars.
    pub fn update_plan(&mut self) {
        self.update_plan_with(|_| true);
    }

    /// The same, for the chosen bookings only.
    pub fn update_plan_with(&mut self, is_chosen: impl Fn(BookingId) -> bool) {
        if !self.catalog.branches.is_empty() {
            let on_the_road =
                self.unplanned.iter().map(|number| &self.bookings[number]).filter(|it| self.is_on_the_road(it));
            let cars: Vec<_> = on_the_road.flat_map(|booking| booking.cars.iter().copied()).collect();
            self.stale_cars.extend(cars);
            self.transfers.changed_cars.extend(&self.stale_cars);
        }
        while let Some(car) = self.stale_cars.pop_first() {
            self.unplanned.extend(self.plan.set_car(car, self.car_for_engine(car)));
            self.update_supply(car);
        }
        self.update_transfers();
        let mut unplanned = std::mem::take(&mut self.unplanned);
        unplanned.retain(|&number| {
            let booking = &self.bookings[&number];
            // One that is over needs no cars: the clock deals with it before anything is decided.
            booking.needs.end > self.now()
                && !(is_chosen(number) && self.plan.insert(number, self.for_engine(booking)).is_ok())
        });
        self.unplanned = unplanned;
    }

    pub fn unplanned(&self) -> impl ExactSizeIterator<Item = BookingId> {
        self.unplanned.iter().copied()
    }

    pub(super) fn unplan_all(&mut self) {
        self.unplanned.extend(std::mem::take(&mut self.plan).bookings().map(|(number, _)| number));
        self.plan.set_ways(self.catalog.branches.ways().clone());
        self.plan.set_now(self.now());
        self.catalog.models().for_each(|model| self.displaced.note_freed(model, Period::ALWAYS));
        self.stale_cars.extend(self.catalog.vehicles().all().iter().map(|vehicle| vehicle.number));
    }

    /// The first moment after this one at which one of the car's bookings or outages ends.
    pub(super) fn next_comes_free(&self, car: CarId, after: Minute) -> Option<Minute> {
        let outages = &self.plan.car(car)?.outages;
        let outage = outages.get(outages.partition_point(|it| it.period.end <= after)).map(|it| it.period.end);
        let booking = self.plan.bookings_on(car, Period::new(after, Minute::NEVER)).next();
        outage.into_iter().chain(booking.and_then(|id| Some(self.plan.booking(id)?.period.end))).min()
    }

    /// The part of a period that is not yet past.
    pub fn still_ahead(&self, period: Period) -> Period {
        Period::new(period.start.max(self.now()).min(period.end), period.end)
    }

    /// The engine's period for a booking of this period: from now on at the earliest, and with its turnaround.
    pub fn padded(&self, period: Period) -> Period {
        Period::new(period.start.max(self.now()), period.end + self.catalog.turnaround())
    }

    /// When and where a request would have its cars, in the engine's terms.
    pub fn trip_for_engine(&self, period: Period, pickup: BranchId, dropoff: BranchId) -> engine::Trip {
        let kept = self.catalog.with_the_drive(self.still_ahead(period), pickup, dropoff);
        engine::Trip { pickup, dropoff, period: self.padded(kept) }
    }

    pub fn request_for_engine(&self, request: &Request) -> engine::Booking {
        let Request { period, ref models, quantity, ref cars, pinned, pickup_branch, return_branch } = *request;
        let engine::Trip { period, pickup, dropoff } = self.trip_for_engine(period, pickup_branch, return_branch);
        let fixed = if pinned { cars.len() as u32 } else { 0 };
        let wanted = engine::Booking::new(period, models.clone(), quantity);
        engine::Booking { cars: cars.clone(), fixed, pickup, dropoff, ..wanted }
    }

    pub fn for_engine(&self, booking: &Booking) -> engine::Booking {
        let (is_out, is_on_the_road) = (booking.status == Status::Active, self.is_on_the_road(booking));
        engine::Booking {
            period: self.padded(self.time_kept(booking)),
            pickup: if is_on_the_road { booking.return_branch } else { booking.pickup_branch },
            dropoff: booking.return_branch,
            // A car that is out stays with its driver, whatever model it is said to be meanwhile.
            models: if is_out { self.catalog.models_of(&booking.cars) } else { booking.models.clone() },
            quantity: booking.quantity,
            cars: booking.cars.clone(),
            fixed: if self.is_fixed(booking) { booking.cars.len() as u32 } else { 0 },
            precedence: if is_on_the_road { Precedence::ABSOLUTE } else { precedence(booking) },
        }
    }

    /// A car that joins the fleet at a branch when the period starts, and retires when it ends.
    pub fn car_only_during(&self, period: Period, model: ModelId, branch: BranchId) -> engine::Car {
        let before = Outage { period: Period::new(Minute::DAWN, period.start), from: Some(branch), to: branch };
        let before = (period.start > self.now()).then_some(before);
        let outages = before.into_iter().chain([self.retirement(period.end, branch)]).collect();
        engine::Car { model, branch, outages }
    }

    /// The car leaves the fleet as if it retired, and is back at its home when the period ends.
    pub fn absence(&self, car: CarId, period: Period) -> Outage {
        let mut absence = self.retirement(self.still_ahead(period).start, self.catalog.vehicle(car).home);
        absence.period.end = absence.period.start.max(period.end);
        absence
    }

    /// It may be at any branch by then, and need not be turned around.
    fn retirement(&self, at: Minute, to: BranchId) -> Outage {
        Outage { period: Period::new(at + self.catalog.turnaround(), Minute::NEVER), from: None, to }
    }

    /// Where the car is, and when it cannot be had, from now on.
    fn car_for_engine(&self, car: CarId) -> engine::Car {
        let (vehicle, turnaround) = (self.catalog.vehicle(car), self.catalog.turnaround());
        let (owned, Outlook { start, mut outages, .. }) = (self.catalog.time_owned(vehicle), self.outlook(car));
        let (branch, is_ahead) = (start.to, |outage: &Outage| outage.period.end > self.now());
        outages.insert(0, Outage { period: Period::new(Minute::DAWN, owned.start), from: Some(branch), to: branch });
        if vehicle.retired_from.is_some() {
            outages.push(self.retirement(owned.end, branch));
        }
        outages.retain(is_ahead);
        outages.sort_by_key(|outage| outage.period.start);
        outages.dedup_by(|next, last| {
            let joins = next.period.start <= last.period.end;
            if joins && next.period.end >= last.period.end {
                (last.period.end, last.to) = (next.period.end, next.to);
            }
            joins
        });
        for out in self.schedule(car).bookings.iter().filter(|booking| booking.status == Status::Active) {
            let out = Period::new(out.needs.start, self.time_kept(out).end + turnaround);
            let parts = |outage: Outage| without(outage.period, out).map(move |period| Outage { period, ..outage });
            outages = outages.into_iter().flat_map(parts).filter(is_ahead).collect();
        }
        engine::Car { model: vehicle.model, branch, outages }
    }
}

/// Holds give way first, and then the latest made.
fn precedence(booking: &Booking) -> Precedence {
    const FIRM: u64 = 1 << 62;
    let seniority = FIRM - 1 - booking.number.0;
    Precedence(if booking.status == Status::Held { seniority } else { FIRM + seniority })
}

/// In order, with those that overlap or touch made one.
pub fn merged(mut periods: Vec<Period>) -> Vec<Period> {
    periods.sort_unstable();
    periods.dedup_by(|next, last| {
        let joins = next.start <= last.end;
        if joins {
            last.end = last.end.max(next.end);
        }
        joins
    });
    periods
}

fn without(period: Period, gap: Period) -> impl Iterator<Item = Period> {
    let parts = if period.overlaps(gap) {
        [Period::new(period.start, gap.start), Period::new(gap.end, period.end)]
            .map(|part| (!part.is_empty()).then_some(part))
    } else {
        [Some(period), None]
    };
    parts.into_iter().flatten()
}
