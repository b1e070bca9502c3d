//! Finer groups than a decision needs.

use std::collections::BTreeMap;

use crate::excerpt::Demand;
use crate::network::{Group, Network, Route};

/// A larger model would take more memory than it is worth, and never be solved within a budget.
pub(super) const MOST_ROUTES: usize = 1_000_000;

impl<'a> Network<'a> {
    /// Splits each group so that the demands of one part have the same key. Every part gets the group's routes.
    pub(super) fn regroup<K: Ord>(&mut self, key: impl Fn(&Demand<'a>) -> K) {
        let demands = &self.excerpt.demands;
        let (groups, routes) = (std::mem::take(&mut self.groups), std::mem::take(&mut self.routes));
        let mut routes = routes.as_slice();
        for (index, group) in groups.into_iter().enumerate() {
            let own;
            (own, routes) = routes.split_at(routes.partition_point(|route| route.group == index));
            let mut parts = BTreeMap::<_, Vec<_>>::new();
            group.demands.iter().for_each(|&demand| parts.entry(key(&demands[demand])).or_default().push(demand));
            for part in parts.into_values() {
                self.routes.extend(own.iter().map(|route| Route { group: self.groups.len(), ..*route }));
                let count = part.iter().map(|&demand| u64::from(demands[demand].count)).sum();
                self.groups.push(Group { count, demands: part, ..group });
            }
        }
    }
}
