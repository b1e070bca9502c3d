//! Cancelling, confirming, picking up and returning. Saying any of them twice is harmless.

use std::sync::Arc;

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, Handover, Return, Status, Stepped, Time, limits};
use jiff::Timestamp;

use super::amend::as_it_was;
use crate::clock::{CLOCK_SKEW, to_millisecond};
use crate::draft::{Draft, Force, Unfinished};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::life::Action;
use crate::text::quoted;
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn cancel_booking(&self, call: Call, id: String) -> Result<Stepped> {
        self.act_on_booking(call, id, Action::Cancel, Return::default()).await
    }

    /// A hold that is displaced cannot be confirmed: that would be a yes with no cars behind it.
    pub async fn confirm_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        Ok(self.act_on_booking(call, id, Action::Confirm, Return::default()).await?.booking)
    }

    pub async fn pick_up_booking(&self, call: Call, id: String, Handover { at }: Handover) -> Result<wire::Booking> {
        Ok(self.act_on_booking(call, id, Action::PickUp, Return { at, branch: None }).await?.booking)
    }

    pub async fn return_booking(&self, call: Call, id: String, given: Return) -> Result<Stepped> {
        self.act_on_booking(call, id, Action::Return, given).await
    }

    async fn act_on_booking(&self, call: Call, id: String, action: Action, given: Return) -> Result<Stepped> {
        self.with_booking(call, id, move |draft, booking| {
            let at = time_of(draft, given.at.as_ref())?;
            let branch = draft.catalog.branches.known_if_given("/branch", given.branch.as_deref())?;
            if action.is_done_for(booking) {
                return Ok(Stepped { booking: draft.catalog.show_booking(booking), displaced: Vec::new() });
            }
            action.is_allowed_for(booking)?;
            let edited = match action {
                Action::PickUp => picked_up(draft, booking, at).map_err(|why| as_it_was(why, draft, booking))?,
                Action::Return => {
                    let return_branch = branch.unwrap_or(booking.return_branch);
                    returned(draft, Booking { return_branch, ..Booking::clone(booking) }, at)?
                }
                _ => Booking::clone(booking),
            };
            let after = draft.act(action, edited)?;
            Ok(Stepped { booking: draft.catalog.show_booking(&after), displaced: draft.force_if_needed()? })
        })
        .await
    }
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

fn picked_up(draft: &mut Draft, booking: &Arc<Booking>, at: Timestamp) -> Result<Booking, Unfinished> {
    if minute_of(at) < booking.period.start {
        let period = Period::new(minute_of(at), booking.period.end);
        if draft.catalog.zone.days(period).len() > limits::PERIOD_DAYS as usize {
            let detail = format!("so early a pickup would make the booking last over {} days", limits::PERIOD_DAYS);
            return Err(Error::invalid("/at", detail).into());
        }
        // Decided while it is still only confirmed: once it is out, its cars are exempt from their maintenance.
        draft.set_keeps_cars(booking.number, draft.is_fixed(booking));
        draft.act(Action::Amend, Booking { period, needs: draft.still_ahead(period), ..Booking::clone(booking) })?;
        draft.decide(Force::No)?.accepted(draft)?;
        cars_were_back(draft, &draft.latest(booking))?;
    }
    Ok(Booking { picked_up_at: Some(at), ..Booking::clone(&draft.latest(booking)) })
}

/// The engine decides only what is still ahead, so an early pickup that is recorded afterwards is held to the history.
fn cars_were_back(draft: &Draft, booking: &Booking) -> Result<()> {
    let left = booking.period.start;
    if left < draft.now() - KEEP_COMPLETED_MINUTES {
        let days = KEEP_COMPLETED_MINUTES / (24 * 60);
        return Err(Error::invalid("/at", format!("is before the booking's start, and over {days} days ago")));
    }
    for &car in &booking.cars {
        let completed = draft.schedule(car).bookings.iter().filter(|other| other.status == Status::Completed);
        let Some(last) = completed.filter(|other| other.needs.end > left).max_by_key(|other| other.needs.end) else {
            continue;
        };
        let (car, back) = (quoted(&draft.catalog.vehicle(car).id), draft.catalog.zone.show_minute(last.needs.end).0);
        let detail = match draft.attempt.caller.sees_channel(last.channel.as_deref()) {
            true => format!("is before {car} came back from another booking, at {back}"),
            false => format!("is before {car} was there to be picked up"),
        };
        return Err(Error::invalid("/at", detail));
    }
    Ok(())
}

fn returned(fleet: &Fleet, booking: Booking, at: Timestamp) -> Result<Booking> {
    // An import by the first release may have stored a pickup in the future.
    let picked_up_at = booking.picked_up_at.filter(|&picked_up| picked_up <= fleet.head.clock);
    let (back, left) = (minute_of(at), picked_up_at.map_or(booking.period.start, minute_of));
    if back < left {
        return Err(Error::invalid(
            "/at",
            format!("is before the pickup, at {}", fleet.catalog.zone.show_minute(left).0),
        ));
    }
    Ok(Booking {
        // A period is never empty, but the cars are free from the very minute.
        period: Period::new(booking.period.start, back.max(booking.period.start + 1)),
        needs: Period::new(booking.needs.start.min(back), back),
        returned_at: Some(at),
        ..booking
    })
}
