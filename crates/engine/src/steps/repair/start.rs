//! Where a repair begins: with bookings put on cars whether or not they overlap.

use fleetfit_units::{CarId, ModelId, Period};

use super::track::Unit;
use super::{Repair, Tariff};
use crate::Budget;
use crate::draft::{Draft, Move, Waiting};
use crate::network::Network;
use crate::plan::Holder;
use crate::steps::pace::Pace;

/// How far from where it begins a repair may move bookings, in typical bookings.
const SCOPE: f64 = 10.0;

impl<'a> Repair<'a> {
    /// A repair that is to seat this demand.
    pub fn of(
        draft: &'a Draft<'a>,
        waiting: impl IntoIterator<Item = &'a Waiting, IntoIter: Clone>,
        pace: Pace,
        budget: &Budget,
    ) -> Self {
        let waiting = waiting.into_iter();
        let span = waiting.clone().map(|waiting| waiting.period).reduce(Period::hull);
        let mut repair = Self::new(draft, span.unwrap_or(Period::ALWAYS), pace);
        for Waiting { claim, period, count } in waiting {
            for _ in 0..*count {
                repair.put(Unit { period: *period, claim, home: None }, claim.models.iter(), budget);
            }
        }
        repair
    }

    /// A repair that is to find cars for a solution of a network on a frozen excerpt, which gives only models.
    pub fn changing_models(
        draft: &'a Draft<'a>,
        network: &Network<'a>,
        flows: &[u64],
        pace: Pace,
        budget: &Budget,
    ) -> Self {
        let excerpt = network.excerpt;
        let mut repair = Self::new(draft, excerpt.period, pace);
        let mut changes = Vec::new();
        for (demand, pool) in network.share_out(flows) {
            let (demand, model) = (excerpt.demands[demand], network.pools[pool].key.model);
            let window = demand.window.map(|window| excerpt.windows[window]);
            if window.is_none_or(|window| window.model != model) {
                let unit = Unit { period: demand.period, claim: demand.claim, home: window.map(|window| window.car) };
                repair.lift(unit);
                changes.push((unit, model));
            }
        }
        for (unit, model) in changes {
            repair.put(unit, [model], budget);
        }
        repair
    }

    /// The same outcome as these moves within `period`, with as many bookings as can be left where they were.
    pub fn tidy(draft: &'a Draft<'a>, period: Period, moves: &'a [Move], pace: Pace) -> Vec<Move> {
        let mut repair = Self::new(draft, period, pace);
        let unit = |step: &'a Move| Unit { period: step.period, claim: &step.claim, home: step.from };
        moves.iter().for_each(|step| repair.lift(unit(step)));
        for step in moves {
            match step.to {
                Some(car) => repair.track(car).insert(unit(step)),
                None => repair.homeless.push(unit(step)),
            }
        }
        repair.finish()
    }

    fn new(draft: &'a Draft<'a>, around: Period, pace: Pace) -> Self {
        Self {
            draft,
            scope: pace.around(around, SCOPE),
            tariff: Tariff::new(pace),
            tracks: std::iter::repeat_with(|| None).take(draft.plan.car_count()).collect(),
            troubled: Vec::new(),
            homeless: Vec::new(),
            swapper: Default::default(),
        }
    }

    fn lift(&mut self, unit: Unit<'a>) {
        if let Some(home) = unit.home {
            self.track(home).units.retain(|other| other.claim.booking != unit.claim.booking);
        }
    }

    /// Puts a booking on the car of these models where it overlaps least.
    fn put(&mut self, unit: Unit<'a>, models: impl IntoIterator<Item = ModelId>, budget: &Budget) {
        let models = models.into_iter().take_while(|_| !budget.is_spent());
        let cars = models.flat_map(|model| self.draft.plan.cars_of(model));
        match cars.filter_map(|&car| Some((self.booked_minutes(car, unit.period)?, car))).min() {
            Some((_, car)) => {
                self.track(car).insert(unit);
                self.trouble(car);
            }
            None => self.homeless.push(unit),
        }
    }

    /// `None` if the car has no window for the period.
    fn booked_minutes(&self, car: CarId, period: Period) -> Option<i64> {
        let shared = |held: Period| i64::from(held.clip(period).minutes().max(0));
        match &self.tracks[car.index()] {
            Some(track) => track.has_window_for(period).then(|| track.units.iter().map(|u| shared(u.period)).sum()),
            None => {
                let gives_way =
                    |held, holder: &Holder| matches!(holder, Holder::Movable(_)) && self.scope.encloses(held);
                let held = self.draft.lane(car).during(period);
                held.map(|(held, holder)| gives_way(held, holder).then(|| shared(held))).sum()
            }
        }
    }
}
