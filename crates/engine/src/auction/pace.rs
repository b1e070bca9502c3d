//! How soon an auction drives out fractions. Haste finds most plans, and patience the proofs and the remaining plans.
//!
//! A bid is counted in cars: a group that lacks one car for one shift bids one more.

/// Loyalty is what a chain seems to bid more, for each whole window that it has.
const FULL_LOYALTY: f32 = 0.12;
const LOYALTY_PER_ROUND: f32 = 0.0003;
/// With a smaller shortfall, fractions of cars are taken to serve everyone.
const NEGLIGIBLE: f32 = 0.001;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    /// Fully loyal from the start, so few windows divide and a round is cheap.
    Hasty,
    /// Not loyal at all, until fractions serve everyone. Then it turns to rounding.
    Patient,
    /// Loyalty rises slowly from none to full, and then starts again.
    Rounding { loyalty: f32 },
}

impl Pace {
    pub(super) fn loyalty(self) -> f32 {
        match self {
            Self::Hasty => FULL_LOYALTY,
            Self::Patient => 0.0,
            Self::Rounding { loyalty } => loyalty,
        }
    }

    /// How many shares one window moves in a shift.
    pub(super) fn moves(self) -> usize {
        if self == Self::Hasty { 1 } else { 2 }
    }

    /// Whether the fractions that are left hold each other in place.
    pub(super) fn is_stuck(self, shortfall: f32) -> bool {
        match self {
            Self::Hasty => shortfall < 0.05,
            Self::Patient => false,
            Self::Rounding { .. } => shortfall < 0.03,
        }
    }

    /// Goes on to the next round, and says by what part of themselves all bids grow.
    ///
    /// In a fleet that is only just too full, the shortfall alone would take very long to raise the bids to a proof.
    /// Growth hastens that. Bids fall back once they are so high that adding a small shortfall would no longer change them.
    pub(super) fn advance(&mut self, shortfall: f32, highest_bid: f32) -> f32 {
        let (growth, ceiling, fall) = match self {
            Self::Hasty => (0.006, 30.0, 0.9),
            Self::Patient => (0.012, 1000.0, 0.97),
            Self::Rounding { loyalty } => {
                *loyalty = (*loyalty + LOYALTY_PER_ROUND) % FULL_LOYALTY;
                (0.0, 1000.0, 0.97)
            }
        };
        if *self == Self::Patient && shortfall < NEGLIGIBLE {
            *self = Self::Rounding { loyalty: 0.0 };
        }
        if highest_bid < ceiling { growth } else { -fall }
    }
}
