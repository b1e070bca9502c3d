//! How many cars one more booking can get: plans raise the floor, and proofs lower the ceiling.

use fleetfit_units::{BookingId, Period};

use super::probe_id;
use super::working_copy::WorkingCopy;
use crate::booking::{Booking, Wanted};
use crate::budget::Budget;
use crate::decide::{Lessons, complete, decide};
use crate::model_set::ModelSet;
use crate::objective::{FewestMoves, Objective};
use crate::paper::{EqualFlow, equation_10, equation_11};
use crate::plan::{Edges, Plan, Proposal, Stretch, TypicalLength};
use crate::program::{Goal, Program};
use crate::repair::carry_out;
use crate::verdict::Verdict;

/// In typical bookings: how much further from the period each round lets bookings change model, and how far beyond that
/// they may change car.
const MARGIN: f64 = 2.0;

/// How many cars of one model one more booking can get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bookable {
    /// A plan with this many has been found.
    pub shown: u32,
    /// No plan has more.
    pub at_most: u32,
}

impl Bookable {
    pub fn is_exact(self) -> bool {
        self.shown == self.at_most
    }
}

/// For each of the request's models, in their order. With a spent budget it uses free gaps and counting alone, and
/// copies nothing.
///
/// A plan is shown only if it adds at most `cost_limit` to the cost of transfers. The limit does not lower `at_most`.
pub fn bookable(plan: &Plan, request: &Booking, cost_limit: Option<i64>, budget: &Budget) -> Vec<Bookable> {
    let requests: Vec<_> = request.models.iter().map(|&model| request.asking_for(&[model], u32::MAX)).collect();
    most_cars(plan, &requests, request.period, cost_limit, budget)
}

/// For each of these requests for one period, the most of its cars that fit.
pub(super) fn most_cars(
    plan: &Plan,
    requests: &[Booking],
    period: Period,
    cost_limit: Option<i64>,
    budget: &Budget,
) -> Vec<Bookable> {
    let unchanged = Proposal::unchanged(plan);
    let sets: Vec<ModelSet> = requests.iter().map(|request| request.models.iter().copied().collect()).collect();
    let stretch = Stretch::new(&unchanged, period, Edges::Clipped, sets.iter().flat_map(ModelSet::iter));
    let count = |(request, spare): (&Booking, u64)| Bookable {
        shown: free_cars(plan, request, cost_limit),
        at_most: request.quantity.min(spare as u32),
    };
    let mut counts: Vec<_> = requests.iter().zip(equation_10::spare_cars(&stretch, &sets)).map(count).collect();

    if plan.has_branches() || requests.iter().any(Booking::names_a_branch) {
        bisect_all(plan, requests, &mut counts, cost_limit, budget);
        if cost_limit.is_some() {
            let mut unlimited = counts.clone();
            bisect_all(plan, requests, &mut unlimited, None, budget);
            counts.iter_mut().zip(unlimited).for_each(|(count, unlimited)| count.at_most = unlimited.at_most);
        }
        return counts;
    }
    let mut budget = budget.clone();
    for round in 1.. {
        let open = requests.iter().zip(&mut counts).filter(|(_, count)| !count.is_exact());
        let (probes, open): (Vec<_>, Vec<_>) = (open.zip((0..).map(probe_id)))
            .map(|((request, count), id)| ((id, Booking { quantity: count.at_most, ..request.clone() }), count))
            .unzip();
        if open.is_empty() || budget.is_spent() {
            break;
        }
        budget.seed = budget.seed.wrapping_add(1);
        narrow(plan, &probes, open, round, &budget);
    }
    counts
}

/// How many cars are free for a request, taking the cheapest while they are within the limit.
fn free_cars(plan: &Plan, request: &Booking, cost_limit: Option<i64>) -> u32 {
    let fits = plan.cars_for(request).filter_map(|car| plan.schedule(car).fit(request.stop(), &plan.rule));
    let Some(limit) = cost_limit else { return request.quantity.min(fits.count() as u32) };
    let (mut costs, mut total) = (Vec::from_iter(fits.map(|fit| fit.cost)), 0);
    costs.sort_unstable();
    let within = costs.into_iter().take(request.quantity as usize).take_while(|cost| {
        total += cost;
        total <= limit
    });
    within.count() as u32
}

