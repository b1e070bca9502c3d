//! The same swaps, to save transfers in a plan that has no overlaps.
//!
//! A swap can only save if one of its new links is cheaper than the link that it replaces. So a car is weighed against
//! those that have such a link to offer, and no others.

use std::iter::{Skip, StepBy};

use fleetfit_units::{CarId, Minute};
use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::IteratorRandom;

use super::Repair;
use super::swap::Swap;
use crate::budget::Budget;
use crate::model_set::ModelSet;
use crate::rule::Gap;

/// See [`Effort`].
const DESCENT_LOOKS_AT: usize = 256;
const DESCENT_WEIGHS: usize = 20;
/// The noise in a descent, in typical transfers. It lets a transfer drift from car to car until it meets a saving.
const DRIFT: f64 = 0.1;
/// Where cars have many bookings each link takes more work, and so fewer are tried.
const WORK_PER_LINK: u64 = 128;
/// How many of the newest links a descent chooses the dearest from.
const NEWEST_LINKS: usize = 64;
const ANNEALING_LOOKS_AT: usize = 24;
const ANNEALING_WEIGHS: usize = 2;
/// The noise on each move as annealing begins, in typical transfers.
const HEAT: f64 = 0.3;
/// The share of its steps that may take a link that costs nothing. Swaps there bring cars to where they can save later.
const ANY_LINK: f64 = 0.15;

/// How many cars are looked at for a link, and how many of the most promising are weighed.
#[derive(Clone, Copy)]
struct Effort {
    looked_at: usize,
    weighed: usize,
}

