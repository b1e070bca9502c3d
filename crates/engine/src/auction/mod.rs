//! The exact model, solved as an auction: bookings bid for cars, and each window takes the chain that bids most.
//!
//! A group that is short of cars raises its bid, and one that has too many lowers it. A window may divide itself among
//! several chains, which lets the bids come to rest. This is the method of multipliers on the linear relaxation, with
//! chains made as they are needed. If even fractions of cars cannot serve everyone, the bids grow until they prove it.
//!
//! To find a plan, windows are made loyal to the chains that they have most of, which drives the fractions out.

mod best;
mod bids;
mod cases;
mod mix;
mod pace;

use rand::RngExt;
use rand::rngs::SmallRng;
use rand::seq::IteratorRandom;

use self::best::BestChains;
pub(crate) use self::bids::Bids;
pub(crate) use self::cases::refute_by_cases;
use self::mix::{Chain, Mix, positive};
pub(crate) use self::pace::Pace;
use crate::paper::{Change, Group, Target, groups};
use crate::plan::Stretch;

/// How often shares shift in one round.
const SHIFTS: usize = 3;
/// A new chain must gain this part of the shortfall, so that few are added while the bids are still rough.
const LEAST_GAIN: f32 = 0.1;
/// Bids that are taken over from another auction are scaled down to at most this.
const HIGHEST_FOLLOWED: f32 = 10.0;

/// How a round ends.
pub(crate) enum Outcome {
    /// With [`Auction::changes`] every demand has its cars.
    Served,
    Refuted(Bids),
    Open,
}

pub(crate) struct Auction<'a> {
    pub stretch: Stretch<'a>,
    pub pace: Pace,
    groups: Vec<Group<'a>>,
    best: BestChains,
    /// By window.
    mixes: Vec<Mix>,
    /// By group: what it bids in the long run. Never below zero.
    standing: Vec<f32>,
    /// By group: its standing bid, plus the cars that it is short of now.
    bids: Vec<f32>,
    /// The standing bids in integers, of which `scale` make one.
    amounts: Vec<i32>,
    scale: f32,
    pub rounds: u64,
    /// In the steps of [`Self::work_per_round`].
    pub work: u64,
}

impl<'a> Auction<'a> {
    /// It starts from the present plan, and from the bids of an earlier auction if there is one.
    pub fn new(stretch: Stretch<'a>, pace: Pace, earlier: Option<&Bids>) -> Self {
        let groups = groups(&stretch, |_| ());
        let best = BestChains::new(&stretch, &Vec::from_iter(groups.iter().map(|group| (group.stop, group.models))));
        let earlier = earlier.map(|bids| (bids, bids.scale.max(bids.highest() as f32 / HIGHEST_FOLLOWED)));
        let (mut chains, mut standing, mut bids) = (vec![Chain::new(); stretch.windows.len()], Vec::new(), Vec::new());
        for (group, index) in groups.iter().zip(0..) {
            let demands = group.demands.iter().map(|&demand| &stretch.demands[demand]);
            let known = |(bids, scale): (&Bids, f32)| {
                demands.clone().map(|demand| bids.of(demand.claim.booking) as f32 / scale).reduce(f32::max)
            };
            let bid = earlier.and_then(known).unwrap_or(0.0);
            let mut short = group.count;
            for window in demands.filter_map(|demand| demand.window) {
                chains[window].push(index);
                short -= 1;
            }
            standing.push(bid);
            bids.push(bid + short as f32);
        }
        let (mixes, amounts) = (chains.into_iter().map(Mix::of).collect(), vec![0; groups.len()]);
        Self { stretch, pace, groups, best, mixes, standing, bids, amounts, scale: 1.0, rounds: 0, work: 0 }
    }

    /// Roughly how many steps of a few nanoseconds a round would take.
    pub fn work_per_round(stretch: &Stretch<'_>) -> u64 {
        BestChains::estimate_work(stretch)
    }

    /// Shares shift and bids follow, and then each window looks for a better chain.
    pub fn round(&mut self, rng: &mut SmallRng) -> Outcome {
        let shortfall = self.shift_shares();
        self.rounds += 1;
        self.work += self.best.work() + 4 * (self.groups.len() + self.mixes.len()) as u64 + 1;
        if self.add_best_chains(LEAST_GAIN * shortfall, rng) > 0 {
            return Outcome::Refuted(self.as_bids());
        }
        if self.leaders_serve_all() {
            return Outcome::Served;
        }
        let growth = self.pace.advance(shortfall, self.standing.iter().fold(0.0, |most, &bid| bid.max(most)));
        for (standing, bid) in self.standing.iter_mut().zip(&mut self.bids) {
            (*standing, *bid) = (*standing + growth * *standing, *bid + growth * *standing);
        }
        if self.pace.is_stuck(shortfall) {
            self.mixes.iter_mut().filter(|mix| mix.is_divided()).choose(rng).into_iter().for_each(Mix::push_leader);
        }
        Outcome::Open
    }

