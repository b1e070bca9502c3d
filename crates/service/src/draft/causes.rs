//! What is in the way, in a desk's terms. The engine's proof knows only bookings and outages.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use fleetfit_engine::Reason;
use fleetfit_store::Booking;
use fleetfit_units::{CarId, Period};
use fleetfit_wire::Status;

use super::Draft;
use super::solution::place_of_added;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    Customer,
    Pin,
    Freeze,
    Turnaround,
    Workshop,
    Transfer,
    NotInFleet,
    OtherModel,
    TooFar,
}

impl Cause {
    /// To follow "it is" or "they are".
    pub fn words(self) -> &'static str {
        match self {
            Self::Customer => "out with a customer",
            Self::Pin => "pinned to a booking",
            Self::Freeze => "promised to a booking that has started or is about to",
            Self::Turnaround => "in turnaround",
            Self::Workshop => "in the workshop",
            Self::Transfer => "on a transfer",
            Self::NotInFleet => "not in the fleet",
            Self::OtherModel => "of another model",
            Self::TooFar => "too far away",
        }
    }
}

impl Draft<'_> {
    /// Why the cars that a proof names cannot be had.
    pub(super) fn why_unavailable(&self, proof: &Reason, cars: &[CarId]) -> BTreeSet<Cause> {
        let cited: Vec<_> = proof.bookings.iter().filter_map(|&id| self.known_as(id)).collect();
        let of_car = |&car: &CarId| {
            let has_it = |booking: &&Arc<Booking>| booking.cars.contains(&car);
            let mut times: Vec<_> = cited.iter().copied().filter(has_it).map(|it| self.time_kept(it)).collect();
            times.sort_unstable();
            let is_within = |gap| times.windows(2).any(|pair| pair[1].start < pair[0].end + gap);
            let suits =
                |it: &Arc<Booking>| it.status == Status::Active || it.models.contains(&self.catalog.vehicle(car).model);
            let outage = self.outage(car, proof.period);
            let is_being_cleaned = outage == Some(Cause::Turnaround) && self.schedule(car).out_with().is_none();
            if !is_within(0) && (is_within(self.catalog.turnaround()) || is_being_cleaned) {
                Cause::Turnaround
            } else if let Some(cause) = self.rivals(proof).filter(has_it).find_map(|it| self.why_fixed(it)) {
                if times.len() > 1 && !is_within(0) { Cause::TooFar } else { cause }
            } else if let Some(cause) = outage {
                cause
            } else if !cited.iter().copied().filter(has_it).all(suits) {
                Cause::OtherModel
            } else if is_within(0) || self.catalog.branches.is_empty() {
                Cause::Pin
            } else {
                Cause::TooFar
            }
        };
        cars.iter().map(of_car).collect()
    }

    /// How many cars of the proof's models each cause keeps, at the moment of a shortage.
    pub(super) fn why_short(&self, proof: &Reason) -> BTreeMap<Cause, u64> {
        let (moment, mut counts) = (Period::new(proof.period.start, proof.period.start + 1), BTreeMap::new());
        let out = self.rivals(proof).filter(|it| it.status == Status::Active && self.time_kept(it).overlaps(moment));
        out.for_each(|booking| *counts.entry(Cause::Customer).or_default() += u64::from(booking.quantity));
        let causes = self.cars_of(proof).filter_map(|car| self.outage(car, moment));
        causes.filter(|&cause| cause != Cause::NotInFleet).for_each(|cause| *counts.entry(cause).or_default() += 1);
        counts
    }

    /// What ties bookings to cars, or cars to a time, so that none stays free throughout.
    pub(super) fn why_no_same_car(&self, proof: &Reason) -> BTreeSet<Cause> {
        let fixed = self.rivals(proof).filter_map(|booking| self.why_fixed(booking));
        fixed.chain(self.cars_of(proof).filter_map(|car| self.outage(car, proof.period))).collect()
    }

    /// The stored bookings that a proof cites, but for the one that the operation is about.
    fn rivals(&self, proof: &Reason) -> impl Iterator<Item = &Arc<Booking>> {
        let stored = proof.bookings.iter().filter(|&&id| place_of_added(id).is_none() && Some(id) != self.subject);
        stored.filter_map(|&id| self.booking(id))
    }

    fn cars_of(&self, proof: &Reason) -> impl Iterator<Item = CarId> {
        proof.models.iter().flat_map(|&model| self.plan.cars_of(model)).copied()
    }

    fn why_fixed(&self, booking: &Booking) -> Option<Cause> {
        match booking.status {
            Status::Active => Some(Cause::Customer),
            _ if booking.pinned => Some(Cause::Pin),
            _ => self.is_fixed(booking).then_some(Cause::Freeze),
        }
    }

    fn outage(&self, car: CarId, period: Period) -> Option<Cause> {
        let (vehicle, transfers) = (self.catalog.vehicle(car), &self.schedule(car).transfers);
        let may_be_in_turnaround = period.start < self.now() + self.catalog.turnaround();
        let may_be_away = vehicle.in_service_from.is_some() || vehicle.retired_from.is_some();
        if may_be_away && !self.catalog.time_owned(vehicle).overlaps(period) {
            Some(Cause::NotInFleet)
        } else if self.is_in_workshop(car, period) {
            Some(Cause::Workshop)
        } else if transfers.iter().any(|transfer| !transfer.done && transfer.period.overlaps(period)) {
            Some(Cause::Transfer)
        } else if may_be_in_turnaround && self.turnarounds(car).any(|busy| busy.end > period.start) {
            Some(Cause::Turnaround)
        } else {
            (may_be_away && !self.catalog.time_owned(vehicle).encloses(period)).then_some(Cause::NotInFleet)
        }
    }
}
