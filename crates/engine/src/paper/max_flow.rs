//! Max-flow from demands to models, which solves equation 10.

use std::collections::VecDeque;

use fleetfit_units::ModelId;

use crate::model_set::ModelSet;

/// Cars handed to demands, each of which accepts a set of models.
#[derive(Clone)]
pub(super) struct MaxFlow<'a> {
    /// By model, the cars that nobody has yet.
    spare: Vec<u64>,
    /// By model, which demands have its cars, and how many.
    holders: Vec<Vec<(usize, u64)>>,
    demands: Vec<&'a ModelSet>,
    /// The models from which a search has failed to reach a spare car. It would fail again.
    exhausted: Vec<bool>,
}

/// How a search came to a model: this holder of that model could take it instead.
#[derive(Clone, Copy)]
struct Handover {
    model: usize,
    holder: usize,
}

impl<'a> MaxFlow<'a> {
    /// `supply` is the number of cars by model. Models beyond its end have none.
    pub fn new(supply: &[u64]) -> Self {
        let models = supply.len();
        Self {
            spare: supply.to_vec(),
            holders: vec![Vec::new(); models],
            demands: Vec::new(),
            exhausted: vec![false; models],
        }
    }

    /// Serves as much of one more demand as can be, and says how much. Earlier demands may change model, but lose
    /// nothing.
    pub fn serve(&mut self, models: &'a ModelSet, count: u64) -> u64 {
        let demand = self.demands.len();
        self.demands.push(models);
        let mut missing = count;
        for model in models.iter().map(ModelId::index) {
            let taken = self.spare.get(model).map_or(0, |&spare| spare.min(missing));
            if taken > 0 {
                self.spare[model] -= taken;
                self.holders[model].push((demand, taken));
                missing -= taken;
            }
        }
        while missing > 0
            && let Some(gained) = self.augment(demand, missing)
        {
            missing -= gained;
        }
        count - missing
    }

    /// Frees up to `limit` cars for the demand along one shortest chain of changes of model.
    fn augment(&mut self, demand: usize, limit: u64) -> Option<u64> {
        let mut reached = self.exhausted.clone();
        let mut handovers = vec![None; reached.len()];
        let mut queue = VecDeque::new();
        let mut visit = |queue: &mut VecDeque<_>, models: &ModelSet, handover: Option<Handover>| {
            for model in models.iter().map(ModelId::index) {
                if reached.get(model) == Some(&false) {
                    (reached[model], handovers[model]) = (true, handover);
                    queue.push_back(model);
                }
            }
        };
        visit(&mut queue, self.demands[demand], None);
        let last = loop {
            let Some(model) = queue.pop_front() else {
                self.exhausted = reached;
                return None;
            };
            if self.spare[model] > 0 {
                break model;
            }
            for (holder, &(other, _)) in self.holders[model].iter().enumerate() {
                visit(&mut queue, self.demands[other], Some(Handover { model, holder }));
            }
        };
        let chain = std::iter::successors(handovers[last], |handover| handovers[handover.model]);
        let amount = chain.clone().fold(limit.min(self.spare[last]), |most, handover| most.min(self.held(handover)));
        self.spare[last] -= amount;
        let mut model = last;
        for handover in chain {
            let (other, held) = self.holders[handover.model][handover.holder];
            if held == amount {
                self.holders[handover.model].swap_remove(handover.holder);
            } else {
                self.holders[handover.model][handover.holder].1 -= amount;
            }
            self.holders[model].push((other, amount));
            model = handover.model;
        }
        self.holders[model].push((demand, amount));
        Some(amount)
    }

    fn held(&self, handover: Handover) -> u64 {
        self.holders[handover.model][handover.holder].1
    }
}

/// A set of models with fewer cars than the demands that accept nothing else need (Hall's condition), no part of which
/// is short too. `None` if every demand can be served.
pub(super) fn short_models(supply: &[u64], demands: Vec<(&ModelSet, u64)>) -> Option<ModelSet> {
    let mut short = Shortfall::among(supply, demands)?;
    for model in short.models.clone().iter() {
        if short.models.contains(model) && !short.needs(model) {
            let others = short.demands.iter().copied().filter(|(models, _)| !models.contains(model));
            short = Shortfall::among(supply, others.collect()).unwrap_or(short);
        }
    }
    Some(short.models)
}

/// What a maximum flow leaves unserved.
struct Shortfall<'a> {
    models: ModelSet,
    /// Those that accept nothing but `models`.
    demands: Vec<(&'a ModelSet, u64)>,
    unserved: Vec<(&'a ModelSet, u64)>,
}

impl<'a> Shortfall<'a> {
    fn among(supply: &[u64], mut demands: Vec<(&'a ModelSet, u64)>) -> Option<Self> {
        // The choosiest first, so that few have to change model later.
        demands.sort_by_cached_key(|(models, _)| models.len());
        let mut flow = MaxFlow::new(supply);
        let missing = demands.iter().map(|&(models, count)| (models, count - flow.serve(models, count)));
        let unserved: Vec<_> = missing.filter(|&(_, count)| count > 0).collect();
        if unserved.is_empty() {
            return None;
        }
        let exhausted = (0..).map(ModelId).zip(&flow.exhausted).filter_map(|(model, &is)| is.then_some(model));
        let with_cars: ModelSet = exhausted.collect();
        let holders = with_cars.iter().flat_map(|model| &flow.holders[model.index()]);
        let sets = holders.map(|&(demand, _)| flow.demands[demand]).chain(unserved.iter().map(|&(models, _)| models));
        let models: ModelSet = sets.flat_map(ModelSet::iter).collect();
        demands.retain(|(accepted, _)| accepted.is_subset(&models));
        Some(Self { models, demands, unserved })
    }

    /// Whether it is plain, without another flow, that no set without this model is short. A short set holds an
    /// unserved demand; and if a single car is missing, also every model that the search for it reached.
    fn needs(&self, model: ModelId) -> bool {
        matches!(self.unserved[..], [(_, 1)]) || self.unserved.iter().all(|(models, _)| models.contains(model))
    }
}
