//! The best way to share two cars' bookings between them, around one moment.
//!
//! Taken in order of start, each booking goes to one car or the other, and all that matters of the choices so far is
//! until when each car is busy. Few such states survive, so this costs little more than reading the bookings. It
//! covers moving one booking, exchanging two, and exchanging whole runs.

use fleetfit_units::{Minute, Period};

use super::Tariff;
use super::track::Track;

/// A bit each in [`State::crossed`].
const MOST_BOOKINGS: usize = u64::BITS as usize;

/// Which bookings change car, and what that saves.
#[derive(Clone, Debug, Default)]
pub(super) struct Swap {
    pub gain: i64,
    /// For each of the two cars, the indices of the bookings that leave it, in order.
    pub leaving: [Vec<usize>; 2],
}

#[derive(Clone, Copy)]
struct Item {
    period: Period,
    side: usize,
    index: usize,
    /// What crossing to the other car adds to the cost of moves, if it may.
    crossing: Option<i64>,
}

#[derive(Clone, Copy)]
struct State {
    busy_until: [Minute; 2],
    cost: i64,
    crossed: u64,
}

/// Holds the buffers, since a repair weighs millions of pairs.
#[derive(Default)]
pub(super) struct Swapper {
    items: Vec<Item>,
    states: Vec<State>,
    next: Vec<State>,
}

impl Swapper {
    /// The best swap, if it saves more than `least_gain`.
    pub fn best(&mut self, pair: [&Track<'_>; 2], moment: Minute, tariff: &Tariff, least_gain: i64) -> Option<Swap> {
        let reach = tariff.pace.around(Period::new(moment, moment + 1), tariff.reach);
        let zone = pair[0].window_at(moment)?.clip(pair[1].window_at(moment)?).clip(reach);
        self.gather(pair, zone, moment, tariff);
        let start = State { busy_until: [Minute::DAWN; 2], cost: 0, crossed: 0 };
        let present = self.items.iter().fold(start, |state, item| state.put(item, item.side, pair, tariff)).cost;
        // Only bookings that go home can lower a cost, which bounds what any state can come to.
        let mut refunds: i64 = self.items.iter().filter_map(|item| item.crossing).map(|cost| cost.min(0)).sum();
        self.states.clear();
        self.states.push(start);
        for (position, item) in self.items.iter().enumerate() {
            refunds -= item.crossing.map_or(0, |cost| cost.min(0));
            let next_start = self.items.get(position + 1).map_or(Minute::NEVER, |next| next.period.start);
            self.next.clear();
            for state in &self.states {
                let stays = state.put(item, item.side, pair, tariff);
                let crosses = item.crossing.map(|cost| {
                    let state = state.put(item, 1 - item.side, pair, tariff);
                    State { cost: state.cost + cost, crossed: state.crossed | 1 << position, ..state }
                });
                for mut state in [Some(stays), crosses].into_iter().flatten() {
                    state.busy_until = state.busy_until.map(|end| end.max(next_start));
                    if state.cost + refunds < present - least_gain && !self.next.iter().any(|s| s.dominates(&state)) {
                        self.next.retain(|other| !state.dominates(other));
                        self.next.push(state);
                    }
                }
            }
            std::mem::swap(&mut self.states, &mut self.next);
            self.states.first()?;
        }
        let best = self.states.first().filter(|best| best.crossed != 0)?;
        let mut swap = Swap { gain: present - best.cost, ..Swap::default() };
        for (_, item) in self.items.iter().enumerate().filter(|(position, _)| best.crossed >> position & 1 == 1) {
            swap.leaving[item.side].push(item.index);
        }
        Some(swap)
    }

    /// The bookings of both cars that are chained to the moment by overlaps. Only those within the zone may cross.
    fn gather(&mut self, pair: [&Track<'_>; 2], zone: Period, moment: Minute, tariff: &Tariff) {
        self.items.clear();
        let (mut next, mut busy_until) = ([0, 0], Minute::DAWN);
        loop {
            let start_of = |side: usize| pair[side].units.get(next[side]).map_or(Minute::NEVER, |u| u.period.start);
            let side = usize::from(start_of(1) < start_of(0));
            let (start, index) = (start_of(side), next[side]);
            if start >= zone.end || start >= busy_until && start > moment {
                break;
            }
            next[side] += 1;
            let unit = &pair[side].units[index];
            if unit.period.end <= zone.start {
                continue;
            }
            if start >= busy_until {
                self.items.clear();
            }
            busy_until = busy_until.max(unit.period.end);
            let (from, to) = (pair[side], pair[1 - side]);
            let suits = from.model == to.model || tariff.across_models && unit.claim.models.contains(to.model);
            let homeward = i64::from(unit.home == Some(to.car)) - i64::from(unit.home == Some(from.car));
            let crossing = (suits && zone.encloses(unit.period)).then_some(-homeward * tariff.per_move);
            self.items.push(Item { period: unit.period, side, index, crossing });
        }
        if self.items.len() > MOST_BOOKINGS {
            let middle = self.items.partition_point(|item| item.period.start < moment);
            let first = middle.saturating_sub(MOST_BOOKINGS / 2).min(self.items.len() - MOST_BOOKINGS);
            let before = self.items[..first].iter().map(|item| item.period.end).max().unwrap_or(Minute::DAWN);
            let after = self.items.get(first + MOST_BOOKINGS).map_or(Minute::NEVER, |item| item.period.start);
            self.items.drain(..first);
            self.items.truncate(MOST_BOOKINGS);
            for item in self.items.iter_mut().filter(|item| !Period::new(before, after).encloses(item.period)) {
                item.crossing = None;
            }
        }
    }
}

impl State {
    fn put(mut self, item: &Item, side: usize, pair: [&Track<'_>; 2], tariff: &Tariff) -> Self {
        let overlap = Period::new(item.period.start, item.period.end.min(self.busy_until[side]));
        if !overlap.is_empty() {
            self.cost += tariff.overlap(overlap) + pair[side].toll(overlap);
        }
        self.busy_until[side] = self.busy_until[side].max(item.period.end);
        self
    }

    fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && (0..2).all(|side| self.busy_until[side] <= other.busy_until[side])
    }
}
