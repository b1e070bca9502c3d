//! Equation 11, the equal flow: a request has one number *x* for each pool, which holds on all of its days.
//!
//! Its *x* add up to its cars, and at each moment those of all requests take at most a pool's cars. The equation has
//! one pool for each model. Equation 12 and the exact model are the same flow with finer pools.

use std::hash::Hash;

use fleetfit_units::Minute;
use rustc_hash::FxHashMap;

use super::pools::{Part, Pool, Pooling};
use crate::budget::Budget;
use crate::model_set::ModelSet;
use crate::plan::{Demand, Stretch, Window};
use crate::rule::Stop;

/// m_b: all of a model's cars are one pool, whose size varies over time.
pub(crate) const POOLS: Pooling = Pooling::by(|_, _| Part::Rest);

const CHOICES_PER_MILLISECOND: usize = 50;

/// Demands with one stop and one set of models.
pub(crate) struct Group<'a> {
    pub stop: Stop,
    pub models: &'a ModelSet,
    pub count: u64,
    /// Indices into the stretch. Never empty.
    pub demands: Vec<usize>,
}

/// One *x*: how many of a group's cars come from a pool.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub group: usize,
    pub pool: usize,
    /// How many of the pool's windows span the group's period.
    pub limit: u64,
}

pub(crate) struct EqualFlow<'a> {
    pub stretch: &'a Stretch<'a>,
    pub pooling: Pooling,
    /// In order of key.
    pub pools: Vec<Pool>,
    /// In order of start.
    pub groups: Vec<Group<'a>>,
    /// In order of group.
    pub choices: Vec<Choice>,
    /// By window.
    pub pool_of: Vec<usize>,
}

impl<'a> EqualFlow<'a> {
    /// A larger flow would take more memory than it is worth, and never be solved within a budget.
    pub const MOST_CHOICES: usize = 1_000_000;

    /// Demands share a group only if they have the same `key`. `None` if there would be more than `most_choices`.
    pub fn new<K: Hash + Eq>(
        stretch: &'a Stretch<'a>,
        pooling: Pooling,
        most_choices: usize,
        key: impl Fn(&Demand<'a>) -> K,
    ) -> Option<Self> {
        let pools = pooling.pools(stretch);
        let mut pool_of = vec![0; stretch.windows.len()];
        for (index, pool) in pools.iter().enumerate() {
            pool.windows.iter().for_each(|&window| pool_of[window] = index);
        }
        let groups = groups(stretch, key);
        let choices = choices(stretch, &pools, &groups, most_choices)?;
        Some(Self { stretch, pooling, pools, groups, choices, pool_of })
    }

    /// `None` if it is too large for the time left. The solver cannot be stopped while it sets a program up.
    pub fn within(stretch: &'a Stretch<'a>, pooling: Pooling, budget: &Budget) -> Option<Self> {
        let flow = Self::new(stretch, pooling, most_choices(budget), |_| ())?;
        flow.has_time_for_links(|pool| pooling.is_exact_for(pool.key.model), budget).then_some(flow)
    }

    /// Whether there is time for a program that spells out every transfer in some of the pools.
    pub fn has_time_for_links(&self, is_spelled_out: impl Fn(&Pool) -> bool, budget: &Budget) -> bool {
        self.links(is_spelled_out) <= most_choices(budget).min(Self::MOST_CHOICES) && !budget.is_spent()
    }

    /// Roughly how many links from an end to a start there are in some of the pools. At one branch none is needed.
    pub fn links(&self, is_counted: impl Fn(&Pool) -> bool) -> usize {
        let choices = self.choices.iter().filter(|choice| is_counted(&self.pools[choice.pool])).count();
        if self.stretch.has_branches && choices > 0 { choices * self.stretch.branches().len() } else { 0 }
    }

    /// By pool, the indices of its choices, in order of start.
    pub fn choices_by_pool(&self) -> Vec<Vec<usize>> {
        let mut by_pool = vec![Vec::new(); self.pools.len()];
        self.choices.iter().enumerate().for_each(|(index, choice)| by_pool[choice.pool].push(index));
        by_pool
    }

    pub fn stop_of(&self, choice: usize) -> Stop {
        self.groups[self.choices[choice].group].stop
    }

    pub fn windows_of(&self, pool: usize) -> impl Iterator<Item = &Window> + Clone {
        self.pools[pool].windows.iter().map(|&window| &self.stretch.windows[window])
    }

    /// Each group with its choices, of which there may be none.
    pub fn choices_by_group(&self) -> impl Iterator<Item = (&Group<'a>, &[Choice])> {
        let mut rest = self.choices.as_slice();
        self.groups.iter().enumerate().map(move |(index, group)| {
            let own;
            (own, rest) = rest.split_at(rest.iter().take_while(|choice| choice.group == index).count());
            (group, own)
        })
    }

    /// Any one of a group's demands.
    pub fn member(&self, group: &Group<'_>) -> &Demand<'a> {
        &self.stretch.demands[group.demands[0]]
    }

    /// `None` for a demand that waits.
    pub fn pool_now(&self, demand: usize) -> Option<usize> {
        self.stretch.demands[demand].window.map(|window| self.pool_of[window])
    }
}

fn most_choices(budget: &Budget) -> usize {
    budget.left().map_or(usize::MAX, |left| left.as_millis() as usize * CHOICES_PER_MILLISECOND)
}

/// In order of start. Demands share a group only if they have the same `key`.
pub(crate) fn groups<'a, K: Hash + Eq>(stretch: &Stretch<'a>, key: impl Fn(&Demand<'a>) -> K) -> Vec<Group<'a>> {
    let mut groups = FxHashMap::default();
    for (index, demand) in stretch.demands.iter().enumerate() {
        let (stop, models) = (demand.stop, &demand.claim.models);
        let empty = Group { stop, models, count: 0, demands: Vec::new() };
        let group = groups.entry((stop, models, key(demand))).or_insert(empty);
        group.count += u64::from(demand.count);
        group.demands.push(index);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_unstable_by_key(|group| (group.stop, group.models, group.demands[0]));
    groups
}

/// A group has no choice of a pool that it does not accept or that cannot span it: those are the forbidden arcs.
fn choices(stretch: &Stretch<'_>, pools: &[Pool], groups: &[Group<'_>], most: usize) -> Option<Vec<Choice>> {
    let mut choices = Vec::new();
    // By pool, the ends of the windows that have opened so far, in order.
    let mut ends: Vec<Vec<Minute>> = vec![Vec::new(); pools.len()];
    for (group, &Group { stop, models, .. }) in groups.iter().enumerate() {
        for model in models.iter() {
            let first = pools.partition_point(|pool| pool.key.model < model);
            for pool in (first..pools.len()).take_while(|&pool| pools[pool].key.model == model) {
                let ends = &mut ends[pool];
                let unopened = pools[pool].windows[ends.len()..].iter().map(|&it| stretch.windows[it].period);
                for window in unopened.take_while(|window| window.start <= stop.start.at) {
                    ends.insert(ends.partition_point(|&end| end <= window.end), window.end);
                }
                let limit = (ends.len() - ends.partition_point(|&end| end < stop.end.at)) as u64;
                choices.extend((limit > 0).then_some(Choice { group, pool, limit }));
            }
        }
        if choices.len() > most {
            return None;
        }
    }
    Some(choices)
}
