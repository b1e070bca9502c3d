//! How many cars one more booking can get: plans raise the floor, and proofs lower the ceiling.

use fleetfit_units::{BookingId, ModelId, Models, Period};

use super::working_copy::WorkingCopy;
use super::{carry_out, probe_id};
use crate::booking::{Booking, Wanted};
use crate::budget::Budget;
use crate::decide::complete;
use crate::model_set::ModelSet;
use crate::objective::{FewestMoves, Objective};
use crate::paper::{EqualFlow, equation_10, equation_11};
use crate::plan::{Edges, Plan, Proposal, Stretch, TypicalLength};
use crate::program::{Goal, Program};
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

/// For each of the models. With a spent budget it uses free gaps and counting alone, and copies nothing.
pub fn bookable(plan: &Plan, models: &[ModelId], period: Period, budget: &Budget) -> Vec<Bookable> {
    let requests = models.iter().map(|&model| Booking::new(period, Models::from_slice(&[model]), u32::MAX));
    most_cars(plan, &requests.collect::<Vec<_>>(), period, budget)
}

/// For each of these requests for one period, the most of its cars that fit.
pub(super) fn most_cars(plan: &Plan, requests: &[Booking], period: Period, budget: &Budget) -> Vec<Bookable> {
    let unchanged = Proposal::unchanged(plan);
    let sets: Vec<ModelSet> = requests.iter().map(|request| request.models.iter().copied().collect()).collect();
    let stretch = Stretch::new(&unchanged, period, Edges::Clipped, sets.iter().flat_map(ModelSet::iter));
    let count = |(request, spare): (&Booking, u64)| {
        let free = plan.cars_for(request).filter(|&car| unchanged.fit(car, request.stop()).is_some()).count();
        Bookable { shown: request.quantity.min(free as u32), at_most: request.quantity.min(spare as u32) }
    };
    let mut counts: Vec<_> = requests.iter().zip(equation_10::spare_cars(&stretch, &sets)).map(count).collect();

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
