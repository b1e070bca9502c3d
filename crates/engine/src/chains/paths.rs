//! Successive shortest paths, from a start that lacks a car to an end that has one to spare.
//!
//! A start leads to the last end at each branch that it can follow. An end leads to the one before it at its branch,
//! and to the start that it is matched to, which would then need another car. So no links need be stored.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fleetfit_units::{BranchId, Minute};
use rustc_hash::FxHashMap;

use super::{Chains, Links, NOTHING};
use crate::rule::Point;

/// The cost of a path, less the potentials; and then how many links it changes.
type Distance = (i64, u32);

const UNREACHED: Distance = (i64::MAX, 0);

/// The nodes are the starts, and then as many ends.
pub(super) struct Paths {
    first_end: usize,
    potentials: Vec<i64>,
    distances: Vec<Distance>,
    parents: Vec<usize>,
    reached: Vec<usize>,
    /// Of equally near nodes the latest comes first, since it leads to all that the others do.
    queue: BinaryHeap<(Reverse<Distance>, Minute, usize)>,
    /// At each branch, the latest start that has been followed up, and the cost of the path to it.
    followed: FxHashMap<BranchId, (Minute, i64)>,
    /// If not, all that matters is what can be reached, and the latest nodes are the quickest way to that.
    counts_changes: bool,
}

impl Paths {
    pub fn new(chains: &Chains<'_>) -> Self {
        let (first_end, nodes) = (chains.starts.len(), 2 * chains.starts.len());
        let (potentials, distances, parents) = (vec![0; nodes], vec![UNREACHED; nodes], vec![0; nodes]);
        let (reached, queue, followed) = Default::default();
        Self { first_end, potentials, distances, parents, reached, queue, followed, counts_changes: true }
    }

    /// Says whether the start got all its cars.
    pub fn serve(&mut self, start: usize, chains: &mut Chains<'_>) -> bool {
        while chains.starts[start].lacking > NOTHING {
            let Some(end) = self.search(start, chains) else { return false };
            self.augment(start, end, chains);
        }
        true
    }

    /// At each branch, the latest start that has been reached.
    pub fn last_starts(&self) -> Vec<Point> {
        self.followed.iter().map(|(&branch, &(at, _))| Point { at, branch }).collect()
    }

    /// Their potentials, above the lowest of all.
    pub fn levels_of_ends(&self) -> Vec<i64> {
        let lowest = self.potentials.iter().copied().min().unwrap_or(0);
        self.potentials[self.first_end..].iter().map(|potential| potential - lowest).collect()
    }

    pub fn forget(&mut self) {
        self.reached.drain(..).for_each(|node| self.distances[node] = UNREACHED);
        self.queue.clear();
        self.followed.clear();
        self.counts_changes = true;
    }

    /// Adds all that can be reached from a start to what has been. Says whether the start was new.
    pub fn spread(&mut self, start: usize, chains: &Chains<'_>) -> bool {
        let is_new = self.distances[start] == UNREACHED;
        if is_new {
            // Further than all that is known, which so is not visited again.
            let distance = (self.reached.len() as i64, 0);
            self.counts_changes = false;
            self.label(start, distance, start, chains.starts[start].point.at);
            while self.settle_next(chains).is_some() {}
        }
        is_new
    }

    /// Dijkstra's algorithm. Gives the node of the nearest end with a car to spare.
    fn search(&mut self, start: usize, chains: &Chains<'_>) -> Option<usize> {
        self.forget();
        self.label(start, (0, 0), start, chains.starts[start].point.at);
        let first_end = self.first_end;
        let has_spare = |&node: &usize| node >= first_end && chains.ends[node - first_end].spare > f64::EPSILON;
        let end = std::iter::from_fn(|| self.settle_next(chains)).find(has_spare)?;
        for &node in self.reached.iter().filter(|_| chains.links == Links::Cheapest) {
            self.potentials[node] += (self.distances[node].0 - self.distances[end].0).min(0);
        }
        Some(end)
    }

    fn settle_next(&mut self, chains: &Chains<'_>) -> Option<usize> {
        let mut queued = std::iter::from_fn(|| self.queue.pop());
        let (.., node) = queued.find(|&(Reverse(distance), _, node)| distance == self.distances[node])?;
        match node.checked_sub(self.first_end) {
            None => self.follow_start(node, chains),
            Some(end) => self.follow_end(end, chains),
        }
        Some(node)
    }

    fn follow_start(&mut self, start: usize, chains: &Chains<'_>) {
        let (point, cost) = (chains.starts[start].point, self.distances[start].0 + self.potentials[start]);
        let latest = self.followed.entry(point.branch).or_insert((Minute::DAWN, i64::MAX));
        if point.at <= latest.0 && cost >= latest.1 {
            return;
        }
        if point.at >= latest.0 {
            *latest = (point.at, cost);
        }
        for line in &chains.lines {
            let ends = &chains.ends[line.clone()];
            let Some((last_chance, cost)) = chains.rule.last_chance(ends[0].point.branch, point) else { continue };
            if let Some(last) = ends.partition_point(|end| end.point.at <= last_chance).checked_sub(1) {
                self.relax(start, self.first_end + line.start + last, (cost, 0), ends[last].point.at, chains);
            }
        }
    }

    fn follow_end(&mut self, end: usize, chains: &Chains<'_>) {
        let (node, point) = (self.first_end + end, chains.ends[end].point);
        if let Some(before) = chains.ends[..end].last().filter(|before| before.point.branch == point.branch) {
            self.relax(node, node - 1, (0, 0), before.point.at, chains);
        }
        for &(start, _) in &chains.ends[end].feeds {
            let next = chains.starts[start].point;
            let is_exact = chains.links == Links::Cheapest;
            let cost = if is_exact { -chains.rule.link(point, next).cost } else { chains.ends[end].risk };
            self.relax(node, start, (cost, self.counts_changes.into()), next.at, chains);
        }
    }

    fn relax(&mut self, from: usize, to: usize, (cost, changes): Distance, at: Minute, chains: &Chains<'_>) {
        let cost = if chains.links == Links::Any { 0 } else { cost };
        // It is below zero only after a search has failed, when the matching is no longer the cheapest anyway.
        let reduced = (cost + self.potentials[from] - self.potentials[to]).max(0);
        self.label(to, (self.distances[from].0 + reduced, self.distances[from].1 + changes), from, at);
    }

    fn label(&mut self, node: usize, distance: Distance, parent: usize, at: Minute) {
        if self.distances[node] == UNREACHED {
            self.reached.push(node);
        }
        if distance < self.distances[node] {
            (self.distances[node], self.parents[node]) = (distance, parent);
            self.queue.push((Reverse(distance), at, node));
        }
    }

    /// Each start on the path gives up the end that it was reached from, and takes the one that it leads to.
    fn augment(&self, first: usize, last: usize, chains: &mut Chains<'_>) {
        let mut cars = chains.starts[first].lacking.min(chains.ends[last - self.first_end].spare);
        let (mut changes, mut taken) = (Vec::new(), last);
        loop {
            let mut start = taken;
            while start >= self.first_end {
                start = self.parents[start];
            }
            changes.push((taken, start, 1.0));
            if start == first {
                break;
            }
            taken = self.parents[start];
            changes.push((taken, start, -1.0));
            let feeds = chains.ends[taken - self.first_end].feeds.iter();
            cars = feeds.filter(|feed| feed.0 == start).fold(cars, |cars, feed| cars.min(feed.1));
        }
        changes.into_iter().for_each(|(end, start, sign)| chains.feed(end - self.first_end, start, sign * cars));
    }
}
