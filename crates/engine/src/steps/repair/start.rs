//! Where a repair begins: with bookings put on cars whether or not they overlap.

use fleetfit_units::{CarId, ModelId, Period};

use super::track::Unit;
use super::{Repair, Tariff};
use crate::Budget;
use crate::draft::{Draft, Waiting};
use crate::excerpt::{Demand, Excerpt};
use crate::network::{Change, Target};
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

    /// A repair that is to make these changes to a frozen excerpt work.
    pub fn after(draft: &'a Draft<'a>, excerpt: &Excerpt<'a>, changes: &[Change], pace: Pace, budget: &Budget) -> Self {
        let mut repair = Self::new(draft, excerpt.period, pace);
        let unit = |change: &Change| {
            let Demand { claim, period, window, .. } = excerpt.demands[change.demand];
            Unit { period, claim, home: window.map(|window| excerpt.windows[window].car) }
        };
        changes.iter().for_each(|change| repair.lift(unit(change)));
        for change in changes {
            match change.to {
                Target::Car(car) => repair.put_on(unit(change), car),
                Target::Model(model) => repair.put(unit(change), [model], budget),
            }
        }
        repair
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
            Some((_, car)) => self.put_on(unit, car),
            None => self.homeless.push(unit),
        }
    }

    fn put_on(&mut self, unit: Unit<'a>, car: CarId) {
        self.track(car).insert(unit);
        self.trouble(car);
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
