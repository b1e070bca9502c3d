//! Which windows count as interchangeable. The finer the pools, the stronger the model, and the larger.

use fleetfit_units::{CarId, Minute, ModelId, Period};

use crate::plan::{Stretch, Window};
use crate::rule::{ANYWHERE, Point};

const MOST_APART: usize = 24;

/// A way to divide each model's windows into pools.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pooling {
    /// The part that a window belongs to, given the horizon.
    part: fn(&Window, Period) -> Part,
    /// The models that are divided exactly. Model `n` has bit `n % 64`: a few more than were asked for do no harm.
    exact: u64,
    /// The cars whose windows are divided exactly, whatever their models.
    apart: [Option<CarId>; MOST_APART],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Part {
    Rest,
    Throughout,
    /// Never, for the windows that reach the end of the horizon.
    ClosingAt(Point),
    Alone(CarId, Minute),
}

/// Names a pool in a way that outlasts changes to the plan.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PoolKey {
    pub model: ModelId,
    part: Part,
}

pub(crate) struct Pool {
    pub key: PoolKey,
    /// Indices into the stretch, in order of start. Never empty.
    pub windows: Vec<usize>,
}

impl Pooling {
    /// The exact model: windows that close at one time and branch really are interchangeable once they are open.
    pub const EXACT: Self = Self { part: |_, _| Part::Rest, exact: u64::MAX, apart: [None; MOST_APART] };
    /// Exact too, and far larger, but it tells one car from another, and so can count moves.
    pub const BY_CAR: Self = Self { part: |window, _| Part::Alone(window.car, window.period.start), ..Self::EXACT };

    pub(super) const fn by(part: fn(&Window, Period) -> Part) -> Self {
        Self { part, exact: 0, ..Self::EXACT }
    }

    /// This pooling, with one more model divided exactly.
    pub fn exact_for(self, model: ModelId) -> Self {
        Self { exact: self.exact | 1 << (model.0 % u64::BITS), ..self }
    }

    /// Divides one more car's windows exactly. `false` if they were already, or if too many are.
    pub fn set_apart(&mut self, car: CarId) -> bool {
        let place = self.apart.iter_mut().find(|place| place.is_none_or(|other| other == car));
        place.is_some_and(|place| place.replace(car).is_none())
    }

    pub fn cars_apart(self) -> impl Iterator<Item = CarId> {
        self.apart.into_iter().flatten()
    }

    pub fn is_exact_for(self, model: ModelId) -> bool {
        self.exact_for(model).exact == self.exact
    }

    /// Whether it is that of equation 11 or 12, with no model divided further.
    pub fn is_the_papers(self) -> bool {
        self.exact == 0 && self.apart[0].is_none()
    }

    /// In order of key.
    pub(super) fn pools(self, stretch: &Stretch<'_>) -> Vec<Pool> {
        let keyed = stretch.windows.iter().zip(0..).map(|(it, index)| (self.key(it, stretch), it.period.start, index));
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable();
        let pool =
            |same: &[(PoolKey, _, usize)]| Pool { key: same[0].0, windows: same.iter().map(|it| it.2).collect() };
        keyed.chunk_by(|a, b| a.0 == b.0).map(pool).collect()
    }

    fn key(&self, window: &Window, stretch: &Stretch<'_>) -> PoolKey {
        let closes = if stretch.has_branches { window.gap.closes } else { Point::edge(window.period.end) };
        let is_apart = closes.branch != ANYWHERE && self.apart.contains(&Some(window.car));
        let closes = if closes.at >= stretch.period.end && !is_apart { Point::edge(Minute::NEVER) } else { closes };
        let part = match (self.part)(window, stretch.period) {
            Part::Rest if is_apart || self.is_exact_for(window.model) => Part::ClosingAt(closes),
            part => part,
        };
        PoolKey { model: window.model, part }
    }
}
