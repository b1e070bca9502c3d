//! The plan of least cost: the objective of the paper's equations 3 to 7.
//!
//! Cost depends on models alone. So a linear program chooses each booking's model, and the repair then finds cars of
//! that model. The program's prices prove how much better any plan could be.

mod advised;
mod costs;
mod put_back;
mod realise;
mod relaxation;

use fleetfit_units::{BookingId, Cars, Period};

use self::costs::Costs;
use self::relaxation::{lower_bound, relax};
use super::by_car::{self, Seat};
use super::trial::Trial;
use crate::network::{Prices, Split};
use crate::{Assignment, Booking, Budget, Plan};

/// The search stops within this many thousandths of the lower bound: the rest is not worth the moves or the wait.
const CLOSE_ENOUGH: u64 = 10;
/// Later passes cut the horizon into this many stretches, each small enough to succeed where the whole did not.
const STRETCHES: [i32; 4] = [4, 7, 12, 20];

/// A booked car costs the rank of its model in the booking's list, from 0, times the booking's days.
#[derive(Clone, Debug)]
pub struct Replanned {
    /// Empty unless they lower the cost.
    pub moves: Assignment,
    pub cost_before: u64,
    pub cost_after: u64,
    /// No plan that leaves the fixed cars alone costs less.
    pub lower_bound: u64,
    /// The cars that each booking of `moves` had.
    origins: Vec<Cars>,
    prices: Option<Prices>,
}

impl Plan {
    /// Lowers the cost as far as the budget allows, with as few moves as it can find. `days` is a booking's length.
    pub fn replan(&self, days: impl Fn(BookingId, &Booking) -> u32, budget: &Budget) -> Replanned {
        let costs = Costs::new(self, days);
        let mut search = Search { trial: Trial::new(self), costs: &costs, bound: costs.of_fixed(self), prices: None };
        if let Some(horizon) = self.bookings().map(|(_, booking)| booking.period).reduce(Period::hull)
            && costs.of_plan(self) > search.bound
        {
            let everybody = by_car::neighbourhood(self, horizon);
            search.descend(horizon, &if everybody.is_empty() { budget.clone() } else { budget.share(3) });
            put_back::all(&mut search.trial, &costs);
            search.prove(&everybody, budget);
        }
        Replanned::new(&search.trial, &costs, search.bound, search.prices)
    }
}

impl Replanned {
    fn new(trial: &Trial<'_>, costs: &Costs, lower_bound: u64, prices: Option<Prices>) -> Self {
        let cost_before = costs.of_plan(trial.before);
        let cost_after = costs.of_plan(trial).min(cost_before);
        let moves = if cost_after < cost_before { trial.changes() } else { Assignment::new() };
        let origins = moves.iter().filter_map(|(id, _)| Some(trial.before.booking(*id)?.cars.clone())).collect();
        Self { moves, cost_before, cost_after, lower_bound, origins, prices }
    }
}

struct Search<'a> {
    trial: Trial<'a>,
    costs: &'a Costs,
    bound: u64,
    /// Those that prove the best bound that prices have given.
    prices: Option<Prices>,
}

impl Search<'_> {
    fn descend(&mut self, horizon: Period, budget: &Budget) {
        if let Some(prices) = self.improve(Period::ALWAYS, &budget.share(2)) {
            self.raise_bound(prices);
        }
        let mut round = budget.clone();
        let mut passes_in_vain = 0;
        for stretches in STRETCHES.into_iter().cycle() {
            let before = self.costs.of_plan(&self.trial);
            // They overlap by half, so that no booking is always on an edge.
            let step = (horizon.minutes() / stretches / 2).max(1);
            let count = horizon.minutes() / step;
            for index in 0..count {
                if self.is_close_enough() || budget.is_spent() {
                    return;
                }
                let start = horizon.start + index * step;
                round.seed = round.seed.wrapping_add(1);
                self.improve(Period::new(start, start + 2 * step), &round.share((count - index) as u32));
            }
            passes_in_vain = if self.costs.of_plan(&self.trial) < before { 0 } else { passes_in_vain + 1 };
            if passes_in_vain == STRETCHES.len() {
                return;
            }
        }
    }

    fn is_close_enough(&self) -> bool {
        self.costs.of_plan(&self.trial) * 1000 <= self.bound * (1000 + CLOSE_ENOUGH)
    }

    /// Replans the bookings that lie within `window`, and returns the prices that guided it.
    fn improve(&mut self, window: Period, budget: &Budget) -> Option<Prices> {
        let plan = Plan::clone(&self.trial);
        let (prices, moves) = relax(&plan, window, Split::ByModel, self.costs, budget, |excerpt, targets| {
            realise::moves(&plan, excerpt, targets, self.costs, budget)
        })?;
        self.trial.apply(&[], &moves.unwrap_or_default());
        Some(prices)
    }

    fn raise_bound(&mut self, prices: Prices) {
        let bound = lower_bound(self.trial.before, &prices, self.costs);
        if bound >= self.bound {
            (self.bound, self.prices) = (bound, Some(prices));
        }
    }

    /// Closes what is left of the gap: on a small fleet by solving it outright, and otherwise by a stronger bound.
    fn prove(&mut self, everybody: &[BookingId], budget: &Budget) {
        let before = self.trial.before;
        if !everybody.is_empty() && self.costs.of_plan(before) > self.bound {
            self.solve_by_car(everybody, budget);
        }
        if !self.is_close_enough()
            && let Some((prices, ())) = relax(before, Period::ALWAYS, Split::ByEnd, self.costs, budget, |_, _| ())
        {
            self.raise_bound(prices);
        }
    }

    fn solve_by_car(&mut self, everybody: &[BookingId], budget: &Budget) {
        let mut solved = Trial::new(self.trial.before);
        let bookings: Vec<_> = everybody.iter().filter_map(|&id| Some((id, solved.lift(id)?))).collect();
        let seat = |(id, booking): &(BookingId, Booking)| {
            let cost =
                |car| [self.costs.of_car(&solved, *id, booking, car) as i64, i64::from(!booking.cars.contains(&car))];
            Seat::new(&solved, booking, cost, None)
        };
        let seats: Vec<_> = bookings.iter().map(seat).collect();
        let Some(seating) = by_car::solve(&seats, budget) else { return };
        if !bookings.iter().zip(&seating.cars).all(|((id, booking), cars)| solved.put(*id, booking.on(cars)).is_ok()) {
            return;
        }
        put_back::all(&mut solved, self.costs);
        let worth = |trial: &Trial<'_>| (self.costs.of_plan(trial), trial.cars_moved());
        let (found, known) = (worth(&solved), worth(&self.trial));
        if seating.is_optimal && found.0 <= known.0 {
            self.bound = found.0;
        }
        if found < known {
            self.trial = solved;
        }
    }
}
