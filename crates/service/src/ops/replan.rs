//! Lowering the plan's cost. The search runs on a snapshot, and what still fits of its result is then carried over.

use std::time::{Duration, Instant};

use fleetfit_engine::{self as engine, Budget};
use fleetfit_units::{BookingId, Cars};
use fleetfit_wire::{Reassignment, Replan, Replanned};

use crate::draft::{Decided, Draft};
use crate::fleet::Fleet;
use crate::solvers::Queue;
use crate::{Call, Error, Result, Service, input};

const USUAL_BUDGET: Duration = Duration::from_secs(15);
const REASSIGNMENTS_SHOWN: usize = 1_000;

impl Service {
    pub async fn replan(&self, call: Call, replan: Replan) -> Result<Replanned> {
        let deadline = Instant::now() + input::budget(replan.budget_ms, USUAL_BUDGET)?;
        let fleet = self.read(&call, |fleet| Ok(fleet.clone())).await?;
        let last_event = fleet.head.last_event;
        let search = move |budget: &Budget| {
            engine::replan(&fleet.plan, |id, _| upgrade_cost(&fleet, id), &budget.with_time_to_answer())
        };
        let found = self.solve(Queue::Long, deadline, search).await?;

        let carried = match found {
            Some(found) => Some(
                self.with_snapshot(&call, |fleet| Ok(Moves::of(found, last_event, fleet, self.context.seed()))).await?,
            ),
            None => None,
        };

        // Even with nothing found, since a retry is answered by the writer.
        self.write_or_try(&call, self.context.decision_budget, replan.dry_run, move |draft| {
            let carried = carried.as_ref().ok_or_else(Decided::out_of_time)?;
            if let Some(replanned) = carried.make(draft)? {
                return Ok(replanned);
            }
            // Something has just taken a car that the moves need, so the fleet must wait while they are carried over again.
            let seed = draft.seed();
            let again = Moves::of(carried.found.clone(), last_event, Fleet::clone(draft), seed);
            Ok(again.make(draft)?.ok_or_else(|| Error::Internal("a replan's moves do not fit".into()))?)
        })
        .await
    }
}

/// What a search found, and those of its moves that fit a later snapshot.
struct Moves {
    found: engine::Replanned,
    fitting: engine::Replanned,
    snapshot: Fleet,
}

impl Moves {
    /// `last_event` is that of the fleet that was searched.
    fn of(found: engine::Replanned, last_event: u64, snapshot: Fleet, seed: u64) -> Self {
        let mut fitting = found.carry_over(&snapshot.plan, |id, _| upgrade_cost(&snapshot, id), seed);
        // A solver's own proof holds only for the bookings that it saw. Prices prove a bound for any.
        if snapshot.head.last_event == last_event {
            fitting.lower_bound = fitting.lower_bound.max(found.lower_bound);
        }
        // To the engine a fixed transfer is an outage, which costs nothing.
        let fixed: u64 = snapshot.transfers().filter(|transfer| !transfer.done).map(|transfer| transfer.cost).sum();
        for cost in [&mut fitting.cost_before, &mut fitting.cost_after, &mut fitting.lower_bound] {
            *cost = cost.saturating_add(fixed);
        }
        Self { found, fitting, snapshot }
    }

    /// `None`, with nothing changed, if a change since the snapshot is in their way.
    fn make(&self, draft: &mut Draft) -> Result<Option<Replanned>> {
        let Self { fitting, snapshot, .. } = self;
        let is_as_it_was = |(id, _): &(BookingId, Cars)| {
            draft.booking(*id).is_some_and(|booking| Some(booking) == snapshot.booking(*id) && !draft.is_fixed(booking))
        };
        // A failover may have lost some.
        let has_the_cars = draft.catalog.vehicles().all().len() >= snapshot.catalog.vehicles().all().len();
        if !has_the_cars || !fitting.moves.iter().all(is_as_it_was) {
            return Ok(None);
        }
        let reassignment = |(id, cars): &(BookingId, Cars)| {
            let (booking, catalog) = (snapshot.booking(*id)?, &snapshot.catalog);
            let (from, to) = (catalog.show_cars(&booking.cars), catalog.show_cars(cars));
            Some(Reassignment { booking: booking.id.to_string(), from, to })
        };
        Ok(draft.assign_if_it_fits(fitting.moves.clone())?.map(|moves| Replanned {
            cost_before: fitting.cost_before,
            cost_after: fitting.cost_after,
            lower_bound: fitting.lower_bound,
            reassignments: fitting.moves.iter().filter_map(reassignment).take(REASSIGNMENTS_SHOWN).collect(),
            moves,
        }))
    }
}

/// What it costs to give one of the booking's cars the next model on its list.
fn upgrade_cost(fleet: &Fleet, id: BookingId) -> u64 {
    let days = fleet.booking(id).map_or(0, |booking| fleet.catalog.zone.days(booking.period).len());
    days as u64 * u64::from(fleet.catalog.settings.upgrade_cost_per_day)
}
