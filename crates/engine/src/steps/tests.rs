//! Whole decisions, against the oracle.

use rand::RngExt;

use crate::testing::{Fleet, assert_proves, is_feasible, seeds};
use crate::{Booking, BookingId, Budget, Decision, Verdict};

/// The fleet after the decision, which must be the true one.
fn judge(fleet: &Fleet, wanted: &[(BookingId, Booking)], decision: &Decision) -> Fleet {
    match &decision.verdict {
        Verdict::Feasible(assignment) => fleet.after(wanted, assignment),
        Verdict::Infeasible(reason) => {
            assert!(!is_feasible(&fleet.with(wanted)), "{decision:?} of {wanted:?} in {fleet:?}");
            assert_proves(reason, &fleet.with(wanted));
            fleet.clone()
        }
        Verdict::Undecided => panic!("undecided: {wanted:?} in {fleet:?}"),
    }
}

#[test]
fn every_verdict_is_true() {
    for mut rng in seeds(400) {
        let mut fleet = Fleet::random(&mut rng);
        for _ in 0..30 {
            let wanted = fleet.requests(if rng.random_bool(0.2) { 3 } else { 1 }, &mut rng);
            let decision = fleet.plan().decide(&wanted, &Budget::unlimited(rng.random()));
            fleet = judge(&fleet, &wanted, &decision);
        }
    }
}
