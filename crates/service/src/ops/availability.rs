//! How many cars of each model one more booking can get.

use std::time::{Duration, Instant};

use fleetfit_engine::{Bookable, Booking, Budget, bookable};
use fleetfit_wire::{Availability, AvailabilityQuery, ModelAvailability};

use crate::input::{self, Faults, period, request};
use crate::solvers::Queue;
use crate::{Call, Result, Service};

const USUAL_BUDGET: Duration = Duration::from_millis(200);

impl Service {
    pub async fn availability(&self, call: Call, query: AvailabilityQuery) -> Result<Availability> {
        let budget = input::budget(query.budget_ms, USUAL_BUDGET)?;
        let deadline = Instant::now() + budget;
        let counted = self.with_snapshot(&call, |fleet| {
            let (catalog, mut faults) = (&fleet.catalog, Faults::default());
            let period = faults.note(period::read_bookable(&catalog.zone, query.period(), fleet.now()))?;
            let models = faults.note(match &query.models[..] {
                [] => Ok(catalog.models().collect()),
                names => request::models(catalog, names),
            })?;
            let (Some(period), Some(models)) = (period, models) else { return Err(faults.take()) };

            let (supply, padded) = (fleet.split_supply(&models, period), fleet.padded(period));
            let request = Booking::new(padded, models[..].into(), 1);
            let counts = bookable(&fleet.plan, &request, None, &Budget::unlimited(0).spent());
            let is_open = !budget.is_zero() && !counts.iter().all(|count| count.is_exact());
            let rows = catalog.show_models(&models).into_iter().zip(counts).map(row).collect();
            let answer = Availability { models: rows, supply };
            Ok((answer, is_open.then_some((fleet.plan, request))))
        });
        let (mut answer, question) = counted.await?;
        let Some((plan, request)) = question else { return Ok(answer) };
        let search = move |budget: &Budget| bookable(&plan, &request, None, &budget.with_time_to_answer());
        if let Some(counts) = self.solve(Queue::Questions(call.fleet), deadline, search).await? {
            answer.models = answer.models.into_iter().map(|row| row.model).zip(counts).map(row).collect();
        }
        Ok(answer)
    }
}

fn row((model, count): (String, Bookable)) -> ModelAvailability {
    ModelAvailability { model, bookable: count.shown, at_most: count.at_most }
}
