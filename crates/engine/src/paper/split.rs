//! The split of each model's supply into m_bT and m_bd′, in whole days: the right-hand sides of equation 12.

use std::collections::BTreeMap;
use std::ops::Bound::{Excluded, Unbounded};
use std::ops::Range;

use fleetfit_units::ModelId;

/// The runs of days on which each car is in service, kept so that a split costs the same for any number of cars.
#[derive(Clone, Debug, Default)]
pub struct Supply {
    models: Vec<Runs>,
}

#[derive(Clone, Debug, Default)]
struct Runs {
    /// For each day on which runs end, the days on which they start, in order.
    starts_by_end: BTreeMap<i32, Vec<i32>>,
    /// How many more cars are in service on each day than on the day before.
    steps: BTreeMap<i32, i32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    /// m_bT: the cars in service throughout the horizon.
    pub throughout: u32,
    /// m_bd′: the other cars in service, on each day of the request.
    pub partial_by_day: Vec<u32>,
    /// m_b,di,τi: of those, the cars in service on all of its days.
    pub spanning: u32,
}

impl Supply {
    /// A car is in service on these days, and on neither the day before nor the day after.
    pub fn add(&mut self, model: ModelId, run: &Range<i32>) {
        if self.models.len() <= model.index() {
            self.models.resize_with(model.index() + 1, Runs::default);
        }
        let runs = &mut self.models[model.index()];
        let starts = runs.starts_by_end.entry(run.end).or_default();
        starts.insert(starts.partition_point(|&start| start <= run.start), run.start);
        runs.step(run, 1);
    }

    /// Takes back what [`Self::add`] was told.
    pub fn remove(&mut self, model: ModelId, run: &Range<i32>) {
        let Some(runs) = self.models.get_mut(model.index()) else { return };
        let Some(starts) = runs.starts_by_end.get_mut(&run.end) else { return };
        let Ok(at) = starts.binary_search(&run.start) else { return };
        starts.remove(at);
        if starts.is_empty() {
            runs.starts_by_end.remove(&run.end);
        }
        runs.step(run, -1);
    }

    /// The first step of a booking query. It depends on no booking's cars, so it needs no decision.
    ///
    /// `horizon` is the paper's T, and must enclose `request`.
    pub fn split(&self, model: ModelId, horizon: &Range<i32>, request: &Range<i32>) -> Split {
        let none = Runs::default();
        let runs = self.models.get(model.index()).unwrap_or(&none);
        let throughout = runs.enclosing(horizon);
        // Every run ends, so the steps sum to nothing, and the later ones tell a day's count without the years before.
        let mut in_service = -runs.steps.range((Excluded(request.start), Unbounded)).map(|(_, step)| step).sum::<i32>();
        let partial_by_day = request.clone().map(|day| {
            let today = in_service as u32;
            in_service += runs.steps.get(&(day + 1)).unwrap_or(&0);
            today - throughout
        });
        Split { throughout, partial_by_day: partial_by_day.collect(), spanning: runs.enclosing(request) - throughout }
    }
}

impl Runs {
    fn step(&mut self, run: &Range<i32>, cars: i32) {
        *self.steps.entry(run.start).or_default() += cars;
        *self.steps.entry(run.end).or_default() -= cars;
    }

    fn enclosing(&self, days: &Range<i32>) -> u32 {
        let long_enough = self.starts_by_end.range(days.end..);
        long_enough.map(|(_, starts)| starts.partition_point(|&start| start <= days.start) as u32).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splits_the_cars_of_case_8_3() {
        let (model, mut supply) = (ModelId(0), Supply::default());
        // One car is always there, one leaves after day 2, one comes on day 2, and one is added and taken back.
        for run in [0..9, 0..3, 2..9, 1..5] {
            supply.add(model, &run);
        }
        supply.remove(model, &(1..5));

        let split = |request| supply.split(model, &(1..5), &request);
        assert_eq!(split(1..4), Split { throughout: 1, partial_by_day: vec![1, 2, 1], spanning: 0 });
        assert_eq!(split(2..4), Split { throughout: 1, partial_by_day: vec![2, 1], spanning: 1 });
    }
}
