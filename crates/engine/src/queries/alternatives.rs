//! What could be booked in place of a request.

use std::cmp::Reverse;

use fleetfit_units::{BranchId, ModelId, Period};
use rustc_hash::FxHashMap;

use super::bookable::most_cars;
use super::probe_id;
use crate::booking::Booking;
use crate::budget::Budget;
use crate::decide::{Lessons, decide};
use crate::plan::Plan;

const DATES_EACH_WAY: usize = 2;
const OTHER_MODELS: usize = 10;
const SWAPS: usize = 3;
const OTHER_BRANCHES: usize = 3;

/// The periods worth trying, each list the best first. They come from the caller, who has the calendar.
#[derive(Clone, Debug, Default)]
pub struct Candidates {
    pub earlier: Vec<Period>,
    pub later: Vec<Period>,
    /// The request's period in two parts. The car is changed at the pickup branch.
    pub swaps: Vec<[Period; 2]>,
    pub other_branches: Vec<Trip>,
}

/// The request from or to another branch, which may take longer to drive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Trip {
    pub pickup: BranchId,
    pub dropoff: BranchId,
    pub period: Period,
}

/// Offers that have each been decided feasible, the best first. Only other dates keep a request's fixed cars.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Alternatives {
    /// Indexes into the [`Candidates`] of the same name.
    pub earlier: Vec<usize>,
    pub later: Vec<usize>,
    pub swaps: Vec<usize>,
    pub other_branches: Vec<usize>,
    /// Models that were not asked for, each able to serve the whole request.
    pub other_models: Vec<ModelId>,
    /// The most cars that fit, below the number asked for.
    pub fewer_cars: Option<u32>,
    /// Whether every better offer is proved not to fit. If not, the budget ran out.
    pub complete: bool,
}

/// Looks for the best few offers of each kind, sharing one budget among them all. None adds more than `cost_limit`
/// to the cost of transfers.
pub fn alternatives(
    plan: &Plan,
    lessons: &Lessons,
    request: &Booking,
    candidates: &Candidates,
    cost_limit: Option<i64>,
    budget: &Budget,
) -> Alternatives {
    let unnamed = request.asking_for(&request.models, request.quantity);
    let trip = |&Trip { pickup, dropoff, period }: &Trip| Booking { pickup, dropoff, period, ..unnamed.clone() };
    let moved = |period: &Period| vec![Booking { period: *period, ..request.clone() }];
    let split = |&[first, second]: &[Period; 2]| {
        let back = Booking { period: first, dropoff: request.pickup, ..unnamed.clone() };
        vec![back, Booking { period: second, ..unnamed.clone() }]
    };
    let of_model = |&model: &ModelId| vec![request.asking_for(&[model], request.quantity)];
    let fits = |requests: Vec<Booking>, budget: &Budget| {
        let is_drivable = |it: &Booking| plan.rule.is_drivable(it.stop());
        if !requests.iter().all(is_drivable) {
            return Some(false);
        }
        let wanted = Vec::from_iter((0..).map(probe_id).zip(requests));
        decide(plan, lessons, &wanted, cost_limit, budget).fits_within(cost_limit, budget)
    };
    let substitutes = substitutes(plan, request);
    let mut lists = [
        Shortlist::new(DATES_EACH_WAY, candidates.earlier.len(), |index| moved(&candidates.earlier[index])),
        Shortlist::new(DATES_EACH_WAY, candidates.later.len(), |index| moved(&candidates.later[index])),
        Shortlist::new(SWAPS, candidates.swaps.len(), |index| split(&candidates.swaps[index])),
        Shortlist::new(OTHER_MODELS, substitutes.len(), |index| of_model(&substitutes[index])),
        Shortlist::new(OTHER_BRANCHES, candidates.other_branches.len(), |it| {
            vec![trip(&candidates.other_branches[it])]
        }),
    ];
    // The cheap steps first, so that every kind has offers before any hard case takes its time.
    for (left, list) in (2..=lists.len() as u32 + 1).rev().zip(&mut lists) {
        list.skim(&fits, &budget.share(left));
    }
    let one_fewer = request.asking_for(&request.models, request.quantity.saturating_sub(1));
    let share = budget.share(3);
    let fewer = most_cars(plan, &[one_fewer], request.period, cost_limit, &share)[0];
    let is_counted = fewer.is_exact() || !share.is_spent();
    let settled = settle(&fits, &mut lists, budget);
    let [earlier, later, swaps, other_models, other_branches] = lists.map(|list| list.offers());
    Alternatives {
        earlier,
        later,
        swaps,
        other_branches,
        other_models: other_models.into_iter().map(|index| substitutes[index]).collect(),
        fewer_cars: (fewer.shown > 0).then_some(fewer.shown),
        complete: settled && is_counted,
    }
}

