//! What lies ahead of a car, its waiting bookings aside: where it is, and the maintenance and fixed transfers that it
//! must get to.
//!
//! Force, lateness or a return at another branch can leave one of those out of the car's reach. It is then **stranded**.
//! A stranded transfer is called off. The car drives to a stranded block if it can be there before the block ends, and
//! otherwise spends that time where it is.

use fleetfit_engine::Outage;
use fleetfit_store::{Block, Booking, Transfer};
use fleetfit_units::{BranchId, CarId, Minute, Period};
use fleetfit_wire::Status;

use super::Fleet;

/// Something that has a car for a time, and takes it from one branch to another or to the same.
#[derive(Clone, Copy, Debug)]
pub struct Stop {
    pub period: Period,
    pub from: BranchId,
    pub to: BranchId,
    /// How much of a turnaround it leaves the car in need of.
    pub turnaround: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stranded {
    pub car: CarId,
    /// Of the block or the transfer.
    pub number: u64,
    pub branch: BranchId,
    pub period: Period,
}

pub(super) struct Outlook {
    /// It ends where and when the car is next free to be driven.
    pub start: Stop,
    /// In order.
    pub stops: Vec<Stop>,
    /// The same in the engine's terms, where they may overlap.
    pub outages: Vec<Outage>,
    pub stranded: Vec<Stranded>,
    at: BranchId,
    /// When the car comes to `at`, and when it may leave again.
    there: Period,
}

enum Appointment<'a> {
    Block(&'a Block),
    Transfer(&'a Transfer),
}

impl Fleet {
    pub(super) fn outlook(&self, car: CarId) -> Outlook {
        let (schedule, now, turnaround) = (self.schedule(car), self.now(), self.catalog.turnaround());
        let owned = self.catalog.time_owned(self.catalog.vehicle(car));
        let mut outlook = self.outlook_from_now(car, owned.start.max(now));

        let blocks = schedule.blocks.iter().map(|block| (self.time_blocked(block), Appointment::Block(block)));
        let blocks = blocks.filter(|(period, _)| period.end > now && period.overlaps(owned));
        let to_leave = schedule.transfers.iter().filter(|transfer| transfer.period.start > now);
        let transfers = to_leave.map(|transfer| (transfer.period, Appointment::Transfer(transfer)));
        let mut appointments: Vec<_> = blocks.chain(transfers).collect();
        appointments.sort_unstable_by_key(|(period, appointment)| (*period, appointment.number()));

        for (period, appointment) in appointments {
            let (number, branch) = (appointment.number(), appointment.branch());
            let arrival = match self.catalog.branches.way(outlook.at, branch) {
                Some(_) if outlook.at == branch && matches!(appointment, Appointment::Block(_)) => outlook.there.start,
                Some(way) => outlook.there.end + way.minutes,
                None => Minute::NEVER,
            };
            let is_in_time = arrival <= period.start;
            outlook.stranded.extend((!is_in_time).then_some(Stranded { car, number, branch, period }));
            let in_workshop =
                |branch, from| Stop { period: Period::new(from, period.end), from: branch, to: branch, turnaround: 0 };
            let blocked = Period::new(period.start + turnaround, period.end);
            match appointment {
                Appointment::Transfer(transfer) if is_in_time => outlook.drive(transfer, turnaround),
                Appointment::Transfer(_) => {}
                Appointment::Block(_) if is_in_time => outlook.stop(in_workshop(branch, period.start), branch, blocked),
                Appointment::Block(_) if arrival < period.end => {
                    let with_the_drive = Period::new(outlook.there.end.min(blocked.start), period.end);
                    outlook.stop(in_workshop(branch, arrival), outlook.at, with_the_drive);
                }
                Appointment::Block(_) => outlook.stop(in_workshop(outlook.at, period.start), outlook.at, blocked),
            }
        }
        outlook
    }

    /// With no appointment yet: the car is on the road, or is being turned around, or stands ready from `earliest` on.
    fn outlook_from_now(&self, car: CarId, earliest: Minute) -> Outlook {
        let (schedule, turnaround) = (self.schedule(car), self.catalog.turnaround());
        let (mut at, mut there) = (self.catalog.vehicle(car).branch, Period::new(Minute::DAWN, earliest));
        let mut busy: Vec<_> = self.turnarounds(car).collect();
        for booking in schedule.bookings.iter().take_while(|booking| booking.needs.start <= self.now()) {
            if self.is_on_the_road(booking) {
                at = booking.return_branch;
            }
            if booking.status == Status::Active {
                there.end = there.end.max(self.time_kept(booking).end);
            }
        }
        for transfer in schedule.transfers.iter().filter(|transfer| transfer.period.start <= self.now()) {
            if !transfer.done {
                (at, there) = (transfer.to, Period::new(transfer.period.end, there.end.max(transfer.period.end)));
            }
            busy.push(Period::new(transfer.period.start, transfer.period.end + self.turnaround_after(transfer)));
        }
        busy.retain(|period| period.end > self.now());
        let still_to_go = match schedule.out_with() {
            Some(_) => turnaround,
            None => busy.iter().map(|period| period.end.0 - there.end.0).max().unwrap_or(0).max(0),
        };
        let start = Stop { period: Period::new(Minute::DAWN, there.end), from: at, to: at, turnaround: still_to_go };
        let outages = busy.into_iter().map(|period| Outage { period, from: Some(at), to: at }).collect();
        Outlook { start, stops: Vec::new(), outages, stranded: Vec::new(), at, there }
    }

    /// The car's turnarounds that are not over, each with the rental before it.
    pub fn turnarounds(&self, car: CarId) -> impl Iterator<Item = Period> {
        let (vehicle, turnaround) = (self.catalog.vehicle(car), self.catalog.turnaround());
        let rentals = self.schedule(car).comebacks(car).map(|(_, period)| period);
        let rentals =
            rentals.filter(move |rental| rental.end + turnaround > self.now() && !vehicle.is_ready_after(rental.end));
        rentals.map(move |rental| Period::new(rental.start, rental.end + turnaround))
    }

    /// How much of a turnaround is left to do when a transfer arrives.
    pub fn turnaround_after(&self, transfer: &Transfer) -> i32 {
        let is_ready = transfer.done && self.catalog.vehicle(transfer.car).is_ready_after(transfer.period.end);
        if is_ready { 0 } else { transfer.turnaround_left.min(self.catalog.turnaround()) }
    }

    /// Whether the car is in the workshop, or not in the fleet, at some time in the period.
    pub fn is_off_the_road(&self, car: CarId, period: Period) -> bool {
        !self.catalog.time_owned(self.catalog.vehicle(car)).encloses(period) || self.is_in_workshop(car, period)
    }

    /// At some time in the period.
    pub fn is_in_workshop(&self, car: CarId, period: Period) -> bool {
        self.schedule(car).blocks.iter().any(|block| self.time_blocked(block).overlaps(period))
    }

    /// Whether its cars have left, as far as anybody knows, and are to be counted at its return branch.
    pub fn is_on_the_road(&self, booking: &Booking) -> bool {
        let has_left_one_way = booking.pickup_branch != booking.return_branch && booking.needs.start < self.now();
        booking.status == Status::Active || (booking.status.holds_cars() && has_left_one_way)
    }

    /// A one-way rental keeps its cars for as long as the drive takes, however short it was booked.
    pub fn time_kept(&self, booking: &Booking) -> Period {
        self.catalog.with_the_drive(booking.needs, booking.pickup_branch, booking.return_branch)
    }

    /// A block lasts at least the turnaround.
    pub fn time_blocked(&self, block: &Block) -> Period {
        Period::new(block.period.start, block.period.end.max(block.period.start + self.catalog.turnaround()))
    }
}

impl Outlook {
    /// The car is wanted at `from` for `outage`, which ends with the stop.
    fn stop(&mut self, stop: Stop, from: BranchId, outage: Period) {
        self.outages.push(Outage { period: outage, from: Some(from), to: stop.to });
        let since = if self.at == stop.to { self.there.start } else { stop.period.start };
        (self.at, self.there) = (stop.to, Period::new(since, self.there.end.max(stop.period.end)));
        self.stops.push(stop);
    }

    /// What is left of a turnaround is done on arrival, so in the engine's terms the whole drive is later by that.
    fn drive(&mut self, transfer: &Transfer, turnaround: i32) {
        let (Transfer { period, from, to, .. }, left) = (transfer, transfer.turnaround_left.min(turnaround));
        let stop = Stop { period: *period, from: *from, to: *to, turnaround: left };
        self.stop(stop, *from, Period::new(period.start + left, period.end + left));
        self.there.start = period.end;
    }
}

impl Appointment<'_> {
    fn number(&self) -> u64 {
        match self {
            Self::Block(block) => block.number.0,
            Self::Transfer(transfer) => transfer.number.0,
        }
    }

    fn branch(&self) -> BranchId {
        match self {
            Self::Block(block) => block.branch,
            Self::Transfer(transfer) => transfer.from,
        }
    }
}
