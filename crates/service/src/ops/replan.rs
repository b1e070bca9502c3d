//! Lowering the plan's cost. The search runs on a snapshot, and what still fits of its result is then carried over.

use std::time::{Duration, Instant};

use fleetfit_engine::{self as engine, Budget, Step};
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{self as wire, Reassignment, Replan, Replanned};
use rustc_hash::FxHashMap;

use crate::draft::{Draft, Halt};
use crate::fleet::Fleet;
use crate::solvers::Lane;
use crate::writer::Weight;
use crate::{Call, Error, Result, Service, input};

const USUAL_BUDGET: Duration = Duration::from_secs(15);
const REASSIGNMENTS_SHOWN: usize = 1_000;

impl Service {
    pub async fn replan(&self, call: Call, replan: Replan) -> Result<Replanned> {
        let deadline = Instant::now() + input::budget(replan.budget_ms, USUAL_BUDGET)?;
        let snapshot = |fleet: &Fleet| {
            let days: FxHashMap<_, _> = fleet.plan.bookings().map(|(id, _)| (id, days_of(fleet, id))).collect();
            Ok((fleet.plan.clone(), days, fleet.head.last_event))
        };
        let (plan, days, last_event) = self.read(&call, Weight::Heavy, snapshot).await?;
        let search = move |budget: &Budget| engine::replan(&plan, |id, _| days[&id], &budget.with_time_to_answer());
        let found = self.solve(Lane::Long, deadline, search).await?;

        // Even with nothing found, since a retry is answered by the writer.
        let operation = move |draft: &mut Draft| carry_over(draft, found.as_ref().ok_or_else(undecided)?, last_event);
        if replan.dry_run {
            self.try_out(&call, self.effort(Weight::Heavy), operation).await
        } else {
            self.write(&call, self.effort(Weight::Heavy), operation).await
        }
    }
}

/// `last_event` is that of the snapshot.
fn carry_over(draft: &mut Draft, found: &engine::Replanned, last_event: u64) -> Result<Replanned, Halt> {
    let seed = draft.seed();
    let now = found.carry_over(&draft.plan, |id, _| days_of(draft, id), seed);
    // A solver's own proof holds only for the bookings that it saw. Prices prove a bound for any.
    let proved = if draft.head.last_event == last_event { found.lower_bound } else { 0 };
    let reassignment = |(id, cars): &(BookingId, Cars)| {
        let (booking, catalog) = (draft.booking(*id)?, &draft.catalog);
        let (from, to) = (catalog.show_cars(&booking.cars), catalog.show_cars(cars));
        Some(Reassignment { booking: booking.id.to_string(), from, to })
    };
    Ok(Replanned {
        cost_before: now.cost_before,
        cost_after: now.cost_after,
        lower_bound: now.lower_bound.max(proved),
        reassignments: now.moves.iter().filter_map(reassignment).take(REASSIGNMENTS_SHOWN).collect(),
        moves: draft.assign(now.moves)?,
    })
}

/// The dates that the booking touches.
fn days_of(fleet: &Fleet, id: BookingId) -> u32 {
    fleet.booking(id).map_or(0, |booking| fleet.catalog.zone.days(booking.period).len() as u32)
}

fn undecided() -> Error {
    let decided_by = Step::Budget.name().into();
    Error::Undecided(Box::new(wire::Decision { verdict: wire::Verdict::Undecided, decided_by, moved: 0, supply: None }))
}
