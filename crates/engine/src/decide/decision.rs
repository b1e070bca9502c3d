//! The outcome of a decision, and what is kept of it for the next.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use fleetfit_units::{CarId, Period};

use crate::paper::Pooling;
use crate::plan::Proposal;
use crate::program::Prices;
use crate::verdict::{Reason, Step, Verdict};

const LESSONS_KEPT: usize = 64;

#[derive(Clone, Debug)]
pub struct Decision {
    pub verdict: Verdict,
    pub step: Step,
    /// If it is feasible, by how much it changes [`Plan::transfer_cost`](crate::Plan::transfer_cost).
    pub transfer_cost: i64,
    /// The prices behind a refusal, for [`Lessons::learn`].
    pub(super) lesson: Option<Arc<Prices>>,
}

impl Decision {
    pub fn new(verdict: Verdict, step: Step) -> Self {
        Self { verdict, step, transfer_cost: 0, lesson: None }
    }

    pub fn undecided() -> Self {
        Self::new(Verdict::Undecided, Step::Budget)
    }

    pub(super) fn accepting(proposal: &Proposal<'_>, step: Step) -> Self {
        Self { transfer_cost: proposal.transfer_cost(), ..Self::new(Verdict::Feasible(proposal.assignment()), step) }
    }

    pub fn is_feasible(&self) -> bool {
        matches!(self.verdict, Verdict::Feasible(_))
    }

    /// Whether it is feasible, and adds no more than the limit to the cost of transfers.
    pub fn is_within(&self, cost_limit: Option<i64>) -> bool {
        self.is_feasible() && cost_limit.is_none_or(|limit| self.transfer_cost <= limit)
    }
}

/// The prices that proved recent refusals. Where one request was refused, the next is likely to be.
///
/// They are checked afresh at each use, so stale ones, or those of another plan, can cost time but not truth.
#[derive(Clone, Debug, Default)]
pub struct Lessons {
    /// The latest first.
    pub(super) prices: VecDeque<Arc<Prices>>,
}

impl Lessons {
    /// The cars that had pools of their own in the latest lesson about a period in which any had.
    pub(super) fn cars_apart(&self, period: Period) -> impl Iterator<Item = CarId> {
        let poolings = self.prices.iter().filter(move |lesson| lesson.period.overlaps(period)).map(|it| it.pooling);
        poolings.filter(|it| it.cars_apart().next().is_some()).take(1).flat_map(Pooling::cars_apart)
    }

    /// Keeps what a decision proved, so that the next refusal like it is quick.
    pub fn learn(&mut self, decision: &Decision) {
        let Some(lesson) = &decision.lesson else { return };
        self.prices.retain(|known| !Arc::ptr_eq(known, lesson));
        self.prices.truncate(LESSONS_KEPT - 1);
        self.prices.push_front(Arc::clone(lesson));
    }
}

/// A step either settles the decision or passes it on.
pub(super) type Progress = ControlFlow<Decision>;

pub(super) fn accept_if_seated(proposal: &Proposal<'_>, step: Step) -> Progress {
    match proposal.is_complete() {
        true => Break(Decision::accepting(proposal, step)),
        false => Continue(()),
    }
}

pub(super) fn refuse_if(reason: Option<Reason>, step: Step) -> Progress {
    reason.map_or(Continue(()), |reason| Break(Decision::new(Verdict::Infeasible(reason), step)))
}
