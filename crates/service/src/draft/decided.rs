//! A decision, on its way to becoming an answer or an error.

use fleetfit_engine::{self as engine, Reason, ReasonKind, Step, Verdict};
use fleetfit_store::Booking;
use fleetfit_units::{BookingId, CarId, Period};
use fleetfit_wire::{self as wire, Status};

use super::Draft;
use super::explain::explain;
use crate::{Caller, Error, Refusal, Result};

/// If it is feasible, the draft now has the plan, and the checker has seen it.
#[derive(Debug)]
pub struct Decided {
    pub decision: wire::Decision,
    pub proof: Option<Reason>,
    pub(super) displaced: Vec<BookingId>,
}

impl Decided {
    pub fn of(decision: &engine::Decision) -> Self {
        let (verdict, proof) = match &decision.verdict {
            Verdict::Feasible(_) => (wire::Verdict::Feasible, None),
            Verdict::Infeasible(proof) => (wire::Verdict::Infeasible, Some(proof.clone())),
            Verdict::Undecided => (wire::Verdict::Undecided, None),
        };
        let decision = wire::Decision { verdict, decided_by: decision.step.name().into(), moved: 0, supply: None };
        Self { decision, proof, displaced: Vec::new() }
    }

    /// The error for a search whose budget ran out.
    pub fn out_of_time() -> Error {
        Error::Undecided(Box::new(Self::of(&engine::Decision::undecided()).decision))
    }

    /// The refusal of a change that wants a car while it is out with a booking. The engine cannot give it: a car that
    /// is out is exempt from its outages, so that a forced block or a late return leaves it with its driver.
    pub fn car_is_out(draft: &Draft, car: CarId, out_with: &Booking, during: Period) -> Error {
        let proof = Reason {
            kind: ReasonKind::VehicleUnavailable { cars: vec![car] },
            period: during,
            models: vec![draft.catalog.vehicle(car).model],
            bookings: vec![out_with.number],
        };
        Self::of(&engine::Decision::new(Verdict::Infeasible(proof), Step::Counting)).into_error(draft)
    }

    pub fn is_feasible(&self) -> bool {
        self.decision.verdict == wire::Verdict::Feasible
    }

    pub fn reason(&self, draft: &Draft, reader: &Caller) -> Option<wire::Reason> {
        self.proof.as_ref().map(|proof| explain(draft, proof, reader))
    }

    /// An error unless it is feasible.
    pub fn accepted(self, draft: &Draft) -> Result<Self> {
        if self.is_feasible() { Ok(self) } else { Err(self.into_error(draft)) }
    }

    pub fn into_error(self, draft: &Draft) -> Error {
        match self.reason(draft, &draft.attempt.caller) {
            Some(reason) => Error::Infeasible(Box::new(Refusal { decision: self.decision, reason, booking: None })),
            None => Error::Undecided(Box::new(self.decision)),
        }
    }

    /// The answer to a change of this resource, or an error unless it is feasible.
    pub fn changed<T>(self, draft: &Draft, resource: T) -> Result<wire::Changed<T>> {
        let Self { decision, displaced, .. } = self.accepted(draft)?;
        let displaced = displaced.into_iter().filter_map(|number| draft.booking(number));
        let displaced = displaced.filter(|booking| booking.status == Status::Displaced);
        Ok(wire::Changed { resource, decision, displaced: displaced.map(|booking| booking.id.to_string()).collect() })
    }
}
