//! The linear program that makes the most room for one more booking by sending others to other models.
//!
//! It counts cars by model, as equation 11 does. Its variables are changes to the plan, so the solver starts at the
//! plan and has little to do; and one program serves every model in turn.

use std::num::NonZeroU32;
use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use fleetfit_units::{Minute, ModelId, Period};
use highs::{Col, HighsModelStatus, Model, Solution};
use rand::RngExt;
use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use super::stock::{Matrix, Stock};
use crate::Budget;
use crate::excerpt::{Demand, Excerpt};
use crate::model_set::ModelSet;
use crate::network::Prices;

/// What one car for the new booking is worth, in transfers. It is so much that transfers hardly show in the prices.
const WORTH: f64 = 1e5;
/// A lower price comes only from what transfers cost.
const LEAST_PRICE: f64 = 2e-3;
const TOLERANCE: f64 = 1e-5;
/// How many fractions are rounded before giving up.
const MOST_ROUNDINGS: usize = 40;

pub(super) struct Transfers {
    period: Period,
    /// `None` after a failure of the solver.
    program: Option<Model>,
    /// The solver's time limit counts all its runs.
    time_used: Duration,
    /// Demands that are alike and on the same model.
    groups: Vec<Vec<usize>>,
    /// A group, the model that some of it may go to, and how many do.
    transfers: Vec<(usize, ModelId, Col)>,
    /// For each model: how many cars are in service throughout the period, and how many the new booking gets.
    shares: Vec<(u32, Col)>,
    total: Col,
    idle: Vec<(ModelId, Minute, Col)>,
}

pub(super) struct Room {
    /// The most cars that the program finds room for, if fractions of bookings may move.
    pub most: u32,
    /// They should refute one car more.
    pub prices: Prices,
    /// `None` if no whole numbers were found.
    pub moves: Option<Moves>,
}

pub(super) struct Moves {
    /// The model of each car that the new booking gets.
    pub gained: Vec<ModelId>,
    /// Demands of the excerpt, and their new models.
    pub sent: Vec<(usize, ModelId)>,
}

impl Transfers {
    /// The excerpt encloses `period`. Only bookings that overlap `near` may change model.
    pub fn new(excerpt: &Excerpt<'_>, period: Period, near: Period, rng: &mut SmallRng) -> Self {
        let alike = alike(excerpt, near);
        let mut stocks = Stock::all(excerpt);
        for &(lasts, models, _) in alike.keys() {
            for model in models.iter() {
                if let Some(stock) = stocks.get_mut(model.index()) {
                    stock.may_be_asked_for(lasts);
                }
            }
        }

        let (mut problem, mut idle) = (Matrix::default(), Vec::new());
        for (model, stock) in (0..).map(ModelId).zip(&mut stocks) {
            stock.may_be_asked_for(period);
            idle.extend(stock.add_to(&mut problem).into_iter().map(|(peak, cars)| (model, peak, cars)));
        }
        let sum = problem.row(0.0..=0.0);
        let total = problem.column(-WORTH, 0.0, [(sum, -1.0)]);
        let share = |stock: &Stock| {
            (stock.spanning(period), problem.column(0.0, 0.0, stock.rows(period, 1.0).chain([(sum, 1.0)])))
        };
        let shares = stocks.iter().map(share).collect();

        let typical = alike.keys().map(|key| f64::from(key.0.minutes())).sum::<f64>() / alike.len() as f64;
        let (mut groups, mut transfers) = (Vec::new(), Vec::new());
        for ((lasts, models, from), demands) in alike {
            let has_window =
                |to: &ModelId| *to != from && stocks.get(to.index()).is_some_and(|it| it.has_window(lasts));
            let (targets, count): (Vec<_>, _) = (models.iter().filter(has_window).collect(), demands.len() as f64);
            let at_most_all = (targets.len() > 1).then(|| (problem.row(0.0..=count), 1.0));
            for to in targets {
                let rows = stocks[from.index()].rows(lasts, -1.0).chain(stocks[to.index()].rows(lasts, 1.0));
                // A short booking finds a car more easily. Chance spares the solver ties, and a retry the same answer.
                let cost = rng.random_range(1.0..2.0) * (1.0 / 3.0 + f64::from(lasts.minutes()) / typical);
                transfers.push((groups.len(), to, problem.column(cost, count, rows.chain(at_most_all))));
            }
            groups.push(demands);
        }
        let mut program = problem.minimise();
        if let Some(program) = &mut program {
            program.set_threads(NonZeroU32::MIN);
            // Presolve would take longer than the solve, and so would the exact weights of steepest edge.
            program.set_option("presolve", "off");
            program.set_option("simplex_dual_edge_weight_strategy", 1);
        }
        Self { period, program, time_used: Duration::ZERO, groups, transfers, shares, total, idle }
    }

