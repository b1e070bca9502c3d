//! Decisions against the oracle: whole, and each step alone, since the cheap steps would hide the others.

mod alone;
mod cases;
mod large;
mod whole;

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::testing::{Fleet, assert_proves, is_feasible};
use crate::{Budget, Decision, Lessons, Verdict, Wanted, decide};

/// Fills small fleets with requests, and shows each request to `test` before it is decided.
fn for_each_request(
    fleets: impl Iterator<Item = (Fleet, SmallRng)>,
    mut test: impl FnMut(&Fleet, &Wanted, &mut SmallRng),
) {
    for (mut fleet, mut rng) in fleets {
        for _ in 0..25 {
            let wanted = fleet.requests(if rng.random_bool(0.2) { 3 } else { 1 }, &mut rng);
            test(&fleet, &wanted, &mut rng);
            if let Verdict::Feasible(assignment) =
                decide(&fleet.plan(), &Lessons::default(), &wanted, None, &Budget::unlimited(0)).verdict
            {
                fleet = fleet.after(&wanted, &assignment);
            }
        }
    }
}

/// Panics if the decision says anything false. Gives whether it said yes, unless it is undecided.
fn judge(fleet: &Fleet, wanted: &Wanted, decision: &Decision) -> Option<bool> {
    match &decision.verdict {
        Verdict::Feasible(assignment) => {
            let added = fleet.after(wanted, assignment).transfer_cost()? - fleet.transfer_cost()?;
            assert_eq!(decision.transfer_cost, added, "{decision:?} of {wanted:?} in {fleet:?}");
            Some(true)
        }
        Verdict::Infeasible(reason) => {
            assert!(!is_feasible(&fleet.with(wanted)), "{decision:?} of {wanted:?} in {fleet:?}");
            assert_proves(reason, &fleet.with(wanted));
            Some(false)
        }
        Verdict::Undecided => None,
    }
}
