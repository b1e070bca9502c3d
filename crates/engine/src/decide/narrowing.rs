//! Makes a reason short enough to read aloud.

use fleetfit_units::{Minute, Period};

use crate::budget::Budget;
use crate::plan::{Edges, Proposal, Stretch};
use crate::verdict::Reason;

/// With times of day there are thousands of moments, and a clerk reads out days.
const MOST_CUTS: usize = 32;

/// Drops the ends of the reason's period in which none of its bookings needs a car.
pub(super) fn trim(proposal: &Proposal<'_>, reason: &mut Reason) {
    let wanted = proposal.wanted.iter().filter(|(id, _)| reason.bookings.binary_search(id).is_ok());
    let planned = reason.bookings.iter().filter_map(|&id| proposal.plan.booking(id));
    let periods = wanted.map(|(_, booking)| booking).chain(planned).map(|booking| booking.period);
    reason.period = periods.reduce(Period::hull).map_or(reason.period, |needed| needed.clip(reason.period));
}

/// Moves the start of the reason's period as late, and then its end as early, as bisection finds that `refute` still
/// succeeds. Whatever is returned has been proved, so `refute` may give up whenever it likes.
pub(super) fn narrow(
    proposal: &Proposal<'_>,
    mut reason: Reason,
    budget: &Budget,
    mut refute: impl FnMut(&Stretch<'_>) -> Option<Reason>,
) -> Reason {
    let moments = Stretch::around_waiting(proposal, reason.period, Edges::Clipped).moments();
    let sides: [fn(Period, Minute) -> Period; 2] =
        [|period, start| Period { start, ..period }, |period, end| Period { end, ..period }];
    for (side, shorten) in sides.into_iter().enumerate() {
        let inside = |&moment: &Minute| reason.period.start < moment && moment < reason.period.end;
        let mut cuts: Vec<_> = moments.iter().copied().filter(inside).collect();
        if side == 1 {
            cuts.reverse();
        }
        let cuts: Vec<_> = cuts.iter().copied().step_by(cuts.len() / MOST_CUTS + 1).collect();
        let mut untried = &cuts[..];
        while let (milder, [cut, bolder @ ..]) = untried.split_at(untried.len() / 2)
            && !budget.is_spent()
        {
            match refute(&Stretch::around_waiting(proposal, shorten(reason.period, *cut), Edges::Clipped).trimmed()) {
                Some(narrower) => (reason, untried) = (narrower, bolder),
                None => untried = milder,
            }
        }
    }
    reason
}
