use std::collections::BTreeSet;
use std::time::Instant;

use rand::RngExt;

use super::{for_each_request, judge};
use crate::testing::{fleets, fleets_with_branches, is_feasible, least_transfer_cost};
use crate::{Budget, Lessons, Step, Verdict, decide, decide_quickly};

#[test]
fn every_request_gets_the_true_verdict() {
    let mut steps = BTreeSet::new();
    for_each_request(fleets(1500), |fleet, wanted, rng| {
        let decision = decide(&fleet.plan(), &Lessons::default(), wanted, None, &Budget::unlimited(rng.random()));
        assert!(judge(fleet, wanted, &decision).is_some(), "undecided: {wanted:?} in {fleet:?}");
        assert!(decision.is_certified, "{decision:?} of {wanted:?} in {fleet:?}");
        steps.insert(decision.step);
    });
    let expected = [Step::FreeGap, Step::Counting, Step::Repair, Step::Pools, Step::Relaxation];
    assert!(expected.iter().all(|step| steps.contains(step)), "only {steps:?} were tested");
}

#[test]
fn a_whole_document_gets_the_true_verdict() {
    for_each_request(fleets(200), |fleet, wanted, rng| {
        let mut empty = fleet.with(wanted);
        let mut document: Vec<_> = std::mem::take(&mut empty.bookings).into_iter().collect();
        document.iter_mut().for_each(|(_, booking)| booking.cars.truncate(booking.fixed as usize));
        let decision = decide(&empty.plan(), &Lessons::default(), &document, None, &Budget::unlimited(rng.random()));
        assert!(judge(&empty, &document, &decision).is_some(), "undecided: {document:?} in {empty:?}");
    });
}

#[test]
fn a_spent_budget_still_takes_the_cheap_steps() {
    for_each_request(fleets(100), |fleet, wanted, _| {
        let decision = decide(&fleet.plan(), &Lessons::default(), wanted, None, &Budget::until(Instant::now(), 7));
        judge(fleet, wanted, &decision);
        assert_eq!(decision.verdict, decide_quickly(&fleet.plan(), &Lessons::default(), wanted, None, 7).verdict);
    });
}

#[test]
fn advice_is_taken_whole_while_it_fits() {
    for_each_request(fleets(200), |fleet, wanted, rng| {
        let mut earlier = decide(&fleet.plan(), &Lessons::default(), wanted, None, &Budget::unlimited(rng.random()));
        let Verdict::Feasible(assignment) = &earlier.verdict else { return };
        let advised = fleet.after(wanted, assignment);
        earlier.step = Step::Exact;
        let decision = decide_quickly(&fleet.plan(), &Lessons::default(), wanted, Some(&earlier), rng.random());
        let Verdict::Feasible(assignment) = &decision.verdict else { panic!("{decision:?} after {earlier:?}") };
        assert_eq!(decision.step, Step::Exact);
        for (taken, advised) in fleet.after(wanted, assignment).bookings.values().zip(advised.bookings.values()) {
            assert_eq!(BTreeSet::from_iter(&taken.cars), BTreeSet::from_iter(&advised.cars));
        }
    });
}

#[test]
fn stale_advice_and_stale_lessons_never_give_a_false_verdict() {
    let mut earlier = Vec::new();
    for_each_request(fleets(300), |fleet, wanted, rng| {
        // They come from other requests, and even from other fleets.
        let (plan, mut lessons) = (fleet.plan(), Lessons::default());
        earlier.iter().for_each(|decision| lessons.learn(decision));
        let advice = earlier.last();
        judge(fleet, wanted, &decide_quickly(&plan, &lessons, wanted, advice, rng.random()));
        earlier.push(decide(&fleet.plan(), &Lessons::default(), wanted, None, &Budget::unlimited(0)));
        let latest = earlier.len() - 1;
        if latest > 0 && earlier[latest - 1].lesson.is_none() {
            earlier.remove(latest - 1);
        }
    });
}

#[test]
fn a_lesson_makes_the_same_refusal_quick() {
    let mut recalled = 0;
    for_each_request(fleets(600), |fleet, wanted, _| {
        let (plan, mut lessons) = (fleet.plan(), Lessons::default());
        let decision = decide(&plan, &Lessons::default(), wanted, None, &Budget::unlimited(0));
        if decision.lesson.is_some() && wanted.len() == 1 && wanted[0].1.fixed == 0 {
            lessons.learn(&decision);
            let again = decide_quickly(&plan, &lessons, wanted, None, 0);
            assert!(!is_feasible(&fleet.with(wanted)));
            recalled += usize::from(judge(fleet, wanted, &again) == Some(false) && again.step == Step::Learned);
        }
    });
    assert!(recalled >= 20, "only {recalled} lessons were recalled");
}

#[test]
fn a_limit_on_cost_is_met_if_it_can_be_and_otherwise_the_least_is_found() {
    let (mut met, mut missed) = (0, 0);
    for_each_request(fleets_with_branches(150), |fleet, wanted, rng| {
        let Some(least) = least_transfer_cost(&fleet.with(wanted)) else { return };
        let (least, limit) = (least - fleet.transfer_cost().unwrap(), rng.random_range(-1..5));
        let decision = decide(&fleet.plan(), &Lessons::default(), wanted, Some(limit), &Budget::unlimited(0));
        assert_eq!(judge(fleet, wanted, &decision), Some(true));
        assert!(decision.transfer_cost <= limit.max(least), "{decision:?} for {least} of {wanted:?} in {fleet:?}");
        met += u32::from(decision.step == Step::Exact && least <= limit);
        missed += u32::from(least > limit);
    });
    assert!(met > 3 && missed > 100, "the exact model met {met} limits, and {missed} could not be met");
}
