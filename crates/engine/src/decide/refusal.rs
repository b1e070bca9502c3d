//! The ways to prove that a clipped stretch, and so the whole, cannot be served.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;
use rand::rngs::SmallRng;

use super::decision::{Decision, Lessons, Progress, Proof, refuse_if};
use super::narrowing::narrow;
use crate::auction::{Bids, refute_by_cases};
use crate::budget::Budget;
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling, equation_10, equation_12};
use crate::plan::{Edges, Proposal, Stretch, TypicalLength};
use crate::program::{Bottlenecks, Goal, Outcome, Prices, Program};
use crate::verdict::{Reason, Step, Verdict};

/// A reason that spans more typical bookings than this is worth solving again for.
const LONG_REASON: i64 = 4;
/// The answer is known by then, so narrowing its reason gets only one such part of the time left.
const NARROWING_SHARE: u32 = 10;
/// A lesson is chosen by so many of the demands that wait.
const DEMANDS_SAMPLED: usize = 32;

/// Counts the cars at every moment of the demand that waits, and those that stay free for all of it.
pub(super) fn by_counting(proposal: &Proposal<'_>, budget: &Budget) -> Progress {
    let stretch = Stretch::around_waiting(proposal, proposal.waiting_span(), Edges::Clipped);
    if let Break(reason) = equation_10::shortage(&stretch, budget) {
        refuse_if(reason, Step::Counting)?;
        return Break(Decision::undecided());
    }
    let reason = equation_12::too_few_throughout(&stretch);
    refuse_if(reason.map(|reason| narrow(proposal, reason, budget, equation_12::too_few_throughout)), Step::Counting)
}

/// Tries the latest lessons that bear on some demand that waits. Prices do if they charge it, whichever car it takes.
pub(super) fn by_lessons(
    proposal: &Proposal<'_>,
    lessons: &Lessons,
    most: usize,
    mut may_try: impl FnMut(&Proof) -> bool,
) -> Progress {
    let is_relevant = |lesson: &&Arc<Proof>| {
        proposal.waiting.iter().take(DEMANDS_SAMPLED).any(|waiting| match lesson.as_ref() {
            Proof::Prices(prices) => waiting.claim.models.iter().all(|model| {
                prices.charges(model, waiting.stop, &proposal.plan.rule) || proposal.plan.cars_of(model).is_empty()
            }),
            Proof::Bids(bids) => bids.period.overlaps(waiting.stop.period()),
        })
    };
    for lesson in lessons.proofs.iter().filter(is_relevant).filter(|lesson| may_try(lesson)).take(most) {
        let stretch = Stretch::around_waiting(proposal, lesson.period(), Edges::Clipped).trimmed();
        if let Some(reason) = lesson.refute(&stretch) {
            let refusal = Decision::new(Verdict::Infeasible(reason), Step::Learned);
            return Break(Decision { lesson: Some(lesson.clone()), ..refusal });
        }
    }
    Continue(())
}

/// The proofs that take a program or an auction.
#[derive(Clone, Copy)]
pub(super) struct Prover<'a> {
    pub proposal: &'a Proposal<'a>,
    pub typical: TypicalLength,
    pub budget: &'a Budget,
}

impl<'a> Prover<'a> {
    /// The focus, with so many typical bookings' time on either side.
    pub fn stretch(&self, focus: Period, margin: f64, edges: Edges) -> Stretch<'a> {
        Stretch::around_waiting(self.proposal, self.typical.around(focus, margin), edges).trimmed()
    }

    pub fn by_prices(&self, stretch: &Stretch<'_>, prices: Prices) -> Progress {
        prices.refute(stretch).map_or(Continue(()), |reason| Break(self.refuse(reason, prices)))
    }

    pub fn by_fractions(&self, stretch: &Stretch<'_>, pooling: Pooling, known: &mut Bottlenecks) -> Progress {
        let proof = refute_fractions(stretch, pooling, known, self.budget);
        proof.map_or(Continue(()), |(reason, prices)| Break(self.refuse(reason, prices)))
    }

    pub fn by_bids(&self, stretch: &Stretch<'_>, bids: Bids) -> Progress {
        let Some(reason) = bids.refute(stretch) else { return Continue(()) };
        let reason = narrow(self.proposal, reason, &self.budget.share(NARROWING_SHARE), |stretch| bids.refute(stretch));
        Break(Decision::new(Verdict::Infeasible(reason), Step::Relaxation).teaching(Proof::Bids(bids)))
    }

    pub fn by_cases(&self, stretch: &Stretch<'_>, work: u64, rng: &mut SmallRng) -> Progress {
        let mut refute = |stretch: &Stretch<'_>, budget: &Budget| {
            refute_by_cases(stretch, work, rng, budget).then(|| stretch.reason(&stretch.demands))
        };
        let reason = refute(stretch, self.budget).map(|reason| {
            let budget = self.budget.share(NARROWING_SHARE);
            narrow(self.proposal, reason, &budget, |stretch| refute(stretch, &budget))
        });
        refuse_if(reason, Step::Exact)
    }

    /// The only proof that rests on the solver's word.
    pub fn by_whole_numbers(&self, stretch: &Stretch<'_>) -> Progress {
        let reason = refute_whole_numbers(stretch, &self.budget.share(2)).map(|reason| {
            let budget = self.budget.share(NARROWING_SHARE);
            narrow(self.proposal, reason, &budget, |stretch| refute_whole_numbers(stretch, &budget))
        });
        refuse_if(reason, Step::Exact).map_break(|refusal| Decision { is_certified: false, ..refusal })
    }

    /// Narrows the reason as far as its own prices go and, if it is still long, with new ones.
    fn refuse(&self, reason: Reason, mut prices: Prices) -> Decision {
        let budget = self.budget.share(NARROWING_SHARE);
        let mut reason = narrow(self.proposal, reason, &budget, |stretch| prices.refute(stretch));
        if !self.proposal.has_branches && i64::from(reason.period.minutes()) > LONG_REASON * self.typical.0 {
            reason = narrow(self.proposal, reason, &budget, |stretch| {
                let narrower;
                (narrower, prices) = refute_fractions(stretch, prices.pooling, &mut Bottlenecks::default(), &budget)?;
                Some(narrower)
            });
        }
        prices.period = reason.period;
        let step = if prices.pooling.is_exact_for_some() { Step::Relaxation } else { Step::Pools };
        Decision::new(Verdict::Infeasible(reason), step).teaching(Proof::Prices(prices))
    }
}

fn refute_fractions(
    stretch: &Stretch<'_>,
    pooling: Pooling,
    known: &mut Bottlenecks,
    budget: &Budget,
) -> Option<(Reason, Prices)> {
    let flow = EqualFlow::within(stretch, pooling, budget)?;
    let mut program = Program::new(&flow, &FewestMoves, Goal::NearbyFractions);
    let solution = program.solve_knowing(known, budget).filter(|solution| !solution.serves_all())?;
    let prices = program.prices(&solution);
    Some((prices.refute_flow(&flow)?, prices))
}

fn refute_whole_numbers(stretch: &Stretch<'_>, budget: &Budget) -> Option<Reason> {
    let flow = EqualFlow::within(stretch, Pooling::EXACT, budget)?;
    matches!(Program::solve_whole(&flow, budget).1, Outcome::Impossible).then(|| stretch.reason(&stretch.demands))
}
