//! What a repair minimises: overlaps, moves, and the cost of its objective.

use std::hash::BuildHasher;

use fleetfit_units::Period;
use rustc_hash::FxBuildHasher;

use super::loose::{LooseSchedule, Rental};
use crate::objective::Objective;
use crate::plan::{Proposal, TypicalLength};
use crate::rule::{Point, Rule, Stop};

/// In hundredths of an overlap as long as a typical booking: what any overlap weighs besides its length, a booking away
/// from home, one unit of cost or a typical transfer, and what each step adds to the place of an overlap.
const PER_OVERLAP: i64 = 10;
const PER_MOVE: i64 = 2;
const PER_COST: i64 = 5;
const TOLL: i64 = 40;
/// More than all the costs in one swap, each of which weighs at most [`HEAVIEST_COST`].
const FORBIDDEN: i64 = 1 << 56;
const HEAVIEST_COST: i64 = 1 << 47;

/// In hundredths of a minute of overlap.
pub(super) struct Weights<'a> {
    pub rule: &'a Rule,
    pub has_branches: bool,
    pub typical: TypicalLength,
    /// Without one, every booking keeps its model.
    pub objective: Option<&'a dyn Objective>,
    counts_transfers: bool,
    per_overlap: i64,
    per_move: i64,
    per_cost: f64,
    pub toll: i64,
    /// Each move seems to cost up to this much more or less than it does, by a chance that the seed decides.
    pub noise: (f64, u64),
}

impl<'a> Weights<'a> {
    pub fn new(proposal: &'a Proposal<'a>, typical: TypicalLength, objective: &dyn Objective) -> Self {
        let [per_overlap, per_move, per_cost, toll] = [PER_OVERLAP, PER_MOVE, PER_COST, TOLL].map(|it| it * typical.0);
        let (rule, has_branches, counts_transfers) =
            (&proposal.plan.rule, proposal.has_branches, objective.counts_transfers());
        let unit = objective.unit_of_cost().max(if counts_transfers { rule.typical_cost } else { 1 });
        let (per_cost, noise) = (per_cost as f64 / unit as f64, (0.0, 0));
        Self {
            rule,
            has_branches,
            typical,
            objective: None,
            counts_transfers,
            per_overlap,
            per_move,
            per_cost,
            toll,
            noise,
        }
    }

    /// From now on no saving is worth an overlap, and no number of moves in one swap is worth any cost.
    pub fn forbid_overlaps(&mut self) {
        (self.per_overlap, self.per_cost, self.per_move) = (FORBIDDEN, 128.0, 1);
        self.noise = (0.0, 0);
    }

    pub fn allows_overlaps(&self) -> bool {
        self.per_overlap < FORBIDDEN
    }

    /// Whether a weight holds an overlap that is forbidden.
    pub fn is_forbidden(weight: i64) -> bool {
        weight >= FORBIDDEN / 2
    }

    /// What it adds for a car that is busy until `end` to make a stop next.
    #[inline]
    pub fn of_link(&self, end: Point, stop: Stop, schedule: &LooseSchedule<'_>) -> i64 {
        let link = self.rule.link(end, stop.start);
        let transfer = if link.cost > 0 && self.counts_transfers { self.of_cost(link.cost as f64) } else { 0 };
        if link.slack >= 0 { transfer } else { transfer + self.of_overlap(self.rule.overlap(end, stop), schedule) }
    }

    /// What it adds for a booking to go from one car to another. `None` if it may not have that car's model.
    pub fn of_move(&self, rental: &Rental<'_>, from: &LooseSchedule<'_>, to: &LooseSchedule<'_>) -> Option<i64> {
        let moves = i64::from(rental.home == Some(from.car)) - i64::from(rental.home == Some(to.car));
        let Some(objective) = self.objective else { return (from.model == to.model).then_some(moves * self.per_move) };
        let cost = |car| objective.cost(rental.claim.booking, car);
        let added = || (cost(to.car) - cost(from.car)) as f64 + self.noise_for(rental);
        rental.claim.models.contains(to.model).then(|| moves * self.per_move + self.of_cost(added()))
    }

    fn of_overlap(&self, overlap: Period, schedule: &LooseSchedule<'_>) -> i64 {
        self.per_overlap + 100 * i64::from(overlap.minutes()) + schedule.toll(overlap)
    }

    fn of_cost(&self, cost: f64) -> i64 {
        ((cost * self.per_cost) as i64).clamp(-HEAVIEST_COST, HEAVIEST_COST)
    }

    fn noise_for(&self, rental: &Rental<'_>) -> f64 {
        let (most, seed) = self.noise;
        if most == 0.0 {
            return 0.0;
        }
        most * f64::from(FxBuildHasher.hash_one((rental.claim.booking.0 ^ seed).wrapping_mul(seed | 1)) as i16)
            / f64::from(i16::MAX)
    }
}
