//! New bookings, and checks, which are bookings made on a snapshot.

use std::collections::BTreeMap;
use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, Batch, Changed, Check, Checked, GivenRequest, NewBatch, NewBooking, Status, limits};
use jiff::SignedDuration;
use rustc_hash::FxHashSet;

use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::input::request::{Request, cost_limit, hold};
use crate::input::{self, Faults, each, metadata};
use crate::text::free_text;
use crate::writer::Size;
use crate::{Call, Error, Result, Service};

/// A batch of more requests than this takes a while even if each is easy.
const SMALL_BATCH: usize = 20;

impl Service {
    pub async fn create_booking(&self, call: Call, new: NewBooking) -> Result<Changed<wire::Booking>> {
        self.write(&call, move |draft| {
            let booking =
                add(draft, new.request(), new.reference.as_deref(), new.metadata.as_ref(), hold(new.hold_seconds)?)?;
            let decided = book(draft, std::slice::from_ref(&booking))?;
            Ok(decided.changed(draft, draft.catalog.show_booking(&draft.latest(&booking)))?)
        })
        .await
    }

    pub async fn create_batch(&self, call: Call, new: NewBatch) -> Result<Batch> {
        let size = if new.requests.len() > SMALL_BATCH { Size::Large } else { Size::Small };
        self.write_sized(&call, size, self.context.decision_budget, move |draft| {
            let bookings = add_all(draft, &new.requests, hold(new.hold_seconds)?)?;
            let decision = book(draft, &bookings)?.decision;
            let bookings = bookings.iter().map(|booking| draft.catalog.show_booking(&draft.latest(booking))).collect();
            Ok(Batch { bookings, decision })
        })
        .await
    }

    pub async fn check(&self, call: Call, check: Check) -> Result<Checked> {
        let budget = input::budget(check.budget_ms, self.context.decision_budget)?;
        let Check { requests, count_turndown, .. } = check;
        let tried = self.try_out(&call, budget, move |draft| {
            let bookings = add_all(draft, &requests, None)?;
            let decided = decide(draft, &bookings)?;
            let turndowns = if count_turndown { draft.turndowns(&decided)? } else { Vec::new() };
            let reason = decided.reason(draft, &draft.attempt.caller);
            let Decided { decision, is_too_costly: too_costly, .. } = decided;
            Ok((Checked { verdict: decision.verdict, decision, reason, too_costly }, turndowns))
        });
        let (checked, turndowns) = tried.await?;
        if turndowns.is_empty() {
            return Ok(checked);
        }
        self.write(&call, move |draft| {
            draft.record_turndowns(turndowns.clone());
            Ok(checked.clone())
        })
        .await
    }
}

fn add(
    draft: &mut Draft,
    given: GivenRequest,
    reference: Option<&str>,
    metadata: Option<&BTreeMap<String, String>>,
    hold: Option<SignedDuration>,
) -> Result<Arc<Booking>> {
    let mut faults = Faults::default();
    let request = faults.note(Request::read(&draft.catalog, given, draft.now()))?;
    let (reference, metadata) =
        (faults.note(free_text("/reference", reference))?, faults.note(metadata::read(metadata))?);
    let (Some(request), Some(reference), Some(metadata)) = (request, reference, metadata) else {
        return Err(faults.take());
    };
    draft.allow_cost(cost_limit(&draft.catalog, given.max_transfer_cost, &draft.attempt.caller)?);
    let status = if hold.is_some() { Status::Held } else { Status::Confirmed };
    let expires_at = hold.map(|hold| draft.head.clock + hold);
    let booking = Booking { status, expires_at, reference, metadata, ..draft.new_booking(request) };
    draft.add_booking(booking)
}

fn add_all(draft: &mut Draft, requests: &[wire::Request], hold: Option<SignedDuration>) -> Result<Vec<Arc<Booking>>> {
    if !(1..=limits::REQUESTS_PER_BATCH).contains(&requests.len()) {
        return Err(Error::invalid(
            "/requests",
            format!("must list from 1 to {} requests", limits::REQUESTS_PER_BATCH),
        ));
    }
    each("/requests", requests, |request| {
        add(draft, request.request(), request.reference.as_deref(), request.metadata.as_ref(), hold)
    })
}

fn book(draft: &mut Draft, bookings: &[Arc<Booking>]) -> Result<Decided, Unfinished> {
    let decided = decide(draft, bookings)?;
    draft.record_turndowns(draft.turndowns(&decided)?);
    Ok(decided.accepted(draft)?)
}

/// The paper's two steps: split the supply of the requested models into pools, and then look for an equal flow.
fn decide(draft: &mut Draft, bookings: &[Arc<Booking>]) -> Result<Decided, Unfinished> {
    let mut seen = FxHashSet::default();
    let models: Vec<_> =
        bookings.iter().flat_map(|booking| &booking.models).copied().filter(|&model| seen.insert(model)).collect();
    let period = bookings.iter().map(|booking| booking.period).reduce(Period::hull);
    let supply = period.map(|period| draft.split_supply(&models, period));

    let mut decided = draft.decide(Force::No)?;
    decided.decision.supply = supply;
    Ok(decided)
}
