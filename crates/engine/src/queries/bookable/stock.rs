//! The rows of the transfers' program: each model's idle cars, at the moments when it can be fullest.

use std::ops::RangeInclusive;

use fleetfit_units::{Minute, Period};
use highs::{Col, Model, RowProblem, Sense};

use crate::excerpt::Excerpt;

/// A linear program that is written column by column.
#[derive(Default)]
pub(super) struct Matrix {
    problem: RowProblem,
    bounds: Vec<RangeInclusive<f64>>,
    rows: Vec<Vec<(Col, f64)>>,
}

type Row = usize;

impl Matrix {
    pub fn row(&mut self, bounds: RangeInclusive<f64>) -> Row {
        self.bounds.push(bounds);
        self.rows.push(Vec::new());
        self.rows.len() - 1
    }

    pub fn column(&mut self, cost: f64, most: f64, entries: impl IntoIterator<Item = (Row, f64)>) -> Col {
        let column = self.problem.add_column(cost, 0.0..=most);
        entries.into_iter().for_each(|(row, factor)| self.rows[row].push((column, factor)));
        column
    }

    pub fn minimise(mut self) -> Option<Model> {
        self.bounds.into_iter().zip(self.rows).for_each(|(bounds, row)| self.problem.add_row(bounds, row));
        self.problem.try_optimise(Sense::Minimise).ok()
    }
}

/// One model's cars over time.
#[derive(Clone, Default)]
pub(super) struct Stock {
    /// In order of start.
    windows: Vec<Period>,
    /// When, whether it may get tighter then, and by how many the idle cars change as the plan stands.
    changes: Vec<(Minute, bool, i32)>,
    /// The moments at which it can be fullest. Each row is written less the one before it, as in a network.
    peaks: Vec<(Minute, Row)>,
}

impl Stock {
    /// By model.
    pub fn all(excerpt: &Excerpt<'_>) -> Vec<Self> {
        let models = excerpt.windows.iter().map(|window| window.model.index() + 1).max().unwrap_or(0);
        let mut stocks = vec![Self::default(); models];
        for window in &excerpt.windows {
            let stock = &mut stocks[window.model.index()];
            stock.windows.push(window.period);
            stock.changes.extend([(window.period.start, false, 1), (window.period.end, true, -1)]);
        }
        for (demand, window) in excerpt.demands.iter().filter_map(|demand| Some((demand.period, demand.window?))) {
            stocks[excerpt.windows[window].model.index()]
                .changes
                .extend([(demand.start, true, -1), (demand.end, false, 1)]);
        }
        stocks.iter_mut().for_each(|stock| stock.windows.sort_unstable());
        stocks
    }

    pub fn may_be_asked_for(&mut self, period: Period) {
        self.changes.extend([(period.start, true, 0), (period.end, false, 0)]);
    }

    /// Adds a row for each peak, and gives the columns of the cars that are idle then.
    pub fn add_to(&mut self, matrix: &mut Matrix) -> Vec<(Minute, Col)> {
        self.changes.sort_unstable_by_key(|&(at, tightens, _)| (at, tightens));
        let mut since_last_peak = 0;
        for pair in self.changes.windows(2) {
            since_last_peak += pair[0].2;
            if pair[0].1 && !pair[1].1 {
                let change = f64::from(std::mem::take(&mut since_last_peak));
                self.peaks.push((pair[0].0, matrix.row(change..=change)));
            }
        }
        let idle =
            |&(peak, _): &_| (peak, matrix.column(0.0, f64::INFINITY, self.rows(Period::new(peak, peak + 1), 1.0)));
        self.peaks.iter().map(idle).collect()
    }

    /// The rows that using so many cars for a period enters.
    pub fn rows(&self, period: Period, cars: f64) -> impl Iterator<Item = (Row, f64)> {
        let edges = [(period.start, cars), (period.end, -cars)].into_iter();
        edges.filter_map(|(at, cars)| Some((self.peaks.get(self.peaks.partition_point(|peak| peak.0 < at))?.1, cars)))
    }

    fn enclosing(&self, period: Period) -> impl Iterator<Item = &Period> {
        let opened = &self.windows[..self.windows.partition_point(|window| window.start <= period.start)];
        opened.iter().rev().filter(move |window| window.end >= period.end)
    }

    pub fn has_window(&self, period: Period) -> bool {
        self.enclosing(period).next().is_some()
    }

    pub fn spanning(&self, period: Period) -> u32 {
        self.enclosing(period).count() as u32
    }
}
