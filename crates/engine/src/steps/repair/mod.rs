//! Makes room by moving bookings between cars.
//!
//! The new bookings are put on cars at once, overlaps and all. Then, over and over, one overlap is made a little
//! dearer where it is, and its car swaps bookings with whichever other car saves most. An overlap so wanders from car
//! to car, ever further from where it has been, until it meets an idle stretch and vanishes.

mod start;
mod swap;
mod track;

use fleetfit_units::{CarId, Minute, ModelId, Period};
use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom};

use self::swap::{Swap, Swapper};
use self::track::{Track, Unit};
use super::pace::Pace;
use crate::Budget;
use crate::draft::{Draft, Move};
use crate::model_set::ModelSet;

/// How far from its overlap one swap may move bookings, in typical bookings.
const REACH: f64 = 6.0;
/// In hundredths of an overlap as long as a typical booking: what any overlap costs besides its length, what a booking
/// away from home costs, and what each step adds to the place of an overlap.
const PER_OVERLAP: i64 = 10;
const PER_MOVE: i64 = 2;
const TOLL: i64 = 40;
/// How many cars one step tries.
const IDLE_PARTNERS: usize = 16;
const OTHER_PARTNERS: usize = 4;

/// What a repair minimises, in hundredths of a minute of overlap.
struct Tariff {
    pace: Pace,
    reach: f64,
    per_overlap: i64,
    per_move: i64,
    toll: i64,
    across_models: bool,
}

impl Tariff {
    fn new(pace: Pace) -> Self {
        let [per_overlap, per_move, toll] = [PER_OVERLAP, PER_MOVE, TOLL].map(|hundredths| hundredths * pace.0);
        Self { pace, reach: REACH, per_overlap, per_move, toll, across_models: true }
    }

    fn overlap(&self, overlap: Period) -> i64 {
        self.per_overlap + 100 * i64::from(overlap.minutes())
    }
}

pub(super) struct Repair<'a> {
    draft: &'a Draft<'a>,
    /// Bookings that reach out of it stay where they are.
    scope: Period,
    tariff: Tariff,
    /// By car. A track is made when it is first needed, so a short repair costs little in a large fleet.
    tracks: Vec<Option<Box<Track<'a>>>>,
    /// The cars that may have an overlap.
    troubled: Vec<CarId>,
    /// Those that have no car at all.
    homeless: Vec<Unit<'a>>,
    swapper: Swapper,
}

impl<'a> Repair<'a> {
    pub fn allow_changes_of_model(&mut self, allowed: bool) {
        self.tariff.across_models = allowed;
    }

    /// Takes up to so many steps, and says whether every booking then has a car to itself.
    pub fn run(&mut self, steps: u64, rng: &mut SmallRng, budget: &Budget) -> bool {
        let mut taken = 0;
        while let Some((car, overlap)) = self.pick_overlap(rng) {
            if taken == steps || budget.is_spent() {
                return false;
            }
            taken += 1;
            self.step(car, if rng.random() { overlap.start } else { overlap.end - 1 }, rng);
        }
        self.homeless.is_empty()
    }

    /// The models of the cars that have an overlap.
    pub fn troubled_models(&self) -> Vec<ModelId> {
        let tracks = self.troubled.iter().filter_map(|car| self.tracks[car.index()].as_ref());
        tracks.filter(|track| track.overlaps().next().is_some()).map(|track| track.model).collect()
    }

    fn pick_overlap(&mut self, rng: &mut SmallRng) -> Option<(CarId, Period)> {
        while !self.troubled.is_empty() {
            let index = rng.random_range(..self.troubled.len());
            let car = self.troubled[index];
            if let Some((_, overlap)) = self.track(car).overlaps().choose(rng) {
                return Some((car, overlap));
            }
            self.troubled.swap_remove(index);
        }
        None
    }

    fn step(&mut self, car: CarId, moment: Minute, rng: &mut SmallRng) {
        let toll = self.tariff.toll;
        self.track(car).raise_toll(moment, toll);
        let mut best: Option<(CarId, Swap)> = None;
        for other in self.partners(car, moment, rng) {
            let least_gain = best.as_ref().map_or(0, |(_, swap)| swap.gain);
            best = self.weigh([car, other], moment, least_gain).map(|swap| (other, swap)).or(best);
        }
        if let Some((other, swap)) = best {
            self.exchange([car, other], &swap);
            self.trouble(other);
        }
    }

