//! A fleet's transfers: the records of the fixed and the done, and the planned ones that follow from each car's stops.

use std::collections::BTreeSet;
use std::sync::Arc;

use fleetfit_store::{Transfer, TransferId};
use fleetfit_units::{BranchId, CarId, Minute, Period, Way};
use imbl::{OrdMap, OrdSet};

use super::{Fleet, KEEP_COMPLETED_MINUTES, Stop, Stranded};

/// An empty drive that the plan needs, and that nobody has ordered yet.
#[derive(Clone, Copy, Debug)]
pub struct PlannedTransfer {
    pub car: CarId,
    pub from: BranchId,
    pub to: BranchId,
    pub way: Way,
    pub earliest: Minute,
    pub latest: Minute,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Transfers {
    /// The fixed ones, and those done lately.
    pub records: OrdMap<TransferId, Arc<Transfer>>,
    by_id: OrdMap<Arc<str>, TransferId>,
    /// By arrival.
    done: OrdSet<(Minute, TransferId)>,
    /// For each car, when the clock must next fix, finish or call off one of its transfers.
    due: OrdSet<(Minute, CarId)>,
    /// Of all that are planned or fixed.
    cost: u64,
    /// Cars for which `due` and `cost` are out of date.
    pub changed_cars: BTreeSet<CarId>,
}

/// What [`Transfers`] has been told of one car.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Summary {
    due: Option<Minute>,
    cost: u64,
    stranded: Vec<u64>,
}

impl Fleet {
    pub fn transfer(&self, number: TransferId) -> Option<&Arc<Transfer>> {
        self.transfers.records.get(&number)
    }

    pub fn transfer_with_id(&self, id: &str) -> Option<&Arc<Transfer>> {
        self.transfer(*self.transfers.by_id.get(id)?)
    }

    /// The fixed ones and those done lately, oldest first.
    pub fn transfers(&self) -> impl ExactSizeIterator<Item = &Arc<Transfer>> {
        self.transfers.records.values()
    }

    /// What the planned and the fixed transfers cost together.
    pub fn transfer_cost(&self) -> u64 {
        self.transfers.cost
    }

    pub fn set_transfer(&mut self, number: TransferId, transfer: Option<Arc<Transfer>>) -> Option<Arc<Transfer>> {
        let before = self.transfers.records.remove(&number);
        if let Some(before) = &before {
            self.transfers.by_id.remove(&before.id);
            self.transfers.done.remove(&(before.period.end, number));
            self.schedule_mut(before.car).remove_transfer(number);
            self.stale_cars.insert(before.car);
            self.note_freed(&[before.car], Period::ALWAYS);
        }
        if let Some(transfer) = transfer {
            self.transfers.by_id.insert(transfer.id.clone(), number);
            self.transfers.done.extend(transfer.done.then_some((transfer.period.end, number)));
            self.schedule_mut(transfer.car).add_transfer(&transfer);
            self.stale_cars.insert(transfer.car);
            self.transfers.records.insert(number, transfer);
        }
        before
    }

    pub(super) fn forget_done_transfers(&mut self) {
        while let Some(&(arrived, number)) = self.transfers.done.get_min()
            && arrived + KEEP_COMPLETED_MINUTES <= self.now()
        {
            self.set_transfer(number, None);
        }
        self.update_plan();
    }

    /// The car's stops from now on, in order. The first stands for all that is past or under way.
    pub fn itinerary(&self, car: CarId) -> Vec<Stop> {
        let mut outlook = self.outlook(car);
        for booking in self.schedule(car).waiting() {
            if self.is_on_the_road(booking) {
                outlook.start.to = booking.pickup_branch;
            }
            let (from, to, turnaround) = (booking.pickup_branch, booking.return_branch, self.catalog.turnaround());
            outlook.stops.push(Stop { period: self.time_kept(booking), from, to, turnaround });
        }
        outlook.stops.sort_by_key(|stop| stop.period.start);
        outlook.stops.insert(0, outlook.start);
        outlook.stops
    }

    /// The last of the car's stops to be over by a moment, or else the one that it is at now.
    pub fn stop_before(&self, car: CarId, moment: Minute) -> Stop {
        let stops = self.itinerary(car);
        let over = stops[1..].iter().filter(|stop| stop.period.end <= moment);
        over.max_by_key(|stop| stop.period.end).copied().unwrap_or(stops[0])
    }

