//! A pool's supply as rows of a program: at each moment, the cars in use are at most the windows that are open.

use std::ops::Range;

use fleetfit_units::{Minute, Period};
use highs::{Col, RowProblem};
use smallvec::SmallVec;

use super::new_rows::NewRows;
use crate::paper::EqualFlow;

/// The cars of a choice, in terms of a program's columns.
#[derive(Default)]
pub(super) struct Amount {
    pub constant: f64,
    pub terms: SmallVec<[(Col, f64); 2]>,
}

pub(super) struct Capacity {
    /// The last moment at which the pool gets tighter before each time that it eases. No other can bind.
    peaks: Vec<Minute>,
    /// How many windows are open at each peak.
    supply: Vec<f64>,
    /// Each choice of the pool, and the peaks that it covers: at least one.
    users: Vec<(usize, Range<usize>)>,
    /// By peak.
    limits: Vec<Limit>,
}

/// Where a peak's limit is in the program.
#[derive(Clone, Copy, PartialEq)]
enum Limit {
    NotYet,
    Row(usize),
    IdleCars(Col),
}

impl Capacity {
    pub fn of_each_pool(flow: &EqualFlow<'_>) -> Vec<Self> {
        let of_pool = |(pool, choices): (usize, Vec<usize>)| {
            let users: Vec<_> = choices.into_iter().map(|choice| (choice, flow.stop_of(choice).period())).collect();
            Self::new(&flow.windows_of(pool).map(|window| window.period).collect::<Vec<_>>(), &users)
        };
        flow.choices_by_pool().into_iter().enumerate().map(of_pool).collect()
    }

    fn new(windows: &[Period], users: &[(usize, Period)]) -> Self {
        let demand = users.iter().map(|(_, period)| (period.start, period.end));
        let changes = demand.chain(windows.iter().map(|period| (period.end, period.start)));
        let mut events: Vec<_> = changes.flat_map(|(tightens, eases)| [(tightens, true), (eases, false)]).collect();
        events.sort_unstable();
        let peaks: Vec<_> = events.windows(2).filter(|pair| pair[0].1 && !pair[1].1).map(|pair| pair[0].0).collect();
        let before = |moment| peaks.partition_point(|&peak| peak < moment);
        let covered = |period: &Period| before(period.start)..before(period.end);
        let supply = totals(peaks.len(), windows.iter().map(|window| (covered(window), 1.0)));
        let users = users.iter().map(|(choice, period)| (*choice, covered(period))).collect();
        Self { limits: vec![Limit::NotYet; peaks.len()], peaks, supply, users }
    }

    /// Says that at each peak the cars in use and the idle ones add up to the supply. Each row is written less the one
    /// before it, so that a booking is in two rows however long it lasts.
    pub fn limit_all(&mut self, problem: &mut RowProblem, amounts: &[Amount]) {
        let mut rows = vec![Vec::new(); self.peaks.len() + 1];
        for (choice, peaks) in &self.users {
            rows[peaks.start].extend(amounts[*choice].terms.iter().copied());
            rows[peaks.end].extend(amounts[*choice].terms.iter().map(|&(column, factor)| (column, -factor)));
        }
        let mut before = 0.0;
        for (peak, supply) in self.idle(|choice| amounts[choice].constant).into_iter().enumerate() {
            let idle = problem.add_column(0.0, 0.0..);
            rows[peak].push((idle, 1.0));
            rows[peak + 1].push((idle, -1.0));
            problem.add_row(supply - before..=supply - before, &rows[peak]);
            (self.limits[peak], before) = (Limit::IdleCars(idle), supply);
        }
    }

    /// Adds the row of one peak, unless it is there already.
    pub fn limit(&mut self, peak: usize, rows: &mut NewRows, amounts: &[Amount]) {
        if self.limits[peak] == Limit::NotYet {
            let used = self.users.iter().filter(|(_, peaks)| peaks.contains(&peak)).map(|it| &amounts[it.0]);
            let supply = self.supply[peak] - used.clone().map(|amount| amount.constant).sum::<f64>();
            self.limits[peak] = Limit::Row(rows.push(used.flat_map(|amount| amount.terms.iter().copied()), supply));
        }
    }

    /// The cars that these amounts leave idle at each peak. Below zero, the pool is overfilled.
    pub fn idle(&self, cars: impl Fn(usize) -> f64) -> Vec<f64> {
        let used = totals(self.peaks.len(), self.users.iter().map(|(choice, peaks)| (peaks.clone(), cars(*choice))));
        self.supply.iter().zip(used).map(|(supply, used)| supply - used).collect()
    }

    /// What one more car would be worth at each peak.
    pub fn duals(&self, solution: &highs::Solution) -> impl Iterator<Item = (Minute, f64)> {
        self.peaks.iter().zip(&self.limits).map(|(&peak, &limit)| match limit {
            Limit::NotYet => (peak, 0.0),
            Limit::Row(row) => (peak, -solution.dual_rows()[row]),
            Limit::IdleCars(column) => (peak, solution.dual_columns()[column.index()]),
        })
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
