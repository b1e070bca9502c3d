//! The search for a hard answer.
//!
//! It begins with equation 11 on a short stretch of time: that either refuses, or says which bookings should change
//! model, for the repair to find their cars. In a full fleet this is the hard part, since it takes a chain of changes
//! that a repair would not stumble on. If the stretch is overbooked only because its edges are frozen, it is widened.
//! If the repair cannot find cars for some model, equation 12 is tried, and then that model's pools are made exact. In
//! the end that is the exact model on everything, but few decisions go so far.
//!
//! With branches, the trouble is mostly a few cars that cannot get to the workshop, so those get pools of their own first.

use std::ops::ControlFlow::{self, Break, Continue};

use fleetfit_units::{CarId, ModelId, Period};
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::decision::{Decision, Lessons, Progress, accept_if_seated};
use super::refusal::{self, Prover};
use crate::budget::Budget;
use crate::chains::Links;
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling, equation_11, equation_12};
use crate::plan::{Edges, Move, Plan, Proposal, Stretch, TypicalLength, Waiting};
use crate::program::{Goal, Outcome, Program, SMALL_POOL};
use crate::repair::Repair;
use crate::verdict::Step;

/// With more waiting than this, the repair gets a first pass over all of them, a batch at a time.
const MANY: usize = 8;
const BATCH: usize = 256;
/// Its steps for each; and for one whose models are all small, since no program will come to its aid.
const STEPS_EACH: u64 = 40;
const STEPS_UNAIDED: u64 = 400;
/// How many lessons are tried before a program.
const LESSONS_TRIED: usize = 8;
/// How far the first round looks beyond the focus, in typical bookings, and how much further each later one.
const FIRST_MARGIN: f64 = 2.0;
const WIDENING: f64 = 2.0;
/// The margin for equation 12, which is strongest when its horizon is short.
const NEAR_MARGIN: f64 = 0.5;
/// The first round's steps of repair. Each round has twice those of the last.
const FIRST_STEPS: u64 = 200;
/// More steps, for each booking that has to change model.
const STEPS_PER_CHANGE: u64 = 20;
/// How many cars get pools of their own in one round. Each makes the program a good deal larger.
const APART_EACH_ROUND: usize = 4;
const MOST_SUSPECTS: usize = 6;
/// The time for a program of small pools grows with the square of its choices.
const SQUARED_CHOICES_PER_STEP: u64 = 1_000;

pub(super) fn solve_equal_flow(proposal: &mut Proposal<'_>, lessons: &Lessons, budget: &Budget) -> Progress {
    let (typical, mut rng) = (TypicalLength::near_waiting(proposal), SmallRng::seed_from_u64(!budget.seed));
    if proposal.waiting.len() > MANY {
        repair_in_batches(proposal, typical, &mut rng, budget);
    }
    // A request waits alone. Of a document, those that wait are taken a few neighbours at a time.
    let mut step = Step::Repair;
    while let Some(first) = proposal.waiting.iter().map(|waiting| waiting.stop.period()).min() {
        refusal::by_lessons(proposal, lessons, LESSONS_TRIED, |_| !budget.is_spent())?;
        let neighbours = proposal.waiting.iter().map(|waiting| waiting.stop.period()).filter(|it| it.overlaps(first));
        let focus = neighbours.take(BATCH).fold(first, Period::hull);
        let mut search = Search::new(Prover { proposal, typical, budget }, focus, &mut rng);
        search.suspects = lessons.cars_apart(focus).take(MOST_SUSPECTS).collect();
        match search.settle() {
            Break(Settled::Moves(moves, by)) => {
                proposal.apply(moves);
                step = step.max(by);
            }
            Break(Settled::Refused(decision)) => return Break(decision),
            Continue(()) => return Continue(()),
        }
    }
    accept_if_seated(proposal, step)
}

