//! The one local search: it makes room by moving bookings between cars.
//!
//! The new bookings are put on cars at once, overlaps and all. Then, over and over, one overlap is made a little
//! dearer where it is, and its car swaps bookings with whichever other car saves most. An overlap so wanders from car
//! to car, ever further from where it has been, until it meets an idle time and vanishes.

mod loose;
mod start;
mod swap;
mod thrift;
mod weights;

use fleetfit_units::{CarId, Minute, ModelId, Period};
use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom};

use self::loose::{LooseSchedule, Rental};
pub(crate) use self::start::carry_out;
use self::swap::{Swap, Swapper};
use self::weights::Weights;
use crate::budget::Budget;
use crate::model_set::ModelSet;
use crate::objective::Objective;
use crate::plan::{Move, Proposal};
use crate::rule::Gap;

/// How many cars one step tries.
const IDLE_PARTNERS: usize = 16;
const OTHER_PARTNERS: usize = 4;

pub(crate) struct Repair<'a> {
    proposal: &'a Proposal<'a>,
    objective: &'a dyn Objective,
    /// Bookings that reach out of it stay where they are.
    scope: Period,
    weights: Weights<'a>,
    /// By car. Each is made when it is first needed, so a short repair costs little in a large fleet.
    schedules: Vec<Option<Box<LooseSchedule<'a>>>>,
    /// The cars that may have an overlap.
    troubled: Vec<CarId>,
    /// Those that have no car at all.
    homeless: Vec<Rental<'a>>,
    swapper: Swapper,
}

impl<'a> Repair<'a> {
    /// Takes up to so many steps, and says whether every booking then has a car to itself.
    pub fn run(&mut self, steps: u64, rng: &mut SmallRng, budget: &Budget) -> bool {
        self.weights.objective = Some(self.objective);
        self.take_steps(steps, rng, budget)
    }

    /// As [`Self::run`], but every booking keeps its model.
    pub fn run_within_models(&mut self, steps: u64, rng: &mut SmallRng, budget: &Budget) -> bool {
        self.weights.objective = None;
        self.take_steps(steps, rng, budget)
    }

    /// The model of each car that still has an overlap.
    pub fn troubled_models(&self) -> impl Iterator<Item = ModelId> {
        let schedules = self.troubled.iter().filter_map(|car| self.schedules[car.index()].as_ref());
        schedules.filter(|it| it.overlaps(self.weights.rule).next().is_some()).map(|it| it.model)
    }

    /// The moves that the repair comes to. Where overlaps are left, the later booking goes to the waiting list.
    pub fn finish(mut self) -> Vec<Move> {
        let rule = self.weights.rule;
        for car in std::mem::take(&mut self.troubled) {
            while let Some((index, _)) = { self.schedule(car).overlaps(rule).next() } {
                let rental = self.schedule(car).rentals.remove(index);
                self.homeless.push(rental);
            }
        }
        self.send_home();
        let homeless = self.homeless.iter().filter(|rental| rental.home.is_some()).map(|&rental| (rental, None));
        let moved = self.away().map(|(rental, car)| (rental, Some(car))).chain(homeless);
        moved.map(|(Rental { claim, stop, home }, to)| Move { claim: claim.clone(), stop, from: home, to }).collect()
    }

    fn take_steps(&mut self, mut steps: u64, rng: &mut SmallRng, budget: &Budget) -> bool {
        while let Some((car, overlap)) = self.pick_overlap(rng) {
            if steps == 0 || budget.is_spent() {
                return false;
            }
            steps -= 1;
            self.step(car, if rng.random() { overlap.start } else { overlap.end - 1 }, rng);
        }
        self.homeless.is_empty()
    }

    fn pick_overlap(&mut self, rng: &mut SmallRng) -> Option<(CarId, Period)> {
        while !self.troubled.is_empty() {
            let index = rng.random_range(..self.troubled.len());
            let (car, rule) = (self.troubled[index], self.weights.rule);
            if let Some((_, overlap)) = self.schedule(car).overlaps(rule).choose(rng) {
                return Some((car, overlap));
            }
            self.troubled.swap_remove(index);
        }
        None
    }

    fn step(&mut self, car: CarId, moment: Minute, rng: &mut SmallRng) {
        let toll = self.weights.toll;
        self.schedule(car).raise_toll(moment, toll);
        let mut best: Option<(CarId, Swap)> = None;
        for other in self.partners(car, moment, rng) {
            let least_gain = best.as_ref().map_or(0, |(_, swap)| swap.gain);
            best = self.weigh([car, other], moment, least_gain).map(|swap| (other, swap)).or(best);
        }
        if let Some((other, swap)) = best {
            self.carry_out([car, other], &swap);
            self.trouble(other);
        }
    }

