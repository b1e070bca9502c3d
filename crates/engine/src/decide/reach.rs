//! Counting with branches: more bookings cross a front than there are cars to take them across.

use fleetfit_units::{BranchId, Period};

use super::decision::{Progress, refuse_if};
use crate::budget::Budget;
use crate::chains::{Chains, Front, Leg, Links};
use crate::model_set::ModelSet;
use crate::plan::{Demand, Edges, Proposal, Stretch};
use crate::rule::{Point, Stop};
use crate::verdict::{Count, Reason, ReasonKind, Step};

/// How often the set of models may grow.
const MOST_ROUNDS: usize = 12;

/// Pools the cars of the models that waiting demand accepts. If they are too few at some front only for bookings that
/// could take other models, those models join the pool.
pub(super) fn by_fronts(proposal: &Proposal<'_>, budget: &Budget) -> Progress {
    let period = proposal.plan.rule.within_reach(proposal.waiting_span());
    refuse_if(too_few_in_reach(&Stretch::around_waiting(proposal, period, Edges::Clipped), budget), Step::Counting)
}

fn too_few_in_reach(stretch: &Stretch<'_>, budget: &Budget) -> Option<Reason> {
    let waiting = stretch.demands.iter().filter(|demand| demand.window.is_none());
    let mut models: ModelSet = waiting.flat_map(|demand| demand.claim.models.iter()).collect();
    let branches = stretch.branches();
    for _ in 0..MOST_ROUNDS {
        let is_pooled = |&window: &usize| models.contains(stretch.windows[window].model);
        let windows: Vec<usize> = (0..stretch.windows.len()).filter(is_pooled).collect();
        let demands = stretch.demands.iter().filter(|demand| demand.window.as_ref().is_none_or(is_pooled));
        let leg = |demand: &Demand<'_>| Leg { stop: demand.stop, cars: demand.count.into(), window: demand.window };
        let starts =
            Chains::new(stretch, &windows, &Vec::from_iter(demands.clone().map(leg)), Links::Any).bottleneck(budget)?;
        let front = Front::after(starts, &branches, stretch.rule);

        let supply: i32 = windows.iter().map(|&window: &usize| front.supply(stretch.windows[window].gap)).sum();
        let crossing = demands.filter(|demand| front.demand(demand.stop) > 0);
        let (confined, free): (Vec<&Demand<'_>>, Vec<_>) =
            crossing.partition(|demand| demand.claim.models.is_subset(&models));
        let needed: u64 = confined.iter().map(|demand| u64::from(demand.count)).sum();
        if let Some(missing) = needed.checked_sub(supply.max(0) as u64).filter(|&missing| missing > 0) {
            return describe(stretch, &front, &models, &confined, missing);
        }
        free.first()?;
        models = models.iter().chain(free.iter().flat_map(|demand| demand.claim.models.iter())).collect();
    }
    None
}

fn describe(
    stretch: &Stretch<'_>,
    front: &Front,
    models: &ModelSet,
    demands: &[&Demand<'_>],
    missing: u64,
) -> Option<Reason> {
    let fixed = stretch.fixed.iter().filter(|&&(_, model, _)| models.contains(model));
    let cited = demands.iter().map(|demand| (demand.claim.booking, demand.stop, demand.count));
    let cited = cited.chain(fixed.map(|&(id, _, stop)| (id, stop, 1)));

    // The shortest period that each of them touches.
    let last_start = cited.clone().map(|(_, stop, _)| stop.start.at).max()?;
    let first_end = cited.clone().map(|(_, stop, _)| stop.end.at).min()?;
    let period = Period::new(last_start.min(first_end - 1), last_start + 1);

    let request = demands.iter().find(|demand| demand.window.is_none())?.stop;
    let is_there = |stop: Stop| stop.start.branch == request.start.branch && stop.period().contains(request.start.at);
    let needed: u64 = cited.clone().filter(|it| is_there(it.1)).map(|(.., count)| u64::from(count)).sum();
    // If a later start there is before the front too, the trouble is not to bring a car but to get it to what is next.
    let is_at_pickup = !front.is_after(Point { at: request.start.at + 1, ..request.start });
    let count = needed.checked_sub(missing).filter(|_| is_at_pickup);
    let count = count.map(|available| Count { at: request.start.at, needed, available });
    let mut branches: Vec<BranchId> = vec![request.start.branch];
    branches.extend(Some(request.end.branch).filter(|&it| count.is_none() && it != request.start.branch));
    let bookings = cited.map(|(id, ..)| id).collect();
    Some(Reason::new(ReasonKind::OutOfReach { branches, count }, period, models.iter(), bookings))
}