    /// Cars worth trying for an overlap: some that are idle at that moment, and some others.
    fn partners(&mut self, car: CarId, moment: Minute, rng: &mut SmallRng) -> Vec<CarId> {
        let (plan, across_models) = (self.draft.plan, self.tariff.across_models);
        let track = self.track(car);
        let clashing = track.units.iter().filter(|unit| across_models && unit.period.contains(moment));
        let models: ModelSet = clashing.flat_map(|unit| unit.claim.models.iter()).chain([track.model]).collect();
        let cars: Vec<CarId> = models.iter().flat_map(|model: ModelId| plan.cars_of(model)).copied().collect();
        let (earlier, later) = cars.split_at(rng.random_range(..cars.len()));
        let others = cars.sample(rng, OTHER_PARTNERS);
        let idle = later.iter().chain(earlier).filter(|&&other| self.is_idle_at(other, moment));
        idle.take(IDLE_PARTNERS).chain(others).copied().filter(|&other| other != car).collect()
    }

    fn is_idle_at(&self, car: CarId, moment: Minute) -> bool {
        match &self.tracks[car.index()] {
            Some(track) => track.is_idle_at(moment),
            None => self.draft.lane(car).is_free(Period::new(moment, moment + 1)),
        }
    }

    fn weigh(&mut self, cars: [CarId; 2], moment: Minute, least_gain: i64) -> Option<Swap> {
        self.track(cars[1]);
        let [first, second] = cars.map(|car| self.tracks[car.index()].as_deref());
        self.swapper.best([first?, second?], moment, &self.tariff, least_gain)
    }

    fn exchange(&mut self, cars: [CarId; 2], swap: &Swap) {
        let leaving = [0, 1].map(|side| {
            let units = &mut self.track(cars[side]).units;
            swap.leaving[side].iter().rev().map(|&index| units.remove(index)).collect::<Vec<_>>()
        });
        for (units, car) in leaving.into_iter().zip([cars[1], cars[0]]) {
            units.into_iter().for_each(|unit| self.track(car).insert(unit));
        }
    }

    /// The moves that the repair comes to. Where overlaps are left, the later booking goes to the waiting list.
    pub fn finish(mut self) -> Vec<Move> {
        for car in std::mem::take(&mut self.troubled) {
            while let Some((index, _)) = { self.track(car).overlaps().next() } {
                let unit = self.track(car).units.remove(index);
                self.homeless.push(unit);
            }
        }
        self.put_back();
        let homeless = self.homeless.iter().filter(|unit| unit.home.is_some()).map(|&unit| (unit, None));
        let moved = self.away().map(|(unit, car)| (unit, Some(car))).chain(homeless);
        moved.map(|(unit, to)| Move { claim: unit.claim.clone(), period: unit.period, from: unit.home, to }).collect()
    }

    /// A repair wanders, and much of what it moved can go home again.
    fn put_back(&mut self) {
        self.tariff.across_models = true;
        self.tariff.per_overlap = i64::from(u32::MAX) << 16;
        let mut has_gained = true;
        while std::mem::take(&mut has_gained) {
            for (unit, car) in self.away().collect::<Vec<_>>() {
                let Some(home) = unit.home else { continue };
                if let Some(swap) = self.weigh([car, home], unit.period.start, 0) {
                    self.exchange([car, home], &swap);
                    has_gained = true;
                }
            }
        }
    }

    fn away(&self) -> impl Iterator<Item = (Unit<'a>, CarId)> {
        let units = self.tracks.iter().flatten().flat_map(|track| track.units.iter().map(|&unit| (unit, track.car)));
        units.filter(|(unit, car)| unit.home != Some(*car))
    }

    fn trouble(&mut self, car: CarId) {
        if !self.troubled.contains(&car) {
            self.troubled.push(car);
        }
    }

    fn track(&mut self, car: CarId) -> &mut Track<'a> {
        self.tracks[car.index()].get_or_insert_with(|| Box::new(Track::new(car, self.draft.lane(car), self.scope)))
    }
}
