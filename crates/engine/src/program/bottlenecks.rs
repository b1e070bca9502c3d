//! Fronts that held a solution back. The fleet changes slowly, so they are likely to hold back the next one too.

use std::sync::Arc;

use crate::chains::Front;
use crate::paper::PoolKey;

const MOST_KEPT: usize = 400;

/// The latest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bottlenecks(Vec<(PoolKey, Arc<Front>)>);

impl Bottlenecks {
    pub fn add(&mut self, later: &Self) {
        let earlier = std::mem::replace(&mut self.0, later.0.clone());
        self.0.extend(earlier.into_iter().filter(|known| !later.0.contains(known)));
        self.0.truncate(MOST_KEPT);
    }

    pub(super) fn of(&self, pool: PoolKey) -> impl Iterator<Item = &Front> {
        self.0.iter().filter(move |it| it.0 == pool).map(|it| it.1.as_ref())
    }
}

impl FromIterator<(PoolKey, Arc<Front>)> for Bottlenecks {
    fn from_iter<I: IntoIterator<Item = (PoolKey, Arc<Front>)>>(fronts: I) -> Self {
        Self(fronts.into_iter().collect())
    }
}
