//! A few branches with slow and lopsided routes. A detour is often cheaper than the way, and some have no route at all.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::{BranchId, Minute, Outage, Route, Way};

#[derive(Clone, Debug, Default)]
pub(crate) struct Map {
    pub routes: Vec<Route>,
    pub now: i32,
    /// By origin and destination. Empty for a fleet at one branch.
    ways: Vec<Vec<Option<Way>>>,
}

impl Map {
    pub fn random(rng: &mut SmallRng) -> Self {
        let (branches, share) = (rng.random_range(2..=4), if rng.random_bool(0.05) { 0.0 } else { 0.6 });
        let mut routes = Vec::new();
        for (from, to) in (0..branches).flat_map(|from| (0..branches).map(move |to| (BranchId(from), BranchId(to)))) {
            let way = Way { minutes: rng.random_range(1..=3), cost: rng.random_range(0..10) };
            routes.extend((from != to && rng.random_bool(share)).then_some(Route { from, to, way }));
        }
        Self { now: rng.random_range(-3..=2), ..Self::new(branches, routes) }
    }

    pub fn new(branches: u32, routes: Vec<Route>) -> Self {
        let all = || (0..branches).map(BranchId);
        let ways = all().map(|from| all().map(|to| best_chain(&routes, branches, &[from], to)).collect()).collect();
        Self { routes, now: 0, ways }
    }

    pub fn has_branches(&self) -> bool {
        !self.ways.is_empty()
    }

    pub fn any_branch(&self, rng: &mut SmallRng) -> BranchId {
        BranchId(if self.has_branches() { rng.random_range(..self.ways.len() as u32) } else { 0 })
    }

    pub fn way(&self, from: BranchId, to: BranchId) -> Option<Way> {
        if from == to { Some(Way::default()) } else { self.ways[from.index()][to.index()] }
    }

    pub fn longest_drive(&self) -> i32 {
        self.ways.iter().flatten().flatten().map(|way| way.minutes).max().unwrap_or(0)
    }

    /// What it costs a car that comes free at a time and branch to make a stop. `None` if it is too late.
    pub fn drive(&self, (free, branch): (Minute, BranchId), stop: &Outage) -> Option<u64> {
        let to = stop.from.unwrap_or(branch);
        let way = self.way(branch, to)?;
        let arrives = if to == branch { free } else { free.max(Minute(self.now)) + way.minutes };
        (arrives <= stop.period.start).then_some(way.cost)
    }
}

/// By trying every chain that goes on from this path.
fn best_chain(routes: &[Route], branches: u32, path: &[BranchId], to: BranchId) -> Option<Way> {
    let here = *path.last()?;
    if here == to {
        return Some(Way::default());
    }
    let listed = |from, to| routes.iter().find(|route| (route.from, route.to) == (from, to)).map(|route| route.way);
    let via = |next: BranchId| {
        let first = listed(here, next).or(listed(next, here))?;
        let rest = best_chain(routes, branches, &[path, &[next]].concat(), to)?;
        Some(Way { minutes: first.minutes + rest.minutes, cost: first.cost + rest.cost })
    };
    (0..branches).map(BranchId).filter(|next| !path.contains(next)).filter_map(via).min()
}
