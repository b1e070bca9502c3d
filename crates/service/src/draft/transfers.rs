//! Moving cars between branches: fixing a transfer, its arrival, and calling it off.

use std::sync::Arc;

use fleetfit_store::{Transfer, TransferId, Vehicle};
use fleetfit_units::{BranchId, CarId, Minute, Period, Way};

use super::edit::Edit;
use super::{Decided, Draft};
use crate::Result;

impl Draft<'_> {
    /// A fixed transfer, for [`Self::put_transfer`].
    pub fn new_transfer(&mut self, car: CarId, [from, to]: [BranchId; 2], way: Way, departs: Minute) -> Transfer {
        let before = self.stop_before(car, departs);
        let turnaround_left = (before.period.end.0 + before.turnaround - departs.0).clamp(0, self.catalog.turnaround());
        Transfer {
            number: TransferId(self.next_number()),
            id: self.new_id(),
            car,
            from,
            to,
            period: Period::new(departs, departs + way.minutes),
            minutes: way.minutes,
            cost: way.cost,
            turnaround_left,
            done: false,
            arrival_recorded: false,
        }
    }

    /// Refuses a transfer that would leave while its car is with a customer, on another transfer, or not in the fleet.
    pub fn expect_free_to_leave(&self, car: CarId, period: Period) -> Result<()> {
        if let Some(out) = self.schedule(car).out_with().filter(|out| period.start < self.time_kept(out).end) {
            return Err(Decided::car_is_out(self, car, out, period));
        }
        let under_way = self.schedule(car).transfer_under_way(self.now());
        let is_owned = self.catalog.time_owned(self.catalog.vehicle(car)).encloses(period);
        if is_owned && under_way.is_none_or(|other| other.period.end <= period.start) {
            return Ok(());
        }
        Err(Decided::car_is_unavailable(self, car, period, Vec::new()))
    }

    /// `None` calls it off.
    pub fn put_transfer(&mut self, number: TransferId, transfer: Option<Transfer>) {
        let after = transfer.map(Arc::new);
        let before = self.fleet.set_transfer(number, after.clone());
        self.journal.edits.push(Edit::Transfer { number, before, after });
    }

    /// Ends a transfer that is under way. It comes with whatever else is to change.
    pub fn finish_transfer(&mut self, transfer: Transfer) {
        self.move_car(transfer.car, transfer.to);
        self.put_transfer(transfer.number, Some(Transfer { done: true, ..transfer }));
    }

    /// Records that a car has come to rest at a branch. That is no edit of the vehicle, and leaves its revision alone.
    pub fn move_car(&mut self, car: CarId, branch: BranchId) {
        let vehicle = self.catalog.vehicle(car);
        if vehicle.branch != branch {
            self.put_vehicle(Vehicle { branch, ..vehicle.clone() });
        }
    }

    /// The same for a car that comes back from a customer, and needs a turnaround whatever was said of it before.
    pub fn car_came_back(&mut self, car: CarId, back: Minute, branch: BranchId) {
        let vehicle = self.catalog.vehicle(car);
        if vehicle.is_ready_after(back) {
            self.put_vehicle(Vehicle { ready_at: None, ..vehicle.clone() });
        }
        self.move_car(car, branch);
    }

    /// The plan gives their time to bookings at once, so they must not be stored beside those. Says if there were any.
    pub(super) fn call_off_stranded_transfers(&mut self) -> bool {
        let mut were_any = false;
        while let Some((Minute::DAWN, car)) = self.next_transfer_due()
            && let Some(stranded) =
                self.schedule(car).transfers.iter().find(|it| !it.done && self.is_stranded(car, it.number.0))
        {
            self.put_transfer(stranded.number, None);
            self.fleet.update_plan();
            were_any = true;
        }
        were_any
    }

    /// Does what a desk that records nothing is taken to have done by now: a transfer arrives when its time has passed,
    /// is called off if its car cannot be there for it, and leaves at its latest departure.
    pub(super) fn follow_transfers(&mut self) {
        let now = self.now();
        while let Some((_, car)) = self.next_transfer_due().filter(|&(due, _)| due <= now) {
            let mut fixed = self.schedule(car).transfers.iter().filter(|transfer| !transfer.done);
            let over = fixed.find(|transfer| transfer.period.end <= now || self.is_stranded(car, transfer.number.0));
            match (over.cloned(), self.planned_transfers(car).first()) {
                (Some(over), _) if over.period.end <= now => self.finish_transfer(Transfer::clone(&over)),
                (Some(stranded), _) => self.put_transfer(stranded.number, None),
                (None, Some(planned)) => {
                    let transfer = self.new_transfer(car, [planned.from, planned.to], planned.way, now);
                    self.put_transfer(transfer.number, Some(transfer));
                }
                (None, None) => return,
            }
            self.fleet.update_plan();
        }
    }
}