/// The models that a request does not list, first those that other customers list beside its own most often.
fn substitutes(plan: &Plan, request: &Booking) -> Vec<ModelId> {
    let mut votes: FxHashMap<_, u64> = plan.models().map(|model| (model, 0)).collect();
    votes.retain(|model, _| !request.models.contains(model));
    for (_, booking) in plan.bookings().filter(|(_, booking)| booking.models.first() == request.models.first()) {
        for model in &booking.models {
            votes.entry(*model).and_modify(|votes| *votes += 1);
        }
    }
    let mut models: Vec<_> = votes.keys().copied().collect();
    models.sort_unstable_by_key(|model| (Reverse(votes[model]), *model));
    models
}

/// Whether requests can all be added to the plan. `None` if the budget runs out.
type Fits<'a> = &'a dyn Fn(Vec<Booking>, &Budget) -> Option<bool>;

/// Gives the time left to the candidates that the cheap steps left open. Returns whether none is open any more.
fn settle(fits: Fits<'_>, lists: &mut [Shortlist], budget: &Budget) -> bool {
    let mut round = budget.clone();
    loop {
        let mut open: Vec<_> = (lists.iter().enumerate())
            .flat_map(|(list, shortlist)| shortlist.open().enumerate().map(move |(turn, index)| (turn, list, index)))
            .collect();
        if open.is_empty() || budget.is_spent() {
            return open.is_empty();
        }
        open.sort_unstable();
        let mut left = open.len() as u32;
        for (_, list, index) in open {
            // A better candidate may have filled the list meanwhile.
            if !budget.is_spent() && lists[list].open().any(|open| open == index) {
                lists[list].decide(fits, index, &round.share(left.min(MOST_SHARES)));
            }
            left -= 1;
        }
        round.seed = round.seed.wrapping_add(1);
    }
}

/// Less than this share of the time would settle nothing that the cheap steps have not.
const MOST_SHARES: u32 = 12;

/// The search for the first few candidates of one kind that fit.
struct Shortlist<'a> {
    places: usize,
    requests: Box<dyn Fn(usize) -> Vec<Booking> + 'a>,
    /// For each candidate, whether it fits, if that is known.
    fits: Vec<Option<bool>>,
}

impl<'a> Shortlist<'a> {
    fn new(places: usize, candidates: usize, requests: impl Fn(usize) -> Vec<Booking> + 'a) -> Self {
        Self { places, requests: Box::new(requests), fits: vec![None; candidates] }
    }

    fn offers(&self) -> Vec<usize> {
        (0..self.fits.len()).filter(|index| self.fits[*index] == Some(true)).take(self.places).collect()
    }

    /// The undecided candidates that would be offered if they fitted.
    fn open(&self) -> impl Iterator<Item = usize> + '_ {
        let end = self.offers().get(self.places - 1).copied().unwrap_or(self.fits.len());
        (0..end).filter(|index| self.fits[*index].is_none())
    }

    fn skim(&mut self, fits: Fits<'_>, budget: &Budget) {
        let mut found = 0;
        for index in 0..self.fits.len() {
            if found == self.places || budget.is_spent() {
                return;
            }
            self.decide(fits, index, &budget.spent());
            found += usize::from(self.fits[index] == Some(true));
        }
    }

    fn decide(&mut self, fits: Fits<'_>, index: usize, budget: &Budget) {
        self.fits[index] = fits((self.requests)(index), budget);
    }
}