/// Keeps each repair that leaves fewer waiting than it found, whether or not it seats them all.
fn repair_in_batches(proposal: &mut Proposal<'_>, typical: TypicalLength, rng: &mut SmallRng, budget: &Budget) {
    for batch in proposal.waiting.clone().chunks(BATCH).take_while(|_| !budget.is_spent()) {
        let mut repair = Repair::of(proposal, batch, typical, budget);
        let is_unaided = |waiting: &Waiting| waiting.claim.models.iter().all(|model| is_small(proposal.plan, model));
        let steps = batch.iter().map(|waiting| if is_unaided(waiting) { STEPS_UNAIDED } else { STEPS_EACH });
        repair.run(steps.sum(), rng, budget);
        let moves = repair.finish();
        if moves.iter().filter(|it| it.to.is_none()).count() < moves.iter().filter(|it| it.from.is_none()).count() {
            proposal.apply(moves);
        }
    }
}

pub(super) enum Settled {
    /// They seat all that waits within the focus.
    Moves(Vec<Move>, Step),
    Refused(Decision),
}

pub(super) struct Search<'a> {
    prover: Prover<'a>,
    focus: Period,
    rng: &'a mut SmallRng,
    margin: f64,
    pub pooling: Pooling,
    steps: u64,
    /// Whether rounding has left fractions before.
    has_stalled: bool,
    /// Cars that needed pools of their own in a recent refusal. If any car does here, they are likely to as well.
    suspects: Vec<CarId>,
}

impl<'a> Search<'a> {
    pub fn new(prover: Prover<'a>, focus: Period, rng: &'a mut SmallRng) -> Self {
        let (margin, pooling, steps) = (FIRST_MARGIN, equation_11::POOLS, FIRST_STEPS);
        Self { prover, focus, rng, margin, pooling, steps, has_stalled: false, suspects: Vec::new() }
    }

    /// A program and the repair alone take turns.
    fn settle(&mut self) -> ControlFlow<Settled> {
        let Prover { proposal, typical, budget } = self.prover;
        // With branches a program takes many solves, and most hard requests are refused close by.
        if proposal.has_branches {
            let near = self.stretch(NEAR_MARGIN, Edges::Clipped);
            self.prover.by_fractions(&near, self.pooling).map_break(Settled::Refused)?;
        }
        while !budget.is_spent() {
            let apart = self.pooling.cars_apart().count();
            self.round()?;
            if self.pooling.cars_apart().count() > apart {
                continue;
            }
            let waiting = proposal.waiting.iter().filter(|waiting| self.focus.encloses(waiting.stop.period()));
            let mut repair = Repair::of(proposal, waiting, typical, budget);
            if repair.run(self.steps, self.rng, budget) {
                return Break(Settled::Moves(repair.finish(), Step::Repair));
            }
            self.steps = self.steps.saturating_mul(2);
        }
        Continue(())
    }

    pub fn round(&mut self) -> ControlFlow<Settled> {
        let (frozen, budget) = (self.stretch(self.margin, Edges::Frozen), self.prover.budget);
        if !self.is_worth_a_program(&frozen) {
            return Continue(());
        }
        let Some(flow) = EqualFlow::within(&frozen, self.pooling, budget) else { return Continue(()) };
        let mut program = Program::new(&flow, &FewestMoves, Goal::NearbyFractions);
        let Some(solution) = program.solve(budget).solution() else { return self.solve_whole(&flow) };
        if !solution.serves_all() {
            // The prices were found with the edges frozen, but often hold without.
            let clipped = self.stretch(self.margin, Edges::Clipped);
            self.prover.by_prices(&clipped, program.prices(&solution)).map_break(Settled::Refused)?;
            self.prover.by_fractions(&clipped, self.pooling).map_break(Settled::Refused)?;
            if frozen.is_whole {
                self.solve_whole(&flow)?;
            }
        } else if let Some(whole) = program.round(solution, budget) {
            let step = if self.pooling.is_the_papers() { Step::Repair } else { Step::Relaxation };
            return self.find_cars(&flow, &program.cars(&whole), step);
        } else if std::mem::replace(&mut self.has_stalled, true) || frozen.is_whole {
            // Only the second time: a wider stretch has more ways out, and rounding there is still far cheaper.
            return self.solve_whole(&flow);
        }
        self.margin *= WIDENING;
        Continue(())
    }

