//! The fleet in the engine's terms.
//!
//! The engine knows no turnaround. Each booking is lengthened by it, so that two on one car are that far apart. Each
//! block starts later by it, so that a block may still begin as a booking ends; a block shorter than the turnaround
//! thus shrinks to a wall of no length, which is why it counts as lasting at least the turnaround.

use fleetfit_engine::{self as engine, Precedence};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, CarId, Minute, Period};
use fleetfit_wire::Status;

use super::Fleet;

impl Fleet {
    /// Tells the plan of changed cars, then puts back each unplanned booking that still fits on its cars.
    pub fn update_plan(&mut self) {
        self.update_plan_with(|_| true);
    }

    /// The same, for the chosen bookings only.
    pub fn update_plan_with(&mut self, is_chosen: impl Fn(BookingId) -> bool) {
        while let Some(car) = self.stale_cars.pop_first() {
            let (model, outages) = (self.catalog.vehicle(car).model, self.outages(car));
            self.unplanned.extend(self.plan.set_car(car, engine::Car::new(model, outages)));
            self.update_supply(car);
        }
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
        self.stale_cars.extend(self.catalog.vehicles().iter().map(|vehicle| vehicle.number));
    }

    /// The first moment after this one at which one of the car's bookings or outages ends.
    pub(super) fn next_comes_free(&self, car: CarId, after: Minute) -> Option<Minute> {
        let outages = &self.plan.car(car)?.outages;
        let outage =
            outages.get(outages.partition_point(|outage| outage.period.end <= after)).map(|outage| outage.period.end);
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

    pub fn for_engine(&self, booking: &Booking) -> engine::Booking {
        let is_out = booking.status == Status::Active;
        engine::Booking {
            period: self.padded(booking.needs),
            pickup: engine::BranchId::default(),
            dropoff: engine::BranchId::default(),
            // A car that is out stays with its driver, whatever model it is said to be meanwhile.
            models: if is_out { self.catalog.models_of(&booking.cars) } else { booking.models.clone() },
            quantity: booking.quantity,
            cars: booking.cars.clone(),
            fixed: if self.is_fixed(booking) { booking.cars.len() as u32 } else { 0 },
            precedence: if is_out { Precedence::ABSOLUTE } else { precedence(booking) },
        }
    }

    /// When the car cannot be had, from now on.
    fn outages(&self, car: CarId) -> Vec<Period> {
        let (vehicle, schedule) = (self.catalog.vehicle(car), self.schedule(car));
        let (zone, turnaround) = (&self.catalog.zone, self.catalog.turnaround());

        let not_yet = vehicle.in_service_from.map(|day| Period::new(Minute::DAWN, zone.start_of(day)));
        let retired = vehicle.retired_from.map(|day| Period::new(zone.start_of(day), Minute::NEVER));
        let stops = schedule.blocks.iter().map(|block| block.period).chain(retired);
        let stops = stops.map(|stop| Period::new(stop.start + turnaround, stop.end.max(stop.start + turnaround)));
        let returned = schedule.bookings.iter().filter(|booking| booking.status == Status::Completed);
        let turning_around = returned.map(|booking| Period::new(booking.needs.start, booking.needs.end + turnaround));
        let is_ahead = |outage: &Period| outage.end > self.now();
        let mut outages = merged(stops.chain(not_yet).chain(turning_around).filter(is_ahead).collect());

        for out in schedule.bookings.iter().filter(|booking| booking.status == Status::Active) {
            let out = Period::new(out.needs.start, out.needs.end + turnaround);
            outages = outages.into_iter().flat_map(|outage| without(outage, out)).filter(is_ahead).collect();
        }
        outages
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
