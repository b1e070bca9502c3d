//! The best way to share two cars' bookings between them, around one moment.
//!
//! Taken in order of start, each booking goes to one car or the other, and all that matters of the choices so far is
//! until when each car is busy, and where. Few such states survive, so this costs little more than reading the bookings. It
//! covers moving one booking, exchanging two, and exchanging whole runs.

use fleetfit_units::{BranchId, Minute, Period};

use super::loose::LooseSchedule;
use super::weights::Weights;
use crate::rule::{Gap, Point, Stop};

/// How far from its moment one swap may move bookings, in typical bookings.
const REACH: f64 = 6.0;
/// A bit each in [`State::crossed`].
const MOST_BOOKINGS: usize = u64::BITS as usize;
/// With branches, how many bookings one swap takes in before its moment, and as many after.
const EACH_WAY_TO_MEND: usize = 6;
const EACH_WAY_TO_SAVE: usize = 16;
/// With branches few states dominate others, so only the cheapest are kept.
const MOST_STATES: usize = 8;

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
    /// How many bookings it has weighed in all.
    pub work: u64,
    items: Vec<Item>,
    states: Vec<State>,
    next: Vec<State>,
}

impl Swapper {
    /// The best swap, if it saves more than `least_gain`.
    pub fn best(&mut self, pair: Pair<'_>, moment: Minute, weights: &Weights<'_>, least_gain: i64) -> Option<Swap> {
        let (rule, windows) = (weights.rule, [pair[0].window_at(moment)?, pair[1].window_at(moment)?]);
        self.items.clear();
        let outer = match weights.has_branches {
            true => self.gather_nearest(pair, windows, moment, weights),
            false => self.gather_chained(pair, windows, moment, weights),
        };
        self.work += self.items.len() as u64;
        self.items.iter().find(|item| item.crossing.is_some())?;
        let start = State { busy_until: outer.map(|gap| gap.opens), cost: 0, crossed: 0 };
        let present = self.items.iter().fold(start, |state, item| state.put(item, item.side, pair, weights));
        let present = Some(present.total(outer, pair, weights)).filter(|&it| !Weights::is_forbidden(it))?;
        // Only a booking that crosses can lower a cost, which bounds what any state can come to.
        let mut refunds: i64 = self.items.iter().filter_map(|item| item.crossing).map(|cost| cost.min(0)).sum();
        self.states.clear();
        self.states.push(start);
        for (position, item) in self.items.iter().enumerate() {
            refunds -= item.crossing.map_or(0, |cost| cost.min(0));
            let next_start = self.items.get(position + 1).map(|next| next.stop.start.at);
            let next_start =
                outer.iter().map(|gap| gap.closes.at).fold(next_start.unwrap_or(Minute::NEVER), Minute::min);
            self.next.clear();
            for state in &self.states {
                let stays = state.put(item, item.side, pair, weights);
                let crosses = item.crossing.map(|cost| {
                    let state = state.put(item, 1 - item.side, pair, weights);
                    State { cost: state.cost + cost, crossed: state.crossed | 1 << position, ..state }
                });
                for mut state in [Some(stays), crosses].into_iter().flatten() {
                    state.busy_until = state.busy_until.map(|end| rule.idle_until(end, next_start));
                    if state.cost + refunds < present - least_gain && !self.next.iter().any(|s| s.dominates(&state)) {
                        self.next.retain(|other| !state.dominates(other));
                        self.next.push(state);
                    }
                }
            }
            if weights.has_branches && self.next.len() > MOST_STATES {
                self.next.select_nth_unstable_by_key(MOST_STATES, |state| state.cost);
                self.next.truncate(MOST_STATES);
            }
            std::mem::swap(&mut self.states, &mut self.next);
            self.states.first()?;
        }
        let totals = self.states.iter().map(|state| (present - state.total(outer, pair, weights), state));
        let (gain, best) = totals.min_by_key(|&(gain, _)| -gain).filter(|it| it.0 > least_gain && it.1.crossed != 0)?;
        let mut swap = Swap { gain, ..Swap::default() };
        for (_, item) in self.items.iter().enumerate().filter(|(position, _)| best.crossed >> position & 1 == 1) {
            swap.leaving[item.side].push(item.index);
        }
        Some(swap)
    }