    /// Room for up to `limit` cars of these models. `None` if the solver did not finish.
    pub fn make_room(&mut self, models: &[ModelId], limit: u32, budget: &Budget) -> Option<Room> {
        let program = self.program.as_mut()?;
        for (model, &(spanning, share)) in (0..).map(ModelId).zip(&self.shares) {
            program.change_column_bounds(share, 0..=if models.contains(&model) { spanning } else { 0 });
        }
        let relaxed = self.solve_with(self.total, 0.0..=limit.into(), budget)?;
        let duals =
            self.idle.iter().map(|&(model, at, idle)| (model, at, relaxed.dual_columns()[idle.index()] / WORTH));
        let duals: Vec<_> = duals.filter(|&(.., dual)| dual > LEAST_PRICE).collect();
        let priced = duals.iter().map(|&(_, at, _)| Period::new(at, at + 1)).fold(self.period, Period::hull);
        let prices = Prices::by_model(priced, duals.into_iter());
        let most = (relaxed.columns()[self.total.index()] + TOLERANCE) as u32;
        let mut forced = Vec::new();
        let moves = self.round(relaxed, &mut forced, budget).map(|whole| self.moves(whole.columns()));
        if let Some(program) = &mut self.program {
            forced.into_iter().for_each(|(column, all)| program.change_column_bounds(column, 0.0..=all));
        }
        Some(Room { most, prices, moves })
    }

    /// Rounds one fraction at a time and solves again, until there are none. That may cost the new booking cars.
    fn round(&mut self, mut solution: Solution, forced: &mut Vec<(Col, f64)>, budget: &Budget) -> Option<Solution> {
        for _ in 0..MOST_ROUNDINGS {
            let value = |column: Col| solution.columns()[column.index()] + TOLERANCE;
            let is_fraction = |column: Col| value(column).fract() > 2.0 * TOLERANCE;
            let cars = value(self.total).floor();
            if is_fraction(self.total) {
                solution = self.solve_with(self.total, 0.0..=cars, budget)?;
                continue;
            }
            let fractions = self.transfers.iter().filter(|transfer| is_fraction(transfer.2));
            let largest = fractions.max_by(|a, b| value(a.2).fract().total_cmp(&value(b.2).fract()));
            let Some(&(group, _, column)) = largest else { return Some(solution) };
            let (below, all) = (value(column).floor(), self.groups[group].len() as f64);
            forced.push((column, all));
            let up = self.solve_with(column, below + 1.0..=all, budget);
            solution = match up.filter(|up| up.columns()[self.total.index()] + TOLERANCE >= cars) {
                Some(up) => up,
                None => self.solve_with(column, 0.0..=below, budget)?,
            };
        }
        None
    }

    fn solve_with(&mut self, column: Col, bounds: RangeInclusive<f64>, budget: &Budget) -> Option<Solution> {
        self.program.as_mut()?.change_column_bounds(column, bounds);
        let mut program = self.program.take_if(|_| !budget.is_spent())?;
        program.set_option(
            "time_limit",
            budget.left().map_or(f64::INFINITY, |left| (self.time_used + left).as_secs_f64()),
        );
        let began = Instant::now();
        let solved = program.try_solve().ok()?;
        self.time_used += began.elapsed();
        let solution = (solved.status() == HighsModelStatus::Optimal).then(|| solved.get_solution());
        self.program = Some(solved.into());
        solution
    }

    fn moves(&self, values: &[f64]) -> Moves {
        let count = |column: Col| values[column.index()].round() as usize;
        let gained = (0..).map(ModelId).zip(&self.shares).flat_map(|(model, share)| vec![model; count(share.1)]);
        let mut sent = Vec::new();
        for transfers in self.transfers.chunk_by(|a, b| a.0 == b.0) {
            let targets = transfers.iter().flat_map(|&(_, to, column)| std::iter::repeat_n(to, count(column)));
            sent.extend(self.groups[transfers[0].0].iter().copied().zip(targets));
        }
        Moves { gained: gained.collect(), sent }
    }
}

/// The demands that overlap `near` and have a choice, by period, accepted models and present model.
fn alike<'a>(excerpt: &Excerpt<'a>, near: Period) -> FxHashMap<(Period, &'a ModelSet, ModelId), Vec<usize>> {
    let mut alike = FxHashMap::<_, Vec<_>>::default();
    for (index, &Demand { claim, period, window, .. }) in excerpt.demands.iter().enumerate() {
        if let Some(window) = window.filter(|_| claim.models.len() > 1 && period.overlaps(near)) {
            alike.entry((period, &claim.models, excerpt.windows[window].model)).or_default().push(index);
        }
    }
    alike
}
