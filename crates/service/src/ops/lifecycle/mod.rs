//! The steps of a booking's life, and putting them right. Saying any of them twice is harmless.

mod pickup;
mod returns;
mod road;
mod swap;
mod undo;

use std::sync::Arc;

use fleetfit_store::Booking;
use fleetfit_wire::{self as wire, Cancellation, Changed, Handover, Return, Stepped, Swap, Time, Undo};
use jiff::Timestamp;

pub(crate) use self::returns::returned;
pub(crate) use self::road::put_on_the_road;
pub(crate) use self::undo::take_step_back;
use super::amend::as_it_was;
use crate::clock::{CLOCK_SKEW, to_millisecond};
use crate::draft::{Decided, Draft, Unfinished};
use crate::fleet::Fleet;
use crate::life::Action;
use crate::text::free_text;
use crate::{Call, Error, Result, Service};

/// A booking as a step made it, and the ids of those that the step displaced.
type Taken = (Arc<Booking>, Vec<String>);

impl Service {
    pub async fn cancel_booking(&self, call: Call, id: String, given: Cancellation) -> Result<Stepped> {
        self.take_step(call, id, false, move |draft, booking| {
            let reason = free_text("/reason", given.reason.as_deref())?;
            if Action::Cancel.is_done_for(booking) {
                return Ok(unchanged(booking));
            }
            let mut cancelled = Booking::clone(booking);
            cancelled.edit_trail(|trail| trail.cancel_reason = reason);
            Ok((draft.act(Action::Cancel, cancelled)?, draft.force_if_needed()?))
        })
        .await
    }

    /// A hold that is displaced cannot be confirmed: that would be a yes with no cars behind it.
    pub async fn confirm_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        let confirmed = self.take_step(call, id, false, |draft, booking| match Action::Confirm.is_done_for(booking) {
            true => Ok(unchanged(booking)),
            false => Ok((draft.act(Action::Confirm, Booking::clone(booking))?, draft.force_if_needed()?)),
        });
        Ok(confirmed.await?.booking)
    }

    pub async fn pick_up_booking(&self, call: Call, id: String, given: Handover) -> Result<Stepped> {
        self.take_step(call, id, given.force, move |draft, booking| pickup::pick_up(draft, booking, &given)).await
    }

    pub async fn return_booking(&self, call: Call, id: String, given: Return) -> Result<Stepped> {
        self.take_step(call, id, given.force, move |draft, booking| returns::take_back(draft, booking, &given)).await
    }

    pub async fn swap_car(&self, call: Call, id: String, given: Swap) -> Result<Changed<wire::Booking>> {
        if given.maintenance.is_some() && !call.caller.sees_all_channels() {
            return Err(Error::Forbidden("A booking key cannot add maintenance. Swap the car without it.".into()));
        }
        self.decide_step(call, id, given.force, move |draft, booking| swap::swap(draft, booking, &given)).await
    }

    pub async fn undo_step(&self, call: Call, id: String, given: Undo) -> Result<Changed<wire::Booking>> {
        self.decide_step(call, id, given.force, move |draft, booking| undo::undo(draft, booking, &given)).await
    }

    async fn take_step<F>(&self, call: Call, id: String, force: bool, step: F) -> Result<Stepped>
    where
        F: Fn(&mut Draft, &Arc<Booking>) -> Result<Taken, Unfinished> + Send + Sync + 'static,
    {
        call.caller.expect_may_force(force)?;
        self.with_booking(call, id, move |draft, booking| {
            let (after, displaced) = step(draft, booking).map_err(|why| as_it_was(why, draft, booking))?;
            Ok(Stepped { booking: draft.catalog.show_booking(&draft.latest(&after)), displaced })
        })
        .await
    }

    /// For a step whose answer has its decision.
    async fn decide_step<F>(&self, call: Call, id: String, force: bool, step: F) -> Result<Changed<wire::Booking>>
    where
        F: Fn(&mut Draft, &Arc<Booking>) -> Result<(Arc<Booking>, Decided), Unfinished> + Send + Sync + 'static,
    {
        call.caller.expect_may_force(force)?;
        self.with_booking(call, id, move |draft, booking| {
            let changed = step(draft, booking).and_then(|(after, decided)| {
                Ok(decided.changed(draft, draft.catalog.show_booking(&draft.latest(&after)))?)
            });
            changed.map_err(|why| as_it_was(why, draft, booking))
        })
        .await
    }
}

fn unchanged(booking: &Arc<Booking>) -> Taken {
    (booking.clone(), Vec::new())
}

/// When something happened that is being recorded: now, unless it is given.
pub(super) fn time_of(fleet: &Fleet, given: Option<&Time>) -> Result<Timestamp> {
    let (zone, now) = (&fleet.catalog.zone, fleet.head.clock);
    let Some(at) = given else { return Ok(now) };
    match zone.parse(at).map_err(|fault| Error::invalid("/at", fault))? {
        at if at > now + CLOCK_SKEW => {
            Err(Error::invalid("/at", format!("is in the future: it is now {}", zone.show_time(now).0)))
        }
        at => Ok(to_millisecond(at.min(now))),
    }
}
