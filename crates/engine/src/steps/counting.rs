//! Refusals that take only counting: too few cars at one moment, or too few that stay free for a whole period.

use std::collections::BTreeMap;

use fleetfit_units::{Minute, Period};

use crate::excerpt::{Demand, Excerpt};
use crate::flow::short_models;
use crate::model_set::ModelSet;
use crate::{Budget, Reason, ReasonKind};

/// The budget ran out before every moment was counted.
pub(super) struct Unfinished;

/// The first moment at which some set of models is short of cars.
pub(super) fn shortage(excerpt: &Excerpt<'_>, budget: &Budget) -> Result<Option<Reason>, Unfinished> {
    let mut census = Census::new(excerpt);
    let mut events = events(excerpt);
    events.sort_unstable_by_key(|event| event.at);
    for simultaneous in events.chunk_by(|a, b| a.at == b.at) {
        simultaneous.iter().for_each(|event| census.record(event, excerpt));
        // A shortage begins only where demand rises or supply falls.
        let is_tighter = simultaneous.iter().any(|event| event.starts == matches!(event.of, Subject::Demand(_)));
        if is_tighter && !census.idle_cars_suffice() {
            if budget.is_spent() {
                return Err(Unfinished);
            }
            if let Some(models) = census.short_models() {
                return Ok(Some(describe(excerpt, simultaneous[0].at, &models)));
            }
        }
    }
    Ok(None)
}

/// Equation 12's bound on the cars that span a request, for sets of models: bookings that all last the whole excerpt
/// each need a car that is free throughout.
pub(super) fn too_few_spanning(excerpt: &Excerpt<'_>) -> Option<Reason> {
    let mut supply = vec![0; model_count(excerpt)];
    for window in excerpt.windows.iter().filter(|window| window.period == excerpt.period) {
        supply[window.model.index()] += 1;
    }
    let spanning: Vec<_> = excerpt.demands.iter().filter(|demand| demand.period == excerpt.period).collect();
    let demands: Vec<_> = spanning.iter().map(|demand| (&demand.claim.models, u64::from(demand.count))).collect();
    let short = short_models(&supply, &demands)?;
    Some(excerpt.no_same_car(spanning.iter().map(|demand| demand.claim).filter(|claim| claim.models.is_subset(&short))))
}

struct Event {
    at: Minute,
    starts: bool,
    of: Subject,
}

#[derive(Clone, Copy)]
enum Subject {
    Window(u32),
    Demand(u32),
}

fn events(excerpt: &Excerpt<'_>) -> Vec<Event> {
    let windows = excerpt.windows.iter().zip(0..).map(|(window, index)| (window.period, Subject::Window(index)));
    let demands = excerpt.demands.iter().zip(0..).map(|(demand, index)| (demand.period, Subject::Demand(index)));
    let both_ends = |(period, of): (Period, _)| {
        [Event { at: period.start, starts: true, of }, Event { at: period.end, starts: false, of }]
    };
    windows.chain(demands).flat_map(both_ends).filter(|event| event.at < excerpt.period.end).collect()
}

/// Supply and demand at one moment.
struct Census<'a> {
    /// By model.
    supply: Vec<i64>,
    idle: Vec<i64>,
    demand: BTreeMap<&'a ModelSet, i64>,
    waiting: BTreeMap<&'a ModelSet, i64>,
}

impl<'a> Census<'a> {
    fn new(excerpt: &Excerpt<'_>) -> Self {
        let zeros = vec![0; model_count(excerpt)];
        Self { supply: zeros.clone(), idle: zeros, demand: BTreeMap::new(), waiting: BTreeMap::new() }
    }

    fn record(&mut self, event: &Event, excerpt: &Excerpt<'a>) {
        let sign = if event.starts { 1 } else { -1 };
        match event.of {
            Subject::Window(index) => {
                let model = excerpt.windows[index as usize].model.index();
                self.supply[model] += sign;
                self.idle[model] += sign;
            }
            Subject::Demand(index) => {
                let Demand { claim, count, window, .. } = excerpt.demands[index as usize];
                add(&mut self.demand, &claim.models, sign * i64::from(count));
                match window {
                    Some(window) => self.idle[excerpt.windows[window].model.index()] -= sign,
                    None => add(&mut self.waiting, &claim.models, sign * i64::from(count)),
                }
            }
        }
    }

    /// The usual case, which needs no flow.
    fn idle_cars_suffice(&self) -> bool {
        let mut idle = self.idle.clone();
        self.waiting.iter().all(|(models, &count)| {
            let mut missing = count;
            for model in models.iter() {
                let Some(cars) = idle.get_mut(model.index()).filter(|_| missing > 0) else { break };
                let taken = missing.min(*cars);
                (missing, *cars) = (missing - taken, *cars - taken);
            }
            missing == 0
        })
    }

    fn short_models(&self) -> Option<ModelSet> {
        let supply: Vec<_> = self.supply.iter().map(|cars| cars.unsigned_abs()).collect();
        let demands: Vec<_> = self.demand.iter().map(|(&models, count)| (models, count.unsigned_abs())).collect();
        short_models(&supply, &demands)
    }
}

fn add<'a>(counts: &mut BTreeMap<&'a ModelSet, i64>, models: &'a ModelSet, change: i64) {
    let count = counts.entry(models).or_default();
    *count += change;
    if *count == 0 {
        counts.remove(models);
    }
}

fn model_count(excerpt: &Excerpt<'_>) -> usize {
    excerpt.windows.iter().map(|window| window.model.index() + 1).max().unwrap_or(0)
}

/// A car with a fixed booking is in service, and that booking needs it.
fn describe(excerpt: &Excerpt<'_>, moment: Minute, models: &ModelSet) -> Reason {
    let fixed = excerpt.fixed.iter().filter(|(_, model, period)| models.contains(*model) && period.contains(moment));
    let mut bookings: Vec<_> = fixed.map(|(id, ..)| *id).collect();
    let open = excerpt.windows.iter().filter(|window| models.contains(window.model) && window.period.contains(moment));
    let (mut needed, available) = (bookings.len() as u64, (bookings.len() + open.count()) as u64);
    for demand in excerpt.demands.iter().filter(|d| d.period.contains(moment) && d.claim.models.is_subset(models)) {
        needed += u64::from(demand.count);
        bookings.push(demand.claim.booking);
    }
    Reason::new(ReasonKind::Shortage { needed, available }, Period::new(moment, moment + 1), models.iter(), bookings)
}