impl Repair<'_> {
    /// Tries to improve on so many links: the new ones and the transfers of each car that the proposal or a swap changes.
    pub fn descend(&mut self, links: u64, rng: &mut SmallRng, budget: &Budget) {
        self.start_saving();
        let (proposal, rule) = (self.proposal, self.weights.rule);
        let mut open = Vec::new();
        for (car, _) in proposal.changed() {
            let is_open = |gap: &Gap| proposal.plan.schedule(car).gap_at(gap.opens.at) != *gap || rule.cost(*gap) > 0;
            open.extend(self.schedule(car).gaps().filter(is_open).map(|gap| (car, gap)));
        }
        let effort = Effort { looked_at: DESCENT_LOOKS_AT, weighed: DESCENT_WEIGHS };
        for _ in (0..links).take_while(|_| !budget.is_spent()) {
            if self.swapper.work > links * WORK_PER_LINK {
                break;
            }
            let Some(dearest) = (0..open.len()).rev().take(NEWEST_LINKS).max_by_key(|&it| rule.cost(open[it].1)) else {
                break;
            };
            let (car, gap) = open.swap_remove(dearest);
            self.weights.noise =
                (if rule.cost(gap) > 0 { DRIFT * rule.typical_cost as f64 } else { 0.0 }, rng.random());
            let Some((other, swap)) = self.best_for(car, gap, effort, rng) else { continue };
            let known: Vec<_> =
                [car, other].into_iter().flat_map(|car| Vec::from_iter(self.schedule(car).gaps())).collect();
            self.carry_out([car, other], &swap);
            let was_open: Vec<_> = open.extract_if(.., |it| it.0 == car || it.0 == other).map(|it| it.1).collect();
            for car in [car, other] {
                let is_open = |gap: &Gap| !known.contains(gap) || rule.cost(*gap) > 0 || was_open.contains(gap);
                open.extend(self.schedule(car).gaps().filter(is_open).map(|gap| (car, gap)));
            }
        }
    }

    /// Simulated annealing over all the cars. It takes so many steps, or cools sooner to end with the budget.
    pub fn anneal(&mut self, steps: u64, rng: &mut SmallRng, budget: &Budget) {
        self.start_saving();
        let (rule, cars, time) = (self.weights.rule, self.proposal.plan.car_count() as u32, budget.left());
        let effort = Effort { looked_at: ANNEALING_LOOKS_AT, weighed: ANNEALING_WEIGHS };
        let heat = HEAT * rule.typical_cost as f64;
        for step in (0..steps).take_while(|_| cars > 0) {
            let time_left = budget.left().zip(time).map_or(1.0, |(left, time)| left.div_duration_f64(time));
            if !time_left.is_normal() || budget.is_spent() {
                break;
            }
            self.weights.noise = (heat * time_left.min(1.0 - step as f64 / steps as f64), rng.random());
            let (car, takes_any) = (CarId(rng.random_range(..cars)), rng.random_bool(ANY_LINK));
            let Some(gap) = self.schedule(car).gaps().filter(|&it| takes_any || rule.cost(it) > 0).choose(rng) else {
                continue;
            };
            if let Some((other, swap)) = self.best_for(car, gap, effort, rng) {
                self.carry_out([car, other], &swap);
            }
        }
    }

    fn start_saving(&mut self) {
        self.weights.objective = Some(self.objective);
        self.weights.forbid_overlaps();
    }

    fn best_for(&mut self, car: CarId, gap: Gap, effort: Effort, rng: &mut SmallRng) -> Option<(CarId, Swap)> {
        let mut offers = Vec::new();
        for other in self.cars_around(car, gap, effort.looked_at, rng) {
            offers.extend(
                self.promise(other, gap).map(|(promise, moment)| (-promise, rng.random::<u16>(), other, moment)),
            );
        }
        offers.sort_unstable();
        let mut best: Option<(CarId, Swap)> = None;
        for &(_, _, other, moment) in offers.iter().take(effort.weighed) {
            let least_gain = best.as_ref().map_or(0, |(_, swap)| swap.gain);
            best = self.weigh([car, other], moment, least_gain).map(|swap| (other, swap)).or(best);
        }
        best
    }

    /// Up to so many other cars, of the models that the bookings on either side of a gap accept. Then a few of other
    /// models, whose bookings may accept this one.
    fn cars_around(&mut self, car: CarId, gap: Gap, most: usize, rng: &mut SmallRng) -> Vec<CarId> {
        let (plan, schedule) = (self.proposal.plan, self.schedule(car));
        let beside = schedule.rentals.iter().skip(schedule.started_by(gap.opens.at - 1).max(1) - 1).take(2);
        let models: ModelSet = beside.flat_map(|rental| rental.claim.models.iter()).chain([schedule.model]).collect();
        let count = models.iter().map(|model| plan.cars_of(model).len()).sum();
        let own = spread(models.iter().flat_map(|model| plan.cars_of(model)).copied(), count, most, rng);
        let any = spread((0..plan.car_count() as u32).map(CarId), plan.car_count(), most / 4, rng);
        let others = any.filter(|&other| !models.contains(plan.schedule(other).model));
        own.filter(|&other| other != car).chain(others).collect()
    }

    /// Roughly what it would save for another car to take over at one side of a gap, and a moment on that side.
    fn promise(&mut self, other: CarId, ours: Gap) -> Option<(i64, Minute)> {
        let (rule, schedule) = (self.weights.rule, self.schedule(other));
        let offer = |moment: Minute, index: usize, is_first: bool| {
            let theirs = schedule.gap_before(index, schedule.window_at(moment)?);
            let links = [rule.link(ours.opens, theirs.closes), rule.link(theirs.opens, ours.closes)];
            let [made, left] = if is_first { links } else { [links[1], links[0]] };
            let saved = rule.cost(ours) + rule.cost(theirs) - made.cost - left.cost / 2;
            (made.slack >= 0)
                .then_some((2 * saved + i64::from(left.slack >= 0) * (rule.typical_cost - left.cost), moment))
        };
        let next = schedule.started_by(ours.opens.at - 1);
        let last = schedule.rentals.partition_point(|rental| rental.stop.end.at <= ours.closes.at);
        offer(ours.opens.at, next, true).max(offer(ours.closes.at - 1, last, false))
    }
}

/// Up to `most` of `count` cars, evenly spaced.
fn spread<I: Iterator<Item = CarId>>(cars: I, count: usize, most: usize, rng: &mut SmallRng) -> StepBy<Skip<I>> {
    let stride = count.div_ceil(most);
    cars.skip(rng.random_range(..stride)).step_by(stride)
}
