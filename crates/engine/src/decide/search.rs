//! The search for a hard answer.
//!
//! It begins with equation 11 on a short stretch of time: that either refuses, or says which bookings should change
//! model, for the repair to find their cars. In a full fleet this is the hard part, since it takes a chain of changes
//! that a repair would not stumble on. If the stretch is overbooked only because its edges are frozen, it is widened.
//!
//! If the repair finds no cars, counting by model is not enough. Equation 12 is tried, and then the exact model: as a
//! program that is exact only where the repair failed, by an auction, and last of all in whole numbers. The repair has
//! turns alone in between.

use std::ops::ControlFlow::{self, Break, Continue};

use fleetfit_units::{ModelId, Period};
use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::bidding::Bidding;
use super::decision::{Decision, Lessons, Progress, Proof, Settled, accept_if_seated};
use super::refusal::{self, Prover};
use crate::budget::Budget;
use crate::chains::Links;
use crate::model_set::ModelSet;
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling, equation_11, equation_12};
use crate::plan::{Edges, Plan, Proposal, Stretch, TypicalLength, Waiting};
use crate::program::{Bottlenecks, Goal, Outcome, Program, SMALL_POOL};
use crate::repair::Repair;
use crate::verdict::Step;

/// With more waiting than this, the repair gets a first pass over all of them, a batch at a time.
const MANY: usize = 8;
const BATCH: usize = 256;
/// The steps that this pass takes for each that waits. One whose models are all small gets more, since no program will
/// come to its aid.
const STEPS_EACH: u64 = 40;
const STEPS_UNAIDED: u64 = 400;
/// How many lessons are tried before a program.
const LESSONS_TRIED: usize = 16;
/// How far the first round looks beyond the focus, in typical bookings, and how much further each later one.
const FIRST_MARGIN: f64 = 2.0;
const WIDENING: f64 = 3.0;
/// The margin for equation 12, which is strongest when its horizon is short.
const NEAR_MARGIN: f64 = 0.5;
/// The first round's steps of repair. Each round has twice those of the last.
const FIRST_STEPS: u64 = 200;
/// More steps, for each booking that has to change model.
const STEPS_PER_CHANGE: u64 = 20;
/// One window in so many.
const FEW_THROUGHOUT: usize = 8;
const TRIES_OF_CHAINS: usize = 3;
/// In a fleet of more cars, most hard requests with branches are taken in the end.
const MOST_CARS_TO_REFUTE_FIRST: usize = 1_000;
/// For each step of repair, an auction gets so much work, in at most so many rounds.
const WORK_PER_STEP: u64 = 30_000;
const ROUNDS_PER_STEP: u64 = 2;
/// Cases are tried once a turn has so many steps. HiGHS gives no proof, so it comes later, and only for few demands.
const STEPS_BEFORE_CASES: u64 = 800;
const STEPS_BEFORE_HIGHS: u64 = 3_200;
const MOST_DEMANDS_FOR_HIGHS: usize = 300;
/// The time for a program of small pools grows with the square of its choices.
const SQUARED_CHOICES_PER_STEP: u64 = 1_000;
/// And so, more slowly, does that for a program with some exact pools.
const SQUARED_EXACT_CHOICES_PER_STEP: u64 = 150_000;

pub(super) fn solve_equal_flow(proposal: &mut Proposal<'_>, lessons: &Lessons, budget: &Budget) -> Progress {
    let mut bottlenecks = lessons.bottlenecks.clone();
    let decision = settle_all(proposal, lessons, &mut bottlenecks, budget).break_value();
    Break(Decision { bottlenecks, ..decision.unwrap_or_else(Decision::undecided) })
}

