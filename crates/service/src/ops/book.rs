//! New bookings, and checks, which are bookings that are taken back.

use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, Batch, Changed, Check, Checked, GivenRequest, NewBatch, NewBooking, Status, limits};
use jiff::SignedDuration;
use rustc_hash::FxHashSet;

use crate::dispatch::Effort;
use crate::draft::{Draft, Force, Halt, Ruling};
use crate::input::request::Request;
use crate::input::text::free_text;
use crate::input::{self, Faults, each, within};
use crate::writer::Weight;
use crate::{Call, Error, Result, Service};

/// A batch of more requests than this takes a while even if each is easy.
const LIGHT_BATCH: usize = 20;

impl Service {
    pub async fn create_booking(&self, call: Call, new: NewBooking) -> Result<Changed<wire::Booking>> {
        self.write(&call, self.effort(Weight::Light), move |draft| {
            let booking = add(draft, new.request(), new.reference.as_deref(), hold(new.hold_seconds)?)?;
            let ruling = book(draft, std::slice::from_ref(&booking))?;
            Ok(ruling.changed(draft.catalog.show_booking(&draft.latest(&booking))))
        })
        .await
    }

    pub async fn create_batch(&self, call: Call, new: NewBatch) -> Result<Batch> {
        self.write(&call, self.effort(weight_of(&new.requests)), move |draft| {
            let bookings = add_all(draft, &new.requests, hold(new.hold_seconds)?)?;
            let decision = book(draft, &bookings)?.decision;
            let bookings = bookings.iter().map(|booking| draft.catalog.show_booking(&draft.latest(booking))).collect();
            Ok(Batch { bookings, decision })
        })
        .await
    }

    pub async fn check(&self, call: Call, check: Check) -> Result<Checked> {
        let budget = input::budget(check.budget_ms, self.context.decision_budget)?;
        self.try_out(&call, Effort { weight: weight_of(&check.requests), budget }, move |draft| {
            let bookings = add_all(draft, &check.requests, None)?;
            let ruling = decide(draft, &bookings)?;
            let reason = ruling.reason(draft, &draft.terms.caller);
            Ok(Checked { verdict: ruling.decision.verdict, decision: ruling.decision, reason })
        })
        .await
    }
}

fn weight_of(requests: &[wire::Request]) -> Weight {
    if requests.len() > LIGHT_BATCH { Weight::Heavy } else { Weight::Light }
}

fn hold(seconds: Option<u32>) -> Result<Option<SignedDuration>> {
    let seconds = seconds.map(|seconds| within("/hold_seconds", seconds, 1..=limits::HOLD_SECONDS)).transpose()?;
    Ok(seconds.map(|seconds| SignedDuration::from_secs(seconds.into())))
}

fn add(
    draft: &mut Draft,
    given: GivenRequest,
    reference: Option<&str>,
    hold: Option<SignedDuration>,
) -> Result<Arc<Booking>> {
    let mut faults = Faults::default();
    let request = faults.note(Request::read(&draft.catalog, given, draft.now()))?;
    let (Some(request), Some(reference)) = (request, faults.note(free_text("/reference", reference))?) else {
        return Err(faults.take());
    };
    let status = if hold.is_some() { Status::Held } else { Status::Confirmed };
    let expires_at = hold.map(|hold| draft.head.clock + hold);
    let booking = Booking { status, expires_at, reference, ..draft.new_booking(request) };
    draft.add_booking(booking)
}

fn add_all(draft: &mut Draft, requests: &[wire::Request], hold: Option<SignedDuration>) -> Result<Vec<Arc<Booking>>> {
    if !(1..=limits::REQUESTS_PER_BATCH).contains(&requests.len()) {
        return Err(Error::invalid(
            "/requests",
            format!("must list from 1 to {} requests", limits::REQUESTS_PER_BATCH),
        ));
    }
    each("/requests", requests, |request| add(draft, request.request(), request.reference.as_deref(), hold))
}

fn book(draft: &mut Draft, bookings: &[Arc<Booking>]) -> Result<Ruling, Halt> {
    let ruling = decide(draft, bookings)?;
    draft.record_turndowns(&ruling)?;
    Ok(ruling.accepted(draft)?)
}

/// With the pool split for their models, over the period that encloses them.
fn decide(draft: &mut Draft, bookings: &[Arc<Booking>]) -> Result<Ruling, Halt> {
    let mut ruling = draft.decide(Force::No)?;
    let mut seen = FxHashSet::default();
    let models: Vec<_> =
        bookings.iter().flat_map(|booking| &booking.models).copied().filter(|&model| seen.insert(model)).collect();
    let period = bookings.iter().map(|booking| booking.period).reduce(Period::hull);
    ruling.decision.supply = period.map(|period| draft.supply(&models, period));
    Ok(ruling)
}
