//! Cancelling, confirming, picking up and returning. Saying any of them twice is harmless.

use std::sync::Arc;

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::Period;
use fleetfit_wire::{self as wire, Handover, Status, limits};
use jiff::Timestamp;

use super::amend::as_it_was;
use crate::clock::{CLOCK_SKEW, to_millisecond};
use crate::draft::{Draft, Force, Unfinished};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::life::Action;
use crate::text::quoted;
use crate::{Call, Error, Result, Service};

impl Service {
    pub async fn cancel_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        self.act_on_booking(call, id, Action::Cancel, Handover::default()).await
    }

    /// A hold that is displaced cannot be confirmed: that would be a yes with no cars behind it.
    pub async fn confirm_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        self.act_on_booking(call, id, Action::Confirm, Handover::default()).await
    }

    pub async fn pick_up_booking(&self, call: Call, id: String, handover: Handover) -> Result<wire::Booking> {
        self.act_on_booking(call, id, Action::PickUp, handover).await
    }

    pub async fn return_booking(&self, call: Call, id: String, handover: Handover) -> Result<wire::Booking> {
        self.act_on_booking(call, id, Action::Return, handover).await
    }

    async fn act_on_booking(
        &self,
        call: Call,
        id: String,
        action: Action,
        handover: Handover,
    ) -> Result<wire::Booking> {
        self.with_booking(call, id, move |draft, booking| {
            let at = time_of(draft, &handover)?;
            if action.is_done_for(booking) {
                return Ok(draft.catalog.show_booking(booking));
            }
            action.is_allowed_for(booking)?;
            let edited = match action {
                Action::PickUp => picked_up(draft, booking, at).map_err(|why| as_it_was(why, draft, booking))?,
                Action::Return => returned(draft, Booking::clone(booking), at)?,
                _ => Booking::clone(booking),
            };
            let after = draft.act(action, edited)?;
            Ok(draft.catalog.show_booking(&after))
        })
        .await
    }
}

fn time_of(fleet: &Fleet, handover: &Handover) -> Result<Timestamp> {
    let (zone, now) = (&fleet.catalog.zone, fleet.head.clock);
    let Some(at) = &handover.at else { return Ok(now) };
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
