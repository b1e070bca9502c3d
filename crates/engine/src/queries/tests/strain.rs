//! Plans at the edge of what the engine is given.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::RngExt;

use super::{booked, unlimited};
use crate::queries::working_copy::WorkingCopy;
use crate::testing::{Fleet, Map, period};
use crate::{
    Booking, BookingId, BranchId, Budget, Car, CarId, Lessons, Minute, ModelId, Outage, Plan, Route, Verdict, Way,
    Ways, bookable, decide, force, replan,
};

/// A missed transfer may leave a search with no end, so here alone the budget is limited.
fn brief() -> Budget {
    Budget::until(Instant::now() + Duration::from_millis(30), 7)
}

#[test]
fn transfers_that_have_missed_their_time_lead_to_no_false_plan() {
    for (fleet, mut rng) in booked(80, 12).filter(|(fleet, _)| fleet.map.has_branches()) {
        let (mut plan, mut wanted) = (fleet.plan(), fleet.requests(1, &mut rng));
        plan.set_now(Minute(rng.random_range(3..fleet.horizon)));
        wanted[0].1.dropoff = wanted[0].1.pickup;
        if let Verdict::Feasible(assignment) = decide(&plan, &Lessons::default(), &wanted, Some(0), &brief()).verdict {
            fleet.after(&wanted, &assignment);
        }
        fleet.after(&[], &replan(&plan, |_, _| 1, &brief()).carry_over(&plan, |_, _| 1, 0).moves);
        assert!(force(&plan, &wanted, None, &brief()).decision.is_feasible());
        assert!(bookable(&plan, &wanted[0].1, None, &brief()).iter().all(|count| count.shown <= count.at_most));
    }
}

#[test]
fn huge_costs_and_weights_do_not_overflow() {
    for (mut fleet, mut rng) in booked(40, 12) {
        let mut routes = fleet.map.routes.clone();
        routes.iter_mut().for_each(|route| route.way.cost <<= 34);
        if fleet.map.has_branches() {
            let now = fleet.map.now;
            fleet.map = Map::new(4, routes);
            fleet.map.now = now;
        }
        let (plan, wanted) = (fleet.plan(), fleet.requests(1, &mut rng));
        let decision = decide(&plan, &Lessons::default(), &wanted, Some(i64::MAX), &unlimited());
        assert_eq!(decision.is_feasible(), WorkingCopy::new(&plan).accept(&wanted, &decision.verdict));
        let replanned = replan(&plan, |_, _| u64::MAX, &brief());
        fleet.after(&[], &replanned.moves);
        assert!(replanned.lower_bound <= replanned.cost_after && replanned.cost_after <= replanned.cost_before);
    }
}

#[test]
fn a_drive_of_centuries_is_merely_too_long() {
    let [here, there] = [0, 999].map(BranchId);
    let way = Way { minutes: Minute::NEVER.0 - 1, cost: u64::MAX };
    let mut plan = Plan::default();
    plan.set_ways(Arc::new(Ways::new(&[Route { from: here, to: there, way }])));
    plan.set_now(Minute(30_000_000));
    plan.set_car(CarId(0), Car::new(ModelId(0), Vec::new()));
    let request = Booking::new(period(30_000_000, 30_000_100), [ModelId(0)][..].into(), 1);
    let wanted = [(BookingId(0), Booking { pickup: there, dropoff: there, ..request })];
    assert!(matches!(decide(&plan, &Lessons::default(), &wanted, None, &unlimited()).verdict, Verdict::Infeasible(_)));
}

#[test]
fn outages_out_of_reach_of_each_other_leave_the_rest_of_the_car_usable() {
    let at =
        |branch, start, end| Outage { period: period(start, end), from: Some(BranchId(branch)), to: BranchId(branch) };
    let car = Car { outages: vec![at(0, 2, 3), at(1, 6, 7)], ..Car::new(ModelId(0), Vec::new()) };
    let plan = Fleet { cars: vec![car], map: Map::new(2, Vec::new()), ..Fleet::default() }.plan();
    let verdict = |branch, start, quantity| {
        let request = Booking::new(period(start, start + 1), [ModelId(0)][..].into(), quantity);
        let wanted = [(BookingId(0), Booking { pickup: BranchId(branch), dropoff: BranchId(branch), ..request })];
        decide(&plan, &Lessons::default(), &wanted, None, &unlimited()).verdict
    };
    assert!([verdict(0, 0, 1), verdict(1, 8, 1)].iter().all(|it| matches!(it, Verdict::Feasible(_))));
    assert!(
        [verdict(0, 4, 1), verdict(1, 4, 1), verdict(0, 8, 1)].iter().all(|it| matches!(it, Verdict::Infeasible(_)))
    );
}
