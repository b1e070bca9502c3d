//! The best seating of a few bookings, by a model with a variable for each booking and car.
//!
//! Pools make a far smaller model, but cannot tell one car from another, and so cannot count moves.

use std::collections::{BTreeMap, BTreeSet};

use fleetfit_units::{BookingId, CarId, Cars, Period};
use good_lp::solvers::SolutionStatus;
use good_lp::solvers::highs::highs;
use good_lp::{Constraint, Expression, ProblemVariables, Solution, SolverModel, Variable, variable};

use crate::{Booking, Budget, Plan};

/// Beyond this many variables the solver seldom beats the searches within a budget.
const MOST_VARIABLES: usize = 4_000;
/// The part of the time left that the solver is told it has. It looks at the clock only now and then.
const TIME_SHARE: f64 = 0.8;

/// The first number decides, and the second breaks ties.
pub(super) type Cost = [i64; 2];

/// One booking's choices.
pub(super) struct Seat {
    period: Period,
    quantity: u32,
    choices: Vec<Choice>,
    /// The cost of getting no cars, if that is allowed.
    leave: Option<Cost>,
}

struct Choice {
    car: CarId,
    cost: Cost,
    is_fixed: bool,
}

pub(super) struct Seating {
    /// For each seat, in order; none for one that leaves.
    pub cars: Vec<Cars>,
    /// Whether the solver proved that no seating has a lower first cost.
    pub is_optimal: bool,
}

impl Seat {
    /// `plan` holds the bookings that stay as they are, and no others.
    pub fn new(plan: &Plan, booking: &Booking, cost: impl Fn(CarId) -> Cost, leave: Option<Cost>) -> Self {
        let free = plan.cars_for(booking).filter(|&car| plan.lane(car).is_free(booking.period));
        let choices = free.map(|car| Choice { car, cost: cost(car), is_fixed: booking.fixed_cars().contains(&car) });
        Self { period: booking.period, quantity: booking.quantity, choices: choices.collect(), leave }
    }
}

/// The bookings that overlap `window`, those that overlap them, and so on, for as long as the model stays small.
/// Empty if even the first are too many.
pub(super) fn neighbourhood(plan: &Plan, mut window: Period) -> Vec<BookingId> {
    let mut found = Vec::new();
    loop {
        let (mut ids, mut variables, mut hull) = (BTreeSet::new(), 0, window);
        for id in plan.cars().flat_map(|(car, _)| plan.bookings_on(car, window)) {
            let Some(booking) = plan.booking(id).filter(|_| ids.insert(id)) else { continue };
            variables += booking.models.iter().map(|&model| plan.cars_of(model).len()).sum::<usize>();
            hull = hull.hull(booking.period);
            if variables > MOST_VARIABLES {
                return found;
            }
        }
        found = ids.into_iter().collect();
        if hull == window {
            return found;
        }
        window = hull;
    }
}

/// `None` if the solver found no seating in time.
pub(super) fn solve(seats: &[Seat], budget: &Budget) -> Option<Seating> {
    let (first, cost) = solve_for(seats, None, &budget.share(2))?;
    let second = solve_for(seats, Some(cost), budget).filter(|(second, _)| second.is_optimal);
    Some(Seating { cars: second.map_or(first.cars, |(second, _)| second.cars), is_optimal: first.is_optimal })
}

/// Minimises the first cost, or with a cap on that, the second. Also returns the first cost of what it finds.
fn solve_for(seats: &[Seat], cap: Option<i64>, budget: &Budget) -> Option<(Seating, i64)> {
    let mut variables = ProblemVariables::new();
    let mut costs = [Expression::default(), Expression::default()];
    let mut add = |cost: Cost, least: bool| {
        let taken = variables.add(variable().integer().min(u8::from(least)).max(1));
        costs.iter_mut().zip(cost).for_each(|(total, cost)| total.add_mul(cost as f64, taken));
        taken
    };
    let (mut rows, mut columns) = (Vec::new(), Vec::new());
    let mut by_car = BTreeMap::<_, Vec<_>>::new();
    for seat in seats {
        let taken: Vec<_> = seat.choices.iter().map(|choice| add(choice.cost, choice.is_fixed)).collect();
        let mut served: Expression = taken.iter().sum();
        if let Some(cost) = seat.leave {
            served.add_mul(seat.quantity, add(cost, false));
        }
        rows.push(served.eq(seat.quantity));
        for (choice, &taken) in seat.choices.iter().zip(&taken) {
            by_car.entry(choice.car).or_default().push((seat.period, taken));
        }
        columns.push(taken);
    }
    rows.extend(by_car.into_values().flat_map(one_at_a_time));
    let [first, second] = costs;
    rows.extend(cap.map(|cap| first.clone().leq(cap as f64)));
    let objective = if cap.is_some() { second } else { first.clone() };
    let mut problem = variables.minimise(objective).using(highs).with_all(rows).set_threads(1);
    if let Some(left) = budget.left() {
        problem = problem.set_time_limit(left.as_secs_f64() * TIME_SHARE);
    }
    if budget.is_spent() {
        return None;
    }
    let solution = problem.set_option("mip_rel_gap", 0.0).solve().ok()?;
    let cars = seats.iter().zip(columns).map(|(seat, taken)| {
        let chosen = seat.choices.iter().zip(taken).filter(|&(_, taken)| solution.value(taken) > 0.5);
        chosen.map(|(choice, _)| choice.car).collect()
    });
    // With no gap allowed, only the clock stops the solver short of the optimum.
    let is_optimal = !matches!(solution.status(), SolutionStatus::TimeLimit);
    Some((Seating { cars: cars.collect(), is_optimal }, solution.eval(first).round() as i64))
}

/// A row for each largest set of one car's uses that all overlap.
fn one_at_a_time(mut uses: Vec<(Period, Variable)>) -> Vec<Constraint> {
    uses.sort_by_key(|(period, _)| *period);
    let (mut rows, mut running) = (Vec::new(), Vec::new());
    for (index, &(period, taken)) in uses.iter().enumerate() {
        running.retain(|&(end, _)| end > period.start);
        running.push((period.end, taken));
        let one_ends_next =
            uses.get(index + 1).is_none_or(|(next, _)| running.iter().any(|&(end, _)| end <= next.start));
        if one_ends_next && running.len() > 1 {
            rows.push(running.iter().map(|&(_, taken)| taken).sum::<Expression>().leq(1));
        }
    }
    rows
}
