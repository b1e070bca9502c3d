//! The search for one hard answer. Steps that can say "yes" take turns with steps that can say "no", each round on a
//! wider stretch of time and with more patience, until the exact model is asked about everything.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;
use rand::rngs::SmallRng;

use super::narrowing::narrow;
use super::pace::Pace;
use super::quick;
use super::repair::Repair;
use crate::draft::{Draft, Move};
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Dive, Network, Outcome, Prices, Split};
use crate::{Budget, Decision, Reason, Step, Verdict};

/// How many lessons are tried first.
const RECALLED: usize = 8;
/// How far the first round looks beyond the focus, in typical bookings: for a change of models, and with the exact
/// model, which is much larger.
const MODELS_MARGIN: f64 = 2.0;
const EXACT_MARGIN: f64 = 1.0;
const WIDENING: f64 = 2.5;
const FIRST_STEPS: u64 = 200;
const MOST_STEPS: u64 = 20_000;
const RE_SOLVES: u32 = 40;
/// A larger program would not be solved in time, and the solver cannot be stopped while it sets one up.
const ROUTES_PER_MILLISECOND: usize = 50;
/// A reason that spans more typical bookings than this is worth solving again for.
const LONG_REASON: f64 = 4.0;

pub(super) enum Settled {
    /// They seat all that waits within the focus.
    Moves(Vec<Move>, Step),
    Refused(Decision),
}

type Attempt<T = ()> = ControlFlow<Settled, T>;

/// Why choosing models did not settle it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Obstacle {
    /// Within this stretch, no choice of models has enough cars.
    Supply,
    /// One does in fractions, but none was found in whole numbers.
    Fractions,
    /// One does, but the repair did not find the cars.
    Cars,
}

pub(super) struct Search<'a> {
    pub draft: &'a Draft<'a>,
    pub focus: Period,
    pub pace: Pace,
    pub budget: &'a Budget,
    pub rng: &'a mut SmallRng,
}

