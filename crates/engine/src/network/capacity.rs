//! The moments at which a pool's capacity can bind.

use std::ops::Range;

use fleetfit_units::{Minute, Period};
use highs::{Col, RowProblem};
use smallvec::SmallVec;

use super::Network;

/// A route's flow in terms of a program's columns.
#[derive(Clone, Default)]
pub(super) struct Flow {
    pub constant: f64,
    pub terms: SmallVec<[(Col, f64); 2]>,
}

impl From<Col> for Flow {
    fn from(column: Col) -> Self {
        Self { constant: 0.0, terms: [(column, 1.0)].into_iter().collect() }
    }
}

pub(super) struct Capacity {
    /// The last moment at which the pool gets tighter before each time that it eases.
    pub peaks: Vec<Minute>,
    /// How many windows are open at each peak.
    pub supply: Vec<f64>,
    /// Each route into the pool, and the peaks that it covers: at least one.
    pub users: Vec<(usize, Range<usize>)>,
}

impl Network<'_> {
    /// By pool.
    pub(super) fn capacities(&self) -> Vec<Capacity> {
        let mut users = vec![Vec::new(); self.pools.len()];
        for (index, route) in self.routes.iter().enumerate() {
            users[route.pool].push((index, self.groups[route.group].period));
        }
        let windows =
            self.pools.iter().map(|pool| pool.windows.iter().map(|&index| self.excerpt.windows[index].period));
        windows.zip(&users).map(|(windows, users)| Capacity::new(&windows.collect::<Vec<_>>(), users)).collect()
    }
}

impl Capacity {
    fn new(windows: &[Period], users: &[(usize, Period)]) -> Self {
        let demand = users.iter().map(|(_, period)| (period.start, period.end));
        let changes = demand.chain(windows.iter().map(|period| (period.end, period.start)));
        let mut events: Vec<_> = changes.flat_map(|(tightens, eases)| [(tightens, true), (eases, false)]).collect();
        events.sort_unstable();
        let peaks: Vec<_> = events.windows(2).filter(|pair| pair[0].1 && !pair[1].1).map(|pair| pair[0].0).collect();
        let before = |moment| peaks.partition_point(|&peak| peak < moment);
        let covered = |period: &Period| before(period.start)..before(period.end);
        let supply = totals(peaks.len(), windows.iter().map(|window| (covered(window), 1.0)));
        let users = users.iter().map(|(route, period)| (*route, covered(period))).collect();
        Self { peaks, supply, users }
    }

    /// Says that at each peak the cars in use and the idle ones add up to the supply, and gives the columns of the idle
    /// ones. Each row is written less the one before it, so that a booking is in two rows however long it lasts.
    pub fn balance(&self, problem: &mut RowProblem, flows: &[Flow]) -> Vec<Col> {
        let mut rows = vec![Vec::new(); self.peaks.len() + 1];
        for (route, peaks) in &self.users {
            rows[peaks.start].extend(flows[*route].terms.iter().copied());
            rows[peaks.end].extend(flows[*route].terms.iter().map(|&(column, factor)| (column, -factor)));
        }
        let (mut idle, mut before) = (Vec::new(), 0.0);
        for (row, supply) in self.idle(|route| flows[route].constant).into_iter().enumerate() {
            let cars = problem.add_column(0.0, 0.0..);
            rows[row].push((cars, 1.0));
            rows[row + 1].push((cars, -1.0));
            problem.add_row(supply - before..=supply - before, &rows[row]);
            idle.push(cars);
            before = supply;
        }
        idle
    }

    /// The cars that these flows leave idle at each peak. Below zero, the pool is overfilled.
    pub fn idle(&self, flow: impl Fn(usize) -> f64) -> Vec<f64> {
        let used = totals(self.peaks.len(), self.users.iter().map(|(route, peaks)| (peaks.clone(), flow(*route))));
        self.supply.iter().zip(used).map(|(supply, used)| supply - used).collect()
    }
}

/// At each of `count` places, the sum of the amounts whose range holds it.
fn totals(count: usize, amounts: impl Iterator<Item = (Range<usize>, f64)>) -> Vec<f64> {
    let mut totals = vec![0.0; count + 1];
    for (range, amount) in amounts {
        totals[range.start] += amount;
        totals[range.end] -= amount;
    }
    totals.pop();
    (1..count).for_each(|index| totals[index] += totals[index - 1]);
    totals
}