    /// In order.
    pub fn planned_transfers(&self, car: CarId) -> Vec<PlannedTransfer> {
        if self.catalog.branches.ways().is_empty() {
            return Vec::new();
        }
        let (stops, mut planned) = (self.itinerary(car), Vec::new());
        let (mut at, mut ready) = (stops[0].to, stops[0].period.end + stops[0].turnaround);
        for stop in &stops[1..] {
            if let Some(way) = self.catalog.branches.way(at, stop.from).filter(|_| at != stop.from) {
                let latest = stop.period.start - way.minutes;
                planned.push(PlannedTransfer {
                    car,
                    from: at,
                    to: stop.from,
                    way,
                    earliest: ready.min(latest),
                    latest,
                });
            }
            (at, ready) = (stop.to, ready.max(stop.period.end + stop.turnaround));
        }
        planned
    }

    /// Where the car is, or will be next if it is on the road.
    pub fn branch_of(&self, car: CarId) -> BranchId {
        let (schedule, now) = (self.schedule(car), self.now());
        let mut started = schedule.bookings.iter().take_while(|booking| booking.needs.start <= now);
        let rented = started.find(|booking| booking.status.holds_cars()).map(|booking| booking.return_branch);
        let driven = schedule.transfer_under_way(now).map(|transfer| transfer.to);
        rented.or(driven).unwrap_or(self.catalog.vehicle(car).branch)
    }

    /// Where the car stands at a moment when it has nothing to do. For the past, as far as memory goes back.
    pub fn branch_at(&self, car: CarId, moment: Minute) -> BranchId {
        if moment >= self.now() {
            return self.stop_before(car, moment).to;
        }
        let schedule = self.schedule(car);
        let spells = schedule.bookings.iter().chain(&schedule.former).flat_map(|booking| booking.spells(car));
        let rented = spells.map(|spell| (spell.period.start, spell.from));
        let driven = schedule.transfers.iter().map(|transfer| (transfer.period.start, transfer.from));
        let since = rented.chain(driven).filter(|&(start, _)| moment <= start && start <= self.now());
        since.min().map_or(self.catalog.vehicle(car).branch, |(_, from)| from)
    }

    /// The car whose transfers the clock must see to next, and when.
    pub fn next_transfer_due(&self) -> Option<(Minute, CarId)> {
        self.transfers.due.get_min().copied()
    }

    /// Whether the car cannot get to this block or transfer in time.
    pub fn is_stranded(&self, car: CarId, number: u64) -> bool {
        self.schedule(car).summary.stranded.contains(&number)
    }

    /// Those that have become so since this was last asked, and still are.
    pub fn take_newly_stranded(&mut self) -> Vec<Stranded> {
        let mut stranded = std::mem::take(&mut self.newly_stranded);
        stranded.retain(|it| it.car.index() < self.schedules.len() && self.is_stranded(it.car, it.number));
        stranded
    }

    pub(super) fn update_transfers(&mut self) {
        while let Some(car) = self.transfers.changed_cars.pop_first() {
            let (schedule, stranded) = (self.schedule(car), self.outlook(car).stranded);
            let (planned, fixed) = (self.planned_transfers(car), schedule.transfers.iter().filter(|it| !it.done));
            let due = |transfer: &Arc<Transfer>| match stranded.iter().any(|it| it.number == transfer.number.0) {
                true => Minute::DAWN,
                false => transfer.period.end,
            };
            // A car that is with a customer leaves for nowhere until it is back.
            let next_to_leave = planned.first().filter(|_| schedule.out_with().is_none());
            let summary = Summary {
                due: fixed.clone().map(due).chain(next_to_leave.map(|first| first.latest)).min(),
                cost: fixed.map(|it| it.cost).chain(planned.iter().map(|it| it.way.cost)).fold(0, u64::saturating_add),
                stranded: stranded.iter().map(|it| it.number).collect(),
            };
            let known = self.set_summary(car, summary);
            self.newly_stranded.extend(stranded.into_iter().filter(|it| !known.stranded.contains(&it.number)));
        }
    }

    /// Gives the one that it replaces.
    pub(super) fn set_summary(&mut self, car: CarId, summary: Summary) -> Summary {
        if self.schedule(car).summary == summary {
            return summary;
        }
        let known = std::mem::replace(&mut self.schedule_mut(car).summary, summary.clone());
        if let Some(due) = known.due {
            self.transfers.due.remove(&(due, car));
        }
        self.transfers.due.extend(summary.due.map(|due| (due, car)));
        self.transfers.cost = self.transfers.cost.wrapping_sub(known.cost).wrapping_add(summary.cost);
        known
    }
}
