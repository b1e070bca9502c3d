//! The search for one hard answer.
//!
//! It begins with equation 11 on a short stretch of time: that either refuses, or says which bookings should change
//! model, for the repair to find their cars. In a full fleet this is the hard part, since it takes a chain of changes
//! that a repair would not stumble on. If the stretch is overbooked only because its edges are frozen, it is widened.
//! If the repair cannot find cars for some model, that model's supply is split exactly. In the end that is the exact
//! model on everything, but few decisions go so far.

use std::ops::ControlFlow::{self, Break, Continue};

use fleetfit_units::{ModelId, Period};
use rand::rngs::SmallRng;

use super::pace::Pace;
use super::quick;
use super::refusal::Prover;
use super::repair::Repair;
use crate::draft::{Draft, Move};
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Dive, Network, Outcome, SMALL_POOL, Split};
use crate::{Budget, Decision, Plan, Step};

/// How many lessons are tried first.
const RECALLED: usize = 8;
/// How far the first round looks beyond the focus, in typical bookings, and how much further each later one.
const FIRST_MARGIN: f64 = 2.0;
const WIDENING: f64 = 2.0;
/// The first round's steps of repair. Each round has twice those of the last.
const FIRST_STEPS: u64 = 200;
/// More steps, for each booking that has to change model.
const STEPS_PER_CHANGE: u64 = 20;
/// The time for a program of small pools grows with the square of its routes.
const SQUARED_ROUTES_PER_STEP: u64 = 1_000;
const ROUNDINGS: u32 = 60;
/// The margin for equation 12, which is strongest when its horizon is short.
const THROUGHOUT_MARGIN: f64 = 0.5;

pub(super) enum Settled {
    /// They seat all that waits within the focus.
    Moves(Vec<Move>, Step),
    Refused(Decision),
}

type Attempt<T = ()> = ControlFlow<Settled, T>;

pub(super) struct Search<'a> {
    draft: &'a Draft<'a>,
    focus: Period,
    pace: Pace,
    budget: &'a Budget,
    rng: &'a mut SmallRng,
    margin: f64,
    pub split: Split,
    steps: u64,
    /// Whether a dive has left fractions before.
    has_stalled: bool,
}

impl<'a> Search<'a> {
    pub fn new(draft: &'a Draft<'a>, focus: Period, pace: Pace, budget: &'a Budget, rng: &'a mut SmallRng) -> Self {
        let (margin, split, steps) = (FIRST_MARGIN, Split::ByModel, FIRST_STEPS);
        Self { draft, focus, pace, budget, rng, margin, split, steps, has_stalled: false }
    }

    pub fn settle(&mut self) -> Attempt {
        quick::recall(self.draft, RECALLED, |_| !self.budget.is_spent()).map_break(Settled::Refused)?;
        while !self.budget.is_spent() {
            self.round()?;
            let waiting = self.draft.waiting.iter().filter(|waiting| self.focus.encloses(waiting.period));
            let mut repair = Repair::of(self.draft, waiting, self.pace, self.budget);
            if repair.run(self.steps, self.rng, self.budget) {
                return Break(Settled::Moves(repair.finish(), Step::Repair));
            }
            self.steps = self.steps.saturating_mul(2);
        }
        Continue(())
    }

    pub fn round(&mut self) -> Attempt {
        let frozen = self.excerpt(Edges::Frozen);
        if !self.is_worth_a_program(&frozen) {
            return Continue(());
        }
        let Some(mut network) = Network::within(&frozen, self.split, self.budget) else { return Continue(()) };
        let prover = Prover { draft: self.draft, pace: self.pace, budget: self.budget };
        let dive = network.dive(ROUNDINGS, self.budget);
        match dive {
            Dive::Whole(flows) if self.split == Split::ByModel => {
                return self.carry_out(&network, &flows, Step::Repair);
            }
            Dive::Whole(flows) => return self.carry_out(&network, &flows, Step::Relaxation),
            Dive::Overbooked(prices) => {
                // They were found with the edges frozen, but often hold without.
                let clipped = self.excerpt(Edges::Clipped);
                prover.by_prices(&clipped, prices).map_break(Settled::Refused)?;
                prover.by_relaxation(&clipped, self.split).map_break(Settled::Refused)?;
                if frozen.is_whole {
                    self.solve(&network, &prover)?;
                }
            }
            // A wider stretch has more ways out, and a dive there is still far cheaper than an integer program.
            Dive::Fractional if !self.has_stalled && !frozen.is_whole => self.has_stalled = true,
            Dive::Fractional | Dive::Unknown => return self.solve(&network, &prover),
        }
        self.margin *= WIDENING;
        Continue(())
    }

    /// Where models are many and small, a program is slow and the repair alone does better. So the program waits until
    /// the repair has had about the time that it would take.
    fn is_worth_a_program(&self, excerpt: &Excerpt<'_>) -> bool {
        let choices = excerpt.demands.iter().flat_map(|demand| demand.claim.models.iter());
        let slow_routes = choices.filter(|&model| is_small(self.draft.plan, model)).count() as u64;
        slow_routes.saturating_mul(slow_routes) <= self.steps.saturating_mul(SQUARED_ROUTES_PER_STEP)
    }

    /// The integer program.
    fn solve(&mut self, network: &Network<'_>, prover: &Prover<'_>) -> Attempt {
        match network.solve(&self.budget.share(2)) {
            Outcome::Solved(flows) => return self.carry_out(network, &flows, Step::Exact),
            Outcome::Infeasible => {
                prover.by_integers(&self.excerpt(Edges::Clipped), self.split).map_break(Settled::Refused)?;
            }
            Outcome::Unknown => {}
        }
        self.margin *= WIDENING;
        Continue(())
    }

    /// Finds cars for a solution, or else splits the models for which it could not.
    fn carry_out(&mut self, network: &Network<'_>, flows: &[u64], step: Step) -> Attempt {
        let Some(changes) = network.changes(flows) else { return Continue(()) };
        let mut repair = Repair::after(self.draft, network.excerpt, &changes, self.pace, self.budget);
        repair.allow_changes_of_model(false);
        let is_done = repair.run(self.steps + STEPS_PER_CHANGE * changes.len() as u64, self.rng, self.budget);
        let stubborn = repair.troubled_models();
        repair.allow_changes_of_model(true);
        if is_done || repair.run(self.steps, self.rng, self.budget) {
            return Break(Settled::Moves(repair.finish(), step));
        }
        if self.split == Split::ByModel {
            let prover = Prover { draft: self.draft, pace: self.pace, budget: self.budget };
            let near =
                Excerpt::around_waiting(self.draft, self.pace.around(self.focus, THROUGHOUT_MARGIN), Edges::Clipped);
            prover.by_relaxation(&near.trimmed(), Split::Throughout).map_break(Settled::Refused)?;
        }
        self.split = stubborn.into_iter().fold(self.split, Split::exact_for);
        Continue(())
    }

    fn excerpt(&self, edges: Edges) -> Excerpt<'a> {
        Excerpt::around_waiting(self.draft, self.pace.around(self.focus, self.margin), edges).trimmed()
    }
}

pub(super) fn is_small(plan: &Plan, model: ModelId) -> bool {
    plan.cars_of(model).len() <= SMALL_POOL
}