    /// Where models are many and small, a program is slow and the repair alone does better. So the program waits until
    /// the repair has had about the time that it would take.
    fn is_worth_a_program(&self, stretch: &Stretch<'_>) -> bool {
        let choices = stretch.demands.iter().flat_map(|demand| demand.claim.models.iter());
        let slow_choices = choices.filter(|&model| is_small(self.prover.proposal.plan, model)).count() as u64;
        slow_choices.saturating_mul(slow_choices) <= self.steps.saturating_mul(SQUARED_CHOICES_PER_STEP)
    }

    fn solve_whole(&mut self, flow: &EqualFlow<'_>) -> ControlFlow<Settled> {
        let budget = self.prover.budget.share(2);
        match flow.has_time_for_links(|_| true, &budget).then(|| Program::solve_whole(flow, &budget)) {
            Some((program, Outcome::Solved(solution))) => {
                return self.find_cars(flow, &program.cars(&solution), Step::Exact);
            }
            Some((_, Outcome::Impossible)) => {
                let clipped = self.stretch(self.margin, Edges::Clipped);
                self.prover.by_whole_numbers(&clipped, self.pooling).map_break(Settled::Refused)?;
            }
            Some((_, Outcome::Unknown)) | None => {}
        }
        self.margin *= WIDENING;
        Continue(())
    }

    /// Finds cars for a solution, or else makes exact the pools of the cars, or the models, for which it could not.
    fn find_cars(&mut self, flow: &EqualFlow<'_>, cars: &[u64], step: Step) -> ControlFlow<Settled> {
        let Prover { proposal, typical, budget } = self.prover;
        let changes = flow.changes(cars, Links::Cheap, budget);
        let mut repair = Repair::new(proposal, flow.stretch.period, typical, &FewestMoves);
        repair.make(&changes, flow.stretch, budget);
        let is_done = repair.run_within_models(
            self.steps.saturating_add(STEPS_PER_CHANGE * changes.len() as u64),
            self.rng,
            budget,
        );
        let stubborn = repair.troubled_models();
        if is_done || repair.run(self.steps, self.rng, budget) {
            return Break(Settled::Moves(repair.finish(), step));
        }
        let stranded = repair.stranded.iter().filter(|&&car| stubborn.contains(&proposal.schedule(car).model));
        if stranded.filter(|&&car| self.pooling.set_apart(car)).take(APART_EACH_ROUND).count() > 0 {
            self.suspects.drain(..).for_each(|car| _ = self.pooling.set_apart(car));
            return Continue(());
        }
        if proposal.has_branches {
            // What is in the way may be the bookings just outside the stretch.
            self.margin *= WIDENING;
            if !flow.stretch.is_whole {
                return Continue(());
            }
        }
        if self.pooling.is_the_papers() {
            let near = self.stretch(NEAR_MARGIN, Edges::Clipped);
            self.prover.by_fractions(&near, equation_12::POOLS).map_break(Settled::Refused)?;
        }
        self.pooling = stubborn.into_iter().fold(self.pooling, Pooling::exact_for);
        Continue(())
    }

    fn stretch(&self, margin: f64, edges: Edges) -> Stretch<'a> {
        Stretch::around_waiting(self.prover.proposal, self.prover.typical.around(self.focus, margin), edges).trimmed()
    }
}

fn is_small(plan: &Plan, model: ModelId) -> bool {
    plan.cars_of(model).len() <= SMALL_POOL
}
