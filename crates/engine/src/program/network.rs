//! A pool's supply with branches, spelled out as a flow of cars through time and place.
//!
//! Each branch has a line of ends and a line of starts, in order of time. A car may wait along a line, and goes from a
//! line of ends to a line of starts by one link. So no car is driven twice in a row, which might be cheaper than the
//! way that it must take.

use std::ops::Range;

use highs::{Col, RowProblem};

use super::capacity::Amount;
use crate::paper::EqualFlow;
use crate::rule::{Point, Rule};

pub(super) struct Network {
    /// Each point at which something ends, and its row.
    ends: Vec<(Point, usize)>,
    rows: Range<usize>,
}

/// The cars that leave a point, less those that come to it, add up to `supply`.
struct Node {
    point: Point,
    supply: f64,
    terms: Vec<(Col, f64)>,
}

impl Network {
    /// `choices` are those of the pool. `per_cost` is what one unit of a transfer's cost adds to the objective.
    pub fn add(
        problem: &mut RowProblem,
        flow: &EqualFlow<'_>,
        (pool, choices): (usize, &[usize]),
        amounts: &[Amount],
        per_cost: f64,
    ) -> Self {
        let one = Amount { constant: 1.0, ..Amount::default() };
        let windows = flow.windows_of(pool).map(|window| (window.gap.closes, window.gap.opens, &one));
        let stops = choices.iter().map(|&choice| (flow.stop_of(choice), &amounts[choice]));
        let all = stops.map(|(stop, amount)| (stop.start, stop.end, amount)).chain(windows);
        let mut starts = lines(problem, all.clone().map(|(start, _, amount)| (start, amount)), -1.0);
        let mut ends = lines(problem, all.map(|(_, end, amount)| (end, amount)), 1.0);
        for from in ends.chunk_by_mut(is_one_line) {
            for to in starts.chunk_by_mut(is_one_line) {
                add_links(problem, from, to, flow.stretch.rule, per_cost);
            }
        }
        let first = problem.num_rows();
        ends.iter().chain(&starts).for_each(|node| problem.add_row(node.supply..=node.supply, &node.terms));
        Self { ends: ends.iter().map(|node| node.point).zip(first..).collect(), rows: first..problem.num_rows() }
    }

    /// How much less a car is worth for coming free at each point, than at the best.
    pub fn duals(&self, solution: &highs::Solution) -> impl Iterator<Item = (Point, f64)> {
        let best = solution.dual_rows()[self.rows.clone()].iter().copied().fold(f64::INFINITY, f64::min);
        self.ends.iter().map(move |&(point, row)| (point, solution.dual_rows()[row] - best))
    }
}

/// The nodes of these points, with a column for waiting from each to the next at its branch.
fn lines<'a>(problem: &mut RowProblem, points: impl Iterator<Item = (Point, &'a Amount)>, sign: f64) -> Vec<Node> {
    let mut points: Vec<_> = points.collect();
    points.sort_by_key(|(point, _)| point.by_branch());
    let node = |same: &[(Point, &Amount)]| Node {
        point: same[0].0,
        supply: same.iter().map(|(_, amount)| sign * amount.constant).sum(),
        terms: same.iter().flat_map(|it| &it.1.terms).map(|&(column, factor)| (column, -sign * factor)).collect(),
    };
    let mut nodes: Vec<_> = points.chunk_by(|a, b| a.0 == b.0).map(node).collect();
    for line in nodes.chunk_by_mut(is_one_line) {
        for next in 1..line.len() {
            let waiting = problem.add_column(0.0, 0.0..);
            line[next - 1].terms.push((waiting, 1.0));
            line[next].terms.push((waiting, -1.0));
        }
    }
    nodes
}

/// Links each start to the last end that it can follow, unless an earlier start has that link. Waiting does the rest.
fn add_links(problem: &mut RowProblem, ends: &mut [Node], starts: &mut [Node], rule: &Rule, per_cost: f64) {
    let mut linked = 0;
    for start in starts {
        let Some((last_chance, cost)) = rule.last_chance(ends[0].point.branch, start.point) else { continue };
        let in_time = ends.partition_point(|end| end.point.at <= last_chance);
        if in_time > std::mem::replace(&mut linked, in_time) {
            let link = problem.add_column(per_cost * cost as f64, 0.0..);
            ends[in_time - 1].terms.push((link, 1.0));
            start.terms.push((link, -1.0));
        }
    }
}

fn is_one_line(a: &Node, b: &Node) -> bool {
    a.point.branch == b.point.branch
}
