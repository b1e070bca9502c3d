//! The steps that take a budget. Those that can say "yes" take turns with those that can say "no", each round on a
//! wider stretch of time and with more patience, until the exact model is asked about everything.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::narrowing::narrow;
use super::pace::Pace;
use super::repair::Repair;
use super::{Progress, accept_if_seated, quick};
use crate::draft::{Draft, Move};
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Network, Outcome, Prices, Split};
use crate::{Budget, Decision, Reason, Step, Verdict};

/// How many lessons are tried before a search.
const RECALLED: usize = 4;
/// How far the first round looks beyond the demand that waits, in typical bookings.
const FIRST_MARGIN: f64 = 0.6;
const FIRST_STEPS: u64 = 300;

/// How a round ends the work on one focus.
enum Settled {
    Moves(Vec<Move>, Step),
    Decision(Decision),
}

pub(super) fn decide(draft: &mut Draft<'_>, budget: &Budget) -> Progress {
    if budget.is_spent() {
        return Continue(());
    }
    let (span, pace) = (draft.waiting_span(), Pace::of(draft));
    quick::count(draft, span, budget)?;
    let mut rng = SmallRng::seed_from_u64(!budget.seed);
    let mut step = Step::Repair;
    while draft.waiting.len() > 8 && !budget.is_spent() {
        let before = draft.waiting_cars();
        let mut repair = Repair::of_waiting(draft, draft.waiting_span(), pace);
        repair.run(2000 + 100 * before, &mut rng, &budget.share(2));
        let mut repaired = draft.clone();
        repaired.apply(repair.finish());
        if repaired.waiting_cars() >= before {
            break;
        }
        *draft = repaired;
    }
    while let Some(first) = draft.waiting.first().map(|waiting| waiting.period) {
        let near = draft.waiting.iter().map(|waiting| waiting.period).filter(|period| period.overlaps(first));
        let mut search = Search { draft, focus: near.fold(first, Period::hull), pace, budget, rng: &mut rng };
        match search.settle() {
            Break(Settled::Moves(moves, by)) => {
                draft.apply(moves);
                step = step.max(by);
            }
            Break(Settled::Decision(decision)) => return Break(decision),
            Continue(()) => return Continue(()),
        }
    }
    accept_if_seated(draft, step)
}

/// The work on the demand that waits within `focus`.
struct Search<'a> {
    draft: &'a Draft<'a>,
    focus: Period,
    pace: Pace,
    budget: &'a Budget,
    rng: &'a mut SmallRng,
}

impl Search<'_> {
    fn settle(&mut self) -> ControlFlow<Settled> {
        quick::recall(self.draft, self.focus, RECALLED, self.budget).map_break(Settled::Decision)?;
        let (mut margin, mut steps) = (FIRST_MARGIN, FIRST_STEPS);
        while !self.budget.is_spent() {
            self.repair(steps)?;
            let period = self.pace.around(self.focus, margin);
            let clipped = Excerpt::around_waiting(self.draft, period, Edges::Clipped);
            self.relax(&clipped, Split::Throughout)?;
            self.guide(self.pace.around(self.focus, 2.0 * margin + 1.0), steps)?;
            self.relax(&clipped, Split::ByEnd)?;
            if clipped.is_whole {
                return self.solve(&clipped, self.budget);
            }
            (margin, steps) = (margin * 2.5, steps.saturating_mul(3).min(200_000));
        }
        Continue(())
    }

    fn repair(&mut self, steps: u64) -> ControlFlow<Settled> {
        let mut repair = Repair::of_waiting(self.draft, self.focus, self.pace);
        match repair.run(steps, self.rng, self.budget) {
            true => Break(Settled::Moves(repair.finish(), Step::Repair)),
            false => Continue(()),
        }
    }

    fn guide(&mut self, period: Period, steps: u64) -> ControlFlow<Settled> {
        let excerpt = Excerpt::around_waiting(self.draft, period, Edges::Frozen);
        let Some(mut network) = self.network(&excerpt, Split::ByModel) else { return Continue(()) };
        network.charge_for_moves();
        let Some(relaxed) = network.relax(1000.0, self.budget) else { return Continue(()) };
        if relaxed.unserved > 1e-6 {
            return Continue(());
        }
        let flows = if relaxed.flows.iter().all(|flow| (flow - flow.round()).abs() < 1e-6) {
            relaxed.flows.iter().map(|flow| flow.round() as u64).collect()
        } else {
            let Outcome::Solved(flows) = network.solve(&self.budget.share(3)) else { return Continue(()) };
            flows
        };
        let mut repair = Repair::new(self.draft, self.pace.around(period, 8.0), self.pace);
        let shares = network.share_out(&flows).into_iter();
        let mut changes: Vec<_> =
            shares.map(|(demand, pool)| (excerpt.demands[demand], network.pools[pool].key.model)).collect();
        changes.retain(|(demand, model)| demand.window.is_none_or(|window| excerpt.windows[window].model != *model));
        for (demand, _) in &changes {
            demand.window.inspect(|&window| repair.lift(demand.claim, excerpt.windows[window].car));
        }
        for (demand, model) in changes {
            let home = demand.window.map(|window| excerpt.windows[window].car);
            repair.put(demand.claim, demand.period, home, &[model].into_iter().collect());
        }
        for across_models in [false, true] {
            repair.allow_changes_of_model(across_models);
            if repair.run(steps, self.rng, self.budget) {
                return Break(Settled::Moves(repair.finish(), Step::Repair));
            }
        }
        Continue(())
    }

    fn relax(&self, excerpt: &Excerpt<'_>, split: Split) -> ControlFlow<Settled> {
        let Some((reason, prices)) = self.refute(excerpt, split, self.budget) else { return Continue(()) };
        let reason = narrow(self.draft, reason, |excerpt| prices.refute(excerpt));
        let step = if split == Split::ByEnd { Step::Relaxation } else { Step::Pools };
        Break(Settled::Decision(Decision {
            verdict: Verdict::Infeasible(reason),
            step,
            lesson: Some(Arc::new(prices)),
        }))
    }

    fn refute(&self, excerpt: &Excerpt<'_>, split: Split, budget: &Budget) -> Option<(Reason, Prices)> {
        let network = self.network(excerpt, split)?;
        let prices = network.relax(1.0, budget)?.prices;
        Some((prices.refute_network(&network)?, prices))
    }

    fn solve(&self, excerpt: &Excerpt<'_>, budget: &Budget) -> ControlFlow<Settled> {
        let Some(mut network) = self.network(excerpt, Split::ByEnd) else { return Continue(()) };
        network.charge_for_moves();
        match network.solve(budget) {
            Outcome::Solved(flows) => match network.moves(&flows) {
                Some(moves) => Break(Settled::Moves(moves, Step::Exact)),
                None => Continue(()),
            },
            Outcome::Infeasible => {
                let reason = excerpt.no_same_car(excerpt.demands.iter().map(|demand| demand.claim));
                Break(Settled::Decision(Decision::new(Verdict::Infeasible(reason), Step::Exact)))
            }
            Outcome::Unknown => Continue(()),
        }
    }

    /// `None` if it is too large to be solved in the time left.
    fn network<'e>(&self, excerpt: &'e Excerpt<'e>, split: Split) -> Option<Network<'e>> {
        let most_routes = self.budget.left().map_or(usize::MAX, |left| left.as_millis() as usize * 50);
        Network::new(excerpt, split, most_routes)
    }
}
