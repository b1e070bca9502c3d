//! What could be booked in place of a request.

use std::sync::Arc;
use std::time::Instant;

use fleetfit_engine::{self as engine, Budget, Candidates};
use fleetfit_store::Metadata;
use fleetfit_units::{BranchId, Cars, Minute, Models, Period};
use fleetfit_wire::{self as wire, Alternatives, GivenPeriod, Offer};

use crate::fleet::Fleet;
use crate::input::request::{Request, cost_limit};
use crate::input::{Faults, metadata, period};
use crate::solvers::{Queue, blocking};
use crate::text::free_text;
use crate::zone::Zone;
use crate::{Call, Caller, Result, Service};

/// How far other dates are looked for, each way.
const DAYS_SEARCHED: i64 = 366;
/// How many of the nearest branches are tried in place of each of the request's.
const BRANCHES_SEARCHED: usize = 8;
/// The share of the budget for a search that got no solver's thread. It is enough for the easy offers.
const LAST_RESORT_SHARE: u32 = 50;

impl Service {
    pub async fn alternatives(&self, call: Call, request: wire::NewBooking) -> Result<Alternatives> {
        let budget = self.context.decision_budget;
        let deadline = Instant::now() + budget;
        let search = Arc::new(self.with_snapshot(&call, |fleet| Search::new(fleet, &request, &call.caller)).await?);
        let on_solver = search.clone();
        let answer = self.solve(Queue::Questions(call.fleet.clone()), deadline, move |budget| {
            on_solver.run(&budget.with_time_to_answer())
        });
        Ok(answer.await?.unwrap_or_else(|| {
            blocking(|| search.run(&Budget::until(Instant::now() + budget / LAST_RESORT_SHARE, self.context.seed())))
        }))
    }
}

/// A request, and a snapshot of its fleet.
struct Search {
    request: Request,
    reference: Option<Box<str>>,
    metadata: Metadata,
    /// As the request gave it, and as it applies.
    given_cost_limit: Option<u64>,
    cost_limit: Option<i64>,
    fleet: Fleet,
}

impl Search {
    fn new(fleet: Fleet, given: &wire::NewBooking, caller: &Caller) -> Result<Self> {
        let mut faults = Faults::default();
        let request = faults.note(Request::read(&fleet.catalog, given.request(), fleet.now()))?;
        let reference = faults.note(free_text("/reference", given.reference.as_deref()))?;
        let (Some(request), Some(reference)) = (request, reference) else { return Err(faults.take()) };
        let cost_limit = cost_limit(&fleet.catalog, given.max_transfer_cost, caller)?.map(|limit| limit as i64);
        let metadata = metadata::read(given.metadata.as_ref())?;
        Ok(Self { request, reference, metadata, given_cost_limit: given.max_transfer_cost, cost_limit, fleet })
    }

    fn run(&self, budget: &Budget) -> Alternatives {
        let Request { period, pickup_branch, return_branch, .. } = self.request;
        let padded = |period: &Period| self.fleet.trip_for_engine(*period, pickup_branch, return_branch).period;
        let nearby = self.trips_nearby();
        let (earlier, later, swaps) = (self.shifted(-1), self.shifted(1), self.splits());
        let candidates = Candidates {
            earlier: earlier.iter().map(padded).collect(),
            later: later.iter().map(padded).collect(),
            swaps: swaps.iter().map(|[first, second]| [self.fleet.padded(*first), padded(second)]).collect(),
            other_branches: nearby.iter().map(|&(from, to)| self.fleet.trip_for_engine(period, from, to)).collect(),
        };
        let wanted = self.fleet.request_for_engine(&self.request);
        let (plan, lessons) = (&self.fleet.plan, self.fleet.lessons.current());
        let found = engine::alternatives(plan, &lessons, &wanted, &candidates, self.cost_limit, budget);

        let dates =
            found.later.iter().map(|&index| later[index]).chain(found.earlier.iter().map(|&index| earlier[index]));
        let (mut dates, first_day): (Vec<_>, _) =
            (dates.collect(), |period| self.fleet.catalog.zone.days(period).start);
        dates.sort_by_key(|&other| first_day(other).abs_diff(first_day(period)));
        let any_cars = || Request { cars: Cars::new(), pinned: false, ..self.request.clone() };
        let on_date = |period| self.offer([Request { period, ..self.request.clone() }]);
        let of_model = |model| self.offer([Request { models: Models::from_slice(&[model]), ..any_cars() }]);
        let in_parts = |index: usize| {
            // Cars are changed at the pickup branch.
            let [first, second] = swaps[index].map(|period| Request { period, ..any_cars() });
            self.offer([Request { return_branch: pickup_branch, ..first }, second])
        };
        let with_fewer = |quantity| self.offer([Request { quantity, ..any_cars() }]);
        let between =
            |(pickup_branch, return_branch)| self.offer([Request { pickup_branch, return_branch, ..any_cars() }]);
        Alternatives {
            other_dates: dates.into_iter().map(on_date).collect(),
            other_models: found.other_models.into_iter().map(of_model).collect(),
            fewer_cars: found.fewer_cars.into_iter().map(with_fewer).collect(),
            with_swap: found.swaps.into_iter().map(in_parts).collect(),
            other_branches: found.other_branches.into_iter().map(|index| between(nearby[index])).collect(),
            complete: found.complete,
        }
    }

