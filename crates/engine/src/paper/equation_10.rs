//! Equation 10: at one moment, the requests take at most each model's cars. Time plays no part, so it is a max-flow.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{self, Break, Continue};

use fleetfit_units::{Minute, Period};

use super::max_flow::{MaxFlow, short_models};
use crate::budget::Budget;
use crate::model_set::ModelSet;
use crate::plan::{Demand, Stretch, Window};
use crate::verdict::{Reason, ReasonKind};

/// Roughly how many steps of max-flow [`spare_cars`] may take. Moments that are left out only loosen its bounds.
const MOST_WORK: usize = 400_000;

/// Breaks with the first moment at which some set of models is short of cars, or with `None` if the budget runs out.
pub(crate) fn shortage(stretch: &Stretch<'_>, budget: &Budget) -> ControlFlow<Option<Reason>> {
    Count::at_each_moment(stretch, |moment, count| match count.idle_cars_suffice() {
        true => Continue(()),
        false if budget.is_spent() => Break(None),
        false => count.short_models().map_or(Continue(()), |models| Break(Some(describe(stretch, moment, &models)))),
    })
}

/// For each set of models, the fewest cars that are left over at any one moment, or throughout. Nothing may wait.
pub(crate) fn spare_cars(stretch: &Stretch<'_>, sets: &[ModelSet]) -> Vec<u64> {
    let (mut fewest, mut work) = (vec![u64::MAX; sets.len()], 0);
    let mut lower = |count: &Count<'_>| {
        let mut served = None;
        for (models, fewest) in sets.iter().zip(&mut fewest) {
            let sum = |cars: &[u64]| models.iter().filter_map(|model| cars.get(model.index())).sum::<u64>();
            *fewest = (*fewest).min(sum(&count.supply) - count.demand.get(models).unwrap_or(&0));
            if work < MOST_WORK && sum(&count.supply) - sum(&count.in_use) < *fewest {
                work += count.supply.len() + count.demand.len();
                *fewest = served.get_or_insert_with(|| count.served()).clone().serve(models, *fewest);
            }
        }
    };
    lower(&Count::throughout(stretch));
    let _: ControlFlow<()> = Count::at_each_moment(stretch, |_, count| {
        lower(count);
        Continue(())
    });
    fewest
}

/// Supply and demand at one moment.
pub(super) struct Count<'a> {
    /// By model.
    supply: Vec<u64>,
    in_use: Vec<u64>,
    demand: BTreeMap<&'a ModelSet, u64>,
    waiting: BTreeMap<&'a ModelSet, u64>,
}

#[derive(Clone, Copy)]
enum Item<'a> {
    Window(&'a Window),
    Demand(&'a Demand<'a>),
}

impl<'a> Count<'a> {
    fn new(stretch: &Stretch<'_>) -> Self {
        let zeros = vec![0; stretch.windows.iter().map(|window| window.model.index() + 1).max().unwrap_or(0)];
        Self { supply: zeros.clone(), in_use: zeros, demand: BTreeMap::new(), waiting: BTreeMap::new() }
    }

    /// Of the windows and demands that last the whole stretch.
    pub fn throughout(stretch: &'a Stretch<'a>) -> Self {
        let mut count = Self::new(stretch);
        items(stretch).filter(|item| item.0 == stretch.period).for_each(|(_, item)| count.add(item, 1, stretch));
        count
    }

    /// Visits the moments at which demand rises or supply falls. No shortage begins at any other.
    fn at_each_moment<T>(
        stretch: &'a Stretch<'a>,
        mut visit: impl FnMut(Minute, &Self) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        let events = items(stretch).flat_map(|(period, item)| [(period.start, 1, item), (period.end, -1, item)]);
        let mut events: Vec<(_, i32, _)> = events.filter(|event| event.0 < stretch.period.end).collect();
        events.sort_unstable_by_key(|event| event.0);
        let mut count = Self::new(stretch);
        for simultaneous in events.chunk_by(|a, b| a.0 == b.0) {
            simultaneous.iter().for_each(|&(_, sign, item)| count.add(item, sign.into(), stretch));
            if simultaneous.iter().any(|&(_, sign, item)| (sign > 0) == matches!(item, Item::Demand(_))) {
                visit(simultaneous[0].0, &count)?;
            }
        }
        Continue(())
    }

    fn add(&mut self, item: Item<'a>, sign: i64, stretch: &Stretch<'_>) {
        let by_model = |cars: &mut [u64], window: &Window| {
            cars[window.model.index()] = cars[window.model.index()].wrapping_add_signed(sign);
        };
        let by_set = |cars: &mut BTreeMap<_, u64>, demand: &Demand<'a>| {
            let total = cars.entry(&demand.claim.models).or_default();
            *total = total.wrapping_add_signed(sign * i64::from(demand.count));
            if *total == 0 {
                cars.remove(&demand.claim.models);
            }
        };
        match item {
            Item::Window(window) => by_model(&mut self.supply, window),
            Item::Demand(demand) => {
                by_set(&mut self.demand, demand);
                match demand.window {
                    Some(window) => by_model(&mut self.in_use, &stretch.windows[window]),
                    None => by_set(&mut self.waiting, demand),
                }
            }
        }
    }

    /// The usual case, which needs no flow.
    fn idle_cars_suffice(&self) -> bool {
        let mut idle: Vec<_> = self.supply.iter().zip(&self.in_use).map(|(supply, in_use)| supply - in_use).collect();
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

    pub fn short_models(&self) -> Option<ModelSet> {
        short_models(&self.supply, self.demand.iter().map(|(&models, &count)| (models, count)).collect())
    }

    fn served(&self) -> MaxFlow<'a> {
        let mut flow = MaxFlow::new(&self.supply);
        for (models, &count) in &self.demand {
            flow.serve(models, count);
        }
        flow
    }
}

fn items<'a>(stretch: &'a Stretch<'a>) -> impl Iterator<Item = (Period, Item<'a>)> {
    let windows = stretch.windows.iter().map(|window| (window.period, Item::Window(window)));
    let demands = stretch.demands.iter().map(|demand| (demand.stop.period(), Item::Demand(demand)));
    windows.chain(demands)
}

/// A car with a fixed booking is in service, and that booking needs it.
fn describe(stretch: &Stretch<'_>, moment: Minute, models: &ModelSet) -> Reason {
    let fixed =
        stretch.fixed.iter().filter(|(_, model, stop)| models.contains(*model) && stop.period().contains(moment));
    let mut bookings: Vec<_> = fixed.map(|(id, ..)| *id).collect();
    let (mut needed, mut available) = (bookings.len() as u64, bookings.len() as u64);
    for (_, item) in items(stretch).filter(|(period, _)| period.contains(moment)) {
        match item {
            Item::Window(window) => available += u64::from(models.contains(window.model)),
            Item::Demand(demand) if demand.claim.models.is_subset(models) => {
                needed += u64::from(demand.count);
                bookings.push(demand.claim.booking);
            }
            Item::Demand(_) => {}
        }
    }
    Reason::new(ReasonKind::Shortage { needed, available }, Period::new(moment, moment + 1), models.iter(), bookings)
}
