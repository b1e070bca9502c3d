//! What if the fleet had other cars?

use fleetfit_units::{BookingId, CarId};

use super::probe_id;
use super::working_copy::WorkingCopy;
use crate::booking::{Booking, Car, Outage, Wanted};
use crate::budget::Budget;
use crate::decide::{Decision, Lessons, decide};
use crate::plan::Plan;
use crate::verdict::Verdict;

/// A copy of a plan with more cars or fewer, which serves all of its bookings and may take more.
#[derive(Clone, Debug)]
pub struct Scenario {
    plan: Plan,
    lessons: Lessons,
    taken: u32,
}

impl Scenario {
    /// Adds cars, and gives others one more outage each. If no plan is found for the bookings, the verdict says why.
    pub fn begin(
        original: &Plan,
        lessons: &Lessons,
        added: &[Car],
        absences: &[(CarId, Outage)],
        budget: &Budget,
    ) -> Result<Self, Verdict> {
        let (mut plan, mut evicted) = (original.clone(), Vec::<BookingId>::new());
        for car in added {
            plan.set_car(CarId(plan.car_count() as u32), car.clone());
        }
        for &(id, absence) in absences {
            evicted.extend(plan.set_car(id, with_outage(plan.schedule(id).car(), absence)));
        }
        let wanted: Vec<_> = evicted.into_iter().filter_map(|id| Some((id, original.booking(id)?.clone()))).collect();
        let mut scenario = Self { plan, lessons: lessons.clone(), taken: 0 };
        match scenario.add(&wanted, None, budget).verdict {
            Verdict::Feasible(_) => Ok(scenario),
            verdict => Err(verdict),
        }
    }

    /// Books a request if it fits and adds at most `cost_limit` to the cost of transfers. `None` if the budget ran out.
    pub fn take(&mut self, request: Booking, cost_limit: Option<i64>, budget: &Budget) -> Option<bool> {
        let decision = self.add(&[(probe_id(self.taken), request)], cost_limit, budget);
        let fits = decision.fits_within(cost_limit, budget)?;
        self.taken += u32::from(fits);
        Some(fits)
    }

    fn add(&mut self, wanted: &Wanted, cost_limit: Option<i64>, budget: &Budget) -> Decision {
        let decision = decide(&self.plan, &self.lessons, wanted, cost_limit, budget);
        self.lessons.learn(&decision);
        if decision.is_within(cost_limit) {
            let mut copy = WorkingCopy::new(&self.plan);
            if !copy.accept(wanted, &decision.verdict) {
                return Decision::undecided();
            }
            self.plan = copy.plan;
        }
        decision
    }
}

/// The outages that the new one overlaps or touches become part of it.
fn with_outage(mut car: Car, mut new: Outage) -> Car {
    car.outages.retain(|other| {
        let joins = other.period.start <= new.period.end && new.period.start <= other.period.end;
        if joins && other.period.start < new.period.start {
            (new.period.start, new.from) = (other.period.start, other.from);
        }
        if joins && other.period.end > new.period.end {
            (new.period.end, new.to) = (other.period.end, other.to);
        }
        !joins
    });
    car.outages.insert(car.outages.partition_point(|other| other.period < new.period), new);
    car
}
