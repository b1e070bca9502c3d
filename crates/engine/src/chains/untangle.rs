//! From a pool's chains to its cars.
//!
//! A matching takes windows to be interchangeable, so a chain may begin in one car's window and end in another's. Two
//! such chains exchange their tails, until each ends in the window where it began. If they never meet, they do so
//! where most cars are idle, and leave the repair an overlap that is easy to mend.

use fleetfit_units::{Minute, Period};

use super::Chains;
use crate::rule::Point;

/// What it counts for to be late where one car is idle, in typical transfers.
const LATE: f64 = 1e4;
/// And how many times more, to be late for a stop that cannot change car.
const LATE_FOR_GOOD: f64 = 30.0;

/// The numbers of a window that opens, of legs, and of a window that closes.
type Chain = Vec<usize>;

/// How much of each of two chains keeps its place.
#[derive(Clone, Copy)]
struct Cut {
    harm: f64,
    heads: [usize; 2],
}

pub(super) struct Tangle<'a> {
    /// With its ends in order of number.
    matching: &'a Chains<'a>,
    /// By the window that each begins in.
    chains: Vec<Chain>,
    /// By window, the chain that ends in it.
    closers: Vec<Option<usize>>,
    starts: Vec<Minute>,
    ends: Vec<Minute>,
}

impl<'a> Tangle<'a> {
    pub fn new(matching: &'a Chains<'a>) -> Self {
        let windows = matching.rooms.len();
        let (mut chains, mut closers) = (Vec::new(), vec![None; windows]);
        let next = |number: usize| matching.ends[number].feeds.first().map(|feed| feed.0);
        for window in 0..windows {
            let rest = std::iter::successors(next(window), |&number| next(number).filter(|_| number >= windows));
            let mut chain: Chain = std::iter::once(window).chain(rest).collect();
            match chain[1..].last().filter(|&&last| last < windows) {
                Some(&last) => closers[last] = Some(window),
                // The matching is not complete, and this chain is left as it is.
                None => chain.push(window),
            }
            chains.push(chain);
        }
        let mut starts: Vec<_> = matching.starts.iter().map(|start| start.point.at).collect();
        let mut ends: Vec<_> = matching.ends.iter().map(|end| end.point.at).collect();
        starts.sort_unstable();
        ends.sort_unstable();
        Self { matching, chains, closers, starts, ends }
    }

    /// By leg, its window. The exchanges that do least harm come first, since each changes what the next can do.
    pub fn undo(mut self) -> Vec<Option<usize>> {
        let mut open: Vec<_> = (0..self.chains.len()).filter_map(|window| self.offer(window)).collect();
        while let Some(best) = (0..open.len()).min_by(|&a, &b| open[a].1.harm.total_cmp(&open[b].1.harm)) {
            let ([window, other], Cut { heads, .. }) = open.swap_remove(best);
            let [own, others] = [self.chains[window].split_off(heads[0]), self.chains[other].split_off(heads[1])];
            let closed = own[own.len() - 1];
            self.chains[window].extend(others);
            self.chains[other].extend(own);
            self.closers[closed] = self.closers[closed].map(|closer| if closer == window { other } else { closer });
            self.closers[window] = Some(window);
            open.retain(|(pair, _)| pair[0] != other && pair[0] != closed);
            open.extend([Some(other), (closed != other).then_some(closed)].into_iter().flat_map(|it| self.offer(it?)));
        }
        let mut windows = vec![None; self.starts.len() - self.chains.len()];
        for (window, chain) in self.chains.iter().enumerate() {
            chain[1..chain.len() - 1].iter().for_each(|leg| windows[leg - self.chains.len()] = Some(window));
        }
        windows
    }

    /// The best exchange that gives a window's chain the tail that ends in it. `None` if it needs none.
    fn offer(&self, window: usize) -> Option<([usize; 2], Cut)> {
        let pair = [window, self.closers[window].filter(|&other| other != window)?];
        let chains = pair.map(|chain| &self.chains[chain]);
        let room = self.matching.rooms[pair[0]].clip(self.matching.rooms[pair[1]]);
        let cuts = (1..chains[0].len()).flat_map(|own| (1..chains[1].len()).map(move |other| [own, other]));
        let weigh = |heads: [usize; 2]| {
            let ends = [0, 1].map(|side| self.matching.ends[chains[side][heads[side] - 1]].point);
            let starts = [0, 1].map(|side| self.matching.starts[chains[side][heads[side]]].point);
            let harm = |side: usize| {
                self.harm(ends[side], starts[1 - side], room) - self.harm(ends[side], starts[side], Period::ALWAYS)
            };
            Cut { harm: harm(0) + harm(1), heads }
        };
        Some((pair, cuts.map(weigh).min_by(|a, b| a.harm.total_cmp(&b.harm))?))
    }

    /// `room` is the time in which both cars are free to exchange bookings.
    fn harm(&self, end: Point, start: Point, room: Period) -> f64 {
        let (rule, period) = (self.matching.rule, self.matching.period);
        let link = rule.link(end, start);
        if link.slack >= 0 {
            return link.cost as f64 / rule.typical_cost as f64;
        }
        let idle = |moment: Minute| {
            let by_then =
                |times: &[Minute]| times.partition_point(|&at| at <= moment.clamp(period.start, period.end - 1));
            by_then(&self.ends).saturating_sub(by_then(&self.starts)) as f64
        };
        let is_for_good = end.at <= room.start || start.at >= room.end;
        let days = f64::from(-link.slack) / 1440.0;
        LATE * (1.0 + days) * if is_for_good { LATE_FOR_GOOD } else { 1.0 } / (1.0 + idle(start.at).min(idle(end.at)))
    }
}
