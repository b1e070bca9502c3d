//! Which windows count as interchangeable. The finer the pools, the stronger the model, and the larger.

use fleetfit_units::{CarId, Minute, ModelId};

use crate::plan::{Stretch, Window};
use crate::rule::Point;

/// A way to divide each model's windows into pools.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pooling {
    part: fn(&Window, &Stretch<'_>) -> Part,
    /// Whether any whole numbers that fit the pools make a plan.
    pub is_exact: bool,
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
    pub const EXACT: Self = Self { part: closing, is_exact: true };
    /// Exact too, and far larger, but it tells one car from another, and so can count moves.
    pub const BY_CAR: Self = Self { part: |window, _| Part::Alone(window.car, window.period.start), is_exact: true };

    pub(super) const fn by(part: fn(&Window, &Stretch<'_>) -> Part) -> Self {
        Self { part, is_exact: false }
    }

    /// In order of key.
    pub(super) fn pools(self, stretch: &Stretch<'_>) -> Vec<Pool> {
        let key = |window: &Window| PoolKey { model: window.model, part: (self.part)(window, stretch) };
        let keyed = stretch.windows.iter().zip(0..).map(|(it, index)| (key(it), it.period.start, index));
        let mut keyed: Vec<_> = keyed.collect();
        keyed.sort_unstable();
        let pool =
            |same: &[(PoolKey, _, usize)]| Pool { key: same[0].0, windows: same.iter().map(|it| it.2).collect() };
        keyed.chunk_by(|a, b| a.0 == b.0).map(pool).collect()
    }
}

fn closing(window: &Window, stretch: &Stretch<'_>) -> Part {
    let closes = if stretch.has_branches { window.gap.closes } else { Point::edge(window.period.end) };
    Part::ClosingAt(if closes.at >= stretch.period.end { Point::edge(Minute::NEVER) } else { closes })
}
