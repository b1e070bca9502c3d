//! Cancelling, confirming, picking up and returning. Saying any of them twice is harmless.

use std::sync::Arc;

use fleetfit_store::{Booking, minute_of};
use fleetfit_units::{Cars, Period};
use fleetfit_wire::{self as wire, Handover, Status, limits};
use jiff::{SignedDuration, Timestamp};

use super::amend::as_it_was;
use crate::clock::to_millisecond;
use crate::draft::{Cause, Draft, Force, Grip, Halt};
use crate::fleet::{Fleet, KEEP_COMPLETED_MINUTES};
use crate::input::text::quoted;
use crate::{Call, Error, Result, Service};

/// A desk's clock may be this far ahead of the service's.
const CLOCK_SKEW: SignedDuration = SignedDuration::from_mins(5);

impl Service {
    pub async fn cancel_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        self.transition(call, id, |draft, booking| match booking.status {
            Status::Cancelled => Ok(booking.clone()),
            Status::Held | Status::Confirmed | Status::Displaced => {
                let cancelled = Booking {
                    status: Status::Cancelled,
                    cars: Cars::new(),
                    expires_at: None,
                    ..Booking::clone(booking)
                };
                Ok(draft.put_booking(cancelled, Cause::Cancelled))
            }
            Status::Active | Status::Completed | Status::Expired => Err(wrong_status(booking, "cancelled").into()),
        })
        .await
    }

    /// A hold that is displaced cannot be confirmed: that would be a yes with no cars behind it.
    pub async fn confirm_booking(&self, call: Call, id: String) -> Result<wire::Booking> {
        self.transition(call, id, |draft, booking| match booking.status {
            Status::Held => {
                let confirmed = Booking { status: Status::Confirmed, expires_at: None, ..Booking::clone(booking) };
                Ok(draft.put_booking(confirmed, Cause::Confirmed))
            }
            Status::Confirmed | Status::Active | Status::Displaced if booking.expires_at.is_none() => {
                Ok(booking.clone())
            }
            _ => Err(wrong_status(booking, "confirmed").into()),
        })
        .await
    }

    pub async fn pick_up_booking(&self, call: Call, id: String, handover: Handover) -> Result<wire::Booking> {
        self.transition(call, id, move |draft, booking| {
            let at = time_of(draft, &handover)?;
            match booking.status {
                Status::Active => Ok(booking.clone()),
                Status::Confirmed => pick_up(draft, booking, at).map_err(|halt| as_it_was(halt, draft, booking)),
                _ => Err(wrong_status(booking, "picked up").into()),
            }
        })
        .await
    }

    pub async fn return_booking(&self, call: Call, id: String, handover: Handover) -> Result<wire::Booking> {
        self.transition(call, id, move |draft, booking| {
            let at = time_of(draft, &handover)?;
            match booking.status {
                Status::Completed => Ok(booking.clone()),
                Status::Active => Ok(draft.put_booking(returned(draft, Booking::clone(booking), at)?, Cause::Returned)),
                _ => Err(wrong_status(booking, "returned").into()),
            }
        })
        .await
    }

    async fn transition<F>(&self, call: Call, id: String, step: F) -> Result<wire::Booking>
    where
        F: Fn(&mut Draft, &Arc<Booking>) -> Result<Arc<Booking>, Halt> + Send + Sync + 'static,
    {
        self.with_booking(call, id, move |draft, booking| {
            step(draft, booking).map(|after| draft.catalog.show_booking(&after))
        })
        .await
    }
}

pub(super) fn wrong_status(booking: &Booking, verb: &str) -> Error {
    Error::WrongStatus(format!("The booking is {}, so it cannot be {verb}.", booking.status.name()))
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

fn pick_up(draft: &mut Draft, booking: &Arc<Booking>, at: Timestamp) -> Result<Arc<Booking>, Halt> {
    if minute_of(at) < booking.period.start {
        let period = Period::new(minute_of(at), booking.period.end);
        if draft.catalog.zone.days(period).len() > limits::PERIOD_DAYS as usize {
            let detail = format!("so early a pickup would make the booking last over {} days", limits::PERIOD_DAYS);
            return Err(Error::invalid("/at", detail).into());
        }
        // Decided while it is still only confirmed: once it is out, its cars are exempt from their maintenance.
        let keeps_cars = draft.is_fixed(booking);
        draft.put_booking(
            Booking { period, needs: draft.still_ahead(period), ..Booking::clone(booking) },
            Cause::Amended,
        );
        draft.grip(booking.number, Grip { keeps_cars, prevails: false });
        draft.decide(Force::No)?.accepted(draft)?;
        cars_were_back(draft, &draft.latest(booking))?;
    }
    let out = Booking { status: Status::Active, picked_up_at: Some(at), ..Booking::clone(&draft.latest(booking)) };
    Ok(draft.put_booking(out, Cause::PickedUp))
}

/// The engine decides only what is still ahead, so an early pickup that is recorded afterwards is held to the history.
fn cars_were_back(fleet: &Fleet, booking: &Booking) -> Result<()> {
    let left = booking.period.start;
    if left < fleet.now() - KEEP_COMPLETED_MINUTES {
        let days = KEEP_COMPLETED_MINUTES / (24 * 60);
        return Err(Error::invalid("/at", format!("is before the booking's start, and over {days} days ago")));
    }
    for &car in &booking.cars {
        let completed = fleet.track(car).bookings.iter().filter(|other| other.status == Status::Completed);
        if let Some(back) = completed.map(|other| other.needs.end).filter(|&back| back > left).max() {
            let (car, back) = (quoted(&fleet.catalog.vehicle(car).id), fleet.catalog.zone.show_minute(back).0);
            return Err(Error::invalid("/at", format!("is before {car} came back from another booking, at {back}")));
        }
    }
    Ok(())
}

fn returned(fleet: &Fleet, booking: Booking, at: Timestamp) -> Result<Booking> {
    let (back, left) = (minute_of(at), booking.picked_up_at.map_or(booking.period.start, minute_of));
    if back < left {
        return Err(Error::invalid(
            "/at",
            format!("is before the pickup, at {}", fleet.catalog.zone.show_minute(left).0),
        ));
    }
    Ok(Booking {
        status: Status::Completed,
        // A period is never empty, but the cars are free from the very minute.
        period: Period::new(booking.period.start, back.max(booking.period.start + 1)),
        needs: Period::new(booking.needs.start.min(back), back),
        returned_at: Some(at),
        ..booking
    })
}
