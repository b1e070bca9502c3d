//! A booking's life, as one table. Callers, imports, decisions and the clock all change a booking by one of its actions.

use fleetfit_store::{Booking, Settings, TakenStep, minute_of, timestamp_of};
use fleetfit_units::{Cars, Minute, Period};
use fleetfit_wire::Status::{self, Active, Cancelled, Completed, Confirmed, Displaced, Expired, Held};
use fleetfit_wire::{Step, limits};
use jiff::{SignedDuration, Timestamp};

use crate::zone::Zone;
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
    /// Records a pickup after the booking's end had completed it.
    PickUpLate,
    /// Gives one car back, and goes on with another.
    Swap,
    /// Gives some cars back, and goes on with the rest.
    ReturnSome,
    Return,
    /// Puts right when a pickup or a return happened.
    Correct,
    Cancel,
    UndoPickup,
    UndoReturn,
    /// It comes back held or confirmed, and wants the cars that it had.
    UndoCancel,
    /// It is not picked up in time.
    NoShow,
    /// It is not back by its end, or is still not back.
    RunLate,
    /// Its end passes, and no pickup was recorded.
    Complete,
    /// After that, a file says that it was cancelled, or that it ends later.
    CancelLate,
    Reopen,
    Expire,
    /// It gets other cars.
    Move,
    Displace,
    Restore,
    /// Changes nothing, but tells of one of its cars' new id.
    RenameCar,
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
    /// The status that it had before it was displaced or cancelled.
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
            //                       allowed from                           leads to       changes      edit   event
            Self::Book       => rule(&[],                                   Same,          nothing,     false, "booking.created"),
            Self::Amend      => rule(&[Held, Confirmed, Active, Displaced], Same,          nothing,     true,  "booking.amended"),
            Self::Rebook     => rule(&[Displaced],                          Former,        from_now_on, true,  "booking.amended"),
            Self::Confirm    => rule(&[Held],                               To(Confirmed), end_hold,    true,  "booking.confirmed"),
            Self::PickUp     => rule(&[Confirmed],                          To(Active),    nothing,     true,  "booking.picked_up"),
            Self::PickUpLate => rule(&[Completed],                          To(Active),    go_out,      true,  "booking.picked_up"),
            Self::Swap       => rule(&[Active],                             Same,          nothing,     true,  "booking.swapped"),
            Self::ReturnSome => rule(&[Active],                             Same,          nothing,     true,  "booking.partly_returned"),
            Self::Return     => rule(&[Active],                             To(Completed), nothing,     true,  "booking.returned"),
            Self::Correct    => rule(&[Active, Completed],                  Same,          nothing,     true,  "booking.corrected"),
            Self::Cancel     => rule(&[Held, Confirmed, Displaced],         To(Cancelled), call_off,    true,  "booking.cancelled"),
            Self::UndoPickup => rule(&[Active],                             To(Confirmed), undo_pickup, true,  "booking.pickup_undone"),
            Self::UndoReturn => rule(&[Active, Completed],                  To(Active),    undo_return, true,  "booking.return_undone"),
            Self::UndoCancel => rule(&[Cancelled],                          Former,        undo_cancel, true,  "booking.cancel_undone"),
            Self::NoShow     => rule(&[Confirmed],                          To(Cancelled), give_up,     true,  "booking.cancelled"),
            Self::RunLate    => rule(&[Active],                             Same,          stay_out,    false, "booking.overdue"),
            Self::Complete   => rule(&[Confirmed],                          To(Completed), nothing,     true,  "booking.completed"),
            Self::CancelLate => rule(&[Completed],                          To(Cancelled), call_off,    true,  "booking.cancelled"),
            Self::Reopen     => rule(&[Completed],                          To(Confirmed), nothing,     true,  "booking.amended"),
            Self::Expire     => rule(&[Held, Displaced],                    To(Expired),   free_cars,   true,  "booking.expired"),
            Self::Move       => rule(&[Held, Confirmed],                    Same,          from_now_on, false, "booking.moved"),
            Self::Displace   => rule(&[Held, Confirmed],                    To(Displaced), nothing,     true,  "booking.displaced"),
            Self::Restore    => rule(&[Displaced],                          Former,        from_now_on, true,  "booking.restored"),
            Self::RenameCar  => rule(&[Held, Confirmed, Active, Completed], Same,          nothing,     false, "booking.vehicle_renamed"),
        }
    }

    pub fn event(self) -> &'static str {
        self.rule().event
    }

    pub fn is_allowed_for(self, booking: &Booking) -> Result<()> {
        if self.rule().allowed_from.contains(&booking.status) {
            return Ok(());
        }
        let done = match self {
            Self::UndoPickup | Self::UndoReturn | Self::UndoCancel => "taken back".into(),
            _ => self.event().trim_start_matches("booking.").replace('_', " "),
        };
        let instead = match (self, booking.status) {
            (Self::Swap, Held | Confirmed | Displaced) => " Amend its vehicles instead.",
            (Self::PickUp, Held) => " Confirm it first.",
            (Self::Return | Self::Correct, Confirmed) => " Record its pickup first.",
            (Self::Cancel, Active) => " Return it, or undo its pickup first.",
            (Self::PickUp | Self::Confirm, Displaced) => " Amend it so that it gets cars first.",
            (_, Completed) if booking.returned_at.is_some() => " If it is not back, undo its return.",
            (_, Cancelled) => " If that is a mistake, undo its cancellation.",
            (_, Expired) => " Book it again.",
            _ => "",
        };
        Err(Error::WrongStatus(format!("The booking is {}, so it cannot be {done}.{instead}", booking.status.name())))
    }

    /// The action that takes a step back.
    pub fn undoing(step: Step) -> Self {
        match step {
            Step::Pickup => Self::UndoPickup,
            Step::Return => Self::UndoReturn,
            Step::Cancel => Self::UndoCancel,
        }
    }

    /// The booking after this action. It comes with whatever else is to change, and with its old status.
    pub fn apply(self, mut booking: Booking, now: Minute) -> Result<Booking> {
        self.is_allowed_for(&booking)?;
        let rule = self.rule();
        (rule.changes)(&mut booking, now);
        booking.status = match rule.leads_to {
            Next::Same => booking.status,
            Next::To(status) => status,
            Next::Former if booking.expires_at.is_some() => Held,
            Next::Former => Confirmed,
        };
        booking.revision += u32::from(rule.is_an_edit);
        Ok(booking)
    }

    /// Notes on a booking what is needed to undo this action, and from when its customer is expected.
    pub fn leave_trail(self, before: &Booking, after: &mut Booking, clock: Timestamp, settings: &Settings) {
        let step = match self {
            Self::PickUp | Self::PickUpLate => Some(Step::Pickup),
            Self::Return | Self::ReturnSome => Some(Step::Return),
            Self::Cancel | Self::NoShow => Some(Step::Cancel),
            _ => None,
        };
        let is_other_trip = (before.period.end, before.return_branch) != (after.period.end, after.return_branch);
        let is_newly_expected = after.status == Confirmed
            && after.period.start <= minute_of(clock)
            && (before.status, before.period.start) != (Confirmed, after.period.start);
        if let Some(step) = step {
            let cars = if before.cars == after.cars { Cars::new() } else { before.cars.clone() };
            let Booking { status, period, return_branch, expires_at, .. } = *before;
            after.edit_trail(|trail| {
                trail.steps.drain(..trail.steps.len().saturating_sub(STEPS_KEPT - 1));
                trail.steps.push(TakenStep {
                    step,
                    recorded_at: clock,
                    status,
                    period,
                    cars,
                    return_branch,
                    expires_at,
                });
                (trail.undone, trail.expected_from) = (None, None);
            });
        } else if self == Self::Swap || (self == Self::Amend && after.status == Active && is_other_trip) {
            after.edit_trail(|trail| (trail.steps, trail.undone) = (Vec::new(), None));
        } else if is_newly_expected && settings.no_show_minutes.is_some() {
            after.edit_trail(|trail| trail.expected_from = Some(clock));
        }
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

/// How many steps in a row can be undone. Only a booking whose cars come back one by one takes more than two.
const STEPS_KEPT: usize = 20;

/// The earliest time at which a step that can still be undone was recorded.
pub fn undoable_after(clock: Timestamp) -> Timestamp {
    clock - SignedDuration::from_hours(24 * i64::from(limits::UNDO_DAYS))
}

/// The step that can be undone now, if there is one.
pub fn undoable_step(booking: &Booking, clock: Timestamp) -> Option<&TakenStep> {
    booking.trail().steps.last().filter(|last| last.recorded_at > undoable_after(clock))
}

/// When a confirmed booking is cancelled unless it has been picked up, if that is before its end.
pub fn no_show_at(booking: &Booking, settings: &Settings, zone: &Zone) -> Option<Timestamp> {
    let wait = settings.no_show_minutes.filter(|_| booking.status == Confirmed)?;
    let Period { start, end } = booking.period;
    if settings.no_show_since.is_some_and(|since| booking.created_at <= since && start <= minute_of(since)) {
        return None;
    }
    let start = if zone.is_whole_days(booking.period) { zone.whole_days(zone.date_of(start), 1).end } else { start };
    let expected =
        timestamp_of(start).max(booking.created_at).max(booking.trail().expected_from.unwrap_or(Timestamp::MIN));
    Some(expected + SignedDuration::from_mins(wait.into())).filter(|&due| due < timestamp_of(end))
}

/// What the clock does next to a live booking, and when, unless it is a no-show before that.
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

fn give_up(booking: &mut Booking, now: Minute) {
    call_off(booking, now);
    booking.edit_trail(|trail| trail.cancel_reason = Some("no_show".into()));
}

/// Its cars were thought to be back, and are not.
fn go_out(booking: &mut Booking, now: Minute) {
    let until = if booking.period.end > now { booking.period.end } else { late_until(now) };
    booking.needs = Period::new(booking.needs.start.min(now), until);
    booking.returned_at = None;
}

/// Takes a step off the trail, and gives the booking the cars that it had before. An imported one may have no trail.
fn take_back(booking: &mut Booking, step: Step) -> Option<TakenStep> {
    let mut taken = None;
    booking.edit_trail(|trail| {
        taken = trail.steps.pop_if(|last| last.step == step);
        trail.undone = Some(step);
    });
    if let Some(cars) = taken.as_ref().map(|taken| &taken.cars).filter(|cars| !cars.is_empty()) {
        booking.cars.clone_from(cars);
    }
    taken
}

fn undo_pickup(booking: &mut Booking, now: Minute) {
    booking.period = take_back(booking, Step::Pickup).map_or(booking.period, |before| before.period);
    booking.cars.truncate(booking.quantity as usize);
    booking.picked_up_at = None;
    from_now_on(booking, now);
}

fn undo_return(booking: &mut Booking, now: Minute) {
    let (kept, before) = (booking.cars.len(), take_back(booking, Step::Return));
    // The cars of a return of only some were the last to become former ones.
    let returned = booking.cars.len().saturating_sub(kept);
    booking.edit_trail(|trail| trail.former.truncate(trail.former.len().saturating_sub(returned)));
    booking.quantity = booking.quantity.max(booking.cars.len() as u32);
    if booking.status == Completed {
        if let Some(before) = before {
            booking.period.end = before.period.end.max(booking.period.start + 1);
            booking.return_branch = before.return_branch;
        }
        go_out(booking, now);
    }
}

fn undo_cancel(booking: &mut Booking, now: Minute) {
    booking.expires_at = take_back(booking, Step::Cancel).and_then(|before| before.expires_at);
    booking.cars.truncate(booking.quantity as usize);
    booking.edit_trail(|trail| trail.cancel_reason = None);
    from_now_on(booking, now);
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
