use rand::RngExt;
use rand::rngs::SmallRng;

use super::{booked, unlimited};
use crate::testing::{Fleet, assert_proves, is_feasible, period};
use crate::{Car, CarId, Lessons, Minute, Outage, Period, Scenario, Verdict};

/// A car that is there only for the period.
fn added_car(fleet: &Fleet, during: Period, rng: &mut SmallRng) -> Car {
    let (model, branch) = (fleet.models[rng.random_range(..fleet.models.len())], fleet.map.any_branch(rng));
    let outages = [Period::new(Minute::DAWN, during.start), Period::new(during.end, Minute::NEVER)];
    Car { model, branch, outages: outages.map(|period| Outage { period, from: None, to: branch }).into() }
}

/// The car with the absence. With branches, `None` if that meets its other outages or puts one out of reach.
fn absent(fleet: &Fleet, car: &Car, absence: Outage) -> Option<Car> {
    let mut outages = [&car.outages[..], &[absence]].concat();
    outages.sort_by_key(|outage| outage.period);
    if !fleet.map.has_branches() {
        outages.dedup_by(|next, last| {
            let joins = next.period.start < last.period.end;
            last.period.end = if joins { last.period.end.max(next.period.end) } else { last.period.end };
            joins
        });
    }
    let touches = outages.windows(2).any(|pair| pair[0].period.end == pair[1].period.start);
    let car = Car { outages, ..car.clone() };
    let alone = Fleet { cars: vec![car.clone()], map: fleet.map.clone(), ..Fleet::default() };
    (alone.transfer_cost().is_some() && !(touches && fleet.map.has_branches())).then_some(car)
}

#[test]
fn the_verdict_and_each_request_that_is_won_are_those_of_brute_force() {
    let (mut refused, mut won, mut lost) = (0, 0, 0);
    for (fleet, mut rng) in booked(300, 6) {
        let start = rng.random_range(fleet.map.now.max(0)..fleet.horizon);
        let during = period(start, rng.random_range(start..fleet.horizon) + 1);
        let added = Vec::from_iter(rng.random_bool(0.5).then(|| added_car(&fleet, during, &mut rng)));
        let (mut changed, mut absences) = (fleet.clone(), Vec::new());
        for (car, id) in changed.cars.iter_mut().zip(0..) {
            let absence = Outage { period: during, from: None, to: fleet.map.any_branch(&mut rng) };
            if let Some(without) = absent(&fleet, car, absence).filter(|_| rng.random_bool(0.3)) {
                *car = without;
                absences.push((CarId(id), absence));
            }
        }
        changed.cars.extend(added.iter().cloned());

        let mut scenario = match Scenario::begin(&fleet.plan(), &Lessons::default(), &added, &absences, &unlimited()) {
            Ok(scenario) => scenario,
            Err(Verdict::Infeasible(reason)) => {
                assert_proves(&reason, &changed);
                refused += 1;
                continue;
            }
            Err(other) => panic!("{other:?} for {changed:?}"),
        };
        assert!(is_feasible(&changed), "{changed:?}");
        for request in fleet.requests(3, &mut rng) {
            let with_it = changed.with(std::slice::from_ref(&request));
            let fits = is_feasible(&with_it);
            assert_eq!(scenario.take(request.1, None, &unlimited()), Some(fits), "{with_it:?}");
            if fits { (changed, won) = (with_it, won + 1) } else { lost += 1 }
        }
    }
    assert!(refused > 50 && won > 100 && lost > 100, "{refused} scenarios refused, {won} requests won, {lost} lost");
}
