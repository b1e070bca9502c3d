//! One car during a repair, when its bookings may overlap each other.

use fleetfit_units::{CarId, Minute, ModelId, Period};

use crate::plan::{Claim, Holder, Lane};

/// One car's worth of a booking.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unit<'a> {
    pub period: Period,
    pub claim: &'a Claim,
    /// Where it was before the repair.
    pub home: Option<CarId>,
}

#[derive(Clone, Debug)]
pub(super) struct Track<'a> {
    pub car: CarId,
    pub model: ModelId,
    /// In order of start. Each lies within one of the windows.
    pub units: Vec<Unit<'a>>,
    /// In order.
    windows: Vec<Period>,
    /// What an overlap pays for covering each of these moments, in order.
    tolls: Vec<(Minute, i64)>,
}

impl<'a> Track<'a> {
    /// Bookings that reach out of `scope` stay where they are.
    pub fn new(car: CarId, lane: &'a Lane, scope: Period) -> Self {
        let held = lane.during(scope);
        let (mut units, mut windows, mut opens) = (Vec::with_capacity(held.len() + 2), Vec::new(), scope.start);
        for (period, holder) in held {
            match holder {
                Holder::Movable(claim) if scope.encloses(period) => units.push(Unit { period, claim, home: Some(car) }),
                _ => windows.push(Period::new(std::mem::replace(&mut opens, period.end), period.start)),
            }
        }
        windows.push(Period::new(opens, scope.end));
        Self { car, model: lane.model, units, windows, tolls: Vec::new() }
    }

    pub fn window_at(&self, moment: Minute) -> Option<Period> {
        self.windows.iter().copied().find(|window| window.contains(moment))
    }

    pub fn has_window_for(&self, period: Period) -> bool {
        self.windows.iter().any(|window| window.encloses(period))
    }

    pub fn is_idle_at(&self, moment: Minute) -> bool {
        let started = &self.units[..self.units.partition_point(|unit| unit.period.start <= moment)];
        started.iter().rev().all(|unit| unit.period.end <= moment) && self.window_at(moment).is_some()
    }

    pub fn insert(&mut self, unit: Unit<'a>) {
        self.units.insert(self.units.partition_point(|other| other.period.start <= unit.period.start), unit);
    }

    /// The stretches in which a booking overlaps one that started earlier, each with the index of that later booking.
    pub fn overlaps(&self) -> impl Iterator<Item = (usize, Period)> {
        let mut busy_until = Minute::DAWN;
        self.units.iter().enumerate().filter_map(move |(index, unit)| {
            let overlap = Period::new(unit.period.start, unit.period.end.min(busy_until));
            busy_until = busy_until.max(unit.period.end);
            (!overlap.is_empty()).then_some((index, overlap))
        })
    }

    pub fn raise_toll(&mut self, moment: Minute, by: i64) {
        match self.tolls.binary_search_by_key(&moment, |toll| toll.0) {
            Ok(index) => self.tolls[index].1 += by,
            Err(index) => self.tolls.insert(index, (moment, by)),
        }
    }

    pub fn toll(&self, overlap: Period) -> i64 {
        let later = &self.tolls[self.tolls.partition_point(|toll| toll.0 < overlap.start)..];
        later.iter().take_while(|toll| toll.0 < overlap.end).map(|toll| toll.1).sum()
    }
}
