//! Correcting a fleet's time zone, so that what has not begun keeps its local times.

use fleetfit_store::{Block, BlockId, Booking, Transfer};
use fleetfit_units::Period;
use fleetfit_wire::Status;

use super::maintenance::expect_possible;
use crate::draft::Draft;
use crate::life::Action;
use crate::text::quoted;
use crate::zone::Zone;
use crate::{Error, Result};

/// The draft has the new zone already. What this moves is still to be decided.
pub(super) fn keep_local_times(draft: &mut Draft, former: &Zone, force: bool) -> Result<()> {
    let (zone, now) = (draft.catalog.zone.clone(), draft.now());
    let moved = |period: Period| {
        let [start, end] = former.local_edges(period);
        Some(zone.period_showing(start, end, period.minutes())).filter(|&new| period.start > now && new != period)
    };

    let waiting = draft.live_bookings().filter(|booking| booking.status != Status::Active);
    for (booking, period) in waiting.filter_map(|it| Some((it.clone(), moved(it.period)?))).collect::<Vec<_>>() {
        if period.end <= now {
            let (id, zone) = (quoted(&booking.id), zone.name());
            return Err(Error::WrongStatus(format!(
                "Booking {id} would be over already in {zone}. Amend or cancel it first."
            )));
        }
        draft.act(Action::Amend, Booking { period, needs: draft.still_ahead(period), ..Booking::clone(&booking) })?;
        draft.set_keeps_cars(booking.number, booking.pinned);
    }

    // A transfer that would have left by now has not, so it keeps its time.
    let fixed =
        draft.transfers().filter_map(|it| Some((it.clone(), moved(it.period).filter(|new| new.start > now)?.start)));
    for (transfer, departs) in fixed.collect::<Vec<_>>() {
        let period = Period::new(departs, departs + transfer.minutes);
        draft.put_transfer(transfer.number, Some(Transfer { period, ..Transfer::clone(&transfer) }));
    }

    let blocks = draft.blocks_from(BlockId(0)).filter_map(|before| {
        Some((
            before.clone(),
            Block { period: moved(before.period)?, revision: before.revision + 1, ..Block::clone(before) },
        ))
    });
    let blocks: Vec<_> = blocks.collect();
    blocks.iter().for_each(|(_, after)| draft.put_block(after.number, Some(after.clone())));
    blocks.iter().try_for_each(|(before, after)| expect_possible(draft, Some(before), after, force))
}
