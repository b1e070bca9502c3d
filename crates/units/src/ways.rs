//! Branches, and the quickest way from each to each.

use serde::{Deserialize, Serialize};

/// A branch's number within its fleet. A fleet with no branches has all its cars at number 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct BranchId(pub u32);

impl BranchId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What it takes to drive an empty car between two branches. The quicker is the better, and then the cheaper.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Way {
    pub minutes: i32,
    pub cost: u64,
}

/// A road between two branches. It serves both ways, unless its reverse is listed too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Route {
    pub from: BranchId,
    pub to: BranchId,
    pub way: Way,
}

/// For every two branches, the quickest chain of routes, and of those the cheapest.
///
/// No detour is quicker than the way itself, though one may be cheaper.
///
/// ```
/// use fleetfit_units::{BranchId, Route, Way, Ways};
///
/// let [faro, lisbon, porto, madeira] = [0, 1, 2, 3].map(BranchId);
/// let route = |from, to, minutes, cost| Route { from, to, way: Way { minutes, cost } };
/// let ways = Ways::new(&[route(faro, lisbon, 170, 60), route(lisbon, porto, 190, 70)]);
/// assert_eq!(ways.between(porto, faro), Some(Way { minutes: 360, cost: 130 }));
/// assert_eq!(ways.between(madeira, madeira), Some(Way::default()));
/// assert_eq!(ways.between(madeira, faro), None);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ways {
    /// One more than the highest branch that has a route.
    branches: usize,
    /// By origin and then destination. They are two tables because the search for chains mostly reads the first.
    minutes: Vec<i32>,
    costs: Vec<u64>,
}

/// Two thousand years, which is short enough to add to itself. A chain that takes so long is no way.
const NO_WAY: i32 = i32::MAX / 2;
/// How many destinations are tested at once, by vector instructions, for whether a chain might help any of them.
const LANES: usize = 32;

impl Ways {
    /// Its time grows with the cube of the number of branches.
    pub fn new(routes: &[Route]) -> Self {
        let branches = routes.iter().map(|route| route.from.max(route.to).index() + 1).max().unwrap_or(0);
        let mut ways =
            Self { branches, minutes: vec![NO_WAY; branches * branches], costs: vec![0; branches * branches] };
        let reversed = routes.iter().map(|&route| Route { from: route.to, to: route.from, ..route });
        for Route { from, to, way } in reversed.chain(routes.iter().copied()) {
            let place = from.index() * branches + to.index();
            (ways.minutes[place], ways.costs[place]) = (way.minutes.clamp(0, NO_WAY), way.cost);
        }
        for place in (0..branches).map(|branch| branch * branches + branch) {
            (ways.minutes[place], ways.costs[place]) = (0, 0);
        }
        (0..branches).for_each(|via| ways.allow_chains_through(via));
        ways
    }

    /// One round of the Floyd-Warshall algorithm.
    fn allow_chains_through(&mut self, via: usize) {
        let row = via * self.branches..(via + 1) * self.branches;
        let (onward_minutes, onward_costs) = (self.minutes[row.clone()].to_vec(), self.costs[row].to_vec());
        for (minutes, costs) in self.minutes.chunks_mut(self.branches).zip(self.costs.chunks_mut(self.branches)) {
            let there = Way { minutes: minutes[via], cost: costs[via] };
            if there.minutes == NO_WAY {
                continue;
            }
            let may_help = |(&known, &onward): (&i32, &i32)| there.minutes.wrapping_add(onward) <= known;
            for (block, (known, onward)) in minutes.chunks_mut(LANES).zip(onward_minutes.chunks(LANES)).enumerate() {
                if !known.iter().zip(onward).fold(false, |any, pair| any | may_help(pair)) {
                    continue;
                }
                for (to, (known, onward)) in (block * LANES..).zip(known.iter_mut().zip(onward)) {
                    let chain = (there.minutes + onward, there.cost.saturating_add(onward_costs[to]));
                    (*known, costs[to]) = chain.min((*known, costs[to]));
                }
            }
        }
    }

    /// `None` if no chain joins them. From a branch to itself takes nothing.
    #[inline]
    pub fn between(&self, from: BranchId, to: BranchId) -> Option<Way> {
        if from == to {
            return Some(Way::default());
        }
        let place = (from.max(to).index() < self.branches).then(|| from.index() * self.branches + to.index())?;
        (self.minutes[place] < NO_WAY).then(|| Way { minutes: self.minutes[place], cost: self.costs[place] })
    }

    /// The way from each branch to each other one that it is joined to.
    pub fn iter(&self) -> impl Iterator<Item = Way> {
        let ways = self.minutes.iter().zip(&self.costs).map(|(&minutes, &cost)| Way { minutes, cost });
        ways.filter(|way| *way != Way::default() && way.minutes < NO_WAY)
    }

    /// Whether there is no route at all, and so no transfer.
    pub fn is_empty(&self) -> bool {
        self.branches == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn route(from: u32, to: u32, minutes: i32, cost: u64) -> Route {
        Route { from: BranchId(from), to: BranchId(to), way: Way { minutes, cost } }
    }

    #[test]
    fn the_quickest_chain_wins_and_then_the_cheapest() {
        let routes = [
            route(0, 1, 5, 9),
            route(1, 3, 5, 9),
            route(0, 2, 4, 1),
            route(2, 3, 6, 1),
            route(0, 3, 11, 0),
            route(3, 0, 9, 50),
        ];
        let ways = Ways::new(&routes);
        assert_eq!(ways.between(BranchId(0), BranchId(3)), Some(Way { minutes: 10, cost: 2 }));
        assert_eq!(ways.between(BranchId(3), BranchId(0)), Some(Way { minutes: 9, cost: 50 }));
        assert_eq!(ways.between(BranchId(1), BranchId(2)), Some(Way { minutes: 9, cost: 10 }));
    }

    #[test]
    fn a_long_line_of_huge_routes_does_not_overflow() {
        let ways = Ways::new(&Vec::from_iter((0..70).map(|from| route(from, from + 1, NO_WAY / 50, u64::MAX / 3))));
        assert_eq!(ways.between(BranchId(70), BranchId(25)), Some(Way { minutes: NO_WAY / 50 * 45, cost: u64::MAX }));
        assert_eq!(ways.between(BranchId(0), BranchId(70)), None);
    }
}
