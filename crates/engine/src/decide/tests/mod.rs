//! Decisions against the oracle: whole, and each step alone, since the cheap steps would hide the others.

mod alone;
mod cases;
mod large;
mod whole;

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::testing::{Fleet, assert_proves, is_feasible, seeds};
use crate::{Budget, Decision, Lessons, Verdict, Wanted, decide};

/// Fills so many small fleets with requests, and shows each request to `test` before it is decided.
fn for_each_request(fleets: u64, mut test: impl FnMut(&Fleet, &Wanted, &mut SmallRng)) {
    for mut rng in seeds(fleets) {
        let mut fleet = Fleet::random(&mut rng);
        for _ in 0..25 {
            let wanted = fleet.requests(if rng.random_bool(0.2) { 3 } else { 1 }, &mut rng);
            test(&fleet, &wanted, &mut rng);
            if let Verdict::Feasible(assignment) =
                decide(&fleet.plan(), &Lessons::default(), &wanted, &Budget::unlimited(0)).verdict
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
            fleet.after(wanted, assignment);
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
