//! The outcome of a decision, and what is kept of it for the next.

use std::collections::VecDeque;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;

use crate::auction::Bids;
use crate::budget::Budget;
use crate::plan::{Move, Proposal, Stretch};
use crate::program::{Bottlenecks, Prices};
use crate::verdict::{Reason, Step, Verdict};

const LESSONS_KEPT: usize = 64;
/// About a millisecond of an auction's work.
const QUICK_WORK: u64 = 100_000;

#[derive(Clone, Debug)]
pub struct Decision {
    pub verdict: Verdict,
    pub step: Step,
    /// If it is feasible, by how much it changes [`Plan::transfer_cost`](crate::Plan::transfer_cost).
    pub transfer_cost: i64,
    /// Whether a plan or a proof in integers stands behind the verdict, and not merely the word of HiGHS.
    pub is_certified: bool,
    /// The proof behind a refusal, or the beginnings of one, for [`Lessons::learn`].
    pub(super) lesson: Option<Arc<Proof>>,
    /// The bottlenecks that its search began with, and those that it met.
    pub(super) bottlenecks: Bottlenecks,
}

impl Decision {
    pub fn new(verdict: Verdict, step: Step) -> Self {
        Self { verdict, step, transfer_cost: 0, is_certified: true, lesson: None, bottlenecks: Bottlenecks::default() }
    }

    pub fn undecided() -> Self {
        Self { is_certified: false, ..Self::new(Verdict::Undecided, Step::Budget) }
    }

    pub(super) fn teaching(self, proof: Proof) -> Self {
        Self { lesson: Some(Arc::new(proof)), ..self }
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

    /// The same, or `None` if the budget that it was given ran out before that was settled.
    pub(crate) fn fits_within(&self, cost_limit: Option<i64>, budget: &Budget) -> Option<bool> {
        match self.verdict {
            _ if self.is_within(cost_limit) => Some(true),
            Verdict::Infeasible(_) => Some(false),
            Verdict::Feasible(_) if !budget.is_spent() => Some(false),
            _ => None,
        }
    }
}

/// Numbers that refute a stretch of time, and may refute another like it.
#[derive(Debug)]
pub(super) enum Proof {
    Prices(Prices),
    Bids(Bids),
}

impl Proof {
    pub fn period(&self) -> Period {
        let (Self::Prices(Prices { period, .. }) | Self::Bids(Bids { period, .. })) = self;
        *period
    }

    /// Whether checking it takes no longer than reading the stretch.
    pub fn is_quick(&self) -> bool {
        !matches!(self, Self::Bids(bids) if bids.work > QUICK_WORK)
    }

    pub fn refute(&self, stretch: &Stretch<'_>) -> Option<Reason> {
        match self {
            Self::Prices(prices) => prices.refute(stretch),
            Self::Bids(bids) => bids.refute(stretch),
        }
    }
}

/// The proofs of recent refusals. Where one request was refused, the next is likely to be.
///
/// They are checked afresh at each use, so stale ones, or those of another plan, can cost time but not truth.
#[derive(Clone, Debug, Default)]
pub struct Lessons {
    /// The latest first.
    pub(super) proofs: VecDeque<Arc<Proof>>,
    pub(super) bottlenecks: Bottlenecks,
}

impl Lessons {
    /// The latest bids about a period.
    pub(super) fn bids(&self, period: Period) -> Option<&Bids> {
        self.proofs.iter().find_map(|proof| match proof.as_ref() {
            Proof::Bids(bids) if bids.period.overlaps(period) => Some(bids),
            _ => None,
        })
    }

    /// Keeps what a decision proved, or how far it got, so that the next one like it is quick.
    pub fn learn(&mut self, decision: &Decision) {
        self.bottlenecks.add(&decision.bottlenecks);
        let Some(lesson) = &decision.lesson else { return };
        self.proofs.retain(|known| !Arc::ptr_eq(known, lesson));
        self.proofs.truncate(LESSONS_KEPT - 1);
        self.proofs.push_front(Arc::clone(lesson));
    }
}

/// A step either settles the decision or passes it on.
pub(super) type Progress = ControlFlow<Decision>;

/// How a search for the demand that waits within one period ends.
pub(super) enum Settled {
    /// They seat all of it.
    Moves(Vec<Move>, Step),
    /// It is refused, or the budget is spent.
    Decided(Decision),
}

pub(super) fn accept_if_seated(proposal: &Proposal<'_>, step: Step) -> Progress {
    match proposal.is_complete() {
        true => Break(Decision::accepting(proposal, step)),
        false => Continue(()),
    }
}

pub(super) fn refuse_if(reason: Option<Reason>, step: Step) -> Progress {
    reason.map_or(Continue(()), |reason| Break(Decision::new(Verdict::Infeasible(reason), step)))
}
