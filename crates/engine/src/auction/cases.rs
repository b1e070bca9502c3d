//! A proof for when fractions of cars would do, and whole cars will not: a tree of cases, with bids at each leaf.
//!
//! A booking must have one of the windows that can take it. If the rest is refuted whichever it has, so is the whole.

use rand::rngs::SmallRng;

use super::{Auction, Bids, Outcome, Pace};
use crate::budget::Budget;
use crate::plan::{Demand, Stretch, Window};
use crate::rule::Gap;

/// The rounds that one case gets before it is split.
const ROUNDS: u64 = 40;
/// How many of the highest bidders are weighed for a split.
const CANDIDATES: usize = 16;
const DEEPEST: usize = 64;

/// Whether so much work proves that a clipped stretch cannot be served.
pub(crate) fn refute_by_cases(stretch: &Stretch<'_>, work: u64, rng: &mut SmallRng, budget: &Budget) -> bool {
    Tree { work_left: work, rng, budget }.refutes(stretch.clone(), None, 0)
}

struct Tree<'a> {
    work_left: u64,
    rng: &'a mut SmallRng,
    budget: &'a Budget,
}

impl Tree<'_> {
    fn refutes(&mut self, stretch: Stretch<'_>, parent: Option<&Bids>, depth: usize) -> bool {
        let (mut auction, mut outcome) = (Auction::new(stretch, Pace::Patient, parent), Outcome::Open);
        while matches!(outcome, Outcome::Open) && auction.rounds < ROUNDS && !self.budget.is_spent() {
            outcome = auction.round(self.rng);
        }
        self.work_left = self.work_left.saturating_sub(auction.work);
        match outcome {
            Outcome::Refuted(_) => true,
            Outcome::Served => false,
            Outcome::Open if self.work_left == 0 || depth == DEEPEST || self.budget.is_spent() => false,
            Outcome::Open => most_contested(&auction).is_some_and(|demand| {
                let (stretch, bids) = (&auction.stretch, auction.as_bids());
                let mut cases = windows_for(stretch, &stretch.demands[demand]).into_iter();
                cases.all(|window| self.refutes(given(stretch, demand, window), Some(&bids), depth + 1))
            }),
        }
    }
}

/// A demand that divided windows compete for, with a high bid and few cases.
fn most_contested(auction: &Auction<'_>) -> Option<usize> {
    let mut contests = vec![0u32; auction.groups.len()];
    auction.mixes.iter().flat_map(|mix| mix.contested()).for_each(|group| contests[group as usize] += 1);
    let weight = |group: usize| if contests[group] > 0 { 1.0 } else { 1e-3 } * (0.1 + auction.standing[group]);
    let mut groups: Vec<_> = (0..auction.groups.len()).collect();
    groups.sort_by(|&a, &b| weight(b).total_cmp(&weight(a)));
    let scores = groups.into_iter().take(CANDIDATES).map(|group| {
        let demand = auction.groups[group].demands[0];
        (weight(group) / windows_for(&auction.stretch, &auction.stretch.demands[demand]).len() as f32, demand)
    });
    scores.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, demand)| demand)
}

/// Of windows that are alike, only one.
fn windows_for(stretch: &Stretch<'_>, demand: &Demand<'_>) -> Vec<usize> {
    let takes = |it: &Window| demand.claim.models.contains(it.model) && stretch.rule.fit(it.gap, demand.stop).is_some();
    let mut windows: Vec<_> = (0..stretch.windows.len()).filter(|&window| takes(&stretch.windows[window])).collect();
    let kind = |&window: &usize| {
        let Window { model, gap, .. } = stretch.windows[window];
        (model, gap.opens, gap.closes)
    };
    windows.sort_unstable_by_key(kind);
    windows.dedup_by_key(|window| kind(window));
    windows
}

/// What is left once one car's worth of a demand is fixed in a window, which it cuts in two.
fn given<'a>(stretch: &Stretch<'a>, demand: usize, window: usize) -> Stretch<'a> {
    let (mut rest, stop, whole) = (stretch.clone(), stretch.demands[demand].stop, stretch.windows[window]);
    let part = |gap: Gap| Window { gap, period: gap.period().clip(whole.period), ..whole };
    rest.windows[window] = part(Gap { closes: stop.start, ..whole.gap });
    rest.windows.push(part(Gap { opens: stop.end, ..whole.gap }));
    rest.demands[demand].count -= 1;
    rest.demands.retain(|demand| demand.count > 0);
    rest.demands.iter_mut().filter(|demand| demand.window == Some(window)).for_each(|demand| demand.window = None);
    rest
}
