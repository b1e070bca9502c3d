//! How long a rental can be from each of many dates: plans raise the floors, and proofs lower the ceilings.
//!
//! In a full fleet a few days are sold out, often for many models at once, and most of what lies between them fits. So
//! the search first decides the days on which counting leaves fewest cars, and then the long runs between those.

mod climb;
mod staircase;

use std::sync::Arc;

use fleetfit_units::{Models, Period};

use self::climb::{Climb, Prober};
use self::staircase::Rentals;
use crate::booking::Booking;
use crate::budget::Budget;
use crate::decide::Lessons;
use crate::model_set::ModelSet;
use crate::paper::equation_10;
use crate::plan::{Edges, Plan, Proposal, Stretch};
use crate::verdict::Verdict;

/// A slot is tight for a model if the request would leave no more than so many of its cars over.
const TIGHT: u64 = 1;

/// Of one date's rentals, the shortest first: how many fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Opening {
    /// A plan has been found for each of these.
    pub longest: u32,
    /// No plan has any other.
    pub at_most: u32,
}

/// What is known so far. It holds for one state of one plan.
#[derive(Clone, Debug)]
pub struct Openings {
    models: usize,
    /// One for each model. With a limit on cost there follows one more for each, without it, which gives `at_most`.
    climbs: Vec<Climb>,
    /// The slots that are tight and not yet decided, each with the climbs for which it is. The latest comes first.
    tight: Vec<(Period, Vec<usize>)>,
}

impl Openings {
    /// What free gaps and counting can tell within the budget, for each of the request's models. Its period is ignored.
    ///
    /// `rentals` has each date's periods, which share their start and are in order of their end. A plan is shown only if
    /// it adds at most `cost_limit` to the cost of transfers. The limit does not lower `at_most`.
    pub fn count(
        plan: &Plan,
        request: &Booking,
        rentals: Vec<Vec<Period>>,
        cost_limit: Option<i64>,
        budget: &Budget,
    ) -> Self {
        let (rentals, mut climbs) = (Arc::new(Rentals::new(rentals)), Vec::new());
        for cost_limit in cost_limit.filter(|_| plan.has_branches()).map(Some).into_iter().chain([None]) {
            let requests = request.models.iter().map(|&model| request.asking_for(&[model], request.quantity));
            climbs.extend(requests.map(|request| Climb::new(request, cost_limit, rentals.clone())));
        }
        let half = budget.share(2);
        for date in (0..rentals.by_date.len()).take_while(|_| !half.is_spent()) {
            climbs.iter_mut().for_each(|climb| climb.read_free_gaps(plan, date));
        }
        let mut openings = Self { models: request.models.len(), climbs, tight: Vec::new() };
        for slot in rentals.slots().into_iter().take_while(|_| !budget.is_spent()) {
            openings.count_cars(plan, slot);
        }
        openings.tight.reverse();
        openings
    }

    /// Decides what is still open, until nothing is or the budget is spent. It reports as it goes, since a solver may
    /// overrun.
    pub fn search(&mut self, plan: &Plan, lessons: &Lessons, budget: &Budget, mut report: impl FnMut(&Self)) {
        let (mut prober, mut budget) = (Prober::new(plan, lessons.clone()), budget.clone());
        let half = budget.share(2);
        while !half.is_spent()
            && let Some((slot, climbs)) = self.tight.pop()
        {
            self.decide_slot(&mut prober, slot, climbs, &budget);
        }
        report(self);
        // The cheap steps first, so that every model has rentals before any hard case takes its time.
        let mut is_quick = true;
        while !self.is_settled() && !budget.is_spent() {
            let open: Vec<_> = (0..self.climbs.len()).filter(|&it| !self.climbs[it].stairs.is_settled()).collect();
            for (left, &climb) in (1..=open.len() as u32).rev().zip(&open) {
                self.climbs[climb].walk(&mut prober, is_quick, &budget.share(left.min(2)), &budget);
                report(self);
            }
            (is_quick, budget.seed) = (false, budget.seed.wrapping_add(1));
        }
    }

    /// Whether a search would have nothing to do.
    pub fn is_settled(&self) -> bool {
        self.climbs.iter().all(|climb| climb.stairs.is_settled())
    }

    /// For each of the request's models, in their order.
    pub fn on(&self, date: usize) -> impl Iterator<Item = Opening> {
        let unlimited = &self.climbs[self.climbs.len() - self.models..];
        self.climbs.iter().zip(unlimited).map(move |(limited, unlimited)| Opening {
            longest: limited.stairs.longest(date) as u32,
            at_most: unlimited.stairs.at_most(date) as u32,
        })
    }

    /// No rental fits across a slot in which too few cars are left over.
    fn count_cars(&mut self, plan: &Plan, slot: Period) {
        let open: Vec<_> = (0..self.climbs.len()).filter(|&it| self.climbs[it].needs_room_in(plan, slot)).collect();
        let sets: Vec<ModelSet> =
            open.iter().map(|&it| self.climbs[it].request.models.iter().copied().collect()).collect();
        let unchanged = Proposal::unchanged(plan);
        let stretch = Stretch::new(&unchanged, slot, Edges::Clipped, sets.iter().flat_map(ModelSet::iter));
        let mut tight = Vec::new();
        for (index, spare) in open.into_iter().zip(equation_10::spare_cars(&stretch, &sets)) {
            let climb = &mut self.climbs[index];
            match spare.checked_sub(climb.request.quantity.into()) {
                None => climb.stairs.note_failure(slot),
                Some(over) if over <= TIGHT => tight.push(index),
                Some(_) => {}
            }
        }
        // With branches, a slot says nothing of where the rentals across it start and end.
        if !tight.is_empty() && !plan.has_branches() {
            self.tight.push((slot, tight));
        }
    }

    /// Asks for a car of any of the climbs' models, since one no then serves them all.
    fn decide_slot(&mut self, prober: &mut Prober<'_>, slot: Period, mut climbs: Vec<usize>, budget: &Budget) {
        while let Some(&first) = climbs.first() {
            let models: Models = climbs.iter().map(|&it| self.climbs[it].request.models[0]).collect();
            let request = Booking::new(slot, models, self.climbs[first].request.quantity);
            match prober.decide(request, None, &budget.share(2)).verdict {
                Verdict::Feasible(cars) => {
                    let served: ModelSet = cars[0].1.iter().map(|&car| prober.plan().schedule(car).model).collect();
                    climbs.retain(|&it| !served.contains(self.climbs[it].request.models[0]));
                }
                Verdict::Infeasible(_) => climbs.drain(..).for_each(|it| self.climbs[it].stairs.note_failure(slot)),
                Verdict::Undecided => return,
            }
        }
    }
}
