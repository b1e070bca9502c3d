//! Deciding by equation 12 alone, exactly as the paper prints it.

use crate::booking::{Booking, Car, Wanted};
use crate::budget::Budget;
use crate::decide::{Decision, Lessons, decide};
use crate::paper::equation_12;
use crate::plan::{Edges, Plan, Proposal, Stretch};
use crate::program::{Outcome, Program};
use crate::verdict::{Assignment, ReasonKind, Step, Verdict};

/// Whether equation 12 has a solution for these requests on the plan's cars, with T from the first start to the last
/// end. Its "no" is final, but its "yes" may overbook.
///
/// The equation knows no named cars, earlier bookings or branches, so all are left out, and the assignment of a feasible
/// verdict is empty.
pub fn decide_by_equation_12(plan: &Plan, requests: &Wanted, budget: &Budget) -> Decision {
    let unnamed = |request: &Booking| Booking::new(request.period, request.models.clone(), request.quantity);
    let requests: Vec<_> = requests.iter().map(|(id, request)| (*id, unnamed(request))).collect();
    let (fleet, mut solved) = (at_one_branch(plan), Decision::new(Verdict::Feasible(Assignment::new()), Step::Pools));
    solved.is_certified = false;

    // A plan is a solution of the equation, and a shortage breaks it. Either is found sooner than by a solver.
    let exact = decide(&fleet, &Lessons::default(), &requests, None, &budget.share(3));
    let proof = match exact.verdict {
        Verdict::Feasible(_) => return solved,
        Verdict::Infeasible(ref reason) if matches!(reason.kind, ReasonKind::Shortage { .. }) => return exact,
        Verdict::Infeasible(reason) => Some(reason),
        Verdict::Undecided => None,
    };
    let proposal = Proposal::new(&fleet, &requests).expect("no request names a car");
    let stretch = Stretch::around_waiting(&proposal, proposal.waiting_span(), Edges::Clipped);
    match equation_12::as_printed(&stretch).map_or(Outcome::Unknown, |flow| Program::solve_whole(&flow, budget).1) {
        Outcome::Solved(_) => solved,
        Outcome::Impossible => {
            let is_certified = proof.is_some() && exact.is_certified;
            let reason = proof.unwrap_or_else(|| stretch.no_same_car(&stretch.demands));
            let mut refusal = Decision::new(Verdict::Infeasible(reason), Step::Pools);
            refusal.is_certified = is_certified;
            refusal
        }
        Outcome::Unknown => Decision::undecided(),
    }
}

/// The plan's cars, with no bookings.
fn at_one_branch(plan: &Plan) -> Plan {
    let mut fleet = Plan::default();
    for (id, car) in plan.cars() {
        fleet.set_car(id, Car::new(car.model, car.outages.iter().map(|outage| outage.period).collect()));
    }
    fleet
}
