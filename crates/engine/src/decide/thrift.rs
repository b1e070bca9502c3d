//! Making a yes cheaper.

use fleetfit_units::Period;
use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::decision::Decision;
use crate::budget::Budget;
use crate::objective::FewestMoves;
use crate::paper::{EqualFlow, Pooling};
use crate::plan::{Edges, Proposal, Stretch, TypicalLength};
use crate::program::{Goal, Program};
use crate::repair::{Repair, carry_out};
use crate::verdict::Step;

/// How many links the search for savings tries for each wanted booking or changed car, and in all while others wait.
const LINKS_EACH: u64 = 32;
/// A plan with no more bookings than this is solved whole at once.
const FEW_BOOKINGS: usize = 60;
/// The first round's steps of annealing. Each round has twice those of the last.
const FIRST_STEPS: u64 = 2_000;

/// Saves what swaps around the changes can. With a spent budget it is bounded by work.
pub(super) fn economise(proposal: &mut Proposal<'_>, decision: &mut Decision, budget: &Budget) {
    let is_one_way = proposal.wanted.iter().any(|(_, booking)| booking.pickup != booking.dropoff);
    if decision.transfer_cost <= 0 && !is_one_way {
        return;
    }
    let links = LINKS_EACH * proposal.wanted.len().max(proposal.changed().count()) as u64;
    let (links, budget) = match budget.is_spent() {
        true => (LINKS_EACH, Budget::unlimited(budget.seed)),
        false => (links, budget.share(4)),
    };
    let cheaper = swapped(proposal, &budget, |repair, rng| repair.descend(links, rng, &budget));
    keep_if_cheaper(proposal, decision, cheaper, Step::Repair);
}

/// Goes on until the cost is within the limit, or is proved the least. The exact model on a widening stretch takes
/// turns with annealing.
pub(super) fn meet_limit(proposal: &mut Proposal<'_>, decision: &mut Decision, limit: i64, budget: &Budget) {
    if decision.transfer_cost <= limit || budget.is_spent() {
        return;
    }
    let (plan, mut budget) = (proposal.plan, budget.clone());
    let wanted = proposal.wanted.iter().map(|(_, booking)| booking.period);
    let (span, typical) = (wanted.clone().reduce(Period::hull), TypicalLength::of(wanted));
    let all = plan.horizon().filter(|_| plan.bookings().nth(FEW_BOOKINGS).is_some());
    let (mut margin, mut steps) = (1.0, FIRST_STEPS);
    while decision.transfer_cost > limit && !budget.is_spent() {
        let period = span.map(|span| typical.around(span, margin));
        let period = period.filter(|period| all.is_some_and(|all| !period.encloses(all))).unwrap_or(Period::ALWAYS);
        if let Some((solved, is_best)) = cheapest(proposal, period, &budget.share(2)) {
            keep_if_cheaper(proposal, decision, solved, Step::Exact);
            if decision.transfer_cost <= limit || (is_best && period == Period::ALWAYS) {
                return;
            }
        }
        let annealed = swapped(proposal, &budget, |repair, rng| repair.anneal(steps, rng, &budget.share(2)));
        keep_if_cheaper(proposal, decision, annealed, Step::Repair);
        (margin, steps, budget.seed) = (2.0 * margin, steps.saturating_mul(2), budget.seed.wrapping_add(1));
    }
}

/// The exact model's plan for a period, and whether none is cheaper.
fn cheapest<'a>(proposal: &Proposal<'a>, period: Period, budget: &Budget) -> Option<(Proposal<'a>, bool)> {
    let stretch = Stretch::new(proposal, period, Edges::Frozen, proposal.plan.models());
    let flow = EqualFlow::within(&stretch, Pooling::EXACT, budget)?;
    let mut program = Program::new(&flow, &FewestMoves, Goal::BestWholeNumbers);
    let solution = program.solve(budget).solution()?;
    Some((carry_out(proposal, &flow, &program.cars(&solution), &FewestMoves, budget), solution.is_best))
}

fn swapped<'a>(
    proposal: &Proposal<'a>,
    budget: &Budget,
    search: impl FnOnce(&mut Repair<'_>, &mut SmallRng),
) -> Proposal<'a> {
    let mut repair = Repair::new(proposal, Period::ALWAYS, TypicalLength(1), &FewestMoves);
    search(&mut repair, &mut SmallRng::seed_from_u64(budget.seed));
    let mut changed = proposal.clone();
    changed.apply(repair.finish());
    changed
}

fn keep_if_cheaper<'a>(proposal: &mut Proposal<'a>, decision: &mut Decision, other: Proposal<'a>, step: Step) {
    if other.transfer_cost() < decision.transfer_cost && other.is_complete() {
        *proposal = other;
        let bottlenecks = std::mem::take(&mut decision.bottlenecks);
        *decision = Decision { bottlenecks, ..Decision::accepting(proposal, step.max(decision.step)) };
    }
}
