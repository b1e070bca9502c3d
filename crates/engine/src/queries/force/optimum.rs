//! The least harm, proved by a program, where the bookings around the harm are few.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fleetfit_units::{BookingId, CarId, Period};

use super::state::ForcedChange;
use crate::booking::{Booking, among};
use crate::budget::Budget;
use crate::objective::Objective;
use crate::paper::{EqualFlow, Pooling};
use crate::plan::{Edges, Plan, Proposal, Stretch};
use crate::program::{Goal, Program};
use crate::queries::MOST_CHOICES_BY_CAR;
use crate::repair::carry_out;
use crate::verdict::Step;

impl ForcedChange<'_> {
    /// Reseats everybody in the widest stretch of time around the harm that the solver can manage.
    pub fn optimise(&mut self, budget: &Budget) -> Option<()> {
        let out = self.out(Period::ALWAYS);
        // A fixed car that is out of service is lost in every plan.
        let may_regain = |&(id, was): &(BookingId, &Booking)| {
            let has = among(self.copy.plan.booking(id).map_or(&[], |now| &now.cars));
            was.fixed_cars().iter().any(|car| !has(car) && self.could_serve(*car, was))
        };
        let harmed = out.iter().copied().chain(self.unfixed().filter(may_regain));
        let (period, seated) = widest(&self.copy.plan, harmed.map(|(_, it)| it.period).reduce(Period::hull)?)?;
        let seated = seated.into_iter().filter_map(|id| Some((id, self.original(id)?)));
        let harm = LeastHarm::new(seated.chain(out.iter().copied()).collect(), out.len());
        self.improve(|change| change.reseat(period, &harm, budget).is_some()).then(|| self.step = Step::Exact)
    }

    fn reseat(&mut self, period: Period, harm: &LeastHarm<'_>, budget: &Budget) -> Option<()> {
        let mut wanted = Vec::new();
        for (&id, &(booking, _)) in &harm.bookings {
            self.copy.lift(id);
            wanted.push((id, booking.fixed_only_to(|_| booking.is_absolute())));
        }
        let plan = self.copy.plan.clone();
        let proposal = Proposal::new(&plan, &wanted).ok()?;
        let stretch = Stretch::new(&proposal, period, Edges::Frozen, plan.models());
        let flow = EqualFlow::new(&stretch, Pooling::BY_CAR, 2 * MOST_CHOICES_BY_CAR, |demand| demand.claim.booking)?;
        flow.has_time_for_links(|_| true, budget).then_some(())?;
        let mut program = Program::new(&flow, harm, Goal::BestWholeNumbers);
        let solution = program.solve(budget).solution()?;
        let assignment = carry_out(&proposal, &flow, &program.cars(&solution), harm, budget).assignment();
        assignment.iter().for_each(|(id, _)| drop(self.copy.lift(*id)));
        for (id, cars) in assignment {
            let booking = plan.booking(id).or(self.original(id))?;
            if !cars.is_empty() || booking.is_absolute() {
                self.copy.put(id, booking.on(&cars)).ok()?;
            }
        }
        Some(())
    }
}

/// Widens a period to the bookings that overlap it, again and again, for as long as those that lie within it are few.
fn widest(plan: &Plan, mut period: Period) -> Option<(Period, Vec<BookingId>)> {
    let mut found = None;
    loop {
        let stops =
            plan.models().flat_map(|model| plan.cars_of(model)).flat_map(|&car| plan.schedule(car).during(period));
        let booked: BTreeMap<_, _> =
            stops.filter_map(|(stop, holder)| Some((holder.booking()?, stop.period()))).collect();
        let within: Vec<_> = booked.iter().filter(|(_, it)| period.encloses(**it)).map(|(id, _)| *id).collect();
        let mut choices = within.iter().filter_map(|&id| plan.booking(id)).flat_map(|booking| plan.cars_for(booking));
        if choices.nth(MOST_CHOICES_BY_CAR).is_some() {
            return found;
        }
        found = Some((period, within));
        let wider = booked.into_values().fold(period, Period::hull);
        // With branches, a time when no car is out does not part what is before it from what is after.
        let wider = if wider == period && plan.has_branches() { Period::ALWAYS } else { wider };
        if std::mem::replace(&mut period, wider) == wider {
            return found;
        }
    }
}

/// Harm as an objective. Each fixed car that is kept earns 1.
struct LeastHarm<'a> {
    /// As they were, each with the cost of displacing it.
    bookings: BTreeMap<BookingId, (&'a Booking, i64)>,
}

impl<'a> LeastHarm<'a> {
    /// `out` of the bookings are displaced now, so no better plan displaces more.
    fn new(mut bookings: Vec<(BookingId, &'a Booking)>, out: usize) -> Self {
        bookings.sort_by_key(|(id, booking)| (booking.precedence, Reverse(*id)));
        let all_ranks = (bookings.len() * out.max(1)) as i64;
        let per_rank = 1 + bookings.iter().map(|(_, booking)| i64::from(booking.fixed)).sum::<i64>();
        // A displaced booking counts as keeping its fixed cars.
        let cost = |rank: i64, booking: &Booking| (all_ranks + rank) * per_rank - i64::from(booking.fixed);
        Self { bookings: (1..).zip(bookings).map(|(rank, (id, it))| (id, (it, cost(rank, it)))).collect() }
    }
}

impl Objective for LeastHarm<'_> {
    fn cost(&self, id: BookingId, car: CarId) -> i64 {
        -i64::from(self.bookings.get(&id).is_some_and(|(booking, _)| booking.fixed_cars().contains(&car)))
    }

    fn counts_transfers(&self) -> bool {
        false
    }

    fn cost_of_displacing(&self, id: BookingId) -> Option<i64> {
        self.bookings.get(&id).filter(|(booking, _)| !booking.is_absolute()).map(|&(_, cost)| cost)
    }
}
