//! What one window does in an auction: it divides itself among a few chains, and shifts toward those that bid more.

use smallvec::SmallVec;

/// A shift goes a little too far, which makes up for those that the next windows will take back.
const OVERSHOOT: f32 = 1.2;
/// The favour that a push gives, and how much of any favour is left after a round.
const PUSH: f32 = 0.7;
const FADING: f32 = 0.95;
/// How much of loyalty and favour counts against a chain that is not yet in the mix.
const RESERVE: f32 = 0.4;

/// Groups, in order of start, and so of number.
pub(super) type Chain = SmallVec<[u32; 6]>;

struct Part {
    chain: Chain,
    share: f32,
    /// A passing bonus on top of its bid, which breaks ties. Loyalty is a lasting one, in proportion to the share.
    favour: f32,
}

/// The shares add up to one.
pub(super) struct Mix {
    /// Never empty. The largest share comes first, as of the last call of [`Self::tidy`].
    parts: Vec<Part>,
}

impl Mix {
    pub fn of(chain: Chain) -> Self {
        Self { parts: vec![Part { chain, share: 1.0, favour: 0.0 }] }
    }

    /// The chain with the largest share.
    pub fn leader(&self) -> &Chain {
        &self.parts[0].chain
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    pub fn is_divided(&self) -> bool {
        self.parts[0].share < 0.9
    }

    /// The groups that some of its chains have, and others lack.
    pub fn contested(&self) -> impl Iterator<Item = u32> {
        let shared = self.parts.iter().filter(|part| part.share > 0.05);
        let groups = shared.clone().flat_map(|part| part.chain.iter().copied());
        groups.filter(move |group| !shared.clone().all(|part| part.has(group)))
    }

    pub fn push_leader(&mut self) {
        self.parts[0].favour += PUSH;
    }

    /// Drops the chains that have no share left, and says what a new one must bid to be worth adding.
    pub fn tidy(&mut self, bids: &[f32], loyalty: f32) -> f32 {
        self.parts.retain(|part| part.share > 0.0);
        let (mut hurdle, mut leader) = (0f32, (0.0, 0));
        for (index, part) in self.parts.iter_mut().enumerate() {
            part.favour = if part.favour > 1e-4 { part.favour * FADING } else { 0.0 };
            hurdle = hurdle.max(part.bid(bids) + RESERVE * (loyalty * part.share + part.favour));
            leader = if part.share > leader.0 { (part.share, index) } else { leader };
        }
        self.parts.swap(0, leader.1);
        // So that rounding cannot make a chain seem better than itself.
        hurdle * (1.0 + 1e-5) + 1e-6
    }

    pub fn add(&mut self, chain: Chain, favour: f32) {
        self.parts.push(Part { chain, share: 0.0, favour });
    }

    /// Moves a share from the chain that bids least to the one that bids most, until they would bid the same. A group's
    /// bid falls by as much as it gains of the window.
    pub fn shift(&mut self, bids: &mut [f32], loyalty: f32) {
        let (mut best, mut worst) = ((f32::MIN, 0), (f32::MAX, 0));
        for (index, part) in self.parts.iter().enumerate() {
            let bid = part.bid(bids) + loyalty * part.share + part.favour;
            best = if bid > best.0 { (bid, index) } else { best };
            worst = if bid < worst.0 && part.share > 0.0 { (bid, index) } else { worst };
        }
        let Ok([to, from]) = self.parts.get_disjoint_mut([best.1, worst.1]) else { return };
        let gaining = to.chain.iter().filter(|&group| bids[*group as usize] > 0.0 && !from.has(group));
        let changing = gaining.count() + from.chain.iter().filter(|group| !to.has(group)).count();
        let share = from.share.min(OVERSHOOT * (best.0 - worst.0) / changing.max(1) as f32);
        (to.share, from.share) = (to.share + share, from.share - share);
        to.chain.iter().for_each(|&group| bids[group as usize] -= share);
        from.chain.iter().for_each(|&group| bids[group as usize] += share);
    }
}

impl Part {
    fn has(&self, group: &u32) -> bool {
        if self.chain.spilled() { self.chain.binary_search(group).is_ok() } else { self.chain.contains(group) }
    }

    fn bid(&self, bids: &[f32]) -> f32 {
        self.chain.iter().map(|&group| positive(bids[group as usize])).sum()
    }
}

/// Quicker than `max`, which looks out for NaN.
pub(super) fn positive(number: f32) -> f32 {
    if number > 0.0 { number } else { 0.0 }
}
