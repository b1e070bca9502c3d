//! Cutting one car's time into pieces, each of one use and at one branch.

use fleetfit_store::{Spell, Vehicle};
use fleetfit_units::{BranchId, CarId, Minute, Period};

use crate::fleet::Fleet;
use crate::ops::plan::whereabouts;
use crate::ops::transfers::Drive;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Rented,
    Maintenance,
    Idle,
    TurnedDown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub period: Period,
    pub used: Use,
    pub branch: BranchId,
    pub cars: u32,
}

/// What the database has of one car's past. It may repeat what memory still has.
#[derive(Default)]
pub(super) struct Timeline {
    pub spells: Vec<Spell>,
    pub drives: Vec<Drive>,
}

impl Timeline {
    /// The pieces fill the car's time with the fleet in the period, and do not overlap. Rented time is at its pickup
    /// branch. Idle time is where the car stands if `with_places`, and otherwise at its home.
    pub fn cut(
        mut self,
        fleet: &Fleet,
        vehicle: &Vehicle,
        period: Period,
        with_places: bool,
        mut take: impl FnMut(Piece),
    ) {
        let (car, schedule) = (vehicle.number, fleet.schedule(vehicle.number));
        self.spells.extend(schedule.bookings.iter().chain(&schedule.former).flat_map(|booking| booking.spells(car)));
        let rented = self.spells.iter().map(|spell| (spell.period, spell.from)).collect();
        let blocked = schedule.blocks.iter().map(|block| (block.period, block.branch)).collect();
        let standing = if with_places { self.stays(fleet, car) } else { vec![(Period::ALWAYS, vehicle.home)] };

        let mut left = vec![fleet.catalog.time_owned(vehicle).clip(period)];
        for (used, layer) in [(Use::Rented, rented), (Use::Maintenance, blocked), (Use::Idle, standing)] {
            left = cover(left, layer, |period, branch| take(Piece { period, used, branch, cars: 1 }));
        }
    }

    /// Where the car is at all times. On the road, it counts at the branch that it left.
    fn stays(mut self, fleet: &Fleet, car: CarId) -> Vec<(Period, BranchId)> {
        self.drives.extend(Drive::all_of(fleet, car));
        let mut arrivals = whereabouts(self.spells.into_iter(), &self.drives, || fleet.branch_of(car));
        // A correction or an import may have put it elsewhere than its last journey did.
        if fleet.schedule(car).transfer_under_way(fleet.now()).is_none() {
            arrivals.push((fleet.now(), fleet.branch_of(car)));
        }
        arrivals.sort_by_key(|&(since, _)| since);
        let departures = arrivals.iter().skip(1).map(|&(until, _)| until).chain([Minute::NEVER]);
        arrivals.iter().zip(departures).map(|(&(since, branch), until)| (Period::new(since, until), branch)).collect()
    }
}

/// Takes from the gaps, which are in order and apart, all that the layer covers, and gives what is left of them. Where
/// the layer overlaps itself, what starts first counts.
fn cover(gaps: Vec<Period>, mut layer: Vec<(Period, BranchId)>, mut take: impl FnMut(Period, BranchId)) -> Vec<Period> {
    layer.sort_unstable_by_key(|(period, _)| period.start.0);
    let (mut layer, mut left) = (layer.into_iter().peekable(), Vec::new());
    for mut gap in gaps {
        while let Some(&(period, branch)) = layer.peek().filter(|(period, _)| period.start < gap.end) {
            let part = period.clip(gap);
            if !part.is_empty() {
                left.push(Period::new(gap.start, part.start));
                take(part, branch);
                gap.start = part.end;
            }
            if period.end > gap.end {
                break;
            }
            layer.next();
        }
        left.push(gap);
    }
    left.retain(|gap| !gap.is_empty());
    left
}
