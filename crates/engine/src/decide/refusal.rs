//! The ways to prove that a clipped stretch, and so the whole, cannot be served.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;

use super::decision::{Decision, Lessons, Progress, refuse_if};
use super::narrowing::narrow;
use crate::budget::Budget;
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling, equation_10, equation_12};
use crate::plan::{Edges, Proposal, Stretch, TypicalLength};
use crate::program::{Goal, Outcome, Prices, Program};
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

/// Tries the latest lessons that put a price on some demand that waits, whichever car it takes.
pub(super) fn by_lessons(
    proposal: &Proposal<'_>,
    lessons: &Lessons,
    most: usize,
    mut may_read: impl FnMut(Period) -> bool,
) -> Progress {
    let bears = |lesson: &&Arc<Prices>| {
        proposal.waiting.iter().take(DEMANDS_SAMPLED).any(|waiting| {
            let mut models = waiting.claim.models.iter();
            models.all(|model| {
                lesson.charges(model, waiting.stop, &proposal.plan.rule) || proposal.plan.cars_of(model).is_empty()
            })
        })
    };
    for lesson in lessons.prices.iter().filter(bears).take(most).take_while(|lesson| may_read(lesson.period)) {
        if let Some(reason) = lesson.refute(&Stretch::around_waiting(proposal, lesson.period, Edges::Clipped).trimmed())
        {
            let refusal = Decision::new(Verdict::Infeasible(reason), Step::Learned);
            return Break(Decision { lesson: Some(lesson.clone()), ..refusal });
        }
    }
    Continue(())
}

/// The proofs that take a program.
pub(super) struct Prover<'a> {
    pub proposal: &'a Proposal<'a>,
    pub typical: TypicalLength,
    pub budget: &'a Budget,
}

impl Prover<'_> {
    pub fn by_prices(&self, stretch: &Stretch<'_>, prices: Prices) -> Progress {
        prices.refute(stretch).map_or(Continue(()), |reason| Break(self.refuse(reason, prices)))
    }

    pub fn by_fractions(&self, stretch: &Stretch<'_>, pooling: Pooling) -> Progress {
        let proof = refute_fractions(stretch, pooling, self.budget);
        proof.map_or(Continue(()), |(reason, prices)| Break(self.refuse(reason, prices)))
    }

    /// The only proof that rests on the solver's word.
    pub fn by_whole_numbers(&self, stretch: &Stretch<'_>, pooling: Pooling) -> Progress {
        let reason = refute_whole_numbers(stretch, pooling, &self.budget.share(2)).map(|reason| {
            let budget = self.budget.share(NARROWING_SHARE);
            narrow(self.proposal, reason, &budget, |stretch| refute_whole_numbers(stretch, pooling, &budget))
        });
        refuse_if(reason, Step::Exact)
    }

    /// Narrows the reason as far as its own prices go and, if it is still long, with new ones.
    fn refuse(&self, reason: Reason, mut prices: Prices) -> Decision {
        let budget = self.budget.share(NARROWING_SHARE);
        let mut reason = narrow(self.proposal, reason, &budget, |stretch| prices.refute(stretch));
        if !self.proposal.has_branches && i64::from(reason.period.minutes()) > LONG_REASON * self.typical.0 {
            reason = narrow(self.proposal, reason, &budget, |stretch| {
                let narrower;
                (narrower, prices) = refute_fractions(stretch, prices.pooling, &budget)?;
                Some(narrower)
            });
        }
        prices.period = reason.period;
        let step = if prices.pooling.is_the_papers() { Step::Pools } else { Step::Relaxation };
        Decision { lesson: Some(Arc::new(prices)), ..Decision::new(Verdict::Infeasible(reason), step) }
    }
}

fn refute_fractions(stretch: &Stretch<'_>, pooling: Pooling, budget: &Budget) -> Option<(Reason, Prices)> {
    let flow = EqualFlow::within(stretch, pooling, budget)?;
    let mut program = Program::new(&flow, &FewestMoves, Goal::NearbyFractions);
    let solution = program.solve(budget).solution().filter(|solution| !solution.serves_all())?;
    let prices = program.prices(&solution);
    Some((prices.refute_flow(&flow)?, prices))
}

fn refute_whole_numbers(stretch: &Stretch<'_>, pooling: Pooling, budget: &Budget) -> Option<Reason> {
    let flow = EqualFlow::within(stretch, pooling, budget).filter(|it| it.has_time_for_links(|_| true, budget))?;
    let reason = if stretch.has_branches { Stretch::out_of_reach } else { Stretch::no_same_car };
    matches!(Program::solve_whole(&flow, budget).1, Outcome::Impossible).then(|| reason(stretch, &stretch.demands))
}
