//! How many cars of each model one more booking can get.

use std::time::{Duration, Instant};

use fleetfit_engine::{Bookable, Budget, bookable};
use fleetfit_wire::{Availability, AvailabilityQuery, ModelAvailability};

use crate::input::{self, Faults, period, request};
use crate::solvers::{Lane, blocking};
use crate::writer::Weight;
use crate::{Call, Result, Service};

const USUAL_BUDGET: Duration = Duration::from_millis(200);
/// Counting reads every car once. With more than this it takes a while.
const LIGHT_CARS: usize = 2_000;

impl Service {
    pub async fn availability(&self, call: Call, query: AvailabilityQuery) -> Result<Availability> {
        let budget = input::budget(query.budget_ms, USUAL_BUDGET)?;
        let deadline = Instant::now() + budget;
        let counted = self.read(&call, Weight::Light, move |fleet| {
            let (catalog, mut faults) = (&fleet.catalog, Faults::default());
            let period = faults.note(period::read_bookable(&catalog.zone, query.period(), fleet.now()))?;
            let models = faults.note(match &query.models[..] {
                [] => Ok(catalog.models().collect()),
                names => request::models(catalog, names),
            })?;
            let (Some(period), Some(models)) = (period, models) else { return Err(faults.take()) };

            let padded = fleet.padded(period);
            let count = || bookable(&fleet.plan, &models, padded, &Budget::unlimited(0).spent());
            let counts = if catalog.vehicles().len() > LIGHT_CARS { blocking(count) } else { count() };
            let is_open = !budget.is_zero() && !counts.iter().all(|count| count.is_exact());
            let rows = catalog.show_models(&models).into_iter().zip(counts).map(row).collect();
            let answer = Availability { models: rows, supply: fleet.supply(&models, period) };
            Ok((answer, is_open.then(|| (fleet.plan.clone(), models, padded))))
        });
        let (mut answer, question) = counted.await?;
        let Some((plan, models, period)) = question else { return Ok(answer) };
        let search = move |budget: &Budget| bookable(&plan, &models, period, &budget.with_time_to_answer());
        if let Some(counts) = self.solve(Lane::Questions(call.fleet), deadline, search).await? {
            answer.models = answer.models.into_iter().map(|row| row.model).zip(counts).map(row).collect();
        }
        Ok(answer)
    }
}

fn row((model, count): (String, Bookable)) -> ModelAvailability {
    ModelAvailability { model, bookable: count.shown, at_most: count.at_most }
}
