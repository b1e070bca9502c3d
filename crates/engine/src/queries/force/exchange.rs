//! Lessening the harm by letting one booking take the place of another.

use fleetfit_units::{BookingId, Period};

use super::triage::Triage;
use crate::{Booking, Budget, Verdict};

/// How many exchanges are tried with a spent budget. Each costs a few quick decisions.
const QUICK_TRIES: usize = 24;
/// How many cars are tried with all their bookings lifted, for each booking that is out.
const CARS_TRIED: usize = 3;
/// An exchange may take this fraction of the time left, so that one hard case leaves time for the others.
const TRIES_IN_BUDGET: u32 = 6;

impl Triage<'_> {
    /// Exchanges until no exchange helps, or the budget is spent.
    pub fn exchange(&mut self, budget: &Budget) {
        let mut quick_tries = budget.is_spent().then_some(QUICK_TRIES);
        let mut may_try = || match &mut quick_tries {
            Some(left) => left.checked_sub(1).map(|fewer| *left = fewer).is_some(),
            None => !budget.is_spent(),
        };
        let mut improved = true;
        while std::mem::take(&mut improved) {
            let out = self.out();
            for (id, booking) in &out {
                if !may_try() {
                    return;
                }
                for leavers in self.leavers(*id, booking, &out, budget) {
                    if self.trial.booking(*id).is_some() || !may_try() {
                        break;
                    }
                    improved |= self.improve(|triage| triage.replace(&leavers, *id, booking, budget));
                }
            }
            let unfixed: Vec<_> = self.unfixed().map(|(id, _)| id).collect();
            for id in unfixed {
                improved |= self.may_regain_fixed_car(id)
                    && may_try()
                    && self.improve(|triage| triage.replace_itself(id, budget));
            }
        }
    }

    /// Sets of bookings whose leaving may let `booking` in for less harm, the most promising first.
    fn leavers(
        &mut self,
        id: BookingId,
        booking: &Booking,
        out: &[(BookingId, Booking)],
        budget: &Budget,
    ) -> Vec<Vec<BookingId>> {
        let verdict = self.seat(id, booking, &budget.spent());
        let cars = self.cars_by_harm(booking);
        let on_car = |car| self.trial.bookings_on(car, booking.period).collect::<Vec<_>>();
        let rivals = match verdict {
            Verdict::Feasible(_) => return Vec::new(),
            // Unless one of those that the reason cites leaves, the reason stands.
            Verdict::Infeasible(reason) => reason.bookings,
            Verdict::Undecided => cars.iter().flat_map(|car| on_car(*car)).collect(),
        };
        let may_help = |rival: &Booking| {
            let makes_room_for = out.iter().filter(|(_, other)| other.period.overlaps(rival.period));
            rival.precedence < booking.precedence || rival.fixed > 0 || makes_room_for.count() > 1
        };
        let mut rivals: Vec<_> = (rivals.into_iter())
            .filter_map(|id| Some((self.trial.booking(id)?, id)))
            .filter(|(rival, _)| !rival.is_absolute() && may_help(rival))
            .map(|(rival, id)| (rival.precedence, id))
            .collect();
        rivals.sort_unstable();
        rivals.dedup();
        let whole_cars = cars.into_iter().map(on_car).filter(|leavers| !leavers.is_empty()).take(CARS_TRIED);
        whole_cars.chain(rivals.into_iter().map(|(_, id)| vec![id])).collect()
    }

    /// Lifts the leavers, seats `booking`, and then seats whoever else fits, the leavers included.
    fn replace(&mut self, leavers: &[BookingId], id: BookingId, booking: &Booking, budget: &Budget) -> bool {
        let freed =
            leavers.iter().filter_map(|id| self.trial.lift(*id)).map(|leaver| leaver.period).reduce(Period::hull);
        let seated = matches!(self.seat(id, booking, &budget.share(TRIES_IN_BUDGET)), Verdict::Feasible(_));
        if let Some(freed) = freed.filter(|_| seated) {
            self.readmit_during(freed, &budget.share(TRIES_IN_BUDGET));
        }
        seated
    }

    fn may_regain_fixed_car(&self, id: BookingId) -> bool {
        self.original(id).zip(self.trial.booking(id)).is_some_and(|(original, now)| {
            original.fixed_cars().iter().any(|car| !now.cars.contains(car) && self.can_keep(*car, original))
        })
    }

    /// Seats a booking afresh, which tries its fixed cars first.
    fn replace_itself(&mut self, id: BookingId, budget: &Budget) -> bool {
        self.original(id).is_some_and(|booking| self.replace(&[id], id, booking, budget))
    }
}
