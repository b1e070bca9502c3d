//! Proofs that a clipped excerpt, and so the whole, cannot be served.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use super::narrowing::narrow;
use super::pace::Pace;
use super::{Progress, refuse_if};
use crate::draft::Draft;
use crate::excerpt::Excerpt;
use crate::network::{Dive, Network, Outcome, Prices, Split};
use crate::{Budget, Decision, Reason, Step, Verdict};

/// A reason that spans more typical bookings than this is worth solving again for.
const LONG_REASON: i64 = 4;
/// The answer is known by then, so narrowing its reason gets only one such part of the time left.
const NARROWING_SHARE: u32 = 10;

pub(super) struct Prover<'a> {
    pub draft: &'a Draft<'a>,
    pub pace: Pace,
    pub budget: &'a Budget,
}

impl Prover<'_> {
    pub fn by_prices(&self, excerpt: &Excerpt<'_>, prices: Prices) -> Progress {
        prices.refute(excerpt).map_or(Continue(()), |reason| Break(self.refuse(reason, prices)))
    }

    pub fn by_relaxation(&self, excerpt: &Excerpt<'_>, split: Split) -> Progress {
        let proof = relax(excerpt, split, self.budget);
        proof.map_or(Continue(()), |(reason, prices)| Break(self.refuse(reason, prices)))
    }

    /// The only proof that rests on the solver's word.
    pub fn by_integers(&self, excerpt: &Excerpt<'_>, split: Split) -> Progress {
        let reason = solve(excerpt, split, &self.budget.share(2)).map(|reason| {
            let budget = self.budget.share(NARROWING_SHARE);
            narrow(self.draft, reason, &budget, |excerpt| solve(excerpt, split, &budget))
        });
        refuse_if(reason, Step::Exact)
    }

    /// Narrows the reason as far as its own prices go and, if it is still long, with new ones.
    fn refuse(&self, reason: Reason, mut prices: Prices) -> Decision {
        let budget = self.budget.share(NARROWING_SHARE);
        let mut reason = narrow(self.draft, reason, &budget, |excerpt| prices.refute(excerpt));
        if i64::from(reason.period.minutes()) > LONG_REASON * self.pace.0 {
            reason = narrow(self.draft, reason, &budget, |excerpt| {
                let narrower;
                (narrower, prices) = relax(excerpt, prices.split, &budget)?;
                Some(narrower)
            });
        }
        prices.period = reason.period;
        let step =
            if matches!(prices.split, Split::ByModel | Split::Throughout) { Step::Pools } else { Step::Relaxation };
        Decision { verdict: Verdict::Infeasible(reason), step, lesson: Some(Arc::new(prices)) }
    }
}

fn relax(excerpt: &Excerpt<'_>, split: Split, budget: &Budget) -> Option<(Reason, Prices)> {
    let mut network = Network::within(excerpt, split, budget)?;
    let Dive::Overbooked(prices) = network.dive(0, budget) else { return None };
    Some((prices.refute_network(&network)?, prices))
}

fn solve(excerpt: &Excerpt<'_>, split: Split, budget: &Budget) -> Option<Reason> {
    let mut network = Network::within(excerpt, split, budget)?;
    network.charge_for_moves();
    let is_infeasible = matches!(network.solve(budget), Outcome::Infeasible);
    is_infeasible.then(|| excerpt.no_same_car(excerpt.demands.iter().map(|demand| demand.claim)))
}
