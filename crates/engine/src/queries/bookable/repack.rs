//! Finds cars for one model's bookings, given that there are enough at every moment. It moves as much as it likes.
//!
//! Let the end of each window be one more booking, which any car may take. Then any sweep through time seats
//! everybody, and leaves each car a chain of bookings that ends with the end of some window, if not its own. Cars that
//! are free at the same moment may exchange what is left of their chains. So sweep after sweep sorts the chains among
//! the free cars, the one that ends first to the car that must stop first, until every chain fits its window.

use std::ops::Range;

use fleetfit_units::{Minute, Period};
use rand::RngExt;
use rand::rngs::SmallRng;

use crate::Budget;

/// Sorting gets stuck where two cars that should exchange are never free together. Ties are broken at random, which
/// may bring them together, so it goes on for this many sweeps that sort nothing.
const PATIENCE: u32 = 5;

#[derive(Clone, Copy)]
pub(super) struct Parcel {
    pub period: Period,
    /// The window that it has now.
    pub home: Option<usize>,
}

/// The window of each parcel; `None` for the few that still do not fit. `None` altogether if
/// there are too few windows at some moment.
pub(super) fn repack(
    windows: &[Period],
    parcels: &[Parcel],
    rng: &mut SmallRng,
    budget: &Budget,
) -> Option<Vec<Option<usize>>> {
    let mut chains = Chains::new(windows, parcels);
    chains.link()?;
    let mut best = (chains.misfits(), chains.owner.clone());
    let mut in_vain = 0;
    while best.0 > 0 && in_vain < PATIENCE && !budget.is_spent() {
        in_vain = if chains.sort(rng) { 0 } else { in_vain + 1 };
        let misfits = chains.misfits();
        if misfits < best.0 {
            best = (misfits, chains.owner.clone());
        }
    }
    let fitting = |(parcel, window): (&Parcel, usize)| windows[window].encloses(parcel.period).then_some(window);
    Some(parcels.iter().zip(best.1).map(fitting).collect())
}

/// Parcels and windows are numbered together, the parcels first. As an arrival, a number is the end of its parcel or
/// the start of its window, which leaves a car free. As a departure it is the start of its parcel or the end of its
/// window, which takes one.
struct Chains<'a> {
    windows: &'a [Period],
    parcels: &'a [Parcel],
    /// Arrivals and departures, in order of time.
    events: Vec<usize>,
    /// Each is some arrivals and the departures that follow them, as ranges of `events`.
    junctions: Vec<[Range<usize>; 2]>,
    /// By departure.
    junction_of: Vec<usize>,
    /// By arrival: the departure that follows it on its car.
    next: Vec<usize>,
    /// By arrival: the window whose car it is on.
    owner: Vec<usize>,
    /// By departure: when its chain ends.
    chain_end: Vec<Minute>,
}

impl<'a> Chains<'a> {
    fn new(windows: &'a [Period], parcels: &'a [Parcel]) -> Self {
        let times = parcels.iter().map(|it| [it.period.end, it.period.start]);
        let times = times.chain(windows.iter().map(|window| [window.start, window.end])).enumerate();
        let mut events: Vec<_> = times
            .flat_map(|(number, [arrives, departs])| [(arrives, false, number), (departs, true, number)])
            .collect();
        events.sort_unstable();
        let count = parcels.len() + windows.len();
        let (mut junctions, mut junction_of, mut first) = (Vec::new(), vec![0; count], 0);
        for junction in events.chunk_by(|a, b| a.1 <= b.1) {
            let arrivals = junction.partition_point(|event| !event.1);
            junction[arrivals..].iter().for_each(|event| junction_of[event.2] = junctions.len());
            junctions.push([first..first + arrivals, first + arrivals..first + junction.len()]);
            first += junction.len();
        }
        Self {
            windows,
            parcels,
            events: events.into_iter().map(|event| event.2).collect(),
            junctions,
            junction_of,
            next: vec![0; count],
            owner: parcels.iter().map(|_| 0).chain(0..windows.len()).collect(),
            chain_end: parcels.iter().map(|_| Minute::NEVER).chain(windows.iter().map(|window| window.end)).collect(),
        }
    }

    /// The first sweep: everything goes to its own window if that is free, and else to the free one that fits best.
    fn link(&mut self) -> Option<()> {
        let (mut free, mut strangers) = (Vec::new(), Vec::new());
        for [arrivals, departures] in self.junctions.clone() {
            free.extend(&self.events[arrivals]);
            for event in departures {
                let departure = self.events[event];
                let parcel = self.parcels.get(departure);
                let home = parcel.map_or_else(|| Some(departure - self.parcels.len()), |parcel| parcel.home);
                match free.iter().position(|&arrival| Some(self.owner[arrival]) == home) {
                    Some(place) => self.join(free.swap_remove(place), departure),
                    None => strangers.push((departure, parcel.map_or(self.chain_end[departure], |it| it.period.end))),
                }
            }
            for (departure, end) in strangers.drain(..) {
                let spare = |&place: &usize| self.deadline(free[place]).0 - end.0;
                let place = (0..free.len()).min_by_key(|place| (spare(place) < 0, spare(place).abs()))?;
                self.join(free.swap_remove(place), departure);
            }
        }
        Some(())
    }

