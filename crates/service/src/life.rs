//! A booking's life, as one table. Callers, imports, decisions and the clock all change a booking by one of its actions.

use fleetfit_store::{Booking, timestamp_of};
use fleetfit_units::{Cars, Minute, Period};
use fleetfit_wire::Status::{self, Active, Cancelled, Completed, Confirmed, Displaced, Expired, Held};
use jiff::Timestamp;

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Makes the record, so it is allowed from no status.
    Book,
    Amend,
    /// Amends a displaced booking, and asks for cars again.
    Rebook,
    Confirm,
    PickUp,
    Return,
    Cancel,
    /// It is not back by its end, or is still not back.
    RunLate,
    /// Its end passes, and no pickup was recorded.
    Complete,
    Expire,
    /// It gets other cars.
    Move,
    Displace,
    Restore,
}

struct Rule {
    allowed_from: &'static [Status],
    leads_to: Next,
    /// What it does besides the edit that came with it.
    changes: fn(&mut Booking, Minute),
    /// Whether it raises the revision, and so fails an `If-Match`.
    is_an_edit: bool,
    event: &'static str,
}

enum Next {
    Same,
    To(Status),
    /// The status that it had before it was displaced.
    Former,
}

impl Action {
    #[rustfmt::skip]
    fn rule(self) -> Rule {
        use Next::{Former, Same, To};
        let rule = |allowed_from, leads_to, changes, is_an_edit, event| {
            Rule { allowed_from, leads_to, changes, is_an_edit, event }
        };
        match self {
            //                     allowed from                           leads to       changes      edit   event
            Self::Book     => rule(&[],                                   Same,          nothing,     false, "booking.created"),
            Self::Amend    => rule(&[Held, Confirmed, Active, Displaced], Same,          nothing,     true,  "booking.amended"),
            Self::Rebook   => rule(&[Displaced],                          Former,        from_now_on, true,  "booking.amended"),
            Self::Confirm  => rule(&[Held],                               To(Confirmed), end_hold,    true,  "booking.confirmed"),
            Self::PickUp   => rule(&[Confirmed],                          To(Active),    nothing,     true,  "booking.picked_up"),
            Self::Return   => rule(&[Active],                             To(Completed), nothing,     true,  "booking.returned"),
            Self::Cancel   => rule(&[Held, Confirmed, Displaced],         To(Cancelled), call_off,    true,  "booking.cancelled"),
            Self::RunLate  => rule(&[Active],                             Same,          stay_out,    false, "booking.overdue"),
            Self::Complete => rule(&[Confirmed],                          To(Completed), nothing,     true,  "booking.completed"),
            Self::Expire   => rule(&[Held, Displaced],                    To(Expired),   free_cars,   true,  "booking.expired"),
            Self::Move     => rule(&[Held, Confirmed],                    Same,          from_now_on, false, "booking.moved"),
            Self::Displace => rule(&[Held, Confirmed],                    To(Displaced), nothing,     true,  "booking.displaced"),
            Self::Restore  => rule(&[Displaced],                          Former,        from_now_on, true,  "booking.restored"),
        }
    }

    pub fn event(self) -> &'static str {
        self.rule().event
    }

    pub fn is_allowed_for(self, booking: &Booking) -> Result<()> {
        if self.rule().allowed_from.contains(&booking.status) {
            return Ok(());
        }
        let done = self.event().trim_start_matches("booking.").replace('_', " ");
        Err(Error::WrongStatus(format!("The booking is {}, so it cannot be {done}.", booking.status.name())))
    }

    /// The booking after this action. It comes with whatever else is to change, and with its old status.
    pub fn apply(self, mut booking: Booking, now: Minute) -> Result<Booking> {
        self.is_allowed_for(&booking)?;
        let rule = self.rule();
        booking.status = match rule.leads_to {
            Next::Same => booking.status,
            Next::To(status) => status,
            Next::Former if booking.expires_at.is_some() => Held,
            Next::Former => Confirmed,
        };
        (rule.changes)(&mut booking, now);
        booking.revision += u32::from(rule.is_an_edit);
        Ok(booking)
    }

    /// Whether a caller who asks for this is only saying it twice, which is harmless.
    pub fn is_done_for(self, booking: &Booking) -> bool {
        match (self, self.rule().leads_to) {
            (Self::Confirm, _) => booking.status.is_live() && booking.expires_at.is_none(),
            (_, Next::To(status)) => booking.status == status,
            _ => false,
        }
    }
}

/// What the clock does next to a live booking, and when.
pub fn due(booking: &Booking) -> Option<(Timestamp, Action)> {
    let end = timestamp_of(booking.period.end);
    match booking.status {
        Held | Displaced => Some((booking.expires_at.map_or(end, |expiry| expiry.min(end)), Action::Expire)),
        Confirmed => Some((end, Action::Complete)),
        Active if booking.is_overdue() => Some((timestamp_of(booking.needs.end - LATE_MINUTES), Action::RunLate)),
        Active => Some((end, Action::RunLate)),
        Completed | Cancelled | Expired => None,
    }
}

/// An overdue booking's cars count as out for at least this much longer.
const LATE_MINUTES: i32 = 15;
/// And for up to this much more, so that its record need not be written every minute.
const LATE_STEP_MINUTES: i32 = 5;

/// Until when the cars of a booking that is overdue now count as out.
fn late_until(now: Minute) -> Minute {
    Minute(((now.0 + LATE_MINUTES).div_euclid(LATE_STEP_MINUTES) + 1) * LATE_STEP_MINUTES)
}

/// The first minute at which an overdue booking's cars count as out beyond `limit`.
pub fn when_late_beyond(limit: Minute) -> Minute {
    Minute(limit.0.div_euclid(LATE_STEP_MINUTES) * LATE_STEP_MINUTES - LATE_MINUTES)
}

fn nothing(_: &mut Booking, _: Minute) {}

/// Its new cars were with others until now.
fn from_now_on(booking: &mut Booking, now: Minute) {
    booking.needs = Period::new(booking.period.start.max(now).min(booking.period.end), booking.period.end);
}

fn stay_out(booking: &mut Booking, now: Minute) {
    booking.needs.end = late_until(now);
}

fn end_hold(booking: &mut Booking, _: Minute) {
    booking.expires_at = None;
}

fn free_cars(booking: &mut Booking, _: Minute) {
    booking.cars = Cars::new();
}

fn call_off(booking: &mut Booking, now: Minute) {
    end_hold(booking, now);
    free_cars(booking, now);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_late_car_passes_a_limit_at_the_minute_foretold() {
        for limit in (-20..20).map(Minute) {
            let moment = when_late_beyond(limit);
            assert!(late_until(moment - 1) <= limit && limit < late_until(moment), "{limit:?}");
        }
    }
}
