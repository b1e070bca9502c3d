//! The linear program that chooses models, and the bound that its prices prove.

use fleetfit_units::{ModelId, Period};

use super::costs::Costs;
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Network, Prices, Split};
use crate::queries::regroup::MOST_ROUTES;
use crate::{Budget, Plan};

/// What a change of model costs besides, so that of equal choices the program takes the present one.
const CHANGE: f64 = 0.002;
/// What leaving a booking out costs. It divides the scale of prices, so that a cost is a whole price.
const UNSERVED: u32 = 11_520;

/// Solves for the bookings within `window`, and hands `then` the model chosen for each demand of the excerpt.
pub(super) fn relax<T>(
    plan: &Plan,
    window: Period,
    split: Split,
    costs: &Costs,
    budget: &Budget,
    then: impl FnOnce(&Excerpt<'_>, &[ModelId]) -> T,
) -> Option<(Prices, T)> {
    let draft = Draft::new(plan, &[]).ok()?;
    let excerpt = excerpt(&draft, window);
    let mut network = network(plan, &excerpt, split, costs)?;
    if split == Split::ByModel {
        network.charge_for_moves();
    }
    network.routes.iter_mut().for_each(|route| route.cost *= CHANGE);
    charge_for_rank(&mut network, plan, costs);
    let relaxed = network.relax(f64::from(UNSERVED), budget)?;
    let model_now = |window: Option<usize>| window.map_or(ModelId(0), |window| excerpt.windows[window].model);
    let mut targets: Vec<_> = excerpt.demands.iter().map(|demand| model_now(demand.window)).collect();
    for (demand, pool) in network.share_out(&round(&network, &relaxed.flows)) {
        targets[demand] = network.pools[pool].key.model;
    }
    Some((relaxed.prices, then(&excerpt, &targets)))
}

/// Holds whatever the prices are, so they may come from an earlier state of the plan.
pub(super) fn lower_bound(plan: &Plan, prices: &Prices, costs: &Costs) -> u64 {
    let movable = Draft::new(plan, &[]).ok().and_then(|draft| {
        let excerpt = excerpt(&draft, Period::ALWAYS);
        let mut network = network(plan, &excerpt, prices.split, costs)?;
        charge_for_rank(&mut network, plan, costs);
        Some(prices.least_cost(&network, UNSERVED))
    });
    costs.of_fixed(plan) + movable.unwrap_or(0)
}

fn excerpt<'a>(draft: &'a Draft<'_>, window: Period) -> Excerpt<'a> {
    Excerpt::new(draft, window, Edges::Frozen, draft.plan.cars().map(|(_, car)| car.model))
}

/// Each group's demands cost the same on every model.
fn network<'a>(plan: &Plan, excerpt: &'a Excerpt<'a>, split: Split, costs: &Costs) -> Option<Network<'a>> {
    let mut network = Network::new(excerpt, split, MOST_ROUTES)?;
    network.regroup(|demand| {
        let id = demand.claim.booking;
        (plan.booking(id).map(|booking| &booking.models), costs.days(id))
    });
    Some(network)
}

fn charge_for_rank(network: &mut Network<'_>, plan: &Plan, costs: &Costs) {
    for route in &mut network.routes {
        let id = network.excerpt.demands[network.groups[route.group].demands[0]].claim.booking;
        let model = network.pools[route.pool].key.model;
        route.cost += plan.booking(id).map_or(0, |booking| costs.of_model(id, booking, model)) as f64;
    }
}

/// Whole flows with each group's total: the largest remainders round up. They may overfill a pool slightly.
fn round(network: &Network<'_>, flows: &[f64]) -> Vec<u64> {
    let mut whole: Vec<_> = flows.iter().map(|flow| (flow + 1e-6) as u64).collect();
    let indexes: Vec<_> = (0..flows.len()).collect();
    for routes in indexes.chunk_by(|&a, &b| network.routes[a].group == network.routes[b].group) {
        let count = network.groups[network.routes[routes[0]].group].count;
        let missing = count.saturating_sub(routes.iter().map(|&route| whole[route]).sum());
        let mut routes = routes.to_vec();
        routes.sort_by(|&a, &b| (flows[b] - whole[b] as f64).total_cmp(&(flows[a] - whole[a] as f64)));
        routes.into_iter().take(missing as usize).for_each(|route| whole[route] += 1);
    }
    whole
}
