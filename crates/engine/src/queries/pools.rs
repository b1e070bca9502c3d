//! Equation 12 exactly as the paper prints it. Its "no" is final; its "yes" names no cars, and may overbook.

use fleetfit_units::{BookingId, Period};

use super::regroup::MOST_ROUTES;
use crate::draft::Draft;
use crate::excerpt::{Edges, Excerpt};
use crate::network::{Network, Outcome, Split};
use crate::{Assignment, Booking, Budget, Decision, Plan, ReasonKind, Step, Verdict};

impl Plan {
    /// Whether equation 12 has a solution for these requests on the plan's cars, with T from the first start to the
    /// last end. The equation knows neither named cars nor earlier bookings, so both are left out, and the
    /// assignment of a feasible verdict is empty.
    pub fn decide_by_pools(&self, requests: &[(BookingId, Booking)], budget: &Budget) -> Decision {
        let mut fleet = Self::default();
        for (id, car) in self.cars() {
            fleet.set_car(id, car.clone());
        }
        let unnamed = |request: &Booking| Booking::new(request.period, request.models.clone(), request.quantity);
        let requests: Vec<_> = requests.iter().map(|(id, request)| (*id, unnamed(request))).collect();
        let solved = Decision::new(Verdict::Feasible(Assignment::new()), Step::Pools);

        // A plan is a solution of the equation, and a shortage breaks it. Either is found sooner than by a solver.
        let exact = fleet.probe(&requests, &budget.share(3));
        let proof = match exact.verdict {
            Verdict::Feasible(_) => return solved,
            Verdict::Infeasible(ref reason) if matches!(reason.kind, ReasonKind::Shortage { .. }) => return exact,
            Verdict::Infeasible(reason) => Some(reason),
            Verdict::Undecided => None,
        };
        let horizon = requests.iter().map(|(_, request)| request.period).reduce(Period::hull).unwrap_or(Period::ALWAYS);
        let draft = Draft::new(&fleet, &requests).expect("no request names a car");
        let excerpt = Excerpt::around_waiting(&draft, horizon, Edges::Clipped);
        match as_printed(&excerpt).map_or(Outcome::Unknown, |network| network.solve(budget)) {
            Outcome::Solved(_) => solved,
            Outcome::Infeasible => {
                let all = || excerpt.no_same_car(excerpt.demands.iter().map(|demand| demand.claim));
                Decision::new(Verdict::Infeasible(proof.unwrap_or_else(all)), Step::Pools)
            }
            Outcome::Unknown => Decision::undecided(),
        }
    }
}

/// The paper bounds each request by the cars that span it. Elsewhere equal requests share that bound, which is stronger.
fn as_printed<'a>(excerpt: &'a Excerpt<'a>) -> Option<Network<'a>> {
    let mut network = Network::new(excerpt, Split::Throughout, MOST_ROUTES)?;
    network.regroup(|demand| demand.count);
    for route in &mut network.routes {
        route.limit *= network.groups[route.group].demands.len() as u64;
    }
    Some(network)
}