impl Search<'_> {
    pub fn settle(&mut self) -> Attempt {
        quick::recall(self.draft, RECALLED, |_| !self.budget.is_spent()).map_break(Settled::Refused)?;
        let (mut wide, mut narrow, mut steps) = (MODELS_MARGIN, EXACT_MARGIN, FIRST_STEPS);
        for round in 1.. {
            if self.budget.is_spent() {
                break;
            }
            let obstacle = self.choose_models(wide, steps, round)?;
            let models = self.excerpt(wide, Edges::Clipped);
            if obstacle == Obstacle::Supply && !models.is_whole {
                self.relax(&models, Split::ByModel)?;
            } else {
                self.repair(steps)?;
                let exact = self.excerpt(narrow, Edges::Clipped);
                if round == 1 || obstacle == Obstacle::Supply {
                    self.relax(&models, Split::Throughout)?;
                }
                self.relax(&exact, Split::ByEnd)?;
                self.choose_cars(narrow, round)?;
                if exact.is_whole {
                    self.solve(&exact, Split::ByEnd, self.budget)?;
                } else if obstacle == Obstacle::Fractions && round > 1 {
                    self.solve(&models, Split::ByModel, &self.budget.share(2))?;
                }
                (narrow, steps) = (narrow * WIDENING, MOST_STEPS.min(steps * 2));
            }
            wide *= WIDENING;
        }
        Continue(())
    }

    pub fn repair(&mut self, steps: u64) -> Attempt {
        let waiting = self.draft.waiting.iter().filter(|waiting| self.focus.encloses(waiting.period));
        let mut repair = Repair::of(self.draft, waiting, self.pace, self.budget);
        match repair.run(steps, self.rng, self.budget) {
            true => Break(Settled::Moves(repair.finish(), Step::Repair)),
            false => Continue(()),
        }
    }

    /// Equation 11 says which bookings should change model, and the repair finds their cars. In a full fleet the first
    /// is the hard part: it takes a chain of changes that a repair would not stumble on.
    fn choose_models(&mut self, margin: f64, steps: u64, round: u32) -> Attempt<Obstacle> {
        let excerpt = self.excerpt(margin, Edges::Frozen);
        let Some(mut network) = network(&excerpt, Split::ByModel, self.budget) else { return Continue(Obstacle::Cars) };
        let flows = match network.dive(RE_SOLVES.saturating_mul(round), self.budget) {
            Dive::Whole(flows) => flows,
            Dive::Fractional => return Continue(Obstacle::Fractions),
            Dive::Unknown => return Continue(Obstacle::Cars),
            Dive::Overbooked(prices) => {
                // They were found with the edges frozen, but often hold without.
                let reason = prices.refute(&self.excerpt(margin, Edges::Clipped));
                reason.map_or(Continue(()), |reason| self.refuse(reason, prices))?;
                return Continue(Obstacle::Supply);
            }
        };
        let mut repair = Repair::changing_models(self.draft, &network, &flows, self.pace, self.budget);
        for across_models in [false, true] {
            repair.allow_changes_of_model(across_models);
            if repair.run(steps, self.rng, self.budget) {
                return Break(Settled::Moves(repair.finish(), Step::Repair));
            }
        }
        Continue(Obstacle::Cars)
    }

    /// A dive in the exact model, with the edges frozen.
    pub fn choose_cars(&self, margin: f64, round: u32) -> Attempt {
        let excerpt = self.excerpt(margin, Edges::Frozen);
        let Some(mut network) = network(&excerpt, Split::ByEnd, self.budget) else { return Continue(()) };
        match network.dive(RE_SOLVES.saturating_mul(round), &self.budget.share(2)) {
            Dive::Whole(flows) => self.accept(&network, &flows, Step::Relaxation),
            _ => Continue(()),
        }
    }

    /// The linear relaxation of a clipped excerpt, which can only refuse.
    pub fn relax(&self, excerpt: &Excerpt<'_>, split: Split) -> Attempt {
        refute(excerpt, split, self.budget).map_or(Continue(()), |(reason, prices)| self.refuse(reason, prices))
    }

    /// The integer program of a clipped excerpt. It can accept only if it is exact and nothing was clipped.
    pub fn solve(&self, excerpt: &Excerpt<'_>, split: Split, budget: &Budget) -> Attempt {
        let Some(mut network) = network(excerpt, split, budget) else { return Continue(()) };
        network.charge_for_moves();
        match network.solve(budget) {
            Outcome::Solved(flows) if split == Split::ByEnd && excerpt.is_whole => {
                self.accept(&network, &flows, Step::Exact)
            }
            Outcome::Solved(_) | Outcome::Unknown => Continue(()),
            Outcome::Infeasible => {
                let cite =
                    |excerpt: &Excerpt<'_>| excerpt.no_same_car(excerpt.demands.iter().map(|demand| demand.claim));
                let budget = self.budget.share(4);
                let reason = narrow(self.draft, cite(excerpt), |excerpt| {
                    matches!(self::network(excerpt, split, &budget)?.solve(&budget), Outcome::Infeasible)
                        .then(|| cite(excerpt))
                });
                let step = if split == Split::ByEnd { Step::Exact } else { Step::Pools };
                Break(Settled::Refused(Decision::new(Verdict::Infeasible(reason), step)))
            }
        }
    }

    fn accept(&self, network: &Network<'_>, flows: &[u64], step: Step) -> Attempt {
        let Some(moves) = network.moves(flows) else { return Continue(()) };
        Break(Settled::Moves(Repair::tidy(self.draft, network.excerpt.period, &moves, self.pace), step))
    }

    /// Narrows the reason as far as its own prices go, and, if it is still long, with new ones.
    fn refuse(&self, reason: Reason, mut prices: Prices) -> Attempt {
        let budget = self.budget.share(8);
        let mut reason =
            narrow(self.draft, reason, |excerpt| if budget.is_spent() { None } else { prices.refute(excerpt) });
        if f64::from(reason.period.minutes()) > LONG_REASON * self.pace.0 as f64 {
            reason = narrow(self.draft, reason, |excerpt| {
                let (narrower, its_prices) = refute(excerpt, prices.split, &budget)?;
                prices = its_prices;
                Some(narrower)
            });
        }
        prices.period = reason.period;
        let step = if prices.split == Split::ByEnd { Step::Relaxation } else { Step::Pools };
        Break(Settled::Refused(Decision { verdict: Verdict::Infeasible(reason), step, lesson: Some(Arc::new(prices)) }))
    }
}

impl<'a> Search<'a> {
    pub fn excerpt(&self, margin: f64, edges: Edges) -> Excerpt<'a> {
        Excerpt::around_waiting(self.draft, self.pace.around(self.focus, margin), edges)
    }
}

fn refute(excerpt: &Excerpt<'_>, split: Split, budget: &Budget) -> Option<(Reason, Prices)> {
    let mut network = network(excerpt, split, budget)?;
    let Dive::Overbooked(prices) = network.dive(0, budget) else { return None };
    Some((prices.refute_network(&network)?, prices))
}

/// `None` if it is too large for the time left.
fn network<'a>(excerpt: &'a Excerpt<'a>, split: Split, budget: &Budget) -> Option<Network<'a>> {
    let most_routes = budget.left().map_or(usize::MAX, |left| left.as_millis() as usize * ROUTES_PER_MILLISECOND);
    Network::new(excerpt, split, most_routes)
}
