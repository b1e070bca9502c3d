//! Taking back a pickup, a return or a cancellation. What each makes of the record is in `life`.

use std::sync::Arc;

use fleetfit_store::{Booking, TakenStep};
use fleetfit_units::Cars;
use fleetfit_wire::{Status, Step, Undo, limits};

use super::road::put_on_the_road;
use crate::draft::{Decided, Draft, Force, Unfinished};
use crate::fleet::Fleet;
use crate::life::{self, Action};
use crate::text::quoted;
use crate::{Error, Result};

pub(super) fn undo(
    draft: &mut Draft,
    booking: &Arc<Booking>,
    given: &Undo,
) -> Result<(Arc<Booking>, Decided), Unfinished> {
    if booking.trail().undone == Some(given.step) {
        return Ok((booking.clone(), draft.decide(Force::No)?));
    }
    let (after, force) = take_step_back(draft, booking, given.step, given.force)?;
    Ok((after, draft.decide(force)?))
}

/// Makes the edits, and gives the force that deciding them may take.
pub(crate) fn take_step_back(
    draft: &mut Draft,
    booking: &Arc<Booking>,
    step: Step,
    is_forced: bool,
) -> Result<(Arc<Booking>, Force)> {
    let taken = last_step(draft, booking, step)?;
    let mut after = draft.act(Action::undoing(step), Booking::clone(booking))?;
    let is_over = after.period.end <= draft.now();
    let mut force = if is_forced { Force::For(booking.number) } else { Force::No };
    match step {
        Step::Pickup if is_over => {
            // Where its cars then count as back, they may be missed as after any return.
            after = draft.act(Action::Complete, Booking { needs: after.period, ..Booking::clone(&after) })?;
            force = Force::Yes;
        }
        Step::Pickup => draft.set_keeps_cars(booking.number, booking.pinned),
        Step::Return => {
            let was_back = |car: &_| booking.status == Status::Completed || !booking.cars.contains(car);
            let cars: Cars = after.cars.iter().copied().filter(was_back).collect();
            let last_former = booking.trail().former.last().filter(|_| booking.status == Status::Active);
            if after.cars.len() != after.quantity as usize {
                return Err(Error::WrongStatus("The booking was imported without its cars. Book it anew.".into()));
            }
            put_on_the_road(
                draft,
                &after,
                &cars,
                last_former.map_or(booking.needs.end, |it| it.period.end),
                is_forced,
            )?;
            force = is_forced.into();
        }
        Step::Cancel => {
            if is_over || after.expires_at.is_some_and(|expiry| expiry <= draft.head.clock) {
                let what = if is_over { "booking's period" } else { "hold's time" };
                return Err(Error::WrongStatus(format!("The {what} is over by now. Book it again.")));
            }
            if taken.status == Status::Displaced && !is_forced {
                after = draft.act(Action::Displace, Booking::clone(&after))?;
            }
            draft.set_keeps_cars(booking.number, booking.pinned && taken.status != Status::Displaced);
        }
    }
    if after.status.is_live() {
        expect_its_trip(draft, &after)?;
        for name in draft.catalog.show_models(&after.models) {
            draft.model(&name)?;
        }
    }
    Ok((after, force))
}

/// The step that was asked for, if it can be undone.
fn last_step<'a>(fleet: &Fleet, booking: &'a Booking, asked: Step) -> Result<&'a TakenStep> {
    let (status, step) = (booking.status.name(), asked.name());
    let detail = match (booking.trail().steps.last(), life::undoable_step(booking, fleet.head.clock)) {
        (_, Some(last)) if last.step == asked => return Ok(last),
        (_, Some(last)) => format!("The booking's last step was `{}`, so only that can be undone.", last.step.name()),
        (Some(_), None) => format!("The booking's last step was over {} days ago, and is final.", limits::UNDO_DAYS),
        (None, _) if booking.status == Status::Active => {
            format!("The booking's last step was no `{step}`. Return it, amend it or swap its cars instead.")
        }
        (None, _) => format!("The booking is {status}, and has no `{step}` on record to undo."),
    };
    Err(Error::WrongStatus(detail))
}

/// Branches and routes may go while no live booking needs them.
fn expect_its_trip(fleet: &Fleet, booking: &Booking) -> Result<()> {
    let (branches, from, to) = (&fleet.catalog.branches, booking.pickup_branch, booking.return_branch);
    if !branches.is_deleted(from) && !branches.is_deleted(to) && branches.way(from, to).is_some() {
        return Ok(());
    }
    let (from, to) = (quoted(&branches.id(from)), quoted(&branches.id(to)));
    Err(Error::WrongStatus(format!(
        "The booking goes from {from} to {to}, which the fleet no longer serves. Book it anew."
    )))
}
