use std::collections::{BTreeMap, BTreeSet};

use super::unlimited;
use crate::testing::{Fleet, assert_proves, is_feasible, period, seeds};
use crate::{Booking, Car, ModelId, Period, Verdict, decide_by_equation_12};

/// Equation 12, by trying every value of every variable.
fn has_solution(fleet: &Fleet) -> bool {
    let mut requests: Vec<_> = fleet.bookings.values().collect();
    requests.sort_by_key(|request| request.period.start);
    let horizon = requests.iter().map(|request| request.period).reduce(Period::hull).unwrap();
    let in_service = |model: ModelId, days: Period| {
        let is_in = |car: &&Car| car.model == model && !car.outages.iter().any(|outage| outage.period.overlaps(days));
        fleet.cars.iter().filter(is_in).count()
    };
    let supply = |(model, is_common): (ModelId, bool), days: Period| match is_common {
        true => in_service(model, horizon),
        false => in_service(model, days) - in_service(model, horizon),
    };
    // Every way to serve the requests so far, as the cars drawn from each pool on each day still to come.
    let mut states = BTreeSet::from([BTreeMap::<(i32, (ModelId, bool)), usize>::new()]);
    for request in requests {
        let pools: Vec<_> = request.models.iter().flat_map(|&model| [(model, true), (model, false)]).collect();
        let mut draws = vec![Vec::new()];
        for _ in 0..request.quantity {
            draws = draws.iter().flat_map(|drawn| pools.iter().map(|&pool| [&drawn[..], &[pool]].concat())).collect();
        }
        draws.retain(|drawn| {
            drawn
                .iter()
                .all(|&pool| drawn.iter().filter(|&&other| other == pool).count() <= supply(pool, request.period))
        });
        let Period { start, end } = request.period;
        let after = |state: &BTreeMap<_, usize>, drawn: &[_]| {
            let mut state = state.clone();
            state.retain(|&(day, _), _| day >= start.0);
            let mut uses = drawn.iter().flat_map(|&pool| (start.0..end.0).map(move |day| (day, pool)));
            let fits = uses.all(|(day, pool)| {
                *state.entry((day, pool)).and_modify(|cars| *cars += 1).or_insert(1)
                    <= supply(pool, period(day, day + 1))
            });
            fits.then_some(state)
        };
        states = states.iter().flat_map(|state| draws.iter().filter_map(|drawn| after(state, drawn))).collect();
    }
    !states.is_empty()
}

#[test]
fn the_verdict_is_that_of_the_printed_equation() {
    let mut overbooked = 0;
    for mut rng in seeds(250) {
        let mut fleet = Fleet::random(&mut rng);
        // The paper knows only whole days.
        fleet.cars.iter_mut().for_each(|car| car.outages.retain(|outage| !outage.period.is_empty()));
        let cars = fleet.plan();
        for _ in 0..14 {
            let (id, request) = fleet.requests(1, &mut rng).remove(0);
            let wanted = fleet.with(&[(id, Booking::new(request.period, request.models, request.quantity))]);
            let requests: Vec<_> = wanted.bookings.clone().into_iter().collect();
            match decide_by_equation_12(&cars, &requests, &unlimited()).verdict {
                Verdict::Feasible(_) => assert!(has_solution(&wanted), "{wanted:?}"),
                Verdict::Infeasible(reason) => {
                    assert!(!has_solution(&wanted), "{wanted:?}");
                    assert_proves(&reason, &wanted);
                    continue;
                }
                Verdict::Undecided => panic!("undecided: {wanted:?}"),
            }
            if is_feasible(&wanted) {
                fleet = wanted;
            } else {
                overbooked += 1;
            }
        }
    }
    assert!(overbooked > 0, "no case showed that the equation is weaker than the truth");
}