    /// The request's period on each earlier or each later date that could be booked, the nearest first.
    fn shifted(&self, direction: i64) -> Vec<Period> {
        let (zone, Period { start, end }) = (&self.fleet.catalog.zone, self.request.period);
        // On some dates a time of day does not exist, or exists twice.
        let shift = |days| Some(Period::new(zone.shift(start, days).ok()?, zone.shift(end, days).ok()?));
        // Today is still to be had as a whole day, but not from an hour that has passed.
        let earliest = if zone.is_whole_days(self.request.period) {
            zone.start_of(zone.date_of(self.fleet.now()))
        } else {
            self.fleet.now()
        };
        let can_be_booked = |period: &Period| {
            period.start >= earliest
                && period::ends_within_horizon(zone, GivenPeriod::default(), *period, self.fleet.now()).is_ok()
        };
        let periods = (1..=DAYS_SEARCHED).filter_map(|days| shift(direction * days));
        periods.filter(|period| !period.is_empty()).take_while(can_be_booked).collect()
    }

    /// The ways to cut the request's period in two, the most even first.
    fn splits(&self) -> Vec<[Period; 2]> {
        let Period { start, end } = self.request.period;
        let mut moments = swap_moments(&self.fleet.catalog.zone, self.request.period);
        moments.retain(|&moment| moment > self.fleet.now());
        moments.sort_by_key(|&moment| (moment.0 - start.0).abs_diff(end.0 - moment.0));
        moments.into_iter().map(|moment| [Period::new(start, moment), Period::new(moment, end)]).collect()
    }

    /// Other pickup and return branches, the nearest first. A round trip moves whole, and a one-way trip at one end.
    fn trips_nearby(&self) -> Vec<(BranchId, BranchId)> {
        let (branches, Request { pickup_branch: from, return_branch: to, .. }) =
            (&self.fleet.catalog.branches, &self.request);
        let near = |here: BranchId| {
            let others = branches.iter().map(|branch| branch.number).filter(|other| other != from && other != to);
            let mut others: Vec<_> = others.filter_map(|other| Some((branches.way(here, other)?, other))).collect();
            others.sort_unstable();
            others.into_iter().take(BRANCHES_SEARCHED)
        };
        let mut trips: Vec<_> =
            near(*from).map(|(way, other)| (way, other, if from == to { other } else { *to })).collect();
        if from != to {
            trips.extend(near(*to).map(|(way, other)| (way, *from, other)));
        }
        trips.sort_unstable();
        trips
            .into_iter()
            .map(|(_, from, to)| (from, to))
            .filter(|&(from, to)| branches.way(from, to).is_some())
            .collect()
    }

    fn offer<const N: usize>(&self, requests: [Request; N]) -> Offer {
        let show = |request: Request| {
            let shown = wire::Request {
                models: Some(self.fleet.catalog.show_models(&request.models)),
                quantity: Some(request.quantity),
                vehicles: (!request.cars.is_empty()).then(|| self.fleet.catalog.show_cars(&request.cars)),
                pinned: request.pinned.then_some(true),
                pickup_branch: self.fleet.catalog.branches.show(request.pickup_branch),
                return_branch: self.fleet.catalog.branches.show(request.return_branch),
                max_transfer_cost: self.given_cost_limit,
                reference: self.reference.as_deref().map(Into::into),
                metadata: self.metadata.as_deref().cloned(),
                ..wire::Request::default()
            };
            shown.during(self.fleet.catalog.zone.show(request.period))
        };
        Offer { requests: requests.map(show).into() }
    }
}

/// After each whole day of the period, or if it has only one, after each whole hour.
fn swap_moments(zone: &Zone, period: Period) -> Vec<Minute> {
    let days = (1..=zone.days(period).len() as i64).filter_map(|days| zone.shift(period.start, days).ok());
    let daily: Vec<_> = days.filter(|&moment| moment < period.end).collect();
    if !daily.is_empty() || zone.is_whole_days(period) {
        return daily;
    }
    (1..).map(|hours| period.start + 60 * hours).take_while(|&moment| moment < period.end).collect()
}