fn settle_all(proposal: &mut Proposal<'_>, lessons: &Lessons, known: &mut Bottlenecks, budget: &Budget) -> Progress {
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
        match Search::new(Prover { proposal, typical, budget }, focus, known, &mut rng).settle(lessons) {
            Break(Settled::Moves(moves, by)) => {
                proposal.apply(moves);
                step = step.max(by);
            }
            Break(Settled::Decided(decision)) => return Break(decision),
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

pub(super) struct Search<'a> {
    prover: Prover<'a>,
    focus: Period,
    rng: &'a mut SmallRng,
    /// How far the next program looks beyond the focus. `None` once another would not help.
    margin: Option<f64>,
    pooling: Pooling,
    steps: u64,
    bottlenecks: &'a mut Bottlenecks,
}

impl<'a> Search<'a> {
    pub fn new(prover: Prover<'a>, focus: Period, bottlenecks: &'a mut Bottlenecks, rng: &'a mut SmallRng) -> Self {
        let (margin, pooling) = (Some(FIRST_MARGIN), equation_11::POOLS);
        Self { prover, focus, rng, margin, pooling, steps: FIRST_STEPS, bottlenecks }
    }

    /// The ways to search take turns, each turn twice as long as the last.
    fn settle(&mut self, lessons: &Lessons) -> ControlFlow<Settled> {
        let (prover, mut bidding) = (self.prover, None);
        // With branches a program takes many solves, and most hard requests are refused close by.
        if prover.proposal.has_branches && prover.proposal.plan.car_count() <= MOST_CARS_TO_REFUTE_FIRST {
            self.refute_nearby(equation_11::POOLS)?;
        }
        while !prover.budget.is_spent() {
            self.by_models()?;
            self.by_repair()?;
            let work = self.steps.saturating_mul(WORK_PER_STEP);
            let is_past_models = self.margin.is_none() || self.pooling.is_exact_for_some();
            if bidding.is_none() && (is_past_models || self.steps > FIRST_STEPS) {
                bidding = Bidding::begin(prover, self.focus, lessons.bids(self.focus), work);
            }
            if let Some(bidding) = &mut bidding {
                bidding.go_on(work, self.steps.saturating_mul(ROUNDS_PER_STEP), self.rng)?;
                self.by_whole_cars(bidding, work)?;
            }
            self.steps = self.steps.saturating_mul(2);
        }
        let lesson = bidding.and_then(|bidding| bidding.lesson());
        lesson.map_or(Continue(()), |bids| Break(Settled::Decided(Decision::undecided().teaching(Proof::Bids(bids)))))
    }

    /// Equation 11 chooses the models, and the repair the cars.
    pub fn by_models(&mut self) -> ControlFlow<Settled> {
        let (Some(margin), Prover { budget, .. }) = (self.margin, self.prover) else { return Continue(()) };
        let (frozen, pooling) = (self.prover.stretch(self.focus, margin, Edges::Frozen), self.pooling);
        if !self.is_worth_a_program(&frozen) {
            return Continue(());
        }
        let Some(flow) = EqualFlow::within(&frozen, pooling, budget) else {
            self.widen(&frozen);
            return Continue(());
        };
        if pooling.is_exact_for_some() && !self.has_had_time_for(flow.choices.len(), SQUARED_EXACT_CHOICES_PER_STEP) {
            return Continue(());
        }
        self.widen(&frozen);
        let mut program = Program::new(&flow, &FewestMoves, Goal::NearbyFractions);
        let Some(solution) = program.solve_knowing(self.bottlenecks, budget) else { return Continue(()) };
        if !solution.serves_all() {
            // The prices were found with the edges frozen, but often hold without.
            let clipped = self.prover.stretch(self.focus, margin, Edges::Clipped);
            self.prover.by_prices(&clipped, program.prices(&solution)).map_break(Settled::Decided)?;
            // With branches a wider frozen stretch is the quicker way to prices that hold.
            if frozen.has_branches && !frozen.is_whole {
                return Continue(());
            }
            self.prover.by_fractions(&clipped, pooling, self.bottlenecks).map_break(Settled::Decided)?;
            // The stretch is too short for any plan, so the other ways to search would take their turns in vain.
            return self.by_models();
        }
        let Some(whole) = program.round(solution, budget) else { return Continue(()) };
        let step = if pooling.is_exact_for_some() { Step::Relaxation } else { Step::Repair };
        let stubborn = self.find_cars(&flow, &program.cars(&whole), step)?;
        // With branches, what is in the way may be the bookings just outside the stretch.
        if frozen.has_branches {
            return Continue(());
        }
        (self.margin, self.pooling) = (self.has_short_hires().then_some(margin), pooling.exact_for(stubborn.iter()));
        if pooling.is_exact_for_some() { Continue(()) } else { self.refute_nearby(equation_12::POOLS) }
    }

    /// Whether many cars are in service throughout the first stretch. If not, exact pools are for the auction alone.
    fn has_short_hires(&self) -> bool {
        let Stretch { windows, period, .. } = self.prover.stretch(self.focus, FIRST_MARGIN, Edges::Clipped);
        windows.iter().filter(|window| window.period == period).count() * FEW_THROUGHOUT > windows.len()
    }

    fn widen(&mut self, last: &Stretch<'_>) {
        self.margin = self.margin.filter(|_| !last.is_whole).map(|margin| margin * WIDENING);
    }

    fn refute_nearby(&mut self, pooling: Pooling) -> ControlFlow<Settled> {
        let near = self.prover.stretch(self.focus, NEAR_MARGIN, Edges::Clipped);
        self.prover.by_fractions(&near, pooling, self.bottlenecks).map_break(Settled::Decided)
    }

    fn by_repair(&mut self) -> ControlFlow<Settled> {
        let Prover { proposal, typical, budget } = self.prover;
        let waiting = proposal.waiting.iter().filter(|waiting| self.focus.encloses(waiting.stop.period()));
        let mut repair = Repair::of(proposal, waiting, typical, budget);
        match repair.run(self.steps, self.rng, budget) {
            true => Break(Settled::Moves(repair.finish(), Step::Repair)),
            false => Continue(()),
        }
    }

    /// For where fractions of cars would do, and the auctions find no whole ones.
    fn by_whole_cars(&mut self, bidding: &Bidding<'_>, work: u64) -> ControlFlow<Settled> {
        if self.steps < STEPS_BEFORE_CASES || !bidding.is_past_refuting() {
            return Continue(());
        }
        let (clipped, budget) = (bidding.stretch(Edges::Clipped), self.prover.budget.share(2));
        self.prover.by_cases(&clipped, work / 8, self.rng).map_break(Settled::Decided)?;
        if self.steps < STEPS_BEFORE_HIGHS || clipped.demands.len() > MOST_DEMANDS_FOR_HIGHS {
            return Continue(());
        }
        let frozen = bidding.stretch(Edges::Frozen);
        let Some(flow) = EqualFlow::within(&frozen, Pooling::EXACT, &budget) else { return Continue(()) };
        match Program::solve_whole(&flow, &budget) {
            (program, Outcome::Solved(solution)) => {
                self.find_cars(&flow, &program.cars(&solution), Step::Exact).map_continue(drop)
            }
            (_, Outcome::Impossible) => self.prover.by_whole_numbers(&clipped).map_break(Settled::Decided),
            (_, Outcome::Unknown) => Continue(()),
        }
    }

    /// Where models are many and small, a program is slow and the repair alone does better. So the program waits until
    /// the repair has had about the time that it would take.
    fn is_worth_a_program(&self, stretch: &Stretch<'_>) -> bool {
        let choices = stretch.demands.iter().flat_map(|demand| demand.claim.models.iter());
        let slow_choices = choices.filter(|&model| is_small(self.prover.proposal.plan, model)).count();
        self.has_had_time_for(slow_choices, SQUARED_CHOICES_PER_STEP)
    }

    fn has_had_time_for(&self, choices: usize, squared_per_step: u64) -> bool {
        (choices as u64).saturating_pow(2) <= self.steps.saturating_mul(squared_per_step)
    }

    /// If it fails, it gives the models for which it did.
    fn find_cars(&mut self, flow: &EqualFlow<'_>, cars: &[u64], step: Step) -> ControlFlow<Settled, ModelSet> {
        let (Prover { proposal, typical, budget }, mut stubborn) = (self.prover, ModelSet::default());
        // With branches the same models can be had by many chains, and a new try is quicker than a long repair.
        for _ in 0..if proposal.has_branches { TRIES_OF_CHAINS } else { 1 } {
            let changes = flow.changes(cars, Links::Cheap { seed: self.rng.random() }, budget);
            let mut repair = Repair::new(proposal, flow.stretch.period, typical, &FewestMoves);
            repair.make(&changes, flow.stretch, budget);
            let steps = self.steps.saturating_add(STEPS_PER_CHANGE * changes.len() as u64);
            let is_done = repair.run_within_models(steps, self.rng, budget);
            stubborn = repair.troubled_models().collect();
            if is_done || repair.run(self.steps, self.rng, budget) {
                return Break(Settled::Moves(repair.finish(), step));
            }
        }
        Continue(stubborn)
    }
}

fn is_small(plan: &Plan, model: ModelId) -> bool {
    plan.cars_of(model).len() <= SMALL_POOL
}