    /// One sweep. Returns whether it found anything out of order.
    fn sort(&mut self, rng: &mut SmallRng) -> bool {
        for [_, departures] in self.junctions.iter().rev() {
            for &parcel in self.events[departures.clone()].iter().filter(|&&number| number < self.parcels.len()) {
                self.chain_end[parcel] = self.chain_end[self.next[parcel]];
            }
        }
        let (mut free, mut sorted_some) = (Vec::new(), false);
        for junction in 0..self.junctions.len() {
            free.extend(&self.events[self.junctions[junction][0].clone()]);
            if !free.iter().all(|&arrival| self.fits(arrival, self.next[arrival])) {
                sorted_some |= self.deal(&mut free, rng);
            }
            free.retain(|&arrival| {
                self.join(arrival, self.next[arrival]);
                self.junction_of[self.next[arrival]] != junction
            });
        }
        sorted_some
    }

    /// Gives the free cars each other's chains in order of end. Returns whether they were out of order.
    fn deal(&mut self, free: &mut [usize], rng: &mut SmallRng) -> bool {
        free.sort_unstable_by_key(|&arrival| (self.deadline(arrival), self.chain_end[self.next[arrival]]));
        let mut chains: Vec<_> = free.iter().map(|&arrival| self.next[arrival]).collect();
        let was_in_order = chains.is_sorted_by_key(|&chain| self.chain_end[chain]);
        chains.sort_by_key(|&chain| self.chain_end[chain]);
        for (a, b) in (0..).zip(1..free.len()) {
            let is_tie = self.deadline(free[a]) == self.deadline(free[b])
                || self.chain_end[chains[a]] == self.chain_end[chains[b]];
            if is_tie && !(self.fits(free[a], chains[a]) && self.fits(free[b], chains[b])) && rng.random() {
                chains.swap(a, b);
            }
        }
        free.iter().zip(chains).for_each(|(&arrival, chain)| self.next[arrival] = chain);
        !was_in_order
    }

    fn fits(&self, arrival: usize, chain: usize) -> bool {
        self.chain_end[chain] == self.deadline(arrival)
    }

    fn join(&mut self, arrival: usize, departure: usize) {
        self.next[arrival] = departure;
        if departure < self.parcels.len() {
            self.owner[departure] = self.owner[arrival];
        }
    }

    fn deadline(&self, arrival: usize) -> Minute {
        self.windows[self.owner[arrival]].end
    }

    fn misfits(&self) -> usize {
        (0..self.parcels.len()).filter(|&parcel| self.parcels[parcel].period.end > self.deadline(parcel)).count()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{period, seeds};

    /// Windows that are booked without a gap, so that only a perfect packing seats everybody.
    fn packed_full(rng: &mut SmallRng) -> (Vec<Period>, Vec<Parcel>) {
        let windows: Vec<_> = (0..40).map(|_| period(rng.random_range(0..10), rng.random_range(30..40))).collect();
        let mut parcels = Vec::new();
        for window in &windows {
            let mut start = window.start;
            while start < window.end {
                let end = window.end.min(start + rng.random_range(1..8));
                parcels.push(Parcel { period: Period::new(start, end), home: None });
                start = end;
            }
        }
        (windows, parcels)
    }

    #[test]
    fn seats_nearly_everybody_and_nobody_wrongly() {
        let (mut all, mut left_out) = (0, 0);
        for mut rng in seeds(50) {
            let (windows, parcels) = packed_full(&mut rng);
            let places = repack(&windows, &parcels, &mut rng, &Budget::unlimited(0)).unwrap();
            let mut seated: Vec<_> =
                places.iter().zip(&parcels).filter_map(|(at, it)| Some(((*at)?, it.period))).collect();
            seated.sort_unstable();
            assert!(seated.iter().all(|&(window, period)| windows[window].encloses(period)));
            assert!(seated.is_sorted_by(|a, b| a.0 < b.0 || a.1.end <= b.1.start));
            (all, left_out) = (all + parcels.len(), left_out + parcels.len() - seated.len());
        }
        assert!(left_out * 200 < all, "{left_out} of {all} were left out");
    }

    #[test]
    fn one_parcel_too_many_is_refused() {
        let mut rng = seeds(1).next().unwrap();
        let (windows, mut parcels) = packed_full(&mut rng);
        parcels.push(Parcel { period: period(20, 21), home: None });
        assert!(repack(&windows, &parcels, &mut rng, &Budget::unlimited(0)).is_none());
    }
}
