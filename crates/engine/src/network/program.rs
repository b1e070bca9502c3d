//! A network as rows and columns for HiGHS.

use std::num::NonZeroU32;

use fleetfit_units::Minute;
use highs::{Col, Model, RowProblem, Sense};

use super::Network;
use crate::Budget;

/// The part of the time left that the solver is told it has. It looks at the clock only now and then.
const TIME_SHARE: f64 = 0.85;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Fractions will do, and demand may go unserved at this cost.
    Linear {
        unserved_cost: f64,
    },
    Integer,
}

/// What the columns of a model stand for. The flows come first, in the order of the routes.
pub(super) struct Columns {
    pub flows: Vec<Col>,
    pub unserved: Vec<Col>,
    /// For each capacity row: its pool, its moment, and its idle cars.
    pub idle: Vec<(usize, Minute, Col)>,
}

impl Network<'_> {
    /// `None` if the budget is spent.
    pub(super) fn program(&self, kind: Kind, budget: &Budget) -> Option<(Model, Columns)> {
        let mut problem = RowProblem::default();
        let mut columns = Columns { flows: Vec::new(), unserved: Vec::new(), idle: Vec::new() };
        let mut served = vec![Vec::new(); self.groups.len()];
        let mut users = vec![Vec::new(); self.pools.len()];
        for route in &self.routes {
            let is_integer = matches!(kind, Kind::Integer);
            let flow = problem.add_column_with_integrality(route.cost, 0.0..=route.limit as f64, is_integer);
            served[route.group].push((flow, 1.0));
            users[route.pool].push((route.group, flow));
            columns.flows.push(flow);
        }
        for (mut row, group) in served.into_iter().zip(&self.groups) {
            if let Kind::Linear { unserved_cost } = kind {
                let unserved = problem.add_column(unserved_cost, 0.0..);
                row.push((unserved, 1.0));
                columns.unserved.push(unserved);
            }
            problem.add_row(group.count as f64..=group.count as f64, row);
        }
        for (pool, users) in users.iter().enumerate() {
            self.add_capacity(&mut problem, pool, users, &mut columns);
        }
        let mut model = problem.try_optimise(Sense::Minimise).ok()?;
        model.set_threads(NonZeroU32::MIN);
        if let Some(left) = budget.left() {
            model.set_option("time_limit", left.as_secs_f64() * TIME_SHARE);
        }
        (!budget.is_spent()).then_some((model, columns))
    }

    /// At each peak, the cars in use and the idle ones add up to the open windows. Each row is written less the one
    /// before it, so that a booking is in two rows however long it lasts.
    fn add_capacity(&self, problem: &mut RowProblem, pool: usize, users: &[(usize, Col)], columns: &mut Columns) {
        let peaks = self.peaks(pool, users);
        let row_of = |moment| peaks.partition_point(|&peak| peak < moment);
        let mut rows = vec![(Vec::new(), 0.0); peaks.len() + 1];
        for &(group, flow) in users {
            let period = self.groups[group].period;
            rows[row_of(period.start)].0.push((flow, 1.0));
            rows[row_of(period.end)].0.push((flow, -1.0));
        }
        for window in self.pools[pool].windows.iter().map(|&window| self.excerpt.windows[window].period) {
            rows[row_of(window.start)].1 += 1.0;
            rows[row_of(window.end)].1 -= 1.0;
        }
        for (row, &peak) in peaks.iter().enumerate() {
            let idle = problem.add_column(0.0, 0.0..);
            rows[row].0.push((idle, 1.0));
            rows[row + 1].0.push((idle, -1.0));
            columns.idle.push((pool, peak, idle));
        }
        for (demand, supply) in rows.into_iter().take(peaks.len()) {
            problem.add_row(supply..=supply, demand);
        }
    }

    /// The moments at which a pool can be fullest: the last at which it gets tighter before each time that it eases.
    /// Every booking covers at least one.
    fn peaks(&self, pool: usize, users: &[(usize, Col)]) -> Vec<Minute> {
        let demands =
            users.iter().map(|&(group, _)| self.groups[group].period).map(|period| (period.start, period.end));
        let windows = self.pools[pool].windows.iter().map(|&window| self.excerpt.windows[window].period);
        let changes = demands.chain(windows.map(|period| (period.end, period.start)));
        let mut events: Vec<_> = changes.flat_map(|(tightens, eases)| [(tightens, true), (eases, false)]).collect();
        events.sort_unstable();
        events.windows(2).filter(|pair| pair[0].1 && !pair[1].1).map(|pair| pair[0].0).collect()
    }
}
