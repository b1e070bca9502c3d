//! Lessening the harm by letting one booking take the place of another.

use std::collections::BTreeSet;

use fleetfit_units::{BookingId, Period};

use super::state::ForcedChange;
use crate::booking::{Booking, among};
use crate::budget::Budget;
use crate::plan::Holder;
use crate::verdict::Verdict;

/// How many exchanges are tried with a spent budget. Each costs a few quick decisions.
const QUICK_TRIES: usize = 24;
/// How many cars are tried with all their bookings lifted, for each booking that is out.
const CARS_TRIED: usize = 3;
/// An exchange may take this fraction of the time left, so that one hard case leaves time for the others.
const TRIES_IN_BUDGET: u32 = 6;

impl ForcedChange<'_> {
    /// Exchanges until no exchange helps, or the budget is spent.
    pub fn exchange(&mut self, budget: &Budget) {
        let mut quick_tries = budget.is_spent().then_some(0..QUICK_TRIES);
        let mut may_try = || quick_tries.as_mut().map_or_else(|| !budget.is_spent(), |tries| tries.next().is_some());
        let mut has_improved = true;
        while std::mem::take(&mut has_improved) {
            for (id, booking) in self.out(Period::ALWAYS) {
                if !may_try() {
                    return;
                }
                for leavers in self.leavers(id, booking, budget) {
                    if self.copy.plan.booking(id).is_some() || !may_try() {
                        break;
                    }
                    has_improved |= self.improve(|change| change.replace(&leavers, id, booking, budget));
                }
            }
            // To seat a booking afresh tries its fixed cars first.
            for (id, booking) in self.unfixed().collect::<Vec<_>>() {
                let has = among(self.copy.plan.booking(id).map_or(&[], |now| &now.cars));
                has_improved |= booking.fixed_cars().iter().any(|car| !has(car) && self.can_keep(*car, booking))
                    && may_try()
                    && self.improve(|change| change.replace(&[id], id, booking, budget));
            }
        }
    }

    /// Sets of bookings whose leaving may let `booking` in for less harm, the most promising first.
    fn leavers(&mut self, id: BookingId, booking: &Booking, budget: &Budget) -> Vec<Vec<BookingId>> {
        if self.copy.plan.booking(id).is_some() {
            return Vec::new();
        }
        let verdict = self.seat(id, booking, &budget.spent());
        let (plan, cars) = (&self.copy.plan, self.cars_by_harm(booking));
        let on_car = |&car: &_| plan.rivals(car, booking).filter_map(Holder::booking).collect::<Vec<_>>();
        let rivals = match verdict {
            Verdict::Feasible(_) => return Vec::new(),
            // Unless one of those that the reason cites leaves, the reason stands.
            Verdict::Infeasible(reason) => reason.bookings,
            Verdict::Undecided => cars.iter().flat_map(on_car).collect(),
        };
        let (mut starts, mut ends): (Vec<_>, Vec<_>) =
            self.out(Period::ALWAYS).iter().map(|(_, out)| (out.period.start, out.period.end)).unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        let may_help = |&Booking { precedence, fixed, period, .. }: &Booking| {
            let makes_room_for =
                starts.partition_point(|&at| at < period.end) - ends.partition_point(|&at| at <= period.start);
            precedence < booking.precedence || fixed > 0 || makes_room_for > 1
        };
        let helper = |id| plan.booking(id).filter(|it| !it.is_absolute() && may_help(it)).map(|it| (it.precedence, id));
        let rivals: BTreeSet<_> = rivals.into_iter().filter_map(helper).collect();
        let whole_cars = cars.iter().map(on_car).filter(|leavers| !leavers.is_empty()).take(CARS_TRIED);
        whole_cars.chain(rivals.into_iter().map(|(_, id)| vec![id])).collect()
    }

    /// Lifts the leavers, seats `booking`, and then seats whoever else fits, the leavers included.
    fn replace(&mut self, leavers: &[BookingId], id: BookingId, booking: &Booking, budget: &Budget) -> bool {
        let freed = leavers.iter().filter_map(|id| self.copy.lift(*id)).map(|it| it.period).reduce(Period::hull);
        let is_seated = matches!(self.seat(id, booking, &budget.share(TRIES_IN_BUDGET)), Verdict::Feasible(_));
        if let Some(freed) = freed.filter(|_| is_seated) {
            self.readmit(self.copy.plan.rule.within_reach(freed), &budget.share(TRIES_IN_BUDGET));
        }
        is_seated
    }
}
