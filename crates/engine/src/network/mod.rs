//! The integer equal flow of the paper: groups of equal demands draw on pools of windows.
//!
//! How finely each model's windows are split into pools decides how strong the model is, and how large.

mod capacity;
mod cars;
mod dive;
mod nearby;
mod prices;
mod solve;

use fleetfit_units::{Minute, ModelId, Period};
use rustc_hash::FxHashMap;

pub(crate) use self::cars::{Change, Target};
pub(crate) use self::dive::Dive;
pub(crate) use self::prices::Prices;
pub(crate) use self::solve::Outcome;
use crate::Budget;
use crate::excerpt::{Excerpt, Window};
use crate::model_set::ModelSet;

const ROUTES_PER_MILLISECOND: usize = 50;
/// A pool of at most so many cars is full nearly all the time.
pub(crate) const SMALL_POOL: usize = 4;

/// Which of a model's windows count as interchangeable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Split {
    /// All of them: equation 11, with a supply that varies over time.
    ByModel,
    /// Those that last the whole excerpt, and the rest: equation 12.
    Throughout,
    /// Those that end together. They really are interchangeable once open, so this model is exact.
    ByEnd,
    /// By end for some models, and by model for the rest. Model `n` has bit `n % 64`: splitting a few more than were
    /// asked for does no harm.
    ByEndFor(u64),
}

/// Names a pool in a way that outlasts changes to the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct PoolKey {
    pub model: ModelId,
    /// When all its windows end, if the split gathered them for that: never, if they reach the end of the excerpt.
    end: Option<Minute>,
}

impl Split {
    /// This split, with one more model split by end.
    pub fn exact_for(self, model: ModelId) -> Self {
        let bit = 1 << (model.0 % u64::BITS);
        match self {
            Self::ByModel | Self::Throughout => Self::ByEndFor(bit),
            Self::ByEndFor(models) => Self::ByEndFor(models | bit),
            Self::ByEnd => self,
        }
    }

    fn is_exact_for(self, model: ModelId) -> bool {
        self.exact_for(model) == self
    }

    fn key(self, window: &Window, horizon: Period) -> PoolKey {
        let is_gathered = self.is_exact_for(window.model) || self == Self::Throughout && window.period == horizon;
        let end = if window.period.end == horizon.end { Minute::NEVER } else { window.period.end };
        PoolKey { model: window.model, end: is_gathered.then_some(end) }
    }
}

pub(crate) struct Pool {
    pub key: PoolKey,
    /// Indices into the excerpt, in order of start.
    pub windows: Vec<usize>,
}

/// Demands with one period and one set of models.
pub(crate) struct Group<'a> {
    pub period: Period,
    pub models: &'a ModelSet,
    pub count: u64,
    /// Indices into the excerpt.
    pub demands: Vec<usize>,
}

/// One variable: how many of a group's cars come from a pool. Two routes may join the same two, at different costs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Route {
    pub group: usize,
    pub pool: usize,
    /// At first, the number of the pool's windows that span the group's period.
    pub limit: u64,
    pub cost: f64,
}

impl Route {
    /// Once moves are charged for: whether it stands for cars that its group has in the pool now.
    fn is_present(&self) -> bool {
        self.cost < 0.0
    }
}

pub(crate) struct Network<'a> {
    pub excerpt: &'a Excerpt<'a>,
    pub split: Split,
    /// In order of key.
    pub pools: Vec<Pool>,
    /// In order of start.
    pub groups: Vec<Group<'a>>,
    /// In order of group. They cost nothing until told otherwise.
    pub routes: Vec<Route>,
    /// By window.
    pool_of: Vec<usize>,
}

