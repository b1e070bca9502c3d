//! How many cars of each model one more booking can get.

use std::time::Instant;

use fleetfit_engine::{self as engine, Bookable, Budget, Trip, bookable};
use fleetfit_wire::{Availability, AvailabilityQuery, ModelAvailability};

use crate::input::{Faults, period, request};
use crate::service::{search_budget, search_queue};
use crate::{Call, Result, Service};

impl Service {
    pub async fn availability(&self, call: Call, query: AvailabilityQuery) -> Result<Availability> {
        let budget = search_budget(&call.caller, query.budget_ms)?;
        let deadline = Instant::now() + budget;
        let counted = self.with_snapshot_after_changes(&call, |fleet| {
            let (catalog, mut faults) = (&fleet.catalog, Faults::default());
            let period = faults.note(period::read_bookable(&catalog.zone, query.period(), fleet.now()))?;
            let models = faults.note(request::models_or_all(catalog, &query.models))?;
            let (pickup, back) = (query.pickup_branch.as_deref(), query.return_branch.as_deref());
            let branches = faults.note(request::branches(catalog, pickup, back))?;
            let (Some(period), Some(models), Some((pickup, back))) = (period, models, branches) else {
                return Err(faults.take());
            };
            request::expect_way(catalog, pickup, back)?;
            let cost_limit = request::cost_limit(catalog, query.max_transfer_cost, &call.caller)?.map(|it| it as i64);

            let (supply, names) = (fleet.split_supply(&models, period), catalog.show_models(&models));
            let Trip { period, pickup, dropoff } = fleet.trip_for_engine(period, pickup, back);
            let (plan, wanted) =
                (fleet.plan, engine::Booking { pickup, dropoff, ..engine::Booking::new(period, models, 1) });
            let count = move |budget: &Budget| bookable(&plan, &wanted, cost_limit, budget);
            let counts = count(&Budget::unlimited(0).spent());
            let is_open = !budget.is_zero() && !counts.iter().all(|count| count.is_exact());
            Ok((
                Availability { models: names.into_iter().zip(counts).map(row).collect(), supply },
                is_open.then_some(count),
            ))
        });
        let (mut answer, question) = counted.await?;
        let Some(count) = question else { return Ok(answer) };
        let search = move |budget: &Budget| count(&budget.with_time_to_answer());
        if let Some(counts) = self.solve(search_queue(&call), deadline, search).await? {
            answer.models = answer.models.into_iter().map(|row| row.model).zip(counts).map(row).collect();
        }
        Ok(answer)
    }
}

fn row((model, count): (String, Bookable)) -> ModelAvailability {
    ModelAvailability { model, bookable: count.shown, at_most: count.at_most }
}