    /// Cars worth trying for an overlap: some that are idle at that moment, and some others.
    fn partners(&mut self, car: CarId, moment: Minute, rng: &mut SmallRng) -> Vec<CarId> {
        let (plan, may_change_model) = (self.proposal.plan, self.weights.objective.is_some());
        let schedule = self.schedule(car);
        let clashing = schedule.rentals.iter().filter(|it| may_change_model && it.stop.period().contains(moment));
        let models: ModelSet = clashing.flat_map(|rental| rental.claim.models.iter()).chain([schedule.model]).collect();
        let missed =
            schedule.window_at(moment).map(|it| schedule.gap_before(schedule.started_by(moment).max(1) - 1, it));
        let cars: Vec<CarId> = models.iter().flat_map(|model| plan.cars_of(model)).copied().collect();
        let (earlier, later) = cars.split_at(rng.random_range(..cars.len()));
        let others = cars.sample(rng, OTHER_PARTNERS);
        let idle = later.iter().chain(earlier);
        let idle = idle.filter(|&&other| self.is_idle_at(other, moment) && self.is_near(other, missed, moment));
        idle.take(IDLE_PARTNERS).chain(others).copied().filter(|&other| other != car).collect()
    }

    fn is_idle_at(&self, car: CarId, moment: Minute) -> bool {
        match &self.schedules[car.index()] {
            Some(schedule) => schedule.is_idle_at(moment),
            None => self.proposal.schedule(car).gap_at(moment).closes.at > moment,
        }
    }

    /// Whether a car that is idle at the moment could take over at either side of a link that another misses.
    fn is_near(&self, car: CarId, missed: Option<Gap>, moment: Minute) -> bool {
        let (rule, Some(missed)) = (self.weights.rule, missed.filter(|_| self.weights.has_branches)) else {
            return true;
        };
        let idle = match &self.schedules[car.index()] {
            Some(schedule) => schedule.window_at(moment).map(|it| schedule.gap_before(schedule.started_by(moment), it)),
            None => Some(self.proposal.schedule(car).gap_at(moment)),
        };
        idle.is_some_and(|it| rule.can_follow(it.opens, missed.closes) || rule.can_follow(missed.opens, it.closes))
    }

    fn weigh(&mut self, cars: [CarId; 2], moment: Minute, least_gain: i64) -> Option<Swap> {
        self.schedule(cars[1]);
        let [first, second] = cars.map(|car| self.schedules[car.index()].as_deref());
        self.swapper.best([first?, second?], moment, &self.weights, least_gain)
    }

    fn carry_out(&mut self, cars: [CarId; 2], swap: &Swap) {
        let leaving = [0, 1].map(|side| {
            let rentals = &mut self.schedule(cars[side]).rentals;
            swap.leaving[side].iter().rev().map(|&index| rentals.remove(index)).collect::<Vec<_>>()
        });
        for (rentals, car) in leaving.into_iter().zip([cars[1], cars[0]]) {
            rentals.into_iter().for_each(|rental| self.schedule(car).insert(rental));
        }
    }

    /// A repair wanders, and much of what it moved can go home again at no cost.
    fn send_home(&mut self) {
        self.weights.objective = Some(self.objective);
        self.weights.forbid_overlaps();
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) {
            for (rental, car) in self.away().collect::<Vec<_>>() {
                let Some(home) = rental.home else { continue };
                if let Some(swap) = self.weigh([car, home], rental.stop.start.at, 0) {
                    self.carry_out([car, home], &swap);
                    has_gained = true;
                }
            }
        }
    }

    fn away(&self) -> impl Iterator<Item = (Rental<'a>, CarId)> {
        let rentals = self.schedules.iter().flatten().flat_map(|it| it.rentals.iter().map(|&rental| (rental, it.car)));
        rentals.filter(|(rental, car)| rental.home != Some(*car))
    }

    fn trouble(&mut self, car: CarId) {
        if !self.troubled.contains(&car) {
            self.troubled.push(car);
        }
    }

    fn schedule(&mut self, car: CarId) -> &mut LooseSchedule<'a> {
        let new = || Box::new(LooseSchedule::new(car, self.proposal.schedule(car), self.scope));
        self.schedules[car.index()].get_or_insert_with(new)
    }
}