    /// The bookings of both cars that are nearest to the moment, and the gap that each car would have without them.
    fn gather_nearest(&mut self, pair: Pair<'_>, windows: [Gap; 2], moment: Minute, weights: &Weights<'_>) -> [Gap; 2] {
        let zone = windows[0].period().clip(windows[1].period());
        let item = |side: usize, index: usize| {
            let rental = pair[side].rentals.get(index).filter(|it| it.stop.period().overlaps(zone))?;
            Some((rental.stop.start.at, side))
        };
        let middle = pair.map(|schedule| schedule.started_by(moment));
        let (mut first, mut end) = (middle, middle);
        for _ in 0..if weights.allows_overlaps() { EACH_WAY_TO_MEND } else { EACH_WAY_TO_SAVE } {
            let earlier = (0..2).filter_map(|side| item(side, first[side].checked_sub(1)?)).max();
            let later = (0..2).filter_map(|side| item(side, end[side])).min();
            earlier.inspect(|&(_, side)| first[side] -= 1);
            later.inspect(|&(_, side)| end[side] += 1);
            if earlier.or(later).is_none() {
                break;
            }
        }
        for (side, index) in (0..2).flat_map(|side| (first[side]..end[side]).map(move |index| (side, index))) {
            self.items.push(Item::new(pair, (side, index), windows[1 - side], weights));
        }
        self.items.sort_unstable_by_key(|item| (item.stop.start.at, item.side, item.index));
        let gap = |side: usize, index: usize| pair[side].gap_before(index, windows[side]);
        [0, 1].map(|side| Gap { opens: gap(side, first[side]).opens, closes: gap(side, end[side]).closes })
    }

    /// At one branch, only the bookings that are chained to the moment by overlaps matter. Those near it may cross.
    fn gather_chained(&mut self, pair: Pair<'_>, windows: [Gap; 2], moment: Minute, weights: &Weights<'_>) -> [Gap; 2] {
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
            let room = Gap { opens: Point::edge(zone.start), closes: Point::edge(zone.end) };
            self.items.push(Item::new(pair, (side, index), room, weights));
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
        [Gap { opens: Point { at: Minute::DAWN, branch: BranchId::default() }, closes: Point::edge(Minute::NEVER) }; 2]
    }
}

impl Item {
    /// `room` is what the other car has for it.
    fn new(pair: Pair<'_>, (side, index): (usize, usize), room: Gap, weights: &Weights<'_>) -> Self {
        let rental = &pair[side].rentals[index];
        let crossing =
            weights.rule.fit(room, rental.stop).and_then(|_| weights.of_move(rental, pair[side], pair[1 - side]));
        Self { stop: rental.stop, side, index, crossing }
    }
}

impl State {
    fn put(mut self, item: &Item, side: usize, pair: Pair<'_>, weights: &Weights<'_>) -> Self {
        self.cost += weights.of_link(self.busy_until[side], item.stop, pair[side]);
        self.busy_until[side] = self.busy_until[side].max(item.stop.end);
        self
    }

    /// With the links to what comes next on each car.
    fn total(&self, outer: [Gap; 2], pair: Pair<'_>, weights: &Weights<'_>) -> i64 {
        let next = |start: Point| Stop { start, end: Point::edge(Minute::NEVER) };
        let onward = |side: usize| weights.of_link(self.busy_until[side], next(outer[side].closes), pair[side]);
        self.cost + onward(0) + onward(1)
    }

    /// Whether whatever can come after the other state can come after this one, for no more.
    fn dominates(&self, other: &Self) -> bool {
        self.cost <= other.cost && (0..2).all(|side| self.busy_until[side].is_as_good_as(other.busy_until[side]))
    }
}
