//! A decision, on its way to becoming an answer or an error.

use fleetfit_engine::{self as engine, Reason, ReasonKind, Step, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, BranchId, CarId, Period};
use fleetfit_wire::{self as wire, Status};

use super::Draft;
use super::explain::explain;
use crate::fleet::Stranded;
use crate::{Caller, Error, Refusal, Result};

/// If it is feasible, the draft now has the plan, and the checker has seen it.
#[derive(Debug)]
pub struct Decided {
    pub decision: wire::Decision,
    pub proof: Option<Reason>,
    /// It fits, but the plan found costs more than was allowed. That proves nothing, so the verdict is undecided.
    pub is_too_costly: bool,
    pub(super) displaced: Vec<BookingId>,
    /// The branch that the car in the proof cannot get to.
    out_of_reach: Option<BranchId>,
}

impl Decided {
    pub fn of(decision: &engine::Decision) -> Self {
        let (verdict, proof) = match &decision.verdict {
            Verdict::Feasible(_) => (wire::Verdict::Feasible, None),
            Verdict::Infeasible(proof) => (wire::Verdict::Infeasible, Some(proof.clone())),
            Verdict::Undecided => (wire::Verdict::Undecided, None),
        };
        let decision = wire::Decision {
            verdict,
            decided_by: decision.step.name().into(),
            certified: Some(decision.is_certified),
            moved: 0,
            transfer_cost: None,
            supply: None,
        };
        Self { decision, proof, is_too_costly: false, displaced: Vec::new(), out_of_reach: None }
    }

    /// The error for a search whose budget ran out.
    pub fn out_of_time() -> Error {
        Error::Undecided(Box::new(Self::of(&engine::Decision::undecided()).decision))
    }

    /// The refusal of a change that wants a car while it is out with a booking. The engine cannot give it: a car that
    /// is out is exempt from its outages, so that a forced block or a late return leaves it with its driver.
    pub fn car_is_out(draft: &Draft, car: CarId, out_with: &Booking, during: Period) -> Error {
        Self::car_is_unavailable(draft, car, during, vec![out_with.number])
    }

    pub fn car_is_unavailable(draft: &Draft, car: CarId, period: Period, bookings: Vec<BookingId>) -> Error {
        Self::refusal_of_car(draft, car, period, bookings).into_error(draft)
    }

    pub fn out_of_reach(draft: &Draft, Stranded { car, branch, period, .. }: Stranded) -> Self {
        Self { out_of_reach: Some(branch), ..Self::refusal_of_car(draft, car, period, Vec::new()) }
    }

    fn refusal_of_car(draft: &Draft, car: CarId, period: Period, bookings: Vec<BookingId>) -> Self {
        let (kind, models) =
            (ReasonKind::VehicleUnavailable { cars: vec![car] }, vec![draft.catalog.vehicle(car).model]);
        Self::of(&engine::Decision::new(Verdict::Infeasible(Reason { kind, period, models, bookings }), Step::Counting))
    }

    pub(super) fn set_transfer_cost(&mut self, added: i64, limit: Option<u64>) {
        self.decision.transfer_cost = Some(added);
        self.is_too_costly = limit.is_some_and(|limit| added > limit as i64);
        if self.is_too_costly {
            (self.decision.verdict, self.decision.moved) = (wire::Verdict::Undecided, 0);
            self.decision.certified = Some(false);
        }
    }

    pub fn is_feasible(&self) -> bool {
        self.decision.verdict == wire::Verdict::Feasible
    }

    pub fn reason(&self, draft: &Draft, reader: &Caller) -> Option<wire::Reason> {
        self.proof.as_ref().map(|proof| explain(draft, proof, self.out_of_reach, reader))
    }

    /// An error unless it is feasible.
    pub fn accepted(self, draft: &Draft) -> Result<Self> {
        if self.is_feasible() { Ok(self) } else { Err(self.into_error(draft)) }
    }

    pub fn into_error(self, draft: &Draft) -> Error {
        match self.reason(draft, &draft.attempt.caller) {
            Some(reason) => Error::Infeasible(Box::new(Refusal { decision: self.decision, reason, booking: None })),
            None if self.is_too_costly => Error::TooCostly(Box::new(self.decision)),
            None => Error::Undecided(Box::new(self.decision)),
        }
    }

    /// The answer to a change of this resource, or an error unless it is feasible.
    pub fn changed<T>(self, draft: &Draft, resource: T) -> Result<wire::Changed<T>> {
        let Self { decision, displaced, .. } = self.accepted(draft)?;
        let displaced = displaced.into_iter().filter_map(|number| draft.booking(number));
        let displaced = displaced.filter(|booking| {
            booking.status == Status::Displaced && draft.attempt.caller.sees_channel(booking.channel.as_deref())
        });
        Ok(wire::Changed { resource, decision, displaced: displaced.map(|booking| booking.id.to_string()).collect() })
    }
}