impl<'a> Network<'a> {
    /// `None` if it would have more than `most_routes` variables.
    pub fn new(excerpt: &'a Excerpt<'a>, split: Split, most_routes: usize) -> Option<Self> {
        let pools = pools(excerpt, split);
        let mut pool_of = vec![0; excerpt.windows.len()];
        for (index, pool) in pools.iter().enumerate() {
            pool.windows.iter().for_each(|&window| pool_of[window] = index);
        }
        let mut network = Self { excerpt, split, pools, groups: groups(excerpt), routes: Vec::new(), pool_of };
        network.connect(most_routes).then_some(network)
    }

    /// `None` if it is too large for the time left. The solver cannot be stopped while it sets a program up.
    pub fn within(excerpt: &'a Excerpt<'a>, split: Split, budget: &Budget) -> Option<Self> {
        let most_routes = budget.left().map_or(usize::MAX, |left| left.as_millis() as usize * ROUTES_PER_MILLISECOND);
        Self::new(excerpt, split, most_routes).filter(|_| !budget.is_spent())
    }

    fn connect(&mut self, most_routes: usize) -> bool {
        // By pool, the ends of the windows that have opened so far, in order.
        let mut ends = vec![Vec::new(); self.pools.len()];
        for (group, &Group { period, models, .. }) in self.groups.iter().enumerate() {
            for model in models.iter() {
                let first = self.pools.partition_point(|pool| pool.key.model < model);
                for pool in (first..self.pools.len()).take_while(|&pool| self.pools[pool].key.model == model) {
                    let ends: &mut Vec<Minute> = &mut ends[pool];
                    let unopened =
                        self.pools[pool].windows[ends.len()..].iter().map(|&w| self.excerpt.windows[w].period);
                    for window in unopened.take_while(|window| window.start <= period.start) {
                        ends.insert(ends.partition_point(|&end| end <= window.end), window.end);
                    }
                    let limit = (ends.len() - ends.partition_point(|&end| end < period.end)) as u64;
                    if limit > 0 {
                        self.routes.push(Route { group, pool, limit, cost: 0.0 });
                    }
                }
            }
            if self.routes.len() > most_routes {
                return false;
            }
        }
        true
    }

    /// Makes each car cost 1 more than those that its group has in that pool now.
    pub fn charge_for_moves(&mut self) {
        let mut routes = Vec::with_capacity(self.routes.len());
        for route in &self.routes {
            let group = &self.groups[route.group];
            let present = group.demands.iter().filter(|&&demand| self.pool_now(demand) == Some(route.pool)).count();
            let (staying, most) = (present as u64, route.limit.min(group.count));
            let parts =
                [Route { limit: staying, cost: -0.5, ..*route }, Route { limit: most - staying, cost: 0.5, ..*route }];
            routes.extend(parts.into_iter().filter(|part| part.limit > 0));
        }
        self.routes = routes;
    }

    fn pool_now(&self, demand: usize) -> Option<usize> {
        self.excerpt.demands[demand].window.map(|window| self.pool_of[window])
    }
}

fn pools(excerpt: &Excerpt<'_>, split: Split) -> Vec<Pool> {
    let keyed = excerpt.windows.iter().zip(0..).map(|(w, index)| (split.key(w, excerpt.period), w.period.start, index));
    let mut keyed: Vec<_> = keyed.collect();
    keyed.sort_unstable();
    let pool = |same: &[(PoolKey, _, usize)]| Pool { key: same[0].0, windows: same.iter().map(|w| w.2).collect() };
    keyed.chunk_by(|a, b| a.0 == b.0).map(pool).collect()
}

fn groups<'a>(excerpt: &Excerpt<'a>) -> Vec<Group<'a>> {
    let mut groups = FxHashMap::default();
    for (index, demand) in excerpt.demands.iter().enumerate() {
        let (period, models) = (demand.period, &demand.claim.models);
        let group = groups.entry((period, models)).or_insert(Group { period, models, count: 0, demands: Vec::new() });
        group.count += u64::from(demand.count);
        group.demands.push(index);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable_by_key(|group| (group.period, group.models));
    groups
}
