//! What could be booked in place of a request.

use std::sync::Arc;
use std::time::Instant;

use fleetfit_engine::{self as engine, Budget, Candidates};
use fleetfit_units::{Cars, Minute, Models, Period};
use fleetfit_wire::{self as wire, Alternatives, GivenPeriod, Offer};

use crate::fleet::Fleet;
use crate::input::request::Request;
use crate::input::{Faults, period};
use crate::solvers::{Queue, blocking};
use crate::text::free_text;
use crate::zone::Zone;
use crate::{Call, Result, Service};

/// How far other dates are looked for, each way.
const DAYS_SEARCHED: i64 = 366;
/// The share of the budget for a search that got no solver's thread. It is enough for the easy offers.
const LAST_RESORT_SHARE: u32 = 50;

impl Service {
    pub async fn alternatives(&self, call: Call, request: wire::NewBooking) -> Result<Alternatives> {
        let budget = self.context.decision_budget;
        let deadline = Instant::now() + budget;
        let search = Arc::new(self.with_snapshot(&call, |fleet| Search::new(fleet, &request)).await?);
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
    fleet: Fleet,
}

impl Search {
    fn new(fleet: Fleet, given: &wire::NewBooking) -> Result<Self> {
        let mut faults = Faults::default();
        let request = faults.note(Request::read(&fleet.catalog, given.request(), fleet.now()))?;
        let reference = faults.note(free_text("/reference", given.reference.as_deref()))?;
        let (Some(request), Some(reference)) = (request, reference) else { return Err(faults.take()) };
        Ok(Self { request, reference, fleet })
    }

    fn run(&self, budget: &Budget) -> Alternatives {
        let Request { period, ref models, quantity, ref cars, pinned } = self.request;
        let padded = |period: &Period| self.fleet.padded(*period);
        let (earlier, later, swaps) = (self.shifted(-1), self.shifted(1), self.splits());
        let candidates = Candidates {
            earlier: earlier.iter().map(padded).collect(),
            later: later.iter().map(padded).collect(),
            swaps: swaps.iter().map(|parts| parts.each_ref().map(padded)).collect(),
            other_branches: Vec::new(),
        };
        let fixed = if pinned { cars.len() as u32 } else { 0 };
        let wanted = engine::Booking::new(padded(&period), models.clone(), quantity);
        let wanted = engine::Booking { cars: cars.clone(), fixed, ..wanted };
        let found =
            engine::alternatives(&self.fleet.plan, &self.fleet.lessons.current(), &wanted, &candidates, None, budget);

        let dates =
            found.later.iter().map(|&index| later[index]).chain(found.earlier.iter().map(|&index| earlier[index]));
        let (mut dates, first_day): (Vec<_>, _) =
            (dates.collect(), |period| self.fleet.catalog.zone.days(period).start);
        dates.sort_by_key(|&other| first_day(other).abs_diff(first_day(period)));
        let any_cars = || Request { cars: Cars::new(), pinned: false, ..self.request.clone() };
        let on_date = |period| self.offer([Request { period, ..self.request.clone() }]);
        let of_model = |model| self.offer([Request { models: Models::from_slice(&[model]), ..any_cars() }]);
        let in_parts = |index: usize| self.offer(swaps[index].map(|period| Request { period, ..any_cars() }));
        let with_fewer = |quantity| self.offer([Request { quantity, ..any_cars() }]);
        Alternatives {
            other_dates: dates.into_iter().map(on_date).collect(),
            other_models: found.other_models.into_iter().map(of_model).collect(),
            fewer_cars: found.fewer_cars.into_iter().map(with_fewer).collect(),
            with_swap: found.swaps.into_iter().map(in_parts).collect(),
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

    fn offer<const N: usize>(&self, requests: [Request; N]) -> Offer {
        let show = |request: Request| {
            let shown = wire::Request {
                models: Some(self.fleet.catalog.show_models(&request.models)),
                quantity: Some(request.quantity),
                vehicles: (!request.cars.is_empty()).then(|| self.fleet.catalog.show_cars(&request.cars)),
                pinned: request.pinned.then_some(true),
                reference: self.reference.as_deref().map(Into::into),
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