    /// The standing bids, as of the last round.
    pub fn as_bids(&self) -> Bids {
        let amounts = self.groups.iter().zip(&self.amounts).flat_map(|(group, &amount)| {
            group.demands.iter().map(move |&demand| (self.stretch.demands[demand].claim.booking, amount))
        });
        Bids::new(self.stretch.period, self.best.work(), self.scale, amounts)
    }

    /// A demand keeps its window if that serves its group. Cars that a group has too many of stay idle.
    pub fn changes(&self) -> Vec<Change> {
        let (Stretch { demands, windows, .. }, mut changes) = (&self.stretch, Vec::new());
        let mut won = vec![Vec::new(); self.groups.len()];
        for (window, mix) in self.mixes.iter().enumerate() {
            mix.leader().iter().for_each(|&group| won[group as usize].push(window));
        }
        for (group, mut won) in self.groups.iter().zip(won) {
            let mut keeps_window = |demand: usize| {
                won.iter().position(|&it| Some(it) == demands[demand].window).map(|it| won.swap_remove(it)).is_some()
            };
            let leaving: Vec<_> = group.demands.iter().copied().filter(|&demand| !keeps_window(demand)).collect();
            let cars = leaving.into_iter().flat_map(|demand| (0..demands[demand].count).map(move |_| demand));
            changes.extend(cars.zip(won).map(|(demand, it)| Change { demand, to: Target::Car(windows[it].car) }));
        }
        changes
    }

    /// Returns the shortfall: the root of the sum of the squares of the cars that groups are short of.
    fn shift_shares(&mut self) -> f32 {
        let mut mixed: Vec<_> = self.mixes.iter_mut().filter(|mix| mix.len() > 1).collect();
        self.work += 3 * mixed.iter().map(|mix| (mix.len() * (1 + mix.leader().len().max(3))) as u64).sum::<u64>();
        let mut squares = 0.0;
        for _ in 0..SHIFTS {
            for mix in &mut mixed {
                (1..mix.len()).take(self.pace.moves()).for_each(|_| mix.shift(&mut self.bids, self.pace.loyalty()));
            }
            squares = 0.0;
            for (standing, bid) in self.standing.iter_mut().zip(&mut self.bids) {
                let short = *bid - *standing;
                *standing = positive(*bid);
                *bid = *standing + short;
                // The square of less would be a subnormal number, which is slow.
                squares += if short > 1e-6 { short * short } else { 0.0 };
            }
        }
        f32::sqrt(squares)
    }

    /// Gives each window its best chain, if that gains enough. Returns how much of the bids no plan could collect.
    fn add_best_chains(&mut self, least_gain: f32, rng: &mut SmallRng) -> i64 {
        let Self { stretch, pace, groups, best, mixes, standing, amounts, scale, .. } = self;
        let total: f64 = groups.iter().zip(&*standing).map(|(group, &bid)| group.count as f64 * f64::from(bid)).sum();
        *scale = (f64::from(bids::SUM_OF_BIDS) / total.max(1.0)) as f32;
        amounts.iter_mut().zip(&*standing).for_each(|(amount, bid)| *amount = (bid * *scale) as i32);
        let offers = groups.iter().zip(&*amounts).map(|(group, &amount)| group.count as i64 * i64::from(amount));
        let mut uncollected = offers.sum();
        let can_follow =
            |a: u32, b: u32| stretch.rule.can_follow(groups[a as usize].stop.end, groups[b as usize].stop.start);
        best.for_each(amounts, |best| {
            let mix = &mut mixes[best.window];
            uncollected -= i64::from(best.earns);
            if best.earns as f32 / *scale > mix.tidy(standing, pace.loyalty()) + least_gain {
                let chain = filled(best.chain(amounts), mix.leader(), can_follow);
                mix.add(chain, pace.loyalty() * rng.random::<f32>());
            }
        });
        uncollected
    }

    fn leaders_serve_all(&self) -> bool {
        let mut served = vec![0; self.groups.len()];
        self.mixes.iter().flat_map(Mix::leader).for_each(|&group| served[group as usize] += 1);
        self.groups.iter().zip(served).all(|(group, cars)| cars >= group.count)
    }
}

/// The best chain, with whatever still fits of the present one: bookings that bid nothing need not lose their cars.
fn filled(best: impl Iterator<Item = u32>, present: &[u32], can_follow: impl Fn(u32, u32) -> bool) -> Chain {
    let (mut chain, mut present) = (Chain::new(), present.iter().copied().peekable());
    for next in best.map(Some).chain([None]) {
        while let Some(kept) = present.next_if(|&kept| next.is_none_or(|next| can_follow(kept, next))) {
            chain.extend(chain.last().is_none_or(|&last| can_follow(last, kept)).then_some(kept));
        }
        chain.extend(next);
    }
    chain
}
