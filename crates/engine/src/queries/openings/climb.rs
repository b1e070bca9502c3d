//! The search for one model's staircase.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use fleetfit_units::{CarId, Minute, Period};

use super::staircase::{Rentals, Staircase};
use crate::booking::Booking;
use crate::budget::Budget;
use crate::decide::{Decision, Lessons, decide};
use crate::plan::Plan;
use crate::queries::probe_id;
use crate::queries::working_copy::WorkingCopy;
use crate::verdict::Verdict;

/// From one date, the cheap steps may fail so often. A failure takes them longer than a success.
const QUICK_MISSES: u32 = 2;

/// Decides one request after another. It keeps the room that each yes has made, which the next is likely to need.
pub(super) struct Prober<'a> {
    copy: WorkingCopy<'a>,
    lessons: Lessons,
}

impl<'a> Prober<'a> {
    pub fn new(plan: &'a Plan, lessons: Lessons) -> Self {
        Self { copy: WorkingCopy::new(plan), lessons }
    }

    pub fn plan(&self) -> &Plan {
        &self.copy.plan
    }

    /// A limit on cost counts from the real plan, so a decision with one leaves the copy alone.
    pub fn decide(&mut self, request: Booking, cost_limit: Option<i64>, budget: &Budget) -> Decision {
        let wanted = [(probe_id(0), request)];
        let plan = if cost_limit.is_some() { self.copy.original } else { &self.copy.plan };
        let decision = decide(plan, &self.lessons, &wanted, cost_limit, budget);
        self.lessons.learn(&decision);
        if decision.is_feasible() && cost_limit.is_none() {
            if !self.copy.accept(&wanted, &decision.verdict) {
                return Decision::undecided();
            }
            self.copy.lift(probe_id(0));
        }
        decision
    }
}

#[derive(Clone, Debug)]
pub(super) struct Climb {
    /// For one model.
    pub request: Booking,
    cost_limit: Option<i64>,
    /// With a limit on cost, what is too costly counts as failing.
    pub stairs: Staircase,
}

impl Climb {
    pub fn new(request: Booking, cost_limit: Option<i64>, rentals: Arc<Rentals>) -> Self {
        Self { request, cost_limit, stairs: Staircase::new(rentals) }
    }

    /// Whether some open rental crosses the slot, and bookings would have to move for it.
    pub fn needs_room_in(&self, plan: &Plan, slot: Period) -> bool {
        let idle = plan.cars_for(&self.request).filter(|&car| plan.schedule(car).during(slot).len() == 0);
        let quantity = self.request.quantity as usize;
        self.stairs.hangs_on(slot) && idle.take(quantity).count() < quantity
    }

    /// Notes how long enough cars stay free from a date, as the plan stands.
    pub fn read_free_gaps(&mut self, plan: &Plan, date: usize) {
        let Some(period) = self.stairs.first_open(date) else { return };
        let stop = Booking { period, ..self.request.clone() }.stop();
        let free = |car: CarId| {
            let gap = plan.schedule(car).gap_at(period.start);
            let cost = plan.rule.fit(gap, stop)?.cost;
            Some((Reverse(plan.rule.last_chance(stop.end.branch, gap.closes)?.0), cost))
        };
        let mut cars: Vec<_> = plan.cars_for(&self.request).filter_map(free).collect();
        cars.sort_unstable();
        // The cheapest cars among those that stay free at least as long as this one.
        let (mut cheapest, mut total, quantity) = (BinaryHeap::new(), 0, self.request.quantity as usize);
        for (Reverse(until), cost) in cars {
            cheapest.push(cost);
            total += cost - if cheapest.len() > quantity { cheapest.pop().unwrap_or(0) } else { 0 };
            if cheapest.len() == quantity && self.cost_limit.is_none_or(|limit| total <= limit) {
                return self.stairs.note_fit(Period::new(period.start, until));
            }
        }
    }

    /// One pass over the dates, which begins no decision once its `share` of the budget is spent.
    pub fn walk(&mut self, prober: &mut Prober<'_>, is_quick: bool, share: &Budget, budget: &Budget) {
        let turn = || if is_quick { budget.spent() } else { budget.share(2) };
        let mut date = 0;
        while date < self.stairs.dates() && !share.is_spent() {
            let (mut stride, mut too_far, mut misses) = (self.stairs.first_stride(date), Minute::NEVER, 0);
            while let Some(Period { start, .. }) = self.stairs.first_open(date)
                && !(share.is_spent() || is_quick && misses == QUICK_MISSES)
            {
                let ends = self.stairs.open_ends(date);
                let tried = stride.min(ends.partition_point(|&end| end < too_far));
                let Some(&end) = ends[..tried].last() else { break };
                if self.probe(prober, date, Period::new(start, end), &turn()) != Some(true) {
                    (stride, too_far, misses) = (tried.div_ceil(2), end, misses + 1);
                }
            }
            // What ends this date's rentals is most often their last day alone, which then ends all those between.
            date = match self.stairs.last_date_across(date).filter(|_| misses > 0) {
                Some((last, _)) if is_quick => last,
                Some((last, period)) if !share.is_spent() => match self.probe(prober, last, period, &turn()) {
                    None => last,
                    Some(_) => date + 1,
                },
                _ => date + 1,
            };
        }
    }

    /// Decides a period from a date, and notes what follows. `None` if the budget ran out.
    fn probe(&mut self, prober: &mut Prober<'_>, date: usize, period: Period, budget: &Budget) -> Option<bool> {
        let decision = prober.decide(Booking { period, ..self.request.clone() }, self.cost_limit, budget);
        let has_branches = prober.plan().has_branches() || self.request.names_a_branch();
        let failed = match &decision.verdict {
            _ if decision.is_within(self.cost_limit) => {
                self.stairs.note_fit(period);
                if self.cost_limit.is_none() {
                    self.read_free_gaps(prober.plan(), date);
                }
                return Some(true);
            }
            Verdict::Infeasible(reason) if !has_branches => period.clip(reason.period),
            Verdict::Infeasible(_) => period,
            Verdict::Feasible(_) if !budget.is_spent() => period,
            _ => return None,
        };
        self.stairs.note_failure(failed);
        Some(false)
    }
}
