//! Takes a count to its end in one stride: a linear program chooses the models, and repacking finds the cars.

use std::collections::{BTreeMap, BTreeSet};

use fleetfit_units::{BookingId, CarId, Cars, ModelId, Period};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::Climb;
use super::repack::{Parcel, repack};
use super::transfers::{Moves, Room, Transfers};
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::plan::Holder;
use crate::queries::probe_id;
use crate::queries::trial::Trial;
use crate::{Booking, Budget, Plan};

/// Works on each climb in turn. Bookings may change model up to `reach` typical bookings away from the period.
pub(super) fn climb(plan: &Plan, climbs: &mut [&mut Climb], period: Period, reach: i64, budget: &Budget) {
    let Ok(draft) = Draft::new(plan, &[]) else { return };
    let near = around(plan, period, reach);
    let models: Vec<_> = climbs.iter().flat_map(|climb| climb.probe.models.iter().copied()).collect();
    let excerpt = |period, edges| Excerpt::new(&draft, period, edges, models.iter().copied());
    let frozen = excerpt(movable(plan, near).fold(near, Period::hull), Edges::Frozen);
    let mut rng = SmallRng::seed_from_u64(budget.seed);
    let (mut transfers, mut clipped) = (Transfers::new(&frozen, period, near, &mut rng), None);
    for (left, climb) in (1..=climbs.len() as u32).rev().zip(climbs) {
        let Some(room) = transfers.make_room(&climb.probe.models, climb.count.at_most, budget) else { return };
        // Prices that rest on frozen bookings prove nothing. Those of a clipped excerpt always prove what they find.
        if !lower_ceiling(climb, plan, &room)
            && let Some(room) = clipped
                .get_or_insert_with(|| Transfers::new(&excerpt(near, Edges::Clipped), period, near, &mut rng))
                .make_room(&climb.probe.models, climb.count.at_most, budget)
        {
            lower_ceiling(climb, plan, &room);
        }
        if let Some(moves) = room.moves.filter(|moves| moves.gained.len() as u32 > climb.count.shown)
            && let Some(changed) = find_cars(plan, &frozen, &climb.probe, &moves, &mut rng, budget)
            && let Some(trial) = carry_out(plan, changed, &budget.share(left))
        {
            climb.reach(moves.gained.len() as u32, &trial);
        }
    }
}

/// The period with so many of its typical bookings' time added at each end.
fn around(plan: &Plan, period: Period, bookings: i64) -> Period {
    let lengths: Vec<_> = movable(plan, period).map(|held| i64::from(held.minutes())).collect();
    let typical = lengths.iter().sum::<i64>() / lengths.len().max(1) as i64;
    let margin = (typical * bookings).min(i64::from(i32::MAX / 4)) as i32;
    Period::new(period.start - margin, period.end + margin).clip(Period::ALWAYS)
}

/// The periods of the bookings that overlap `period` and may be moved.
fn movable(plan: &Plan, period: Period) -> impl Iterator<Item = Period> {
    let held = plan.cars().flat_map(move |(car, _)| plan.lane(car).during(period));
    held.filter(|(_, holder)| matches!(holder, Holder::Movable(_))).map(|(period, _)| period)
}

/// Checks the room's prices against one car more. Returns whether the ceiling is then as low as the room.
fn lower_ceiling(climb: &mut Climb, plan: &Plan, Room { most, prices, .. }: &Room) -> bool {
    let most = climb.count.shown.max(*most);
    let wanted = [(probe_id(0), Booking { quantity: most + 1, ..climb.probe.clone() })];
    let refuted = |draft: Draft<'_>| prices.refute(&Excerpt::around_waiting(&draft, prices.period, Edges::Clipped));
    if most < climb.count.at_most && Draft::new(plan, &wanted).ok().and_then(refuted).is_some() {
        climb.count.at_most = most;
    }
    climb.count.at_most <= most
}

/// A probe for each car gained, and the bookings whose cars change. A few may be short of a car.
fn find_cars(
    plan: &Plan,
    excerpt: &Excerpt<'_>,
    probe: &Booking,
    moves: &Moves,
    rng: &mut SmallRng,
    budget: &Budget,
) -> Option<BTreeMap<BookingId, Booking>> {
    let mut sent = vec![None; excerpt.demands.len()];
    moves.sent.iter().for_each(|&(demand, model)| sent[demand] = Some(model));
    let mut changed = BTreeMap::new();
    for model in moves.gained.iter().chain(sent.iter().flatten()).copied().collect::<BTreeSet<ModelId>>() {
        // An excerpt lists each model's windows together.
        let first = excerpt.windows.iter().position(|window| window.model == model)?;
        let windows: Vec<_> = excerpt.windows[first..].iter().take_while(|window| window.model == model).collect();
        let (mut parcels, mut owners) = (Vec::new(), Vec::new());
        for (demand, sent) in excerpt.demands.iter().zip(&sent) {
            let now = &excerpt.windows[demand.window?];
            if sent.unwrap_or(now.model) == model {
                let home = demand.window.filter(|_| sent.is_none()).map(|window| window - first);
                parcels.push(Parcel { period: demand.period, home });
                owners.push((demand.claim.booking, Some(now.car)));
            }
        }
        for (number, _) in (0..).zip(&moves.gained).filter(|&(_, &gained)| gained == model) {
            parcels.push(Parcel { period: probe.period, home: None });
            owners.push((probe_id(number), None));
        }
        let periods: Vec<_> = windows.iter().map(|window| window.period).collect();
        for ((id, from), window) in owners.into_iter().zip(repack(&periods, &parcels, rng, budget)?) {
            let to = window.map(|window| windows[window].car);
            if to != from || to.is_none() {
                let booking = changed.entry(id).or_insert_with(|| plan.booking(id).unwrap_or(probe).clone());
                move_one(&mut booking.cars, from, to);
            }
        }
    }
    Some(changed)
}

/// A car may be listed twice for a while, when one of the booking's cars moves onto another that is yet to move.
fn move_one(cars: &mut Cars, from: Option<CarId>, to: Option<CarId>) {
    if let Some(place) = cars.iter().position(|&car| Some(car) == from) {
        cars.remove(place);
    }
    cars.extend(to);
}

/// The plan checks every change, and those that are short of a car are decided like any other.
fn carry_out<'a>(plan: &'a Plan, changed: BTreeMap<BookingId, Booking>, budget: &Budget) -> Option<Trial<'a>> {
    let mut trial = Trial::new(plan);
    for &id in changed.keys() {
        trial.lift(id);
    }
    let short: Vec<_> = changed.into_iter().filter(|(id, booking)| trial.put(*id, booking.clone()).is_err()).collect();
    trial.seat(&short, budget).is_feasible().then_some(trial)
}