/// With branches a program for the most room would have to spell out every transfer, so counts are decided in turn.
fn bisect_all(plan: &Plan, requests: &[Booking], counts: &mut [Bookable], cost_limit: Option<i64>, budget: &Budget) {
    let mut open: Vec<_> =
        requests.iter().zip(counts).map(|(request, count)| (request, count.at_most, count)).collect();
    let (mut lessons, mut budget) = (Lessons::default(), budget.clone());
    // The cheap steps first. Then what they leave open, for as long as a share of the time is too little for it.
    let mut is_quick = true;
    while !open.is_empty() && !budget.is_spent() {
        let mut left = open.len() as u32 + 1;
        open.retain_mut(|(request, ceiling, count)| {
            let (share, mut untried) = (budget.share(left), *ceiling);
            left -= 1;
            while count.shown < untried && !share.is_spent() {
                let goal = (count.shown + untried).div_ceil(2);
                let wanted = [(probe_id(0), Booking { quantity: goal, ..(*request).clone() })];
                let turn = if is_quick { share.spent() } else { share.share(2) };
                let decision = decide(plan, &lessons, &wanted, cost_limit, &turn);
                lessons.learn(&decision);
                match decision.verdict {
                    Verdict::Infeasible(_) => (count.at_most, *ceiling) = (goal - 1, goal - 1),
                    Verdict::Feasible(_) if decision.is_within(cost_limit) => count.shown = goal,
                    Verdict::Feasible(_) if !turn.is_spent() => *ceiling = goal - 1,
                    _ => {}
                }
                untried = if count.shown == goal { untried } else { goal - 1 };
            }
            count.shown < *ceiling
        });
        (is_quick, budget.seed) = (false, budget.seed.wrapping_add(1));
    }
}

/// One round for each probe. A program on a frozen stretch chooses the models that make the most room, and the repair
/// finds the cars. The prices of the same program on a clipped stretch prove that there is no more.
fn narrow(plan: &Plan, probes: &Wanted, counts: Vec<&mut Bookable>, round: u32, budget: &Budget) -> Option<()> {
    let all = Proposal::new(plan, probes).ok()?;
    let typical = TypicalLength::near_waiting(&all);
    let objective = ShortMoves { near: typical.around(all.waiting_span(), MARGIN * f64::from(round)), typical };
    let frozen = Stretch::around_waiting(&all, typical.around(objective.near, MARGIN), Edges::Frozen);
    let clipped = Stretch::around_waiting(&all, objective.near, Edges::Clipped);
    let (frozen, clipped) = (by_present_model(&frozen)?, by_present_model(&clipped)?);
    let (mut finder, mut prover) = (Program::new(&frozen, &objective, Goal::BestFractions), None);

    for (left, ((id, probe), count)) in (1..=probes.len() as u32).rev().zip(probes.iter().zip(counts)) {
        let most = finder.solve_for(*id, count.at_most, budget)?;
        let room = count.at_most.saturating_sub(most.missing_cars());
        if room < count.at_most {
            let prover = prover.get_or_insert_with(|| Program::new(&clipped, &objective, Goal::BestFractions));
            let solution = prover.solve_for(*id, count.at_most, budget)?;
            count.at_most = prover.prices(&solution).most_cars(&clipped, *id);
        }
        // The program counts cars by model, so the truth may lie below its room. Later rounds also climb from below.
        let goal = if round.is_multiple_of(3) { count.shown + 1 } else { room.max(count.shown + u32::from(round > 1)) };
        if goal <= count.shown || goal > count.at_most {
            continue;
        }
        let wanted = [(*id, Booking { quantity: goal, ..probe.clone() })];
        let mut proposal = Proposal::new(plan, &wanted).ok()?;
        if goal <= room {
            let solution =
                if goal == room && most.serves_all() { most } else { finder.solve_for(*id, goal, budget)? };
            let unrounded = finder.cars(&solution);
            let cars = finder.round(solution, budget).map_or(unrounded, |whole| finder.cars(&whole));
            proposal = carry_out(&proposal, &frozen, &cars, &FewestMoves, budget);
        }
        match complete(proposal, &budget.share(left + 1)) {
            Verdict::Infeasible(_) => count.at_most = goal - 1,
            verdict if WorkingCopy::new(plan).accept(&wanted, &verdict) => count.shown = goal,
            _ => {}
        }
    }
    Some(())
}

/// Each probe is a group of its own, and every other group is all on one model.
fn by_present_model<'a>(stretch: &'a Stretch<'a>) -> Option<EqualFlow<'a>> {
    EqualFlow::new(stretch, equation_11::POOLS, EqualFlow::MOST_CHOICES, |demand| {
        demand.window.map(|window| stretch.windows[window].model).ok_or(demand.claim.booking)
    })
}

/// Moves only the bookings near the period, and short ones first, which find a car more easily.
struct ShortMoves {
    near: Period,
    typical: TypicalLength,
}

impl Objective for ShortMoves {
    fn moves(&self, _: BookingId, period: Period) -> Option<f64> {
        period.overlaps(self.near).then(|| 1.0 / 3.0 + f64::from(period.minutes()) / self.typical.0 as f64)
    }
}
