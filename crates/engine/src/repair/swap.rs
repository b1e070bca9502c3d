//! The best way to share two cars' bookings between them, around one moment.
//!
//! Taken in order of start, each booking goes to one car or the other, and all that matters of the choices so far is
//! until when each car is busy. Few such states survive, so this costs little more than reading the bookings. It
//! covers moving one booking, exchanging two, and exchanging whole runs.

use fleetfit_units::{Minute, Period};

use super::loose::LooseSchedule;
use super::weights::Weights;
use crate::rule::{Gap, Point, Rule, Stop};

/// How far from its moment one swap may move bookings, in typical bookings.
const REACH: f64 = 6.0;
/// A bit each in [`State::crossed`].
const MOST_BOOKINGS: usize = u64::BITS as usize;

type Pair<'a> = [&'a LooseSchedule<'a>; 2];

/// Which bookings change car, and what that saves.
#[derive(Clone, Debug, Default)]
pub(super) struct Swap {
    pub gain: i64,
    /// For each of the two cars, the indices of the bookings that leave it, in order.
    pub leaving: [Vec<usize>; 2],
}

#[derive(Clone, Copy)]
struct Item {
    stop: Stop,
    side: usize,
    index: usize,
    /// What crossing to the other car adds, if it may cross.
    crossing: Option<i64>,
}

#[derive(Clone, Copy)]
struct State {
    busy_until: [Point; 2],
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
    pub fn best(&mut self, pair: Pair<'_>, moment: Minute, weights: &Weights<'_>, least_gain: i64) -> Option<Swap> {
        let (rule, windows) = (weights.rule, [pair[0].window_at(moment)?, pair[1].window_at(moment)?]);
        self.gather(pair, windows, moment, weights);
        let start = State { busy_until: [Point::edge(Minute::DAWN); 2], cost: 0, crossed: 0 };
        let present = self.items.iter().fold(start, |state, item| state.put(item, item.side, pair, weights)).cost;
        // Only a booking that crosses can lower a cost, which bounds what any state can come to.
        let mut refunds: i64 = self.items.iter().filter_map(|item| item.crossing).map(|cost| cost.min(0)).sum();
        self.states.clear();
        self.states.push(start);
        for (position, item) in self.items.iter().enumerate() {
            refunds -= item.crossing.map_or(0, |cost| cost.min(0));
            let next_start = self.items.get(position + 1).map_or(Minute::NEVER, |next| next.stop.start.at);
            self.next.clear();
            for state in &self.states {
                let stays = state.put(item, item.side, pair, weights);
                let crosses = item.crossing.map(|cost| {
                    let state = state.put(item, 1 - item.side, pair, weights);
                    State { cost: state.cost + cost, crossed: state.crossed | 1 << position, ..state }
                });
                for mut state in [Some(stays), crosses].into_iter().flatten() {
                    state.busy_until = state.busy_until.map(|end| rule.idle_until(end, next_start));
                    if state.cost + refunds < present - least_gain
                        && !self.next.iter().any(|s| s.dominates(&state, rule))
                    {
                        self.next.retain(|other| !state.dominates(other, rule));
                        self.next.push(state);
                    }
                }
            }
            std::mem::swap(&mut self.states, &mut self.next);
            self.states.first()?;
        }
        let best = self.states.iter().min_by_key(|state| state.cost).filter(|best| best.crossed != 0)?;
        let mut swap = Swap { gain: present - best.cost, ..Swap::default() };
        for (_, item) in self.items.iter().enumerate().filter(|(position, _)| best.crossed >> position & 1 == 1) {
            swap.leaving[item.side].push(item.index);
        }
        Some(swap)
    }

    /// The bookings of both cars that are chained to the moment by overlaps. Only those near it may cross.
    fn gather(&mut self, pair: Pair<'_>, windows: [Gap; 2], moment: Minute, weights: &Weights<'_>) {
        self.items.clear();
        let reach = weights.typical.around(Period::new(moment, moment + 1), REACH);
        let zone = windows[0].period().clip(windows[1].period()).clip(reach);
        let (mut next, mut busy_until) = ([0, 0], Point::edge(Minute::DAWN));
        loop {
            let start_of =
                |side: usize| pair[side].rentals.get(next[side]).map_or(Minute::NEVER, |it| it.stop.start.at);
            let side = usize::from(start_of(1) < start_of(0));
            let index = next[side];
            let Some(rental) = pair[side].rentals.get(index).filter(|it| it.stop.start.at < zone.end) else { break };
            let stop = rental.stop;
            next[side] += 1;
            if stop.end.at <= zone.start {
                continue;
            }
            if weights.rule.can_follow(busy_until, stop.start) {
                if stop.start.at > moment {
                    break;
                }
                self.items.clear();
            }
            busy_until = busy_until.max(stop.end);
            let may_cross = zone.encloses(stop.period()) && weights.rule.fit(windows[1 - side], stop).is_some();
            let crossing = may_cross.then(|| weights.of_move(rental, pair[side], pair[1 - side])).flatten();
            self.items.push(Item { stop, side, index, crossing });
        }
        if self.items.len() > MOST_BOOKINGS {
            let middle = self.items.partition_point(|item| item.stop.start.at < moment);
            let first = middle.saturating_sub(MOST_BOOKINGS / 2).min(self.items.len() - MOST_BOOKINGS);
            let before = self.items[..first].iter().map(|item| item.stop.end.at).max().unwrap_or(Minute::DAWN);
            let after = self.items.get(first + MOST_BOOKINGS).map_or(Minute::NEVER, |item| item.stop.start.at);
            self.items.drain(..first);
            self.items.truncate(MOST_BOOKINGS);
            for item in self.items.iter_mut().filter(|item| !Period::new(before, after).encloses(item.stop.period())) {
                item.crossing = None;
            }
        }
    }
}

impl State {
    fn put(mut self, item: &Item, side: usize, pair: Pair<'_>, weights: &Weights<'_>) -> Self {
        let overlap = weights.rule.overlap(self.busy_until[side], item.stop);
        if !overlap.is_empty() {
            self.cost += weights.of_overlap(overlap) + pair[side].toll(overlap);
        }
        self.cost += weights.per_cost * weights.rule.link(self.busy_until[side], item.stop.start).cost;
        self.busy_until[side] = self.busy_until[side].max(item.stop.end);
        self
    }

    /// Whether whatever can come after the other state can come after this one, for no more.
    fn dominates(&self, other: &Self, rule: &Rule) -> bool {
        self.cost <= other.cost && (0..2).all(|side| rule.can_follow(self.busy_until[side], other.busy_until[side]))
    }
}
