//! The periods that could be a car's slots, and which of them are best.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};

use fleetfit_units::{CarId, Minute, Period};
use fleetfit_wire::{SlotQuery, limits};
use jiff::civil::{Time, time};

use crate::fleet::{Fleet, merged};
use crate::input::{period, within};
use crate::zone::{Zone, date_numbered};
use crate::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub period: Period,
    /// How many cars of the model it would leave free at its tightest moment.
    pub free: u32,
}

pub(super) enum Length {
    Days(u32),
    /// With the times of day at which it may start.
    Minutes(i32, Vec<Time>),
}

impl Length {
    pub fn read(query: &SlotQuery) -> Result<Self> {
        match (query.length_days, query.minutes, &query.start_time) {
            (None, None, _) => Err(Error::invalid("/length_days", "give length_days or minutes")),
            (Some(_), Some(_), _) => Err(Error::invalid("/minutes", "give length_days or minutes, and not both")),
            (Some(_), None, Some(_)) => Err(Error::invalid("/start_time", "goes with minutes: days start at midnight")),
            (Some(days), None, None) => within("/length_days", days, 1..=limits::PERIOD_DAYS).map(Self::Days),
            (None, Some(minutes), start) => {
                let minutes = within("/minutes", minutes, 1..=limits::PERIOD_DAYS * 24 * 60)?;
                let starts = match start {
                    Some(given) => vec![period::time_of_day("/start_time", given)?],
                    None => (0..24).map(|hour| time(hour, 0, 0, 0)).collect(),
                };
                Ok(Self::Minutes(minutes as i32, starts))
            }
        }
    }

    /// All that start on a date of the period, in order.
    fn periods(&self, zone: &Zone, period: Period) -> Vec<Period> {
        let dates = zone.days(period).map(date_numbered);
        let mut periods: Vec<_> = match self {
            Self::Days(days) => dates.map(|date| zone.whole_days(date, *days)).collect(),
            Self::Minutes(minutes, times) => {
                let starts = dates.flat_map(|date| times.iter().map(move |&time| zone.at(date, time)));
                starts.map(|start| Period::new(start, start + *minutes)).collect()
            }
        };
        // An hour that the clocks skip comes out as the next.
        periods.sort_unstable();
        periods.dedup();
        periods
    }
}

/// Those that lie within the period, have not begun, and are in the car's time with the fleet. The best come first.
pub(super) fn ranked(fleet: &Fleet, car: CarId, period: Period, length: Length) -> Vec<Candidate> {
    let window = fleet.still_ahead(period).clip(fleet.catalog.time_owned(fleet.catalog.vehicle(car)));
    let mut periods = length.periods(&fleet.catalog.zone, period);
    periods.retain(|&slot| window.encloses(slot) && !slot.is_empty());

    // Of the counts within a slot, each that is lower than all after it. So the first is the lowest.
    let (mut counts, mut lows) = (free_without(fleet, car, window).into_iter().peekable(), VecDeque::new());
    let candidate = |period: Period| {
        while let Some((during, count)) = counts.next_if(|(during, _)| during.start < period.end) {
            lows.truncate(lows.partition_point(|&(_, low)| low < count));
            lows.push_back((during.end, count));
        }
        lows.drain(..lows.partition_point(|&(until, _)| until <= period.start));
        Candidate { period, free: lows.front().map_or(0, |&(_, low): &(Minute, i32)| low.max(0) as u32) }
    };
    let mut candidates: Vec<_> = periods.into_iter().map(candidate).collect();
    candidates.sort_by_key(|candidate| Reverse(candidate.free));
    candidates
}

/// Through the window, how many other cars of its model are free once they have taken over the car's bookings.
fn free_without(fleet: &Fleet, car: CarId, window: Period) -> Vec<(Period, i32)> {
    let mut changes = BTreeMap::from([(window.start, 0), (window.end, 0)]);
    let mut add = |period: Period, cars: i32| {
        if !period.is_empty() {
            *changes.entry(period.start).or_default() += cars;
            *changes.entry(period.end).or_default() -= cars;
        }
    };
    let booked = |car| {
        let bookings = fleet.schedule(car).bookings.iter().filter(|booking| booking.status.holds_cars());
        bookings.map(|booking| fleet.time_kept(booking))
    };
    booked(car).for_each(|period| add(period.clip(window), -1));
    for &other in fleet.plan.cars_of(fleet.catalog.vehicle(car).model).iter().filter(|&&other| other != car) {
        let owned = fleet.catalog.time_owned(fleet.catalog.vehicle(other)).clip(window);
        let blocked = fleet.schedule(other).blocks.iter().map(|block| fleet.time_blocked(block));
        let busy = booked(other).chain(blocked).filter(|period| period.overlaps(owned));
        add(owned, 1);
        merged(busy.collect()).into_iter().for_each(|period| add(period.clip(owned), -1));
    }
    let (steps, mut count) = (changes.iter().zip(changes.keys().skip(1)), 0);
    let step = |((&start, change), &end): ((&Minute, &i32), &Minute)| {
        count += change;
        (Period::new(start, end), count)
    };
    steps.map(step).collect()
}
