//! The inequalities behind recent refusals. Where one request was refused, the next is likely to be.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::network::Prices;

const KEPT: usize = 64;

/// The latest first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lessons(VecDeque<Arc<Prices>>);

impl Lessons {
    pub fn keep(&mut self, lesson: &Arc<Prices>) {
        self.0.retain(|known| !Arc::ptr_eq(known, lesson));
        self.0.truncate(KEPT - 1);
        self.0.push_front(Arc::clone(lesson));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Arc<Prices>> {
        self.0.iter()
    }
}
