//! Finds cars for a choice of models.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fleetfit_units::{BookingId, CarId, Minute, ModelId, Models, Period};

use super::costs::Costs;
use crate::excerpt::{Demand, Excerpt};
use crate::queries::trial::Trial;
use crate::{Assignment, Booking, Budget, Car, Plan};

/// The moves that bring as many of the excerpt's demands to their target models as can be. `None` if what it finds is
/// no cheaper than the plan.
pub(super) fn moves(
    plan: &Plan,
    excerpt: &Excerpt<'_>,
    targets: &[ModelId],
    costs: &Costs,
    budget: &Budget,
) -> Option<Assignment> {
    let units: Vec<_> =
        (0..).zip(&excerpt.demands).map(|(id, demand)| Unit::new(id, demand, excerpt, plan)).collect::<Option<_>>()?;
    let cost = |unit: &Unit<'_>, model| costs.of_model(unit.owner, unit.booking, model);
    let cost_now: u64 = units.iter().map(|unit| cost(unit, plan.lane(unit.car).model)).sum();
    if units.iter().zip(targets).map(|(unit, &model)| cost(unit, model)).sum::<u64>() >= cost_now {
        return None;
    }
    let mut staying = windows_only(plan, excerpt);
    let mut leaving = Vec::new();
    for (unit, &model) in units.iter().zip(targets) {
        if model == plan.lane(unit.car).model {
            staying.insert(unit.id, Booking { cars: [unit.car][..].into(), ..unit.held_to(&[model]) }).ok()?;
        } else {
            leaving.push((unit, model));
        }
    }
    let mut trial = Trial::new(&staying);
    // Short bookings fit most easily into what the long ones leave.
    leaving.sort_by_key(|(unit, _)| Reverse(unit.booking.period.minutes()));
    seat_each(&mut trial, &mut leaving, &budget.spent(), budget, |_, model| vec![model]);
    seat_each(&mut trial, &mut leaving, &budget.share(2), budget, |_, model| vec![model]);
    seat_each(&mut trial, &mut leaving, &budget.share(2), budget, |unit, _| unit.booking.models.to_vec());
    if !leaving.is_empty() {
        seat_at_any_cost(&mut trial, &units, &leaving, budget)?;
    }
    let cars: Vec<_> = units.iter().map(|unit| Some(trial.booking(unit.id)?.cars[0])).collect::<Option<_>>()?;
    let cost_then: u64 = units.iter().zip(&cars).map(|(unit, &car)| cost(unit, plan.lane(car).model)).sum();
    (cost_then < cost_now).then(|| assignment(&units, &cars))
}

/// One car of a booking. Held to a single model, it is a booking that no repair can make dearer.
struct Unit<'a> {
    id: BookingId,
    owner: BookingId,
    booking: &'a Booking,
    /// The car that it has now.
    car: CarId,
}

impl<'a> Unit<'a> {
    fn new(id: u64, demand: &Demand<'_>, excerpt: &Excerpt<'_>, plan: &'a Plan) -> Option<Self> {
        let owner = demand.claim.booking;
        Some(Self { id: BookingId(id), owner, booking: plan.booking(owner)?, car: excerpt.windows[demand.window?].car })
    }

    fn held_to(&self, models: &[ModelId]) -> Booking {
        Booking::new(self.booking.period, Models::from_slice(models), 1)
    }
}

/// The plan's cars with no bookings, in service only in the excerpt's windows.
fn windows_only(plan: &Plan, excerpt: &Excerpt<'_>) -> Plan {
    let mut outages = vec![vec![Period::ALWAYS]; plan.car_count()];
    for window in &excerpt.windows {
        let outages = &mut outages[window.car.index()];
        let closed = outages.pop().map_or(Minute::DAWN, |last| last.start);
        outages.extend([Period::new(closed, window.period.start), Period::new(window.period.end, Minute::NEVER)]);
    }
    let mut empty = Plan::default();
    for ((id, car), outages) in plan.cars().zip(outages) {
        empty.set_car(id, Car { model: car.model, outages });
    }
    empty
}

/// Seats each unit on the first of its `models` that has room, and keeps those that none has room for.
fn seat_each(
    trial: &mut Trial<'_>,
    leaving: &mut Vec<(&Unit<'_>, ModelId)>,
    effort: &Budget,
    budget: &Budget,
    models: impl Fn(&Unit<'_>, ModelId) -> Vec<ModelId>,
) {
    let mut left = leaving.len() as u32 + 1;
    leaving.retain(|&(unit, target)| {
        left -= 1;
        let seats = |model| trial.seat(&[(unit.id, unit.held_to(&[model]))], &effort.share(left)).is_feasible();
        budget.is_spent() || !models(unit, target).into_iter().any(seats)
    });
}

/// Lets every unit take any of its models again, to make room for the last few.
fn seat_at_any_cost(
    trial: &mut Trial<'_>,
    units: &[Unit<'_>],
    leaving: &[(&Unit<'_>, ModelId)],
    budget: &Budget,
) -> Option<()> {
    for unit in units.iter().filter(|unit| unit.booking.models.len() > 1) {
        if let Some(held) = trial.lift(unit.id) {
            trial.put(unit.id, Booking { models: unit.booking.models.clone(), ..held }).ok()?;
        }
    }
    let mut wanted = leaving.iter().map(|(unit, _)| [(unit.id, unit.held_to(&unit.booking.models))]);
    wanted.all(|wanted| !budget.is_spent() && trial.seat(&wanted, budget).is_feasible()).then_some(())
}

fn assignment(units: &[Unit<'_>], cars: &[CarId]) -> Assignment {
    let mut moved = BTreeMap::new();
    for (unit, &car) in units.iter().zip(cars).filter(|&(unit, &car)| car != unit.car) {
        let place = unit.booking.cars.iter().take_while(|&&had| had != unit.car).count();
        moved.entry(unit.owner).or_insert_with(|| unit.booking.cars.clone())[place] = car;
    }
    moved.into_iter().collect()
}
