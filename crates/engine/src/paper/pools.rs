//! Which windows count as interchangeable. The finer the pools, the stronger the model, and the larger.

use fleetfit_units::{CarId, Minute, ModelId};

use crate::plan::{Stretch, Window};
use crate::rule::Point;

/// A way to divide each model's windows into pools.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pooling {
    part: fn(&Window, &Stretch<'_>) -> Part,
    /// A bit for each model whose pools are exact. Models share bits, since it does no harm to be exact for more.
    exact: u64,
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
    pub const EXACT: Self = Self { part: closing, exact: u64::MAX };
    /// Exact too, and far larger, but it tells one car from another, and so can count moves.
    pub const BY_CAR: Self = Self { part: |window, _| Part::Alone(window.car, window.period.start), exact: u64::MAX };

    pub(super) const fn by(part: fn(&Window, &Stretch<'_>) -> Part) -> Self {
        Self { part, exact: 0 }
    }

    /// Exact for these models too, and one pool for each of the others.
    pub fn exact_for(self, models: impl Iterator<Item = ModelId>) -> Self {
        Self { part: closing, exact: models.fold(self.exact, |bits, model| bits | bit(model)) }
    }

    /// Whether any whole numbers that fit the model's pools make a plan for its cars.
    pub fn is_exact_for(self, model: ModelId) -> bool {
        self.exact & bit(model) != 0
    }

    pub fn is_exact_for_some(self) -> bool {
        self.exact != 0
    }

    /// In order of key.
    pub(super) fn pools(self, stretch: &Stretch<'_>) -> Vec<Pool> {
        let key = |window: &Window| {
            let is_undivided = self.is_exact_for_some() && !self.is_exact_for(window.model);
            PoolKey { model: window.model, part: if is_undivided { Part::Rest } else { (self.part)(window, stretch) } }
        };
        let keyed = stretch.windows.iter().zip(0..).map(|(it, index)| (key(it), it.period.start, index));
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable();
        let pool =
            |same: &[(PoolKey, _, usize)]| Pool { key: same[0].0, windows: same.iter().map(|it| it.2).collect() };
        keyed.chunk_by(|a, b| a.0 == b.0).map(pool).collect()
    }
}

fn bit(model: ModelId) -> u64 {
    1 << (model.index() % 64)
}

fn closing(window: &Window, stretch: &Stretch<'_>) -> Part {
    let closes = if stretch.has_branches { window.gap.closes } else { Point::edge(window.period.end) };
    Part::ClosingAt(if closes.at >= stretch.period.end { Point::edge(Minute::NEVER) } else { closes })
}
