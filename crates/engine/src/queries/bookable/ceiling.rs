//! What counting alone proves about the cars that one more booking can get.

use fleetfit_units::{Minute, Models, Period};
use rustc_hash::FxHashMap;

use crate::Plan;
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::flow::Flow;
use crate::model_set::ModelSet;

/// Roughly how many steps of max-flow one call may take. Moments that are left out only loosen the ceilings.
const WORK: usize = 400_000;

/// For each choice of models, the fewest cars that are left over at any one moment, or throughout the period.
pub(super) fn ceilings(plan: &Plan, choices: &[Models], period: Period) -> Vec<u32> {
    let draft = Draft::new(plan, &[]).expect("nothing is wanted, so nothing is refused");
    let excerpt = Excerpt::new(&draft, period, Edges::Clipped, choices.iter().flatten().copied());
    let choices: Vec<ModelSet> = choices.iter().map(|models| models.iter().copied().collect()).collect();
    let mut bounds = Bounds { choices: &choices, ceilings: vec![u64::from(u32::MAX); choices.len()], work: 0 };

    let mut throughout = Census::new(&excerpt);
    let mut events = Vec::with_capacity(2 * (excerpt.windows.len() + excerpt.demands.len()));
    let windows =
        excerpt.windows.iter().map(|window| (window.period, Item { model: window.model.index(), needs: None }));
    let demands = excerpt.demands.iter().filter_map(|demand| {
        let model = excerpt.windows[demand.window?].model.index();
        Some((demand.period, Item { model, needs: Some(&demand.claim.models) }))
    });
    for (lasts, item) in windows.chain(demands) {
        if lasts == period {
            throughout.count(item, 1);
        }
        events.extend([(lasts.start, 1, item), (lasts.end, -1, item)]);
    }
    bounds.tighten(&throughout);

    events.retain(|&(at, ..)| at < period.end);
    events.sort_unstable_by_key(|&(at, ..): &(Minute, i64, Item<'_>)| at);
    let mut census = Census::new(&excerpt);
    for simultaneous in events.chunk_by(|a, b| a.0 == b.0) {
        simultaneous.iter().for_each(|&(_, change, item)| census.count(item, change));
        bounds.tighten(&census);
    }
    bounds.ceilings.into_iter().map(|ceiling| ceiling as u32).collect()
}

/// A car of a model, or with `needs`, a booking that is on one.
#[derive(Clone, Copy)]
struct Item<'a> {
    model: usize,
    needs: Option<&'a ModelSet>,
}

struct Census<'a> {
    /// By model.
    supply: Vec<u64>,
    idle: Vec<i64>,
    demand: FxHashMap<&'a ModelSet, u64>,
}

impl<'a> Census<'a> {
    fn new(excerpt: &Excerpt<'_>) -> Self {
        let models = excerpt.windows.iter().map(|window| window.model.index() + 1).max().unwrap_or(0);
        Self { supply: vec![0; models], idle: vec![0; models], demand: FxHashMap::default() }
    }

    fn count(&mut self, item: Item<'a>, change: i64) {
        let (total, freed) = match item.needs {
            Some(models) => (self.demand.entry(models).or_default(), -change),
            None => (&mut self.supply[item.model], change),
        };
        *total = total.saturating_add_signed(change);
        self.idle[item.model] += freed;
    }
}

struct Bounds<'a> {
    choices: &'a [ModelSet],
    ceilings: Vec<u64>,
    work: usize,
}

impl Bounds<'_> {
    fn tighten(&mut self, census: &Census<'_>) {
        let mut served = None;
        for (models, ceiling) in self.choices.iter().zip(&mut self.ceilings) {
            let idle: i64 = models.iter().filter_map(|model| census.idle.get(model.index())).sum();
            if idle >= *ceiling as i64 {
                continue;
            }
            let supply = models.iter().filter_map(|model| census.supply.get(model.index())).sum::<u64>();
            *ceiling = (*ceiling).min(supply - census.demand.get(models).map_or(0, |&only_these| only_these));
            if self.work < WORK && idle < *ceiling as i64 {
                self.work += census.supply.len() + census.demand.len();
                let served = served.get_or_insert_with(|| {
                    let mut flow = Flow::new(&census.supply);
                    for (models, &count) in &census.demand {
                        flow.serve(models, count);
                    }
                    flow
                });
                *ceiling = served.clone().serve(models, *ceiling);
            }
        }
    }
}
